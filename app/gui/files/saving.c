#include "app/gui/files/saving.h"

#include "app/gui/state/recent.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

/* What is to happen after a save. It is shared by the dialogs on the way there. */
typedef struct {
    void (*then)(InkShell *, gpointer);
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

static void save_to(gpointer shell, const char *path, gpointer data)
{
    const Sequel *sequel = data;
    g_autoptr(GError) error = NULL;

    if (!ink_document_save(ink_shell_document(shell), path, &error)) {
        ink_show_error(shell, "Could Not Save", error);
        return;
    }
    ink_recent_add(ink_document_path(ink_shell_document(shell)));
    if (sequel)
        sequel->then(shell, sequel->data);
}

static void save_elsewhere(InkShell *shell, Sequel *sequel)
{
    const char *path = ink_document_path(ink_shell_document(shell));
    g_autofree char *name =
        path ? g_filename_display_basename(path) : g_strdup("waveforms" INK_PROJECT_SUFFIX);

    ink_choose_file(shell, "Save the Project", name, save_to, sequel_acquire(sequel),
                    sequel_release);
}

static gboolean on_conflict(gpointer shell, char **answers, gpointer sequel,
                            GError **error G_GNUC_UNUSED)
{
    if (answers)
        save_elsewhere(shell, sequel);
    else
        save_to(shell, ink_document_path(ink_shell_document(shell)), sequel);
    return TRUE;
}

static void save_then(InkShell *shell, Sequel *sequel)
{
    InkDocument *document = ink_shell_document(shell);

    if (!ink_document_path(document))
        save_elsewhere(shell, sequel);
    else if (!ink_document_changed_on_disk(document))
        save_to(shell, ink_document_path(document), sequel);
    else
        ink_form_show(shell, &(InkForm){.heading = "The File Has Changed on Disk",
                                        .body = "Something else has written it since it was "
                                                "opened. If you overwrite it, those changes "
                                                "stay only in a backup.",
                                        .verb = "Save _As…",
                                        .other_verb = "_Overwrite",
                                        .submit = on_conflict,
                                        .data = sequel_acquire(sequel),
                                        .free_data = sequel_release});
}

static gboolean on_unsaved(gpointer shell, char **answers, gpointer data,
                           GError **error G_GNUC_UNUSED)
{
    Sequel *sequel = data;

    if (answers)
        save_then(shell, sequel);
    else
        sequel->then(shell, sequel->data);
    return TRUE;
}

void ink_files_after_saving(InkShell *shell, void (*then)(InkShell *, gpointer), gpointer data,
                            GDestroyNotify free_data)
{
    Sequel *sequel = g_rc_box_dup(sizeof(Sequel), (&(Sequel){then, data, free_data}));

    if (ink_document_is_modified(ink_shell_document(shell)))
        ink_form_show(shell, &(InkForm){.heading = "Save Changes?",
                                        .body = "The project has changes that would be lost.",
                                        .verb = "_Save",
                                        .other_verb = "_Discard",
                                        .submit = on_unsaved,
                                        .data = sequel_acquire(sequel),
                                        .free_data = sequel_release});
    else
        then(shell, data);
    sequel_release(sequel);
}

static void show_precious(InkShell *shell, gpointer project)
{
    ink_document_replace(ink_shell_document(shell), ink_project_copy(project), NULL, TRUE);
}

void ink_files_adopt(InkShell *shell, InkProject *project)
{
    ink_files_after_saving(shell, show_precious, project, (GDestroyNotify)ink_project_free);
}

void ink_files_save(InkShell *shell)
{
    save_then(shell, NULL);
}

void ink_files_save_as(InkShell *shell)
{
    save_elsewhere(shell, NULL);
}

gboolean ink_files_write(InkShell *shell, const char *path, const void *data, gsize length,
                         const char *done, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GBytes) bytes = g_bytes_new(data, length);
    g_autoptr(InkFileLock) lock = ink_file_lock(path, INK_LOCK_WAIT_MS, error);

    if (done)
        ink_note(notes, "%s", done);
    if (!lock || !ink_file_write_keeping(path, ink_document_path(document), bytes, notes, error))
        return FALSE;
    ink_document_say_notes(document, notes);
    return TRUE;
}
