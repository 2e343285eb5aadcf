/* Remembers between runs what the panel on a port last showed, for the old plane of diff mode. It
 * is kept in the user's cache, and losing it costs only that. */
#pragma once

#include "core/panel/session.h"

void ink_shown_recall(InkSession *session, const char *identity);
void ink_shown_remember(const InkSession *session, const char *identity);
