/* A run of bytes that a file holds, before anything is known of what it means. */
#pragma once

#include "core/model/chip.h"

/* No chip's LUTs are longer, even with their settings. */
#define INK_LONGEST_WAVEFORM 3000

/* An initialiser that is shorter than the size declared for it, and so was padded with zeros. */
typedef struct {
    guint given; /* 0 if there is none such */
    guint declared;
} InkPadding;

/* An item of a list of lists. */
typedef struct {
    guint offset;
    guint length; /* without padding */
    int command;  /* that stood beside it; or -1 */
} InkTableRow;

typedef struct {
    char *name;
    char *file;
    guint line; /* 0 in a file without lines */
    GByteArray *bytes;
    guint row_length;   /* of a table of two dimensions; else 0 */
    GArray *rows;       /* InkTableRow, of a list of a few lists; else NULL */
    InkPadding padding; /* of the table, or of the first of its rows that has any */
    char *fault;        /* why its bytes cannot be trusted, with the place; or NULL */
    char *caution;      /* what to tell whoever imports it; or NULL */
    gboolean is_minor;  /* offered only when asked for by name */
    gboolean is_copy;   /* it is made of other tables */
    guint64 sent_to;    /* a bit for each command below 64 that code is seen to send it to */

    int command; /* that stands beside it in a structure; or -1 */

    /* For a file that says which register each part is for; else NULL. */
    GArray *writes;
    const InkChip *chip;
    const char *mode;
} InkTable;

/* Takes the bytes. */
InkTable *ink_table_new(const char *name, const char *file, guint line, GByteArray *bytes);

gboolean ink_table_same_bytes(const InkTable *a, const InkTable *b);

/* An empty array of InkTable that frees its elements. */
GPtrArray *ink_tables_new(void);

/* By "name", or by "name@line" where several share a name. A qualifier such as "self." or
 * "Class::" is ignored. NULL with an error that says what there is. */
const InkTable *ink_tables_find(const GPtrArray *tables, const char *name, GError **error);
