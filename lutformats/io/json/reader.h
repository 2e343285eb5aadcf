/* Reads JSON strictly, and names the file, line and path of whatever is wrong.
 *
 * The first fault sticks, and from then on each getter returns a harmless value. So a reader takes
 * what it needs without looking back, and asks ink_json_finish at the end. */
#pragma once

#include "lutformats/io/json/writer.h"

/* json-c takes about a hundred times the size of its densest input. */
#define INK_MAX_JSON_BYTES ((gsize)8 << 20)
#define INK_MAX_JSON_VALUES 400000

typedef struct InkJsonFile InkJsonFile;

/* A place in a file, which may hold nothing. Valid as long as the file. */
typedef struct {
    InkJsonFile *file;
    json_object *value; /* NULL if absent or null */
    const char *path;
    guint line;
} InkJson;

InkJsonFile *ink_json_parse(const char *text, const char *source, GError **error);
InkJsonFile *ink_json_load(const char *path, GPtrArray *notes, GError **error);
void ink_json_free(InkJsonFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkJsonFile, ink_json_free)

/* The root, which must be an object of this format, no newer than `version`, with these keys. */
InkJson ink_json_document(InkJsonFile *file, const char *format, int version,
                          const char *const *keys);

gboolean ink_json_ok(InkJson node);
gboolean ink_json_finish(InkJsonFile *file, GError **error);
void ink_json_fail(InkJson node, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* If `*error` is set, makes it the fault at this place and clears it. */
void ink_json_take_error(InkJson node, GError **error);

/* An absent object has no members, and an absent array no items. */
InkJson ink_json_member(InkJson object, const char *key);
char **ink_json_keys(InkJson object);
void ink_json_allow_only(InkJson object, const char *const *keys);
guint ink_json_length(InkJson array, guint min, guint max);
InkJson ink_json_item(InkJson array, guint index);

/* These must be present, but for those with a fallback. */
const char *ink_json_string(InkJson node);
const char *ink_json_string_or(InkJson node, const char *fallback);
double ink_json_number(InkJson node, double min, double max);
double ink_json_number_or(InkJson node, double min, double max, double fallback);
gint64 ink_json_integer(InkJson node, gint64 min, gint64 max);
gint64 ink_json_integer_or(InkJson node, gint64 min, gint64 max, gint64 fallback);
gboolean ink_json_boolean_or(InkJson node, gboolean fallback);
GByteArray *ink_json_hex(InkJson node);

/* The index of the string among `choices`, which ends in NULL. */
guint ink_json_choice(InkJson node, const char *const *choices);
