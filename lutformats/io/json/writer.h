/* Writes JSON that people can read and that diffs well. */
#pragma once

#include <glib.h>
#include <json.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_object, json_object_put)

/* An object with its "format" and "version". */
json_object *ink_json_new_document(const char *format, int version);

/* As few digits as give the same number back. NULL, which is JSON's null, if it is not finite. */
json_object *ink_json_new_number(double value);
json_object *ink_json_new_hex(const guint8 *data, gsize length);

void ink_json_add_string(json_object *object, const char *key, const char *value);
void ink_json_add_number(json_object *object, const char *key, double value);
void ink_json_add_integer(json_object *object, const char *key, gint64 value);
void ink_json_add_boolean(json_object *object, const char *key, gboolean value);

/* Each adds an empty container and returns it. */
json_object *ink_json_add_array(json_object *object, const char *key);
json_object *ink_json_add_object(json_object *object, const char *key);

/* Marks an array or object to be written on one line, and returns it. */
json_object *ink_json_one_line(json_object *container);

/* Ends in a newline. */
char *ink_json_to_text(json_object *root);
