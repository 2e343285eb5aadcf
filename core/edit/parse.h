/* Edits, and the values in them, as people type them. Groups and phases count from 1 here. */
#pragma once

#include "core/edit/edit.h"

/* A level's name, or a number. */
InkText ink_cell_text(const InkWaveform *waveform, InkCell cell);

/* Reads that, and refuses a value out of range with the limit. */
gboolean ink_cell_parse(const InkWaveform *waveform, InkCell cell, const char *text, guint *value,
                        GError **error);

gboolean ink_lut_parse(const InkWaveform *waveform, const char *name, guint *lut, GError **error);

/* Reads words such as "frames LUTW 2 1 15". The edit's text points into them. */
gboolean ink_edit_parse(const InkWaveform *waveform, char *const *words, InkEdit *edit,
                        GError **error);

/* A line for each form that those words can take. */
char *ink_edit_syntax(void);
