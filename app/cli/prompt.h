/* Questions on the terminal, which Ctrl-C can end. */
#pragma once

#include "otp/image/memory.h"

/* The next line of standard input. NULL at its end, at Ctrl-C, or once `give_up`, if any, says so.
 */
char *cli_read_line(gboolean (*give_up)(gpointer data), gpointer data);

/* Says what a burn means, and returns what the user types; or with `yes` the word itself. */
char *cli_ask_word(const InkMemory *memory, gboolean yes);
