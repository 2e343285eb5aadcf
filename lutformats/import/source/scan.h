/* Goes through a file's statements, and keeps the constants and tables that they declare. */
#pragma once

#include "lutformats/import/source/expression.h"

typedef struct {
    InkParser parser; /* first, so that its callback can find the rest */
    GPtrArray *tables;
    GPtrArray *all_constants;
    InkBlocks blocks;
    guint column; /* the indent of the statement */
    guint parentheses;
    guint n_properties;
    /* The last parenthesis did not follow a name, as that of a function does. */
    gboolean cast_starts;
    guint64 sending; /* as a bit, the command that the code last sent, until a table follows it */
} InkScanner;

void ink_scan_statements(InkScanner *scanner);
void ink_scan_devicetree(InkScanner *scanner);

/* Takes the table, within the limit on their number. */
void ink_scan_add(InkScanner *scanner, InkTable *table, const InkToken *at);

/* Keeps the value as a table if it could be one, and takes its bytes. `name` may be NULL. */
InkTable *ink_scan_keep(InkScanner *scanner, const InkToken *name, const InkToken *at,
                        InkValue *value);
