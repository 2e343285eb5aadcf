/* A driver's source as a tree, in the union of the grammars of C, C++ and Python. */
#pragma once

#include "lutformats/import/follow/arena.h"
#include "lutformats/import/follow/sense.h"
#include "lutformats/import/source/preprocessor.h"

/* docs/importing.md states these. */
#define INK_MAX_FOLLOWED_TOKENS 1000000
#define INK_LONGEST_FOLLOWED_TABLE 8192

typedef struct InkNode InkNode;
typedef struct InkType InkType;

/* There is one for each spelling, so they are compared by address. Punctuation has them too. */
typedef struct {
    InkToken token;
    const char *text;
    guint sense;
    const InkType *type;   /* that it names; or NULL */
    const InkNode *record; /* the structure or class that it names, in C; or NULL */
    InkNode *definitions;  /* functions, and in C what is declared outside them; the last first */
    gboolean sends;        /* a function of this name may reach the wire */
} InkName;

/* The marks of macros whose names are about the DC pin. */
enum { INK_MARK_NONE, INK_MARK_DC, INK_MARK_DC_LOW, INK_MARK_DC_HIGH };

/* What a stretch of words may hold. */
typedef enum { INK_TRAIT_SENDS, INK_TRAIT_DC, INK_TRAIT_EFFECT, INK_N_TRAITS } InkTrait;

typedef struct {
    InkToken token;
    InkName *name;                /* NULL for a literal, and at the end */
    guint span;                   /* from an opening bracket to its partner; 0 if it has none */
    guint n_before[INK_N_TRAITS]; /* words of each trait that come before it */
} InkWord;

typedef enum {
    INK_TYPE_UNKNOWN, /* also void and auto */
    INK_TYPE_INTEGER,
    INK_TYPE_REAL,
    INK_TYPE_POINTER,
    INK_TYPE_REFERENCE,
    INK_TYPE_ARRAY,
    INK_TYPE_RECORD, /* or any other name that is not known */
} InkTypeKind;

struct InkType {
    InkTypeKind kind;
    guint bits; /* 1 for bool */
    gboolean is_signed;
    gboolean is_container; /* an array that is copied as a whole, as std::array is */
    const InkType *of;
    const InkNode *size; /* or NULL */
    const InkName *name;
};

typedef enum {
    INK_SIGN_NONE,
    INK_SIGN_ADD,
    INK_SIGN_SUBTRACT,
    INK_SIGN_MULTIPLY,
    INK_SIGN_DIVIDE,
    INK_SIGN_FLOOR_DIVIDE,
    INK_SIGN_REMAINDER,
    INK_SIGN_POWER,
    INK_SIGN_LEFT,
    INK_SIGN_RIGHT,
    INK_SIGN_BIT_AND,
    INK_SIGN_BIT_OR,
    INK_SIGN_BIT_XOR,
    INK_SIGN_LESS,
    INK_SIGN_GREATER,
    INK_SIGN_AT_MOST,
    INK_SIGN_AT_LEAST,
    INK_SIGN_EQUAL,
    INK_SIGN_UNEQUAL,
    INK_SIGN_IN,
    INK_SIGN_AND,
    INK_SIGN_OR,
    INK_SIGN_NOT,
    INK_SIGN_INVERT,
} InkSign;

/* Each of a node's a, b, c and d is the first of a list, or NULL. */
typedef enum {
    INK_NODE_OPAQUE,   /* what was not understood */
    INK_NODE_NONE,     /* Python's None */
    INK_NODE_NUMBER,   /* number */
    INK_NODE_REAL,     /* real */
    INK_NODE_STRING,   /* its words are the literals */
    INK_NODE_NAME,     /* owner::name */
    INK_NODE_MEMBER,   /* a.name */
    INK_NODE_INDEX,    /* a[b] */
    INK_NODE_SLICE,    /* a[b:c:d] */
    INK_NODE_CALL,     /* a(b...) */
    INK_NODE_LABELLED, /* name=a in a call; .name = a or [b] = a in braces; b: a in a dictionary */
    INK_NODE_SPREAD,   /* *a */
    INK_NODE_UNARY,    /* op a; BIT_AND and MULTIPLY are C's & and * */
    INK_NODE_BINARY,   /* a op b */
    INK_NODE_CHOICE,   /* a ? b : c */
    INK_NODE_ASSIGN,   /* a... op= b */
    INK_NODE_POSTFIX,  /* a++ or a--, by op */
    INK_NODE_CAST,     /* (type)a */
    INK_NODE_SIZEOF,   /* of a, or else of type */
    INK_NODE_LIST,     /* of a...; in C, braces */
    INK_NODE_DICTIONARY,    /* of a... */
    INK_NODE_COMPREHENSION, /* a is a loop with an ITEM in it */
    INK_NODE_ITEM,          /* a */
    INK_NODE_LAMBDA,        /* the function a, with its captures b... */
    INK_NODE_COMMA,         /* a, b */

    INK_NODE_BLOCK,   /* a... */
    INK_NODE_GROUP,   /* a..., with no scope of its own */
    INK_NODE_DECLARE, /* type name = a, or name(b...); an enumerator is `number` more than c */
    INK_NODE_IF,      /* if a then b else c */
    INK_NODE_WHILE,   /* while a do b then c; d is Python's else */
    INK_NODE_DO,      /* do b while a */
    INK_NODE_EACH,    /* for a in c do b; d is Python's else */
    INK_NODE_SWITCH,  /* on a, over the statements b... */
    INK_NODE_CASE,    /* a, or the default */
    INK_NODE_LABEL,   /* name */
    INK_NODE_BREAK,
    INK_NODE_CONTINUE,
    INK_NODE_GOTO,   /* name */
    INK_NODE_RETURN, /* a */
    INK_NODE_RAISE,
    INK_NODE_GLOBAL,   /* a... */
    INK_NODE_FUNCTION, /* type owner::name(a...) : c... b; a prototype has no b */
    INK_NODE_CLASS,    /* name : a..., with the fields b..., or in Python the body b */
} InkNodeKind;

typedef enum {
    INK_NODE_IS_STATIC = 1 << 0,
    INK_NODE_IS_EXTERN = 1 << 1,
    INK_NODE_IS_CONST = 1 << 2,
    INK_NODE_IS_ENUMERATOR = 1 << 3,
    INK_NODE_IS_SCOPED = 1 << 4, /* only its owner's name reaches it */
    INK_NODE_IS_PROPERTY = 1 << 5,
    INK_NODE_IS_REST = 1 << 6,     /* *args, or in C "..." */
    INK_NODE_IS_OVERLAID = 1 << 7, /* a union, or a structure with bit-fields */
    INK_NODE_IS_SINGLE = 1 << 8,   /* a float */
    INK_NODE_IS_CLOSURE = 1 << 9,  /* the function of a lambda */
} InkNodeFlag;

struct InkNode {
    InkNodeKind kind;
    InkSign op;
    guint flags;
    const InkWord *at;
    const InkWord *end; /* just past it */
    InkName *name;
    const InkName *owner; /* a class, enumeration or namespace */
    const InkName *outer; /* what holds an enumerator's enumeration */
    const InkType *type;
    InkNode *a;
    InkNode *b;
    InkNode *c;
    InkNode *d;
    InkNode *next;
    InkNode *namesake; /* the next of its name's definitions */
    union {
        gint64 number;
        double real;
    };
};

typedef struct {
    InkSourceOptions options;
    InkPreprocessor pp;
    InkArena arena;
    GHashTable *names;
    GPtrArray *texts;     /* arrays of InkWord: the file's, and then any that were read later */
    GPtrArray *functions; /* InkNode, of those with bodies, in the file's order */
    GPtrArray
        *part_numbers; /* words that look like a chip's, in the file's name, code and comments */
    InkNode *module;   /* the statements of a Python file */
} InkTree;

static inline gboolean ink_tree_is_python(const InkTree *tree)
{
    return tree->options.language == INK_LANGUAGE_PYTHON;
}

/* `node` may be NULL. */
static inline gboolean ink_node_has(const InkNode *node, InkTrait trait)
{
    return node && node->end->n_before[trait] > node->at->n_before[trait];
}

/* Fails only at a limit. The text and what the options point to must outlive the tree. */
InkTree *ink_tree_new(const char *text, const InkSourceOptions *options, GError **error);
void ink_tree_free(InkTree *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkTree, ink_tree_free)

InkName *ink_tree_name(InkTree *tree, const char *text);

/* Reads expressions with commas between, in the file's language and with its macros. Returns the
 * first, or NULL if the text is anything else. */
const InkNode *ink_tree_expressions(InkTree *tree, const char *text);

/* The node as the file spells it, with the name of a macro in place of its one token. */
char *ink_tree_spelling(const InkTree *tree, const InkNode *node);
