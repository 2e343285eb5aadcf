/* Follows a driver's functions, and gives what they would send. Its code is never run. */
#pragma once

#include "core/model/writes.h"
#include "lutformats/import/follow/tree.h"

typedef struct {
    const InkName *owner; /* the class whose methods were followed; or NULL */
    GArray *sent;         /* InkWrite */
    GPtrArray *notes;     /* what was assumed */
    GHashTable *entered;  /* the functions that were reached */
    guint width;          /* as the source names them; or 0 */
    guint height;
    /* A parameter that was given no argument and chose what was sent; or NULL. */
    const InkNode *deciding;
    GPtrArray *choices; /* what the code compares that with, as text */
} InkTrace;

void ink_trace_free(InkTrace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkTrace, ink_trace_free)

/* `calls` is "init,load" or "Epd::Init(FULL)". Returns an array of InkTrace, with one for each
 * class that has such methods. `budget`, which may be NULL, has the steps that are left for all
 * calls. */
GPtrArray *ink_follow(InkTree *tree, const char *calls, guint64 *budget, GError **error);

/* The name by which ink_follow knows the function, with its class if another has a namesake. */
char *ink_follow_name(const InkTree *tree, const InkNode *function);
