#include "lutformats/import/source/blocks.h"

void ink_blocks_open(InkBlocks *blocks, guint column)
{
    if (++blocks->depth > INK_MAX_NESTING)
        return;
    blocks->ids[blocks->depth] = ++blocks->n_opened;
    blocks->columns[blocks->depth] = column;
}

void ink_blocks_close(InkBlocks *blocks)
{
    blocks->depth -= blocks->depth > 0;
}

void ink_blocks_dedent(InkBlocks *blocks, guint column)
{
    while (blocks->depth > 0 && column <= blocks->columns[MIN(blocks->depth, INK_MAX_NESTING)])
        blocks->depth--;
}

InkBlock ink_blocks_current(const InkBlocks *blocks, guint outwards)
{
    guint depth = MIN(blocks->depth - MIN(outwards, blocks->depth), INK_MAX_NESTING);

    return (InkBlock){depth, blocks->ids[depth]};
}

gboolean ink_blocks_is_open(const InkBlocks *blocks, InkBlock block)
{
    return block.depth <= blocks->depth && blocks->ids[block.depth] == block.id;
}
