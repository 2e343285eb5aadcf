/* The files of data/ that are compiled in, so that the programs work wherever they are put. */
#pragma once

#include <glib.h>

/* The names in "panels" or "examples", in order. */
char **ink_resources_list(const char *folder);

/* NULL if there is no such file. */
char *ink_resources_text(const char *folder, const char *name);
