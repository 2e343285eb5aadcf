#include "lutformats/import/follow/arena.h"

#define CHUNK_BYTES 32768

void *ink_arena_take(InkArena *arena, gsize size)
{
    size = (MAX(size, 1) + sizeof(gint64) - 1) & ~(sizeof(gint64) - 1);
    if (size > arena->n_free) {
        arena->n_free = MAX(size, CHUNK_BYTES);
        arena->free_at = g_malloc0(arena->n_free);
        arena->chunks = g_slist_prepend(arena->chunks, arena->free_at);
    }
    arena->n_free -= size;
    arena->n_bytes += size;
    arena->free_at += size;
    return arena->free_at - size;
}

void ink_arena_clear(InkArena *arena)
{
    g_slist_free_full(arena->chunks, g_free);
    *arena = (InkArena){0};
}
