/* A command beside its bytes, among the members of a record or the arguments of a constructor. */
#pragma once

#include "lutformats/import/source/expression.h"

/* Starts out zeroed. */
typedef struct {
    InkValue data;
    gint64 command;
    gint64 count;
    gboolean has_command;
    gboolean has_count;
    gboolean is_other; /* it holds what no write does */
    guint n_members;
} InkRecord;

void ink_record_clear(InkRecord *record);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkRecord, ink_record_clear)

/* `label` is NULL for a member that is known only by its place. */
void ink_record_add(InkParser *parser, InkRecord *record, const InkToken *label,
                    const InkValue *member);

/* Whether the members so far make a write. */
gboolean ink_record_is_write(const InkRecord *record);

/* Replaces `value` by that write. */
void ink_record_take(InkParser *parser, InkRecord *record, const InkToken *at, InkValue *value);

/* Whether a call of this name makes a record, as far as the name shows. */
gboolean ink_record_is_constructor(const InkToken *name);

/* The parser is just past the opening parenthesis. Gives a write; nothing, for a wait; or a fault.
 */
InkValue ink_record_parse_call(InkParser *parser, const InkToken *name);
