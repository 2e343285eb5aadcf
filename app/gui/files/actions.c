/* Starting and opening projects, and the table of actions on files. */
#include "app/gui/files/actions.h"
#include "app/gui/files/compare.h"
#include "app/gui/files/convert.h"
#include "app/gui/files/export.h"
#include "app/gui/files/import-dialog.h"
#include "app/gui/files/panel-choice.h"
#include "app/gui/files/saving.h"
#include "app/gui/state/recent.h"
#include "app/gui/widgets/dialogs.h"
#include "core/model/starter.h"
#include "lutformats/import/capture/capture.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/io/resources.h"
#include "lutformats/project/project-file.h"

#define ANY_MODE "To suit the panel"

static void show_fresh(InkShell *shell, gpointer project)
{
    ink_document_replace(ink_shell_document(shell), ink_project_copy(project), NULL, FALSE);
}

/* It is read only now, since it may be the very file that has just been saved. */
static void show_file(InkShell *shell, gpointer path)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    InkProject *project = ink_project_load(path, notes, &error);

    if (!project) {
        ink_show_error(shell, "Could Not Open", error);
        return;
    }
    ink_document_replace(ink_shell_document(shell), project, path, FALSE);
    ink_document_say_notes(ink_shell_document(shell), notes);
    ink_recent_add(path);
}

void ink_files_open(InkShell *shell, const char *path)
{
    if (ink_capture_file_looks_like(path)) {
        ink_import_dialog_show(shell, NULL, path);
        return;
    }

    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = ink_file_read(path, &error);
    g_autofree char *text = bytes ? ink_encoding_decode(bytes, path, NULL) : NULL;

    if (!bytes)
        ink_show_error(shell, "Could Not Open", error);
    else if (text && ink_job_looks_like(text))
        ink_shell_open_job(shell, path);
    else if (!text || !ink_project_looks_like(text))
        ink_import_dialog_show(shell, bytes, path);
    else
        ink_files_after_saving(shell, show_file, g_strdup(path), g_free);
}

void ink_files_open_example(InkShell *shell, const char *chip_id)
{
    g_autofree char *name = g_strconcat(chip_id, INK_PROJECT_SUFFIX, NULL);
    g_autofree char *text = ink_resources_text("examples", name);
    InkProject *project = text ? ink_project_from_text(text, name, NULL) : NULL;

    if (project)
        ink_files_after_saving(shell, show_fresh, project, (GDestroyNotify)ink_project_free);
    else
        ink_document_say(ink_shell_document(shell), "There is no example for \"%s\"", chip_id);
}

static gboolean start_project(InkShell *shell, const InkProfile *profile, const char *mode_name,
                              GError **error)
{
    InkMode mode = ink_starter_mode(profile);

    if (!g_str_equal(mode_name, ANY_MODE) &&
        !ink_chip_parse_mode(profile->chip, mode_name, &mode, error))
        return FALSE;
    ink_files_after_saving(shell, show_fresh, ink_starter_project(profile, mode),
                           (GDestroyNotify)ink_project_free);
    return TRUE;
}

static gboolean on_new(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                       GError **error)
{
    return ink_panel_resolve(shell, answers[0], NULL, start_project, answers[1], error);
}

static void new_project(InkShell *shell)
{
    g_auto(GStrv) panels = ink_panel_choices(NULL);
    const char *modes[INK_N_MODES + 2] = {ANY_MODE};

    for (InkMode mode = 0; mode < INK_N_MODES; mode++)
        modes[mode + 1] = ink_mode_name(mode);
    ink_form_show(shell, &(InkForm){.heading = "New Project",
                                    .body = "It starts from a plain, balanced waveform.",
                                    .verb = "C_reate",
                                    .fields = {{"Panel", NULL, (const char *const *)panels},
                                               {"Mode", NULL, modes}},
                                    .submit = on_new});
}

static void on_open(gpointer shell, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_files_open(shell, path);
}

static void open_file(InkShell *shell)
{
    ink_choose_file(shell, "Open a Project, Job, Driver or Dump", NULL, on_open, NULL, NULL);
}

static gboolean on_drop(InkShell *shell, const GValue *value)
{
    if (G_VALUE_HOLDS_STRING(value)) {
        g_autoptr(GBytes) bytes =
            g_bytes_new(g_value_get_string(value), strlen(g_value_get_string(value)));
        ink_import_dialog_show(shell, bytes, "dropped text");
    } else if (g_file_peek_path(g_value_get_object(value))) {
        ink_files_open(shell, g_file_peek_path(g_value_get_object(value)));
    }
    return TRUE;
}

void ink_add_file_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"new", new_project, INK_NEEDS_NOTHING, "<Control>n", "New project"},
        {"open", open_file, INK_NEEDS_NOTHING, "<Control>o", "Open or import"},
        {"save", ink_files_save, INK_NEEDS_PROJECT, "<Control>s", "Save"},
        {"save-as", ink_files_save_as, INK_NEEDS_PROJECT, "<Control><Shift>s", "Save as"},
        {"export", ink_export_ask, INK_NEEDS_PROJECT, "<Control>e", "Export"},
        {"change-panel", ink_panel_change, INK_NEEDS_PANEL, NULL, NULL},
        {"stop-comparing", ink_compare_stop, INK_NEEDS_PROJECT, NULL, NULL},
        {"convert", ink_convert_ask, INK_NEEDS_PANEL, NULL, NULL},
        {"compare-file", ink_compare_with_file, INK_NEEDS_PROJECT, NULL, NULL},
        {"compare-band", ink_compare_with_band, INK_NEEDS_PROJECT, "<Control>k",
         "Compare with a band"},
        {NULL, NULL, 0, NULL, NULL},
    };
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_INVALID, GDK_ACTION_COPY);

    gtk_drop_target_set_gtypes(target, (GType[]){G_TYPE_FILE, G_TYPE_STRING}, 2);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), shell);
    gtk_widget_add_controller(GTK_WIDGET(shell), GTK_EVENT_CONTROLLER(target));
    ink_shell_add_actions(shell, "Files", actions);
}
