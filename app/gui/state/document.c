#include "app/gui/state/document.h"

#include "core/edit/history.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

struct _InkDocument {
    GObject parent;
    InkHistory *history;
    char *path;
    char *fingerprint;
    guint band;
    InkCell cell;
    InkCell anchor;
    InkEditing editing;
    InkWaveform *overlay;
    char *overlay_name;
    InkAnalysis *analysis;
    GPtrArray *findings;
};

G_DEFINE_FINAL_TYPE(InkDocument, ink_document, G_TYPE_OBJECT)

static void ink_document_finalize(GObject *object)
{
    InkDocument *self = INK_DOCUMENT(object);

    ink_history_free(self->history);
    g_free(self->path);
    g_free(self->fingerprint);
    ink_waveform_free(self->overlay);
    g_free(self->overlay_name);
    g_free(self->analysis);
    g_clear_pointer(&self->findings, g_ptr_array_unref);
    G_OBJECT_CLASS(ink_document_parent_class)->finalize(object);
}

static void ink_document_class_init(InkDocumentClass *class)
{
    GType type = G_TYPE_FROM_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_document_finalize;
    g_signal_new("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("replaced", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("compared", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("selected", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("message", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
}

static void ink_document_init(InkDocument *self)
{
    self->cell.field = INK_FIELD_FRAMES;
}

InkDocument *ink_document_new(void)
{
    return g_object_new(ink_document_get_type(), NULL);
}

const InkProject *ink_document_project(InkDocument *self)
{
    return self->history ? ink_history_project(self->history) : NULL;
}

const InkWaveform *ink_document_waveform(InkDocument *self)
{
    return ink_project_band(ink_document_project(self), self->band)->waveform;
}

const InkAnalysis *ink_document_analysis(InkDocument *self)
{
    return self->analysis;
}

const GPtrArray *ink_document_findings(InkDocument *self)
{
    return self->findings;
}

static InkCell within_reach(InkDocument *self, InkCell cell)
{
    const InkAnalysis *analysis = self->analysis;

    if (cell.lut >= analysis->n_luts || analysis->luts[cell.lut].spec->role == INK_ROLE_IDLE)
        cell.lut = analysis->vcom_lut;
    cell.group = MIN(cell.group, analysis->luts[cell.lut].spec->n_run_groups - 1);
    if (cell.index >= ink_chip_field_count(analysis->chip, cell.lut, cell.field))
        cell = (InkCell){cell.lut, cell.group, INK_FIELD_FRAMES, 0};
    return cell;
}

static void show_band(InkDocument *self, guint band)
{
    gboolean is_other = band != self->band;

    self->band = MIN(band, ink_project_n_bands(ink_document_project(self)) - 1);
    g_free(self->analysis);
    self->analysis = ink_analysis_new(ink_document_waveform(self));
    self->cell = within_reach(self, self->cell);
    self->anchor = within_reach(self, self->anchor);
    if (is_other) {
        self->editing.muted = 0;
        /* Linking LUTs that do not share a timing would wreck them at the first edit. */
        self->editing.linked = ink_analysis_in_step(self->analysis);
    }
    g_signal_emit_by_name(self, "changed");
}

static void recheck(InkDocument *self, guint band)
{
    g_clear_pointer(&self->findings, g_ptr_array_unref);
    self->findings = ink_check_project(ink_document_project(self));
    show_band(self, band);
}

static char *fingerprint_of(GBytes *bytes)
{
    return g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
}

static void remember_file(InkDocument *self, const char *path, const char *fingerprint)
{
    char *whole = path ? g_canonicalize_filename(path, NULL) : NULL;

    g_free(self->path);
    self->path = whole;
    g_free(self->fingerprint);
    self->fingerprint = g_strdup(fingerprint);
}

static void start_from(InkDocument *self, InkProject *project, gboolean precious)
{
    const InkLayout *layout = ink_waveform_layout(ink_project_band(project, 0)->waveform);

    ink_history_free(self->history);
    self->history = ink_history_new(project, !precious);
    g_clear_pointer(&self->overlay, ink_waveform_free);
    self->editing = (InkEditing){.all_luts = self->editing.all_luts};
    self->band = G_MAXUINT;
    self->cell = (InkCell){.field = INK_FIELD_FRAMES};
    while (layout->luts[self->cell.lut].role != INK_ROLE_PIXEL)
        self->cell.lut++;
    self->anchor = self->cell;
    recheck(self, 0);
    g_signal_emit_by_name(self, "replaced");
}

void ink_document_replace(InkDocument *self, InkProject *project, const char *path,
                          gboolean precious)
{
    /* The file may have been written since the project was read from it. */
    g_autoptr(GBytes) bytes = path ? ink_file_read(path, NULL) : NULL;
    g_autofree char *text = bytes ? ink_encoding_decode(bytes, path, NULL) : NULL;
    g_autoptr(InkProject) held = text ? ink_project_from_text(text, path, NULL) : NULL;
    g_autofree char *fingerprint =
        held && ink_project_equal(held, project) ? fingerprint_of(bytes) : NULL;

    remember_file(self, path, fingerprint);
    start_from(self, project, precious);
}

void ink_document_restore(InkDocument *self, InkProject *project, const char *path,
                          const char *fingerprint)
{
    remember_file(self, path, fingerprint);
    start_from(self, project, TRUE);
}

const char *ink_document_path(InkDocument *self)
{
    return self->path;
}

gboolean ink_document_is_modified(InkDocument *self)
{
    return self->history && ink_history_is_modified(self->history);
}

const char *ink_document_fingerprint(InkDocument *self)
{
    return self->fingerprint ? self->fingerprint : "";
}

static gboolean is_as_seen(InkDocument *self, GBytes *bytes)
{
    g_autofree char *fingerprint = fingerprint_of(bytes);

    return g_str_equal(fingerprint, ink_document_fingerprint(self));
}

gboolean ink_document_changed_on_disk(InkDocument *self)
{
    g_autoptr(GBytes) now = self->path ? ink_file_read(self->path, NULL) : NULL;

    return now && !is_as_seen(self, now);
}

gboolean ink_document_save(InkDocument *self, const char *path, GError **error)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GBytes) now =
        self->path && ink_file_is_same(path, self->path) ? ink_file_read(path, NULL) : NULL;
    g_autoptr(GBytes) saved = ink_project_save_over(
        ink_document_project(self), path, now && is_as_seen(self, now) ? now : NULL, notes, error);
    if (!saved)
        return FALSE;

    g_autofree char *fingerprint = fingerprint_of(saved);
    remember_file(self, path, fingerprint);
    ink_history_mark_saved(self->history);
    g_signal_emit_by_name(self, "changed");
    ink_document_say_notes(self, notes);
    return TRUE;
}

guint ink_document_band(InkDocument *self)
{
    return self->band;
}

void ink_document_select_band(InkDocument *self, guint band)
{
    if (band != self->band)
        show_band(self, band);
}

InkCell ink_document_cell(InkDocument *self)
{
    return self->cell;
}

void ink_document_select_cell(InkDocument *self, InkCell cell)
{
    ink_document_select(self, (InkSelection){cell, cell});
}

InkSelection ink_document_selection(InkDocument *self)
{
    return (InkSelection){self->anchor, self->cell};
}

InkBounds ink_document_bounds(InkDocument *self)
{
    return ink_selection_bounds(self->analysis, ink_document_selection(self));
}

void ink_document_select(InkDocument *self, InkSelection selection)
{
    self->anchor = within_reach(self, selection.anchor);
    self->cell = within_reach(self, selection.cursor);
    g_signal_emit_by_name(self, "selected");
}

InkEditing ink_document_editing(InkDocument *self)
{
    return self->editing;
}

void ink_document_set_editing(InkDocument *self, InkEditing editing)
{
    self->editing = editing;
    /* Nothing stays selected in a LUT that is no longer shown. */
    if (!editing.all_luts && self->anchor.lut != self->cell.lut)
        self->anchor = self->cell;
    g_signal_emit_by_name(self, "changed");
}

const InkWaveform *ink_document_overlay(InkDocument *self, const char **name)
{
    if (name)
        *name = self->overlay_name;
    return self->overlay;
}

void ink_document_set_overlay(InkDocument *self, const InkWaveform *waveform, const char *name)
{
    ink_waveform_free(self->overlay);
    g_free(self->overlay_name);
    self->overlay = waveform ? ink_waveform_copy(waveform) : NULL;
    self->overlay_name = name ? g_utf8_make_valid(name, -1) : NULL;
    g_signal_emit_by_name(self, "changed");
    if (waveform)
        g_signal_emit_by_name(self, "compared");
}

InkProject *ink_document_copy(InkDocument *self)
{
    return ink_project_copy(ink_document_project(self));
}

void ink_document_commit(InkDocument *self, InkProject *edited, guint band)
{
    if (ink_history_commit(self->history, edited, band))
        recheck(self, band);
}

gboolean ink_document_edit(InkDocument *self, InkEdit edit)
{
    g_autoptr(InkProject) edited = ink_document_copy(self);
    g_autoptr(GError) error = NULL;

    edit.linked = self->editing.linked;
    if (!ink_edit_project(edited, self->band, self->editing.all_bands, &edit, &error)) {
        ink_document_say(self, "%s", error->message);
        return FALSE;
    }
    /* Groups have moved, and the wrong ones would be muted. */
    if (edit.kind >= INK_EDIT_INSERT_GROUP && edit.kind <= INK_EDIT_MOVE_GROUP)
        self->editing.muted = 0;
    ink_document_commit(self, g_steal_pointer(&edited), self->band);
    return TRUE;
}

gboolean ink_document_edit_selection(InkDocument *self, InkSelectionEditKind kind, double number,
                                     const char *text, GError **error)
{
    g_autoptr(InkProject) edited = ink_document_copy(self);
    g_autoptr(GError) own = NULL;
    InkSelectionEdit edit = {kind, number, text, ink_document_selection(self),
                             self->editing.linked};

    if (!ink_selection_edit(edited, self->band, self->editing.all_bands, &edit,
                            error ? error : &own)) {
        if (own)
            ink_document_say(self, "%s", own->message);
        return FALSE;
    }
    if (kind >= INK_SELECTION_INSERT)
        self->editing.muted = 0;
    ink_document_commit(self, g_steal_pointer(&edited), self->band);
    return TRUE;
}

gboolean ink_document_can_undo(InkDocument *self)
{
    return self->history && ink_history_can_undo(self->history);
}

gboolean ink_document_can_redo(InkDocument *self)
{
    return self->history && ink_history_can_redo(self->history);
}

void ink_document_undo(InkDocument *self)
{
    self->editing.muted = 0; /* the step may have moved groups */
    recheck(self, ink_history_undo(self->history));
}

void ink_document_redo(InkDocument *self)
{
    self->editing.muted = 0;
    recheck(self, ink_history_redo(self->history));
}

void ink_document_say(InkDocument *self, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    g_signal_emit_by_name(self, "message", text);
}

void ink_document_say_notes(InkDocument *self, const GPtrArray *notes)
{
    g_autofree char *text = ink_text_sentences(notes, " ");

    if (*text)
        ink_document_say(self, "%s", text);
}
