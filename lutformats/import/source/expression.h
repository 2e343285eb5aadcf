/* Evaluates constant expressions whose values are whole numbers or strings of bytes, in the union
 * of the languages' grammars. What it cannot follow becomes a fault, never a guess. */
#pragma once

#include "lutformats/import/source/blocks.h"
#include "lutformats/import/source/preprocessor.h"

#define INK_MAX_DIMENSIONS 3

/* A table that is padded or repeated past this is a frame buffer, and is not built. */
#define INK_LARGEST_FILL 65536

typedef struct {
    gint64 number;
    GByteArray *bytes;     /* NULL for a number */
    guint row_length;      /* of a list of equal lists; else 0 */
    gboolean is_text;      /* a string without escapes, and so no table */
    gboolean is_struct;    /* its members are of several kinds, so it is no table itself */
    GArray *writes;        /* of {command, data}, or a list of those; `bytes` has only the data */
    gboolean is_bare_step; /* a call such as Step(0x12), whose fault does not count among writes */
    GArray *rows;          /* as in InkTable */
    InkPadding padding;
    char *fault; /* "file:line: why"; a list with one still has about the right length */
} InkValue;

void ink_value_clear(InkValue *value);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkValue, ink_value_clear)

/* Declared sizes, outermost first; 0 where one is not given or not known. */
typedef struct {
    guint count;
    gint64 sizes[INK_MAX_DIMENSIONS];
} InkShape;

/* The tables that a value was made of, as far as there is room. */
typedef struct {
    const InkTable *tables[4];
} InkOrigins;

void ink_origins_add(InkOrigins *origins, const InkTable *table);

typedef struct {
    InkToken name;
    InkOrigins origins;
    gint64 number;
    const InkTable *table; /* or NULL for a number */
    gboolean known;
    gboolean has_varied; /* so only a plain name within `block` is sure to mean this one */
    InkBlock block;
} InkConstant;

typedef struct InkParser InkParser;
struct InkParser {
    InkPreprocessor *pp;
    InkLanguage language;
    InkToken token;
    InkToken next;
    gboolean has_next;
    guint previous_gaps; /* n_gaps of the token before */
    guint depth;
    guint brackets;
    gboolean in_condition;
    gboolean in_declaration;
    gboolean stop_at_angle; /* in a template's arguments */
    gsize built_bytes;
    gint64 iota;

    GHashTable *constants;
    const InkBlocks *blocks;
    const InkToken *owner;    /* the name that is being declared; or NULL */
    const InkParser *earlier; /* a first pass, whose constants serve for those defined further on */
    gboolean missed_name;
    gboolean used_table;
    InkOrigins origins;
    /* Takes a list from inside a larger value. `name` and `caution` may be NULL. */
    void (*found)(InkParser *parser, const InkToken *name, const InkToken *at, InkValue *value,
                  const char *caution, gboolean is_minor);
};

void ink_parser_advance(InkParser *parser);
const InkToken *ink_parser_peek(InkParser *parser);
gboolean ink_parser_accept(InkParser *parser, const char *text);

/* Skips from an opening bracket to just past the one that closes it. */
void ink_parser_skip_brackets(InkParser *parser);

/* Whether the token is the first of a new statement, in a language that ends them by lines. */
gboolean ink_parser_at_new_line(const InkParser *parser);

/* Keeps the first fault. */
void ink_value_fail(InkValue *value, const InkToken *at, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Grows the value's bytes by `length` of `data`, or of zeros for NULL, within the limit. */
void ink_value_append(InkParser *parser, InkValue *value, const guint8 *data, gint64 length);

/* Makes the value's bytes `times` as many. Returns FALSE if they would be a frame buffer. */
gboolean ink_value_repeat(InkParser *parser, InkValue *value, gint64 times);

InkValue ink_expression_parse(InkParser *parser, InkShape shape);

/* Evaluates the injected tokens of an #if. */
gboolean ink_expression_condition(InkPreprocessor *pp);

/* Between expression.c, operand.c and list.c. */
InkValue ink_operand_parse(InkParser *parser, InkShape shape);

/* The parser is just past the opening bracket. */
InkValue ink_list_parse(InkParser *parser, const char *closer, InkShape shape);

/* A tuple is known for one only after its first item, which began at `start`. */
InkValue ink_tuple_parse(InkParser *parser, InkShape shape, InkValue *first, const InkToken *start);

/* Reads the sizes in any square brackets that come next. */
InkShape ink_shape_parse(InkParser *parser);

/* Pads to the declared size, or fails a value that is longer. */
void ink_list_fit(InkParser *parser, InkValue *value, InkShape shape, const InkToken *at);
