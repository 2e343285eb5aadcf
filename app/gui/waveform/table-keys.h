/* The table's keys, which are a spreadsheet's. */
#pragma once

#include <gdk/gdk.h>

#include "app/gui/waveform/table-model.h"

/* `typed` is a number that is not yet entered, or INK_NOT_TYPING. Each returns whether it did
 * anything. */
gboolean ink_table_press(InkDocument *document, int *typed, guint key, GdkModifierType modifiers);
gboolean ink_table_enter(InkDocument *document, int *typed);
