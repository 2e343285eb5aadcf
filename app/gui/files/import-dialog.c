/* The chooser for a file that is not a project: each function, table or refresh found, with a plot
 * and what was assumed.
 */
#include "app/gui/files/import-dialog.h"
#include "app/gui/files/add-bands.h"
#include "app/gui/files/capture-reader.h"
#include "app/gui/files/saving.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wording.h"
#include "core/base/error.h"
#include "lutformats/export/plot/plot.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/readings/reading.h"
#include "lutformats/project/profiles.h"
#include "otp/image/image.h"

#define MAX_ROWS 300

G_DECLARE_FINAL_TYPE(InkImportDialog, ink_import_dialog, INK, IMPORT_DIALOG, AdwWindow)

struct _InkImportDialog {
    AdwWindow parent;
    GtkListBox *list;
    GtkDrawingArea *preview;
    GtkLabel *notes;
    GtkDropDown *chip;
    GtkDropDown *mode;
    GtkEditable *follow;
    GtkEditable *defines;
    GtkEditable *headers;
    GtkEditable *tables;
    GtkEditable *settings;
    GtkEditable *signals;
    GtkWidget *open_button;
    GtkWidget *add_button;
    GtkWidget *compare_button;

    InkShell *shell;
    GBytes *bytes;
    InkCaptureReader *capture; /* in place of the bytes */
    int index;                 /* of the chosen candidate */
    char *source;
    InkImportOptions options;
    GPtrArray *file_notes;
    InkImport *import;
    InkProject *project; /* what is chosen, if that is sound */
    char *name;
};

G_DEFINE_FINAL_TYPE(InkImportDialog, ink_import_dialog, ADW_TYPE_WINDOW)

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height,
                 gpointer data)
{
    InkImportDialog *self = data;

    if (!self->project)
        return;

    g_autoptr(InkTimeline) timeline = ink_timeline_new(ink_project_band(self->project, 0)->waveform,
                                                       (InkTimelineOptions){.extra_lut = -1});
    ink_plot_draw(
        cr, timeline,
        &(InkPlotView){
            .width = width, .height = height, .to_ms = timeline->end_ms, .dark = ink_is_dark()});
}

static void show_outcome(InkImportDialog *self, GPtrArray *notes, const char *fault)
{
    const InkProject *open = ink_document_project(ink_shell_document(self->shell));
    gboolean fits =
        self->project && open && ink_project_chip(open) == ink_project_chip(self->project);

    if (fault)
        g_ptr_array_insert(notes, 0, g_strdup(fault));

    g_autofree char *text = ink_text_sentences(notes, "\n");
    ink_label_say(self->notes, text);
    ink_set_css_class(self->notes, "error", fault != NULL);
    gtk_widget_set_sensitive(self->open_button, self->project != NULL);
    gtk_widget_set_sensitive(self->add_button, fits);
    gtk_widget_set_sensitive(self->compare_button, fits);
    gtk_widget_queue_draw(GTK_WIDGET(self->preview));
}

static gpointer copy_note(gconstpointer note, gpointer unused G_GNUC_UNUSED)
{
    return g_strdup(note);
}

/* Whether the chosen refresh sends a band of the open project is the first thing to know of it. */
static void add_verdict(const InkImportDialog *self, GPtrArray *notes)
{
    const InkProject *open = ink_document_project(ink_shell_document(self->shell));
    const InkRefreshes *refreshes = ink_import_refreshes(self->import);
    g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);

    if (!refreshes || !self->project || !open || ink_project_chip(open) != refreshes->chip)
        return;

    g_autoptr(GPtrArray) lines =
        ink_refreshes_verify(refreshes, (guint)self->index + 1, open, -1, TRUE, remarks, NULL);
    if (lines && lines->len > 0)
        g_ptr_array_insert(
            notes, 0,
            g_strdup(
                "this refresh sends no band of the open project; Compare shows how it differs"));
    else if (remarks->len > 0)
        g_ptr_array_insert(notes, 0, g_ptr_array_steal_index(remarks, remarks->len - 1));
}

static void on_row(InkImportDialog *self)
{
    if (!self->import)
        return;

    GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);
    const GPtrArray *candidates = ink_import_candidates(self->import);
    int index = row && candidates && !self->options.tables
                    ? GPOINTER_TO_INT(g_object_get_data(G_OBJECT(row), "index"))
                    : -1;
    const InkCandidate *candidate = index >= 0 ? candidates->pdata[index] : NULL;
    const InkReading *loader =
        row && !self->options.tables ? g_object_get_data(G_OBJECT(row), "loader") : NULL;
    g_autoptr(GPtrArray) notes = g_ptr_array_copy(self->file_notes, copy_note, NULL);
    g_autoptr(GError) error = NULL;

    g_clear_pointer(&self->project, ink_project_free);
    g_free(self->name);
    self->name = candidate && ((const InkTable *)candidate->members->pdata[0])->line > 0
                     ? g_strdup(candidate->name)
                 : loader               ? g_strdup(loader->name)
                 : self->options.follow ? ink_reading_name(self->options.follow)
                                        : NULL;
    if (loader)
        self->project = ink_import_loader_project(self->import, loader, notes, &error);
    else if (!candidate || candidate->writes)
        self->project = ink_import_project(self->import, index, notes, &error);
    self->index = index;
    add_verdict(self, notes);
    show_outcome(self, notes, error ? error->message : candidate ? candidate->fault : NULL);
}

static GtkListBoxRow *add_row(InkImportDialog *self, int index, const char *title,
                              const char *subtitle, gboolean sound)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                  "margin-top", 4, "margin-bottom", 4, NULL);
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    GtkWidget *name = ink_label_new(title, sound ? NULL : "dim-label");

    gtk_label_set_ellipsize(GTK_LABEL(name), PANGO_ELLIPSIZE_MIDDLE);
    gtk_box_append(GTK_BOX(box), name);
    gtk_box_append(GTK_BOX(box), ink_label_new(subtitle, "subtitle"));
    ink_set_accessible_name(row, title);
    g_object_set_data(G_OBJECT(row), "index", GINT_TO_POINTER(index));
    gtk_list_box_append(self->list, GTK_WIDGET(row));
    return row;
}

static void show_heading(GtkListBoxRow *row, GtkListBoxRow *before G_GNUC_UNUSED,
                         gpointer unused G_GNUC_UNUSED)
{
    const char *text = g_object_get_data(G_OBJECT(row), "heading");

    if (!text || gtk_list_box_row_get_header(row))
        return;

    GtkWidget *label = ink_label_new(text, "heading");
    g_object_set(label, "margin-top", 8, "margin-start", 14, "margin-bottom", 2, NULL);
    gtk_list_box_row_set_header(row, label);
}

static void add_heading(GtkListBoxRow *row, const char *text)
{
    g_object_set_data(G_OBJECT(row), "heading", (gpointer)text);
    gtk_list_box_row_changed(row);
}

/* Returns the first sound row. What the user has typed comes before what was found. */
static GtkListBoxRow *list_functions(InkImportDialog *self)
{
    const GPtrArray *loaders = ink_import_loaders(self->import, NULL);
    GtkListBoxRow *first_sound =
        self->options.follow ? add_row(self, -1, self->options.follow, "as typed", TRUE) : NULL;

    for (guint i = 0; loaders && i < MIN(loaders->len, MAX_ROWS); i++) {
        InkReading *loader = loaders->pdata[i];
        ptrdiff_t set_up_length = g_strrstr(loader->calls, loader->name) - loader->calls - 1;
        g_autofree char *summary =
            loader->waveform ? ink_reading_summary(loader) : g_strdup("not a waveform");
        g_autofree char *subtitle =
            set_up_length > 0 ? g_strdup_printf("%s\nafter %.*s", summary,
                                                (int)MIN(set_up_length, 40), loader->calls)
                              : g_strdup(summary);
        g_autofree char *shown = g_utf8_make_valid(subtitle, -1);
        GtkListBoxRow *row = add_row(self, -1, loader->name, shown, loader->waveform != NULL);
        g_object_set_data(G_OBJECT(row), "loader", loader);
        first_sound = first_sound || !loader->waveform ? first_sound : row;
    }
    if (gtk_list_box_get_row_at_index(self->list, 0))
        add_heading(gtk_list_box_get_row_at_index(self->list, 0), "What functions send");
    return first_sound;
}

/* The sound ones first. */
static void list_candidates(InkImportDialog *self)
{
    const GPtrArray *candidates = ink_import_candidates(self->import);
    GtkListBoxRow *first_sound = candidates
                                     ? list_functions(self)
                                     : add_row(self, -1, "The whole file", "with its bands", TRUE);
    gboolean has_functions = gtk_list_box_get_row_at_index(self->list, 0) != NULL;
    guint count = 0;

    for (guint at = 0; candidates && at < 2 * candidates->len && count < MAX_ROWS; at++) {
        guint index = at < candidates->len ? at : at - candidates->len;
        const InkCandidate *candidate = candidates->pdata[index];
        gboolean sound = candidate->writes != NULL;
        if (sound != (at < candidates->len) ||
            ((const InkTable *)candidate->members->pdata[0])->is_minor)
            continue;

        g_autofree char *subtitle = g_strdup_printf(
            "%zu bytes, %s", candidate->length, sound ? candidate->chip->name : "not a waveform");
        GtkListBoxRow *row = add_row(self, (int)index, candidate->name, subtitle, sound);
        first_sound = first_sound || !sound ? first_sound : row;
        if (count++ == 0 && has_functions)
            add_heading(row, "Tables");
    }
    if (first_sound)
        gtk_list_box_select_row(self->list, first_sound);
    else
        on_row(self);
}

static void list_refreshes(InkImportDialog *self, const InkRefreshes *refreshes)
{
    GtkListBoxRow *chosen = NULL;
    gboolean is_sound = FALSE;

    for (guint i = 0; i < refreshes->list->len; i++) {
        const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, i);
        gboolean sound = refresh->kind == INK_REFRESH_SOUND;
        /* Far down the list, only a new waveform is worth a row. */
        if (i >= MAX_ROWS && (!sound || refresh->same_as != i ||
                              gtk_list_box_get_row_at_index(self->list, 2 * MAX_ROWS)))
            continue;

        g_autofree char *waveform = ink_refreshes_waveform_text(refreshes, i);
        g_autofree char *timing = ink_refreshes_timing_text(refreshes, i);
        g_autofree char *subtitle = g_strconcat(waveform, "\n", timing, NULL);
        GtkListBoxRow *row = add_row(self, (int)i, refresh->candidate->name, subtitle, sound);
        chosen = !chosen || (sound && !is_sound) ? row : chosen;
        is_sound |= sound;
    }
    gtk_list_box_select_row(self->list, chosen);
}

static char **words_of(GtkEditable *entry)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(entry)));

    return *text ? g_regex_split_simple("[\\s,]+", text, 0, 0) : NULL;
}

/* One that is relative starts from the file's own. */
static char **header_folders(const InkImportDialog *self)
{
    g_autofree char *base = g_path_get_dirname(self->source);
    char **folders = g_strsplit(gtk_editable_get_text(self->headers), ":", -1);

    for (char **folder = folders; *folder; folder++) {
        g_autofree char *typed = g_strstrip(*folder);
        *folder = g_path_is_absolute(typed) ? g_strdup(typed) : g_build_filename(base, typed, NULL);
    }
    return folders;
}

static void forget(InkImportDialog *self)
{
    g_clear_pointer(&self->import, ink_import_free);
    g_clear_pointer(&self->project, ink_project_free);
    g_clear_pointer(&self->file_notes, g_ptr_array_unref);
    g_strfreev((char **)g_steal_pointer(&self->options.defines));
    g_strfreev((char **)g_steal_pointer(&self->options.include_folders));
    g_strfreev((char **)g_steal_pointer(&self->options.tables));
    g_free((char *)g_steal_pointer(&self->options.follow));
    g_free((char *)g_steal_pointer(&self->options.settings));
    g_free((char *)g_steal_pointer(&self->options.signals));
}

static void read_again(InkImportDialog *self)
{
    guint panel = gtk_drop_down_get_selected(self->chip);
    const char *settings = gtk_editable_get_text(self->settings);
    g_autofree char *follow = g_strstrip(g_strdup(gtk_editable_get_text(self->follow)));
    guint mode = gtk_drop_down_get_selected(self->mode);
    g_autoptr(GError) error = NULL;

    if (!self->bytes && !self->capture)
        return;
    forget(self);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    self->options =
        (InkImportOptions){.read_image = ink_image_import,
                           .profile = panel > 0 ? ink_profile_at(panel - 1) : NULL,
                           .follow = *follow ? g_steal_pointer(&follow) : NULL,
                           .settings = *settings ? g_strstrip(g_strdup(settings)) : NULL,
                           .mode = mode > 0 ? ink_mode_name(mode - 1) : NULL,
                           .signals = g_strdup(gtk_editable_get_text(self->signals)),
                           .defines = words_of(self->defines),
                           .include_folders = header_folders(self),
                           .tables = words_of(self->tables)};
    self->file_notes = g_ptr_array_new_with_free_func(g_free);
    self->import =
        self->capture
            ? ink_capture_reader_open(self->capture, &self->options, self->file_notes, &error)
            : ink_import_open(self->bytes, self->source, &self->options, self->file_notes, &error);
    if (!self->import && !error)
        ink_note(self->file_notes, "reading the capture");
    if (!self->import)
        show_outcome(self, self->file_notes, error ? error->message : NULL);
    else if (ink_import_refreshes(self->import))
        list_refreshes(self, ink_import_refreshes(self->import));
    else
        list_candidates(self);
}

static void on_open(InkImportDialog *self)
{
    InkShell *shell = self->shell;
    InkProject *project = g_steal_pointer(&self->project);

    /* A name that a band may not have leaves it as it is. */
    if (self->name && ink_project_n_bands(project) == 1)
        ink_project_rename_band(project, 0, self->name, NULL);
    gtk_window_destroy(GTK_WINDOW(self));
    ink_files_adopt(shell, project);
}

static void on_add(InkImportDialog *self)
{
    InkShell *shell = self->shell;
    InkProject *project = g_steal_pointer(&self->project);
    g_autofree char *name =
        self->name ? g_strdup(self->name) : g_filename_display_basename(self->source);

    if (!self->name && strchr(name + 1, '.'))
        *strchr(name + 1, '.') = '\0';

    gtk_window_destroy(GTK_WINDOW(self));
    ink_files_add_bands(shell, project, name);
}

static void on_compare(InkImportDialog *self)
{
    InkDocument *document = ink_shell_document(self->shell);
    const InkRefreshes *refreshes = ink_import_refreshes(self->import);
    g_autoptr(InkWaveform) sent =
        refreshes ? ink_refreshes_as_compared(refreshes, (guint)self->index,
                                              ink_document_waveform(document), NULL)
                  : NULL;

    ink_document_set_overlay(document, sent ? sent : ink_project_band(self->project, 0)->waveform,
                             self->name ? self->name : self->source);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void ink_import_dialog_dispose(GObject *object)
{
    InkImportDialog *self = INK_IMPORT_DIALOG(object);

    forget(self);
    g_clear_pointer(&self->bytes, g_bytes_unref);
    g_clear_pointer(&self->capture, ink_capture_reader_free);
    g_clear_pointer(&self->source, g_free);
    g_clear_pointer(&self->name, g_free);
    G_OBJECT_CLASS(ink_import_dialog_parent_class)->dispose(object);
}

static void ink_import_dialog_class_init(InkImportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ink_import_dialog_dispose;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("files/import-dialog"));
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, list);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, preview);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, notes);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, chip);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, mode);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, follow);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, defines);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, headers);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, tables);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, settings);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, signals);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, open_button);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, add_button);
    gtk_widget_class_bind_template_child(widget_class, InkImportDialog, compare_button);
    gtk_widget_class_bind_template_callback(widget_class, on_row);
    gtk_widget_class_bind_template_callback(widget_class, read_again);
    gtk_widget_class_bind_template_callback(widget_class, on_open);
    gtk_widget_class_bind_template_callback(widget_class, on_add);
    gtk_widget_class_bind_template_callback(widget_class, on_compare);
}

static void ink_import_dialog_init(InkImportDialog *self)
{
    g_autoptr(GPtrArray) chips = g_ptr_array_new_with_free_func(g_free);
    const char *modes[INK_N_MODES + 2] = {"Infer the mode"};

    gtk_widget_init_template(GTK_WIDGET(self));
    g_ptr_array_add(chips, g_strdup("Any chip"));
    for (guint i = 0; ink_profile_at(i); i++)
        g_ptr_array_add(
            chips, g_strdup_printf("%s, %s", ink_profile_at(i)->chip->name, ink_profile_at(i)->id));
    g_ptr_array_add(chips, NULL);
    for (InkMode mode = 0; mode < INK_N_MODES; mode++)
        modes[mode + 1] = ink_mode_name(mode);
    ink_drop_down_fill(self->chip, (const char *const *)chips->pdata, 0);
    ink_drop_down_fill(self->mode, modes, 0);
    gtk_list_box_set_header_func(self->list, show_heading, NULL, NULL);
    gtk_drawing_area_set_draw_func(self->preview, draw, self, NULL);
}

static void on_capture_read(gpointer data)
{
    InkImportDialog *self = data;

    read_again(self);
    if (self->project)
        gtk_widget_grab_focus(GTK_WIDGET(gtk_list_box_get_selected_row(self->list)));
}

static void offer_signals(InkImportDialog *self)
{
    GtkEditable *for_drivers[] = {self->follow, self->defines, self->headers, self->tables,
                                  self->settings};

    gtk_widget_set_visible(GTK_WIDGET(self->signals), TRUE);
    for (guint i = 0; i < G_N_ELEMENTS(for_drivers); i++)
        gtk_widget_set_visible(GTK_WIDGET(for_drivers[i]), FALSE);
}

void ink_import_dialog_show(InkShell *shell, GBytes *bytes, const char *source)
{
    g_autofree char *name = g_filename_display_basename(source);
    g_autofree char *title = g_strconcat("Import ", name, NULL);
    InkImportDialog *self =
        g_object_new(ink_import_dialog_get_type(), "transient-for", shell, "title", title, NULL);

    self->shell = shell;
    self->bytes = bytes ? g_bytes_ref(bytes) : NULL;
    self->capture = bytes ? NULL : ink_capture_reader_new(source, on_capture_read, self);
    self->source = g_strdup(source);
    read_again(self);
    if (self->capture || (self->import && ink_import_refreshes(self->import)))
        offer_signals(self);
    ink_dialog_accept_on_enter(GTK_WINDOW(self), self->open_button);
    gtk_window_present(GTK_WINDOW(self));
    if (gtk_list_box_get_selected_row(self->list))
        gtk_widget_grab_focus(GTK_WIDGET(gtk_list_box_get_selected_row(self->list)));
    else
        gtk_widget_grab_focus(GTK_WIDGET(self->capture ? self->signals : self->defines));
}
