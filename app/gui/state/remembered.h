/* Sizes and the like, kept from one run to the next. Each is an int or boolean property. */
#pragma once

#include <glib-object.h>

/* Leaves the property alone if nothing sensible was kept under `key`. */
void ink_recall_property(gpointer object, const char *property, const char *key);
void ink_remember_property(gpointer object, const char *property, const char *key);
