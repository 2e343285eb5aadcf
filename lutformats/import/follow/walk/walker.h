/* Walks a driver's tree as its program would run, with what is not known carried along as such.
 * Nothing is compiled, and nothing outside the walker's own memory is touched. The first failure
 * sticks, and every step after it does nothing. */
#pragma once

#include "core/model/writes.h"
#include "lutformats/import/follow/walk/datum.h"

/* docs/importing.md states these. */
#define INK_MAX_STEPS 3000000
#define INK_MAX_CALL_DEPTH 64
#define INK_MAX_WALK_MB 64
#define INK_MAX_SENT_COMMANDS 20000

typedef enum {
    INK_FLOW_ON,
    INK_FLOW_BREAK,
    INK_FLOW_CONTINUE,
    INK_FLOW_GOTO,
    INK_FLOW_RETURN
} InkFlow;

typedef struct {
    InkSlot slot;
    InkDatum value;
    const InkNode *node;
    const InkName *label; /* in Python; or NULL */
} InkArgument;

typedef struct {
    const InkNode *node;
    const InkName *name; /* of what is called; never NULL */
    InkDatum receiver;   /* NONE if it is no method */
    const InkArgument *arguments;
    guint n_arguments;
} InkCall;

typedef struct InkFrame InkFrame;
struct InkFrame {
    InkFrame *caller;
    const InkNode *function; /* or the class whose body is running; NULL at the top of the file */
    const InkNode *call;     /* or NULL */
    const InkName *owner;
    InkObject *self;
    InkVariable *locals;
    InkDatum result;
    const InkName *label; /* of a goto */
    InkStore *items;      /* of the comprehension that is running */
    gboolean has_set_dc;
    gboolean is_waiting; /* its name, or a caller's, says that it only waits */
};

typedef struct InkLoop InkLoop;
struct InkLoop {
    InkLoop *outer;
    const InkFrame *frame;
    const InkNode *node;
    guint64 passes;
    guint journal_start;
    gboolean is_endless;
    gboolean is_waiting; /* it was left at a condition that is not known */
};

typedef struct {
    GArray *writes; /* InkWrite */
    guint64 n_bytes;
    guint n_dc_changes;
    int dc;               /* -1 until it is known */
    gboolean dc_is_fresh; /* the code has set it, and has sent nothing since */
    GHashTable *bus_calls;
} InkWire;

typedef struct {
    const InkNode *node;
    char *text;
} InkRemark;

struct InkWalker {
    InkTree *tree;
    gboolean is_python;
    GError *failure;
    guint64 steps;
    guint64 most_steps;
    guint depth;
    guint n_frames;
    InkArena arena;

    InkVariable *globals;  /* of Python, and those of C that are not declared */
    GHashTable *statics;   /* InkStore by the node that declares it */
    InkVariable *contexts; /* of C: the driver's own structures, by the name of their type */
    InkFrame *frame;
    const InkNode *statement; /* the expression whose value is not wanted */
    InkLoop *loop;
    GPtrArray *journal; /* the InkStores that running loops have changed */
    InkWire wire;

    GArray *remarks;         /* InkRemark */
    GHashTable *entered;     /* functions */
    const InkNode *deciding; /* the first parameter with no argument that chose what is sent */
    GPtrArray *comparisons;  /* pairs of nodes: such a parameter, and what it was compared with */
};

/* walker.c */
void ink_walker_init(InkWalker *walker, InkTree *tree, guint64 most_steps);
void ink_walker_clear(InkWalker *walker);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkWalker, ink_walker_clear)

/* `at` may be NULL in these. */
void ink_walk_fail(InkWalker *walker, const InkNode *at, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
gboolean ink_walk_spend(InkWalker *walker, const InkNode *at, gint64 steps);

/* Takes a step and goes a level deeper, if it can. The caller then lowers `depth` again. */
gboolean ink_walk_descend(InkWalker *walker, const InkNode *at);

/* Tells the user, once for each node. */
void ink_walk_remark(InkWalker *walker, const InkNode *at, gboolean warns, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

char *ink_walk_place(const InkWalker *walker, const InkNode *at);

/* scope.c. With `create`, what is not there is made, with the value that reading it would give. */
InkSlot ink_walk_name(InkWalker *walker, const InkNode *node, gboolean create);
InkSlot ink_walk_member(InkWalker *walker, InkDatum holder, const InkNode *node, gboolean create);
InkObject *ink_walk_object(InkDatum holder);

/* An attribute of Python, with a method bound; FALSE if there is none. */
gboolean ink_walk_attribute(InkWalker *walker, InkObject *object, const InkName *name,
                            InkDatum *found);

/* How many generations of C++ lie between a class and a base of it; -1 if that is no base. */
int ink_walk_ancestry(InkWalker *walker, const InkName *class_name, const InkName *base);

/* c-data.c. `initialiser` may be NULL; `zeroed` says what is then there. */
InkDatum ink_walk_make(InkWalker *walker, const InkType *type, const InkNode *initialiser,
                       gboolean zeroed, const InkNode *at);
InkDatum ink_walk_first_value(InkWalker *walker, const InkNode *declaration, gboolean zeroed);
void ink_walk_declare(InkWalker *walker, const InkNode *node);

/* c-types.c */
InkDatum ink_walk_convert(InkWalker *walker, InkDatum datum, const InkType *type,
                          const InkNode *at);
InkDatum ink_walk_copy(InkWalker *walker, InkDatum datum, const InkNode *at);
InkDatum ink_walk_size_of(InkWalker *walker, const InkNode *node);

/* An array of arrays or a structure, as bytes. Anything else comes back as it is. */
InkDatum ink_walk_as_bytes(InkWalker *walker, InkDatum datum, const InkNode *at);

/* operators.c */
InkDatum ink_walk_operate(InkWalker *walker, InkSign op, InkDatum a, InkDatum b, const InkNode *at);

/* evaluate.c */
InkDatum ink_walk_evaluate(InkWalker *walker, const InkNode *node);
InkSlot ink_walk_locate(InkWalker *walker, const InkNode *node, gboolean create);
void ink_walk_assign(InkWalker *walker, const InkNode *target, InkDatum datum);

/* python-data.c */
InkDatum ink_walk_string(InkWalker *walker, const InkNode *node);
InkDatum ink_walk_display(InkWalker *walker, const InkNode *node);
InkDatum ink_walk_slice(InkWalker *walker, const InkNode *node);
void ink_walk_assign_slice(InkWalker *walker, const InkNode *node, InkDatum datum);
InkSlot ink_walk_entry(InkWalker *walker, InkStore *dictionary, InkDatum key, const InkNode *at,
                       gboolean create);
InkStore *ink_walk_new_list(InkWalker *walker, const char *class_name, const InkNode *at);

/* execute.c, loop.c and decide.c */
InkFlow ink_walk_execute(InkWalker *walker, const InkNode *node);
InkFlow ink_walk_loop(InkWalker *walker, const InkNode *node);

/* Which way an IF or a CHOICE goes. */
gboolean ink_walk_decide(InkWalker *walker, const InkNode *node, InkDatum condition);
void ink_walk_assume(InkWalker *walker, const InkNode *node, InkDatum condition, const char *way);
void ink_walk_note_comparison(InkWalker *walker, InkDatum datum, const InkNode *other);

/* call.c */
InkDatum ink_walk_call(InkWalker *walker, const InkNode *node);

/* Returns an array of InkArgument. */
GArray *ink_walk_arguments(InkWalker *walker, const InkNode *first);
InkDatum ink_walk_enter(InkWalker *walker, const InkNode *function, InkObject *self,
                        const InkCall *call);

/* The function of C or C++ that the call means in that class, which may be NULL; or NULL. */
const InkNode *ink_walk_overload(InkWalker *walker, const InkName *class_name, const InkCall *call);

/* What may have been changed by code that is not followed becomes unknown. */
void ink_walk_forget(InkWalker *walker, InkDatum datum, const InkNode *cause);

/* construct.c */
InkObject *ink_walk_new_record(InkWalker *walker, const InkName *class_name, gboolean zeroed);
void ink_walk_run_constructor(InkWalker *walker, InkObject *object, const InkName *class_name,
                              const InkNode *arguments, const InkNode *at);
void ink_walk_initialise_members(InkWalker *walker, const InkNode *constructor);
InkDatum ink_walk_closure(InkWalker *walker, const InkNode *lambda);

/* For a parameter that points to a structure and is given no argument: the one that all such calls
 * share. For any other it gives `usual`. */
InkDatum ink_walk_context(InkWalker *walker, const InkNode *parameter, InkDatum usual);
void ink_walk_define_class(InkWalker *walker, const InkNode *node);
InkDatum ink_walk_instantiate(InkWalker *walker, InkObject *class_object, const InkCall *call);

/* c-library.c and python-library.c. Each returns FALSE for a call that it does not know. */
gboolean ink_walk_c_library(InkWalker *walker, const InkCall *call, InkDatum *result);
gboolean ink_walk_python_library(InkWalker *walker, const InkCall *call, InkDatum *result);

/* Past the last argument it gives NONE. */
static inline InkDatum ink_call_argument(const InkCall *call, guint index)
{
    return index < call->n_arguments ? call->arguments[index].value : ink_datum_none();
}
