/* The values that a driver's code works with, and the memory that holds them. */
#pragma once

#include "lutformats/import/follow/tree.h"

/* A longer array is a frame buffer, whose contents are not kept. */
#define INK_LONGEST_STORE (2 * INK_LONGEST_FOLLOWED_TABLE)

#define INK_MAX_BASES 4

typedef struct InkWalker InkWalker;
typedef struct InkStore InkStore;
typedef struct InkObject InkObject;

typedef enum {
    INK_DATUM_UNKNOWN, /* `node` is where it began, and `number` its value at start-up */
    INK_DATUM_NONE,    /* also NULL, and what a function without a result gives */
    INK_DATUM_NUMBER,
    INK_DATUM_REAL,
    INK_DATUM_TEXT,    /* a string of Python */
    INK_DATUM_POINTER, /* to cell `number` of `store`; also an array, or a list of Python */
    INK_DATUM_OBJECT,
    INK_DATUM_FUNCTION, /* `node`, with any `self` */
} InkDatumKind;

typedef enum {
    INK_WHY_UNSUPPORTED,
    INK_WHY_UNDEFINED, /* a constant */
    INK_WHY_STATE,     /* a variable or member */
    INK_WHY_ARGUMENT,
    INK_WHY_RESULT,
    INK_WHY_SENT, /* the result of a sender */
    INK_WHY_OUTSIDE,
    INK_WHY_CHANGED,
    INK_N_WHYS,
} InkWhy;

typedef struct {
    guint8 kind; /* InkDatumKind */
    guint8 why;  /* InkWhy */
    /* A pointer is the array itself; an unknown is its origin, and nothing made of that. */
    guint8 is_whole;
    guint8 is_single; /* a real is a float of C, and is rounded as one */
    gint64 number;
    union {
        double real;
        const InkName *text;
        InkStore *store;
        InkObject *object;
        const InkNode *node;
    };
    InkObject *self;
} InkDatum;

/* An array, or with one cell a variable. */
struct InkStore {
    InkDatum *cells; /* NULL in a frame buffer */
    gint64 length;
    gint64 capacity;
    const InkType *type;    /* of each cell; or NULL */
    const char *class_name; /* in Python */
    InkStore *keys;         /* of a dictionary */
    InkStore *next_row;     /* that follows it in memory */
    const InkNode *origin;
    guint journal_index; /* one more than its last place in the walker's journal */
    guint resized_index; /* the journal's length when it last grew */
    gboolean is_const;
    gboolean is_container;
    gboolean is_open_ended; /* its true length is not known */
    gboolean is_copy;       /* of something that was cast to bytes */
};

/* A cell, or with no store a value that is in none. */
typedef struct {
    InkStore *store;
    gint64 index;
    InkDatum value;
} InkSlot;

typedef struct InkVariable InkVariable;
struct InkVariable {
    const InkName *name;
    InkStore *store; /* NULL for a name that Python declares global */
    gint64 index;
    InkVariable *next;
};

struct InkObject {
    const InkName *class_name; /* or NULL */
    InkVariable *members;
    /* In Python: an instance's class, or a class's bases. */
    InkObject *bases[INK_MAX_BASES];
    InkObject *proxied; /* the instance, for what super() gives or a lambda captures */
    gboolean is_class;
};

static inline InkDatum ink_datum_number(gint64 number)
{
    return (InkDatum){INK_DATUM_NUMBER, .number = number};
}

static inline InkDatum ink_datum_real(double real, gboolean is_single)
{
    is_single = is_single && real > -G_MAXFLOAT && real < G_MAXFLOAT;
    return (InkDatum){INK_DATUM_REAL, .is_single = (guint8)is_single,
                      .real = is_single ? (float)real : real};
}

static inline InkDatum ink_datum_none(void)
{
    return (InkDatum){.kind = INK_DATUM_NONE};
}

static inline InkDatum ink_datum_array(InkStore *store)
{
    return (InkDatum){INK_DATUM_POINTER, .is_whole = TRUE, .store = store};
}

static inline InkDatum ink_datum_object(InkObject *object)
{
    return (InkDatum){INK_DATUM_OBJECT, .object = object};
}

InkDatum ink_datum_unknown(InkWhy why, const InkNode *origin);

/* What comes of using a value in a way that cannot be followed. One that is unknown is the cause.
 */
InkDatum ink_datum_spoilt(InkDatum datum, const InkNode *at);

/* For an unknown, its truth at start-up. */
gboolean ink_datum_truth(const InkWalker *walker, InkDatum datum);

/* "WIDTH, which is not defined here", for a message about `at`. */
char *ink_datum_explain(const InkWalker *walker, InkDatum unknown, const InkNode *at);

/* The name that an expression or a call ends in; or NULL. */
const InkName *ink_node_last_name(const InkNode *node);

/* Its cells are all `fill`. */
InkStore *ink_store_new(InkWalker *walker, gint64 length, InkDatum fill, const InkNode *origin);
void ink_store_append(InkWalker *walker, InkStore *store, InkDatum datum);

/* Appends what is left of an array or list. Anything else leaves the store open-ended. */
void ink_store_extend(InkWalker *walker, InkStore *store, InkDatum other);
InkDatum ink_store_get(const InkStore *store, gint64 index, const InkNode *at);

/* Makes every cell unknown, as changed by `cause`. */
void ink_store_forget(InkWalker *walker, InkStore *store, const InkNode *cause);

/* How many cells an array or list has from where it points; or an unknown. */
InkDatum ink_datum_length(InkDatum datum, const InkNode *at);

InkDatum ink_slot_get(InkSlot slot, const InkNode *at);
void ink_slot_set(InkWalker *walker, InkSlot slot, InkDatum datum, const InkNode *at);

InkVariable *ink_variable_find(InkWalker *walker, InkVariable *list, const InkName *name);

/* Puts a new variable at the head of the list. `type` may be NULL. */
InkSlot ink_variable_add(InkWalker *walker, InkVariable **list, const InkName *name,
                         const InkType *type, InkDatum datum);

InkObject *ink_object_new(InkWalker *walker, const InkName *class_name);
