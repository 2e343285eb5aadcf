/* Cells as the text that spreadsheets copy and paste: a line a row, with tabs between the cells. A
 * phase reads "VSH 20"; either word may be left out, and an empty cell changes nothing. A line with
 * only a LUT's name sends the rows below it to that LUT. */
#pragma once

#include "core/edit/bounds.h"

char *ink_sheet_copy(const InkWaveform *waveform, const InkBounds *bounds);

/* The selected groups, whole, as by ink_edit_copy_group: each level and number has its own cell. */
char *ink_sheet_copy_groups(const InkWaveform *waveform, const InkBounds *bounds, gboolean linked);

/* Whether the text is either of those, rather than something to import. */
gboolean ink_sheet_looks_like(const char *text);
gboolean ink_sheet_is_one_value(const char *text);

/* Both may fail half done. Pasting starts at the first of the bounds' cells. */
gboolean ink_sheet_enter(InkWaveform *waveform, InkCell cell, const char *text, gboolean linked,
                         GError **error);
gboolean ink_sheet_paste(InkWaveform *waveform, const InkBounds *bounds, const char *text,
                         gboolean linked, GError **error);
