/* New, open and save, and the questions that keep work from being lost. */
#include "app/gui/files/actions.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "core/model/starter.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/io/resources.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/project-file.h"

#define OWN_PANEL "Your own profile…"
#define ANY_MODE "To suit the panel"

/* What is to happen after a save. It is shared by the dialogs on the way there. */
typedef struct {
    void (*then)(InkWindow *, gpointer);
    gpointer data;
    GDestroyNotify free_data;
} Sequel;

static void sequel_clear(gpointer data)
{
    Sequel *sequel = data;

    if (sequel->free_data)
        sequel->free_data(sequel->data);
}

static void sequel_release(gpointer sequel)
{
    if (sequel)
        g_rc_box_release_full(sequel, sequel_clear);
}

static Sequel *sequel_acquire(Sequel *sequel)
{
    return sequel ? g_rc_box_acquire(sequel) : NULL;
}

static void save_to(gpointer window, const char *path, gpointer data)
{
    const Sequel *sequel = data;
    g_autoptr(GError) error = NULL;

    if (!ink_document_save(ink_window_document(window), path, &error)) {
        ink_show_error(window, "Could Not Save", error);
        return;
    }
    ink_recent_add(ink_document_path(ink_window_document(window)));
    if (sequel)
        sequel->then(window, sequel->data);
}

static void save_elsewhere(InkWindow *window, Sequel *sequel)
{
    const char *path = ink_document_path(ink_window_document(window));
    g_autofree char *name =
        path ? g_filename_display_basename(path) : g_strdup("waveforms" INK_PROJECT_SUFFIX);

    ink_choose_file(window, "Save the Project", name, save_to, sequel_acquire(sequel),
                    sequel_release);
}

static gboolean on_conflict(gpointer window, char **answers, gpointer sequel,
                            GError **error G_GNUC_UNUSED)
{
    if (answers)
        save_elsewhere(window, sequel);
    else
        save_to(window, ink_document_path(ink_window_document(window)), sequel);
    return TRUE;
}

static void save_then(InkWindow *window, Sequel *sequel)
{
    InkDocument *document = ink_window_document(window);

    if (!ink_document_path(document))
        save_elsewhere(window, sequel);
    else if (!ink_document_changed_on_disk(document))
        save_to(window, ink_document_path(document), sequel);
    else
        ink_form_show(window, &(InkForm){.heading = "The File Has Changed on Disk",
                                         .body = "Something else has written it since it was "
                                                 "opened. Overwriting loses those changes.",
                                         .verb = "Save _As…",
                                         .other_verb = "_Overwrite",
                                         .submit = on_conflict,
                                         .data = sequel_acquire(sequel),
                                         .free_data = sequel_release});
}

static gboolean on_unsaved(gpointer window, char **answers, gpointer data,
                           GError **error G_GNUC_UNUSED)
{
    Sequel *sequel = data;

    if (answers)
        save_then(window, sequel);
    else
        sequel->then(window, sequel->data);
    return TRUE;
}

void ink_files_after_saving(InkWindow *window, void (*then)(InkWindow *, gpointer), gpointer data,
                            GDestroyNotify free_data)
{
    Sequel *sequel = g_rc_box_dup(sizeof(Sequel), (&(Sequel){then, data, free_data}));

    if (ink_document_is_modified(ink_window_document(window)))
        ink_form_show(window, &(InkForm){.heading = "Save Changes?",
                                         .body = "The project has changes that would be lost.",
                                         .verb = "_Save",
                                         .other_verb = "_Discard",
                                         .submit = on_unsaved,
                                         .data = sequel_acquire(sequel),
                                         .free_data = sequel_release});
    else
        then(window, data);
    sequel_release(sequel);
}

static void show_precious(InkWindow *window, gpointer project)
{
    ink_document_replace(ink_window_document(window), ink_project_copy(project), NULL, TRUE);
}

static void show_fresh(InkWindow *window, gpointer project)
{
    ink_document_replace(ink_window_document(window), ink_project_copy(project), NULL, FALSE);
}

void ink_files_adopt(InkWindow *window, InkProject *project)
{
    ink_files_after_saving(window, show_precious, project, (GDestroyNotify)ink_project_free);
}

/* It is read only now, since it may be the very file that has just been saved. */
static void show_file(InkWindow *window, gpointer path)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    InkProject *project = ink_project_load(path, notes, &error);

    if (!project) {
        ink_show_error(window, "Could Not Open", error);
        return;
    }
    ink_document_replace(ink_window_document(window), project, path, FALSE);
    ink_document_say_notes(ink_window_document(window), notes);
    ink_recent_add(path);
}

void ink_files_open(InkWindow *window, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = ink_file_read(path, &error);
    g_autofree char *text = bytes ? ink_encoding_decode(bytes, path, NULL) : NULL;

    if (!bytes)
        ink_show_error(window, "Could Not Open", error);
    else if (text && ink_job_looks_like(text))
        ink_window_open_job(window, path);
    else if (!text || !ink_project_looks_like(text))
        ink_import_dialog_show(window, bytes, path);
    else
        ink_files_after_saving(window, show_file, g_strdup(path), g_free);
}

void ink_files_open_example(InkWindow *window, const char *chip_id)
{
    g_autofree char *name = g_strconcat(chip_id, INK_PROJECT_SUFFIX, NULL);
    g_autofree char *text = ink_resources_text("examples", name);
    InkProject *project = text ? ink_project_from_text(text, name, NULL) : NULL;

    if (project)
        ink_files_after_saving(window, show_fresh, project, (GDestroyNotify)ink_project_free);
    else
        ink_document_say(ink_window_document(window), "There is no example for \"%s\"", chip_id);
}

static gboolean start_project(InkWindow *window, const char *panel, const char *mode_name,
                              GError **error)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(InkProfile) profile = ink_profile_find(panel, notes, error);
    if (!profile)
        return FALSE;
    ink_document_say_notes(ink_window_document(window), notes);

    InkMode mode = ink_starter_mode(profile);
    if (!g_str_equal(mode_name, ANY_MODE) &&
        !ink_chip_parse_mode(profile->chip, mode_name, &mode, error))
        return FALSE;
    ink_files_after_saving(window, show_fresh, ink_starter_project(profile, mode),
                           (GDestroyNotify)ink_project_free);
    return TRUE;
}

static void on_own_panel(gpointer window, const char *path, gpointer mode_name)
{
    g_autoptr(GError) error = NULL;

    if (!start_project(window, path, mode_name, &error))
        ink_show_error(window, "Could Not Start a Project", error);
}

static char *describe_panel(const InkProfile *profile)
{
    return g_strdup_printf("%s, %s", profile->name, profile->chip->name);
}

static gboolean on_new(gpointer window, char **answers, gpointer unused G_GNUC_UNUSED,
                       GError **error)
{
    for (guint i = 0; ink_profile_at(i); i++) {
        g_autofree char *text = describe_panel(ink_profile_at(i));
        if (g_str_equal(text, answers[0]))
            return start_project(window, ink_profile_at(i)->id, answers[1], error);
    }
    ink_choose_file(window, "Choose a Panel Profile", NULL, on_own_panel, g_strdup(answers[1]),
                    g_free);
    return TRUE;
}

static void new_project(InkWindow *window)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    const char *modes[INK_N_MODES + 2] = {ANY_MODE};

    for (guint i = 0; ink_profile_at(i); i++) {
        g_autofree char *text = describe_panel(ink_profile_at(i));
        g_strv_builder_add(builder, text);
    }
    g_strv_builder_add(builder, OWN_PANEL);
    for (InkMode mode = 0; mode < INK_N_MODES; mode++)
        modes[mode + 1] = ink_mode_name(mode);

    g_auto(GStrv) panels = g_strv_builder_end(builder);
    ink_form_show(window, &(InkForm){.heading = "New Project",
                                     .body = "It starts from a plain, balanced waveform.",
                                     .verb = "C_reate",
                                     .fields = {{"Panel", NULL, (const char *const *)panels},
                                                {"Mode", NULL, modes}},
                                     .submit = on_new});
}

static void on_open(gpointer window, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_files_open(window, path);
}

static void open_file(InkWindow *window)
{
    ink_choose_file(window, "Open a Project, Job, Driver or Dump", NULL, on_open, NULL, NULL);
}

static void save(InkWindow *window)
{
    save_then(window, NULL);
}

static void save_as(InkWindow *window)
{
    save_elsewhere(window, NULL);
}

static gboolean on_drop(InkWindow *window, const GValue *value)
{
    if (G_VALUE_HOLDS_STRING(value)) {
        g_autoptr(GBytes) bytes =
            g_bytes_new(g_value_get_string(value), strlen(g_value_get_string(value)));
        ink_import_dialog_show(window, bytes, "dropped text");
    } else if (g_file_peek_path(g_value_get_object(value))) {
        ink_files_open(window, g_file_peek_path(g_value_get_object(value)));
    }
    return TRUE;
}

void ink_add_file_actions(InkWindow *window)
{
    static const InkAction actions[] = {
        {"new", new_project, INK_NEEDS_NOTHING, "<Control>n", "New project"},
        {"open", open_file, INK_NEEDS_NOTHING, "<Control>o", "Open or import"},
        {"save", save, INK_NEEDS_PROJECT, "<Control>s", "Save"},
        {"save-as", save_as, INK_NEEDS_PROJECT, "<Control><Shift>s", "Save as"},
        {"export", ink_export_ask, INK_NEEDS_PROJECT, "<Control>e", "Export"},
        {"compare-file", ink_compare_with_file, INK_NEEDS_PROJECT, NULL, NULL},
        {"compare-band", ink_compare_with_band, INK_NEEDS_PROJECT, "<Control>k",
         "Compare with a band"},
        {NULL, NULL, 0, NULL, NULL},
    };
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_INVALID, GDK_ACTION_COPY);

    gtk_drop_target_set_gtypes(target, (GType[]){G_TYPE_FILE, G_TYPE_STRING}, 2);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), window);
    gtk_widget_add_controller(GTK_WIDGET(window), GTK_EVENT_CONTROLLER(target));
    ink_window_add_actions(window, "Files", actions);
}
