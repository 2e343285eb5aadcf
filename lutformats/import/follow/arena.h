/* Memory that is given out in pieces and freed all at once. */
#pragma once

#include <glib.h>

/* Starts out zeroed. */
typedef struct {
    GSList *chunks;
    char *free_at;
    gsize n_free;
    gsize n_bytes; /* given out so far */
} InkArena;

/* The bytes are zeroed. */
void *ink_arena_take(InkArena *arena, gsize size);
void ink_arena_clear(InkArena *arena);

#define INK_ARENA_NEW(arena, Type) ((Type *)ink_arena_take((arena), sizeof(Type)))
