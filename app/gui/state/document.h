/* The open project, its undo history, and the selection that all views share. Views only show it.
 *
 * Signals: "changed" when the project, the band or an option does; "selected" when only the
 * selection does; "message" with a sentence for the user. After "changed" comes "replaced" if
 * another project was opened, or "compared" if there is a new overlay. */
#pragma once

#include <glib-object.h>

#include "core/analysis/analysis.h"
#include "core/check/check.h"
#include "core/edit/edit.h"
#include "core/edit/selection.h"

G_DECLARE_FINAL_TYPE(InkDocument, ink_document, INK, DOCUMENT, GObject)

/* What bears on editing and uploading, but is no part of the project. */
typedef struct {
    gboolean linked;
    gboolean all_bands;
    gboolean all_luts; /* are in the table */
    guint muted;       /* a bit for each group of the band */
} InkEditing;

InkDocument *ink_document_new(void);

/* Takes the project. `path` is NULL if it has no file yet. If `precious`, it counts as unsaved. */
void ink_document_replace(InkDocument *self, InkProject *project, const char *path,
                          gboolean precious);

/* For unsaved work from an earlier run, with what ink_document_fingerprint gave then. */
void ink_document_restore(InkDocument *self, InkProject *project, const char *path,
                          const char *fingerprint);

/* NULL until a project is open. All of these last until the next "changed". */
const InkProject *ink_document_project(InkDocument *self);
const InkWaveform *ink_document_waveform(InkDocument *self);
const InkAnalysis *ink_document_analysis(InkDocument *self);
const GPtrArray *ink_document_findings(InkDocument *self);

const char *ink_document_path(InkDocument *self);
gboolean ink_document_is_modified(InkDocument *self);

/* Whether something else has written the file since it was opened or saved. */
gboolean ink_document_changed_on_disk(InkDocument *self);

/* Of what the file held when it was opened or saved; empty if that is not known. */
const char *ink_document_fingerprint(InkDocument *self);

/* Unless the file is the project's own and unchanged, it is kept as a backup, and a message says
 * so. */
gboolean ink_document_save(InkDocument *self, const char *path, GError **error);

guint ink_document_band(InkDocument *self);
void ink_document_select_band(InkDocument *self, guint band);

/* A phase is selected by its INK_FIELD_FRAMES. */
InkCell ink_document_cell(InkDocument *self);
void ink_document_select_cell(InkDocument *self, InkCell cell);

/* That cell is the selection's cursor. */
InkSelection ink_document_selection(InkDocument *self);
InkBounds ink_document_bounds(InkDocument *self);
void ink_document_select(InkDocument *self, InkSelection selection);

InkEditing ink_document_editing(InkDocument *self);
void ink_document_set_editing(InkDocument *self, InkEditing editing);

/* Another waveform to show beside the band's; or NULL. Setting it makes a copy. */
const InkWaveform *ink_document_overlay(InkDocument *self, const char **name);
void ink_document_set_overlay(InkDocument *self, const InkWaveform *waveform, const char *name);

/* Makes one undo step, or says why not in a message. */
gboolean ink_document_edit(InkDocument *self, InkEdit edit);

/* Likewise, for the selection. With an `error` to set, it says nothing. */
gboolean ink_document_edit_selection(InkDocument *self, InkSelectionEditKind kind, double number,
                                     const char *text, GError **error);

/* For any other change: commit a changed copy, which this takes, and show `band`. */
InkProject *ink_document_copy(InkDocument *self);
void ink_document_commit(InkDocument *self, InkProject *edited, guint band);

gboolean ink_document_can_undo(InkDocument *self);
gboolean ink_document_can_redo(InkDocument *self);
void ink_document_undo(InkDocument *self);
void ink_document_redo(InkDocument *self);

void ink_document_say(InkDocument *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Says the library's notes, if there are any, as one message. */
void ink_document_say_notes(InkDocument *self, const GPtrArray *notes);
