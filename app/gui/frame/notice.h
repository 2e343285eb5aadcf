/* The latest message, floating over the foot of the page. A new one takes the place of the last.
 * AdwToastOverlay is not used: in 1.2 it crashes when toasts replace each other quickly. */
#pragma once

#include <adwaita.h>

G_DECLARE_FINAL_TYPE(InkNotice, ink_notice, INK, NOTICE, AdwBin)

void ink_notice_show(InkNotice *self, const char *message);
void ink_notice_hide(InkNotice *self);
