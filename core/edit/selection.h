/* Edits of all the selected cells or groups at once. */
#pragma once

#include "core/edit/bounds.h"
#include "core/model/project.h"

/* The first five change only the cells of the cursor's field, so that frames and passes are never
 * scaled together. The rest work on the selected groups, whole. */
typedef enum {
    INK_SELECTION_FILL,  /* with `text`: a number, a level's name, or both */
    INK_SELECTION_LEVEL, /* to the level whose InkLevelKind is `number` */
    INK_SELECTION_ADD,   /* `number`; among several cells, an empty one stays empty */
    INK_SELECTION_SCALE, /* by `number`; what ran still runs */
    INK_SELECTION_CLEAR,
    INK_SELECTION_PASTE, /* `text`, from the first selected cell on; one value fills the selection
                          */
    INK_SELECTION_INSERT,
    INK_SELECTION_DUPLICATE,
    INK_SELECTION_DELETE,
    INK_SELECTION_MOVE, /* by `number`, which is 1 or -1 */
} InkSelectionEditKind;

typedef struct {
    InkSelectionEditKind kind;
    double number;
    const char *text;
    InkSelection selection;
    gboolean linked;
} InkSelectionEdit;

/* As ink_edit_project. */
gboolean ink_selection_edit(InkProject *project, guint band, gboolean all_bands,
                            const InkSelectionEdit *edit, GError **error);
