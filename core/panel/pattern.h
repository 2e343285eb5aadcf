/* Test patterns. */
#pragma once

#include "core/panel/picture.h"

typedef struct {
    const char *name;
    const char *summary;
    void (*draw)(InkPicture *picture, const InkPalette *palette);
    /* For a pattern of two pictures that are shown by turns; otherwise NULL. */
    void (*draw_other)(InkPicture *picture, const InkPalette *palette);
} InkPattern;

/* The pattern at `index`, or NULL past the last. */
const InkPattern *ink_pattern_at(guint index);
const InkPattern *ink_pattern_find(const char *name, GError **error);

/* The pattern that exercises every row of a mode. */
const InkPattern *ink_pattern_for_mode(InkMode mode);

/* Capitals, digits, points and minus signs, each 4 by 5 times `scale` pixels. */
void ink_pattern_write(InkPicture *picture, guint x, guint y, guint scale, const char *text,
                       InkColor color);
