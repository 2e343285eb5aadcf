/* The types and declarators of C and C++. Headers are often missing, so a name that is not known
 * is told for a type by where it stands. */
#include "lutformats/import/follow/parse/reader.h"

#define LONGEST_TEMPLATE 64

#define BASIC "void char short int long signed unsigned float double bool _Bool auto"
#define TAGS "struct class union enum"
#define QUALIFIERS                                                                                 \
    "const constexpr constinit static extern volatile inline __inline __inline__ register "        \
    "virtual explicit friend mutable typename restrict __restrict PROGMEM __flash __code __xdata " \
    "IRAM_ATTR DRAM_ATTR ICACHE_RAM_ATTR ICACHE_FLASH_ATTR"
#define WITH_BRACKETS "__attribute__ __attribute alignas _Alignas __declspec"

static const InkType unknown_type = {.kind = INK_TYPE_UNKNOWN};

static InkType *new_type(InkReader *reader, InkType type)
{
    InkType *copy = INK_ARENA_NEW(&reader->tree->arena, InkType);

    *copy = type;
    return copy;
}

void ink_c_name_usual_types(InkTree *tree)
{
    static const struct {
        InkType type;
        const char *names;
    } usual[] = {
        {{INK_TYPE_INTEGER, .bits = 1}, "boolean"},
        {{INK_TYPE_INTEGER, .bits = 8}, "uint8_t uint8 u8 U8 UBYTE BYTE byte uchar UINT8 u8_t"},
        {{INK_TYPE_INTEGER, .bits = 16}, "uint16_t uint16 u16 U16 UWORD UINT16 u16_t"},
        {{INK_TYPE_INTEGER, .bits = 32}, "uint32_t uint32 u32 U32 UDOUBLE UINT32 u32_t uint"},
        {{INK_TYPE_INTEGER, .bits = 64}, "uint64_t size_t uintptr_t"},
        {{INK_TYPE_INTEGER, .bits = 8, .is_signed = TRUE}, "int8_t"},
        {{INK_TYPE_INTEGER, .bits = 16, .is_signed = TRUE}, "int16_t"},
        {{INK_TYPE_INTEGER, .bits = 32, .is_signed = TRUE}, "int32_t"},
        {{INK_TYPE_INTEGER, .bits = 64, .is_signed = TRUE}, "int64_t ssize_t"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(usual); i++) {
        g_auto(GStrv) names = g_strsplit(usual[i].names, " ", -1);
        for (char **name = names; *name; name++)
            ink_tree_name(tree, *name)->type = &usual[i].type;
    }
}

void ink_c_skip_attributes(InkReader *reader, guint *flags)
{
    for (;;) {
        *flags |= ink_reader_at(reader, "const constexpr") ? INK_NODE_IS_CONST
                  : ink_reader_at(reader, "static")        ? INK_NODE_IS_STATIC
                  : ink_reader_at(reader, "extern")        ? INK_NODE_IS_EXTERN
                                                           : 0;
        if (ink_reader_accept(reader, WITH_BRACKETS) ||
            (ink_reader_at(reader, "[") && ink_word_is(ink_reader_peek(reader, 1), "[")))
            ink_reader_skip(reader);
        else if (!ink_reader_accept(reader, QUALIFIERS))
            return;
    }
}

gboolean ink_c_skip_angles(InkReader *reader)
{
    InkReader ahead = *reader;
    int depth = 0;

    for (guint i = 0; ink_reader_at(reader, "<") && i < LONGEST_TEMPLATE; i++) {
        if (ink_reader_at_end(&ahead) || ink_reader_at(&ahead, "; ) ] { } && || ?"))
            break;
        depth += ink_reader_at(&ahead, "<") - ink_reader_at(&ahead, ">") -
                 2 * ink_reader_at(&ahead, ">>");
        ink_reader_skip(&ahead);
        if (depth <= 0) {
            reader->at = ahead.at;
            return TRUE;
        }
    }
    return FALSE;
}

/* Passes "a::b<c>::d", and returns the word of its last name. */
static const InkWord *skip_path(InkReader *reader)
{
    const InkWord *last;
    guint length = 0;

    ink_reader_accept(reader, "::");
    do {
        last = reader->at;
        ink_reader_name(reader);
        ink_c_skip_angles(reader);
    } while (++length < LONGEST_TEMPLATE && ink_reader_accept(reader, "::"));
    return last;
}

gboolean ink_c_at_type(const InkReader *reader)
{
    InkReader ahead = *reader;

    if (ink_reader_at(reader, BASIC " " TAGS " " QUALIFIERS))
        return TRUE;

    const InkWord *last = skip_path(&ahead);
    return !ahead.failed && last->name->type;
}

gboolean ink_c_at_declaration(const InkReader *reader)
{
    InkReader ahead = *reader;

    if (ink_reader_at(reader, BASIC " " TAGS " " QUALIFIERS " " WITH_BRACKETS " typedef using"))
        return TRUE;
    if (ink_reader_at(reader, "delete new throw"))
        return FALSE;
    skip_path(&ahead);
    while (ink_reader_accept(&ahead, "* & " QUALIFIERS))
        ;
    return ink_reader_at_name(&ahead) &&
           (ink_reader_at(&ahead, BASIC) || ahead.at->name->type ||
            ink_word_is_any(ink_reader_peek(&ahead, 1), "= ; , [ ( { :"));
}

static const InkType *basic_type(InkReader *reader, guint *flags)
{
    InkType type = {INK_TYPE_INTEGER, .bits = 32, .is_signed = TRUE};

    for (; ink_reader_at(reader, BASIC); ink_c_skip_attributes(reader, flags)) {
        const InkWord *word = ink_reader_take(reader);
        type.is_signed &= !ink_word_is_any(word, "unsigned bool _Bool");
        type.bits = ink_word_is(word, "char")              ? 8
                    : ink_word_is(word, "short")           ? 16
                    : ink_word_is_any(word, "long double") ? 64
                    : ink_word_is_any(word, "bool _Bool")  ? 1
                                                           : type.bits;
        type.kind = ink_word_is_any(word, "float double") ? INK_TYPE_REAL
                    : ink_word_is_any(word, "void auto")  ? INK_TYPE_UNKNOWN
                                                          : type.kind;
    }
    return new_type(reader, type);
}

static const InkType *named_type(InkReader *reader)
{
    const InkWord *last = skip_path(reader);

    if (reader->failed)
        return &unknown_type;
    if (!ink_word_is_any(last, "array vector initializer_list span") || !ink_word_is(last + 1, "<"))
        return last->name->type ? last->name->type
                                : new_type(reader, (InkType){INK_TYPE_RECORD, .name = last->name});

    InkReader inner = *reader;
    guint flags = 0;
    inner.at = last + 2;
    inner.stop_at_angle = TRUE;
    ink_reader_descend(&inner);

    InkType type = {INK_TYPE_ARRAY, .is_container = TRUE};
    type.of = ink_c_declarator(&inner, ink_c_specifiers(&inner, &flags), 0)->type;
    type.size = ink_reader_accept(&inner, ",") ? ink_c_assignment(&inner) : NULL;
    return inner.failed ? &unknown_type : new_type(reader, type);
}

/* A constructor's name stands where a type would. */
static gboolean at_constructor(const InkReader *reader)
{
    InkReader ahead = *reader;

    skip_path(&ahead);
    return !reader->in_function && ink_reader_at(&ahead, "(") &&
           !ink_word_is_any(ink_reader_peek(&ahead, 1), "* &");
}

/* Of two names in a row, the first is a macro from a missing header, unless the second is. */
static gboolean at_stray_macro(const InkReader *reader)
{
    const InkWord *next = ink_reader_peek(reader, 1);

    return ink_reader_at_name(reader) && !ink_reader_at(reader, "operator") &&
           (ink_word_is(next, "*") ||
            (next->token.kind == INK_TOKEN_NAME && !ink_word_is_any(next, WITH_BRACKETS) &&
             (!ink_word_is_any(next, QUALIFIERS) ||
              ink_reader_peek(reader, 2)->token.kind == INK_TOKEN_NAME)));
}

const InkType *ink_c_specifiers(InkReader *reader, guint *flags)
{
    const InkType *type = NULL;

    for (;;) {
        ink_c_skip_attributes(reader, flags);
        if (ink_reader_at(reader, BASIC)) {
            type = basic_type(reader, flags);
        } else if (ink_reader_at(reader, TAGS)) {
            type = ink_c_tagged_type(reader);
        } else if (!type && (ink_reader_at_name(reader) || ink_reader_at(reader, "::")) &&
                   !at_constructor(reader)) {
            type = named_type(reader);
        } else if (type && at_stray_macro(reader)) {
            const InkName *name = ink_reader_name(reader);
            type = name->type ? name->type : type;
        } else {
            return type ? type : &unknown_type;
        }
    }
}

static const InkType *dimensions(InkReader *reader, const InkType *element)
{
    if (!ink_reader_accept(reader, "["))
        return element;

    InkType type = {.kind = INK_TYPE_ARRAY};
    ink_reader_descend(reader);
    type.size = ink_reader_at(reader, "]") ? NULL : ink_c_assignment(reader);
    ink_reader_expect(reader, "]");
    type.of = dimensions(reader, element);
    reader->depth--;
    return new_type(reader, type);
}

InkNode *ink_c_declarator(InkReader *reader, const InkType *type, guint flags)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_DECLARE, reader->at, NULL, NULL);

    for (; ink_reader_at(reader, "* & &&"); ink_c_skip_attributes(reader, &flags)) {
        gboolean is_pointer = ink_word_is(ink_reader_take(reader), "*");
        type = new_type(reader,
                        (InkType){is_pointer ? INK_TYPE_POINTER : INK_TYPE_REFERENCE, .of = type});
        flags &= ~(guint)INK_NODE_IS_CONST;
    }

    /* A pointer to a function or to rows, or a reference to an array. */
    gboolean bracketed =
        ink_reader_at(reader, "(") && ink_word_is_any(ink_reader_peek(reader, 1), "* &");
    if (bracketed) {
        type = new_type(reader, (InkType){ink_word_is(reader->at + 1, "*") ? INK_TYPE_POINTER
                                                                           : INK_TYPE_REFERENCE,
                                          .of = &unknown_type});
        reader->at += 2;
        ink_c_skip_attributes(reader, &flags);
    }
    while (ink_reader_at_name(reader)) {
        node->owner = node->name;
        node->at = reader->at;
        node->name = ink_reader_name(reader);
        ink_c_skip_angles(reader);
        if (!ink_reader_accept(reader, "::"))
            break;
    }
    node->type = dimensions(reader, type);
    if (bracketed) {
        ink_reader_expect(reader, ")");
        while (ink_reader_at(reader, "( ["))
            ink_reader_skip(reader);
    }
    node->flags = flags;
    return ink_reader_finish(reader, node);
}
