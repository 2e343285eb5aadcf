/* Which legacy code page a text is in, by how usual its characters would be in each. */
#pragma once

#include <glib.h>

#define INK_N_CODE_PAGES 8

typedef struct {
    const char *name;
    const char *charset; /* for iconv */
    double score;        /* about 1 for a text that reads well */
} InkCodePage;

/* Fills `pages`, the likeliest first. */
void ink_code_pages_rank(const guint8 *data, gsize length, InkCodePage pages[INK_N_CODE_PAGES]);
