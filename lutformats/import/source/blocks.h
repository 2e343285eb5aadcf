/* The blocks of code that are open at a point in a file, which decide what a name means there. */
#pragma once

#include "lutformats/import/source/source.h"

/* Zeroed, it is the whole file. */
typedef struct {
    guint depth;
    guint id;
} InkBlock;

/* Starts out zeroed. Blocks deeper than the limit count as one. */
typedef struct {
    guint depth;
    guint n_opened;
    guint ids[INK_MAX_NESTING + 1];
    guint columns[INK_MAX_NESTING + 1];
} InkBlocks;

/* `column` is the indent of the line that opens it, in a language that goes by indents. */
void ink_blocks_open(InkBlocks *blocks, guint column);
void ink_blocks_close(InkBlocks *blocks);

/* Closes those that a line with this indent is outside of. */
void ink_blocks_dedent(InkBlocks *blocks, guint column);

/* The innermost, or the one that is `outwards` levels around it. */
InkBlock ink_blocks_current(const InkBlocks *blocks, guint outwards);
gboolean ink_blocks_is_open(const InkBlocks *blocks, InkBlock block);
