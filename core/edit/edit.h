/* An edit of a waveform as a value, so that it can be applied to one band or to all. */
#pragma once

#include "core/model/project.h"

typedef enum {
    INK_EDIT_CELL,         /* cell = value */
    INK_EDIT_INSERT_GROUP, /* before cell.group */
    INK_EDIT_DELETE_GROUP,
    INK_EDIT_DUPLICATE_GROUP,
    INK_EDIT_MOVE_GROUP,  /* to group `value` */
    INK_EDIT_PASTE_GROUP, /* `text` from ink_edit_copy_group, over cell.group */
    INK_EDIT_COPY_LUT,    /* cell.lut over LUT `value` */
    INK_EDIT_SWAP_LUTS,
    INK_EDIT_INVERT_LUT,
    INK_EDIT_SETTING,  /* the setting whose id is `text` = the code `value` */
    INK_EDIT_REGISTER, /* command `value` = `text` in hex; with no bytes it is removed */
    INK_EDIT_MODE,     /* = value */
} InkEditKind;

typedef struct {
    InkEditKind kind;
    InkCell cell;
    guint value;
    const char *text;
    gboolean linked; /* keep the timing of all LUTs in step */
} InkEdit;

/* After a failure the waveform is as it was. */
gboolean ink_edit_apply(InkWaveform *waveform, const InkEdit *edit, GError **error);

/* To one band, or with `all_bands` to each band of its mode. After a failure nothing has changed.
 */
gboolean ink_edit_project(InkProject *project, guint band, gboolean all_bands, const InkEdit *edit,
                          GError **error);

/* The same for any change, which need not undo itself when it fails. */
typedef gboolean (*InkChange)(InkWaveform *waveform, gconstpointer data, GError **error);
gboolean ink_edit_bands(InkProject *project, guint band, gboolean all_bands, InkChange change,
                        gconstpointer data, GError **error);

/* A group as text for the clipboard: a line for the LUT, and for each other that moves with it. */
char *ink_edit_copy_group(const InkWaveform *waveform, guint lut, guint group, gboolean linked);

/* For edit.c. */
gboolean ink_edit_paste_group(InkWaveform *waveform, const InkEdit *edit, GError **error);
