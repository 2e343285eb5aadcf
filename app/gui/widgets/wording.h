/* The library gives its remedies as the command line has them. The window names its own controls.
 */
#pragma once

#include <glib.h>

/* A valid copy of a message, in the window's words. What stands in double quotes is left alone. */
char *ink_window_words(const char *message);

/* ink_label_update, in those words. */
void ink_label_say(gpointer label, const char *message);
