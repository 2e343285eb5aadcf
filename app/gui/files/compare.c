/* Chooses the waveform that the plot overlays and the Changes tab compares with. */
#include "app/gui/files/actions.h"
#include "app/gui/widgets/dialogs.h"
#include "lutformats/io/file.h"
#include "otp/image/image.h"

#define NOTHING "Nothing"

char **ink_band_choices(const InkProject *project, const char *first)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    if (first)
        g_strv_builder_add(builder, first);
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        g_strv_builder_add(builder, ink_project_band(project, i)->name);
    return g_strv_builder_end(builder);
}

static gboolean on_band(gpointer window, char **answers, gpointer project,
                        GError **error G_GNUC_UNUSED)
{
    int band = ink_project_find_band(project, answers[0], NULL);

    ink_document_set_overlay(ink_window_document(window),
                             band < 0 ? NULL : ink_project_band(project, (guint)band)->waveform,
                             answers[0]);
    return TRUE;
}

/* Takes the project. */
static void ask_for_band(InkWindow *window, InkProject *project)
{
    InkDocument *document = ink_window_document(window);
    g_auto(GStrv) choices = ink_band_choices(project, NOTHING);

    ink_form_show(window, &(InkForm){.heading = "Compare",
                                     .body = "The band, as it is now, is drawn in outline. The "
                                             "Changes tab lists the differences.",
                                     .verb = "C_ompare",
                                     .fields = {{"With",
                                                 ink_project_band(ink_document_project(document),
                                                                  ink_document_band(document))
                                                     ->name,
                                                 (const char *const *)choices}},
                                     .submit = on_band,
                                     .data = project,
                                     .free_data = (GDestroyNotify)ink_project_free});
}

void ink_compare_with_band(InkWindow *window)
{
    ask_for_band(window, ink_document_copy(ink_window_document(window)));
}

static void on_file(gpointer window, const char *path, gpointer unused G_GNUC_UNUSED)
{
    InkDocument *document = ink_window_document(window);
    InkImportOptions options = {.read_image = ink_image_import,
                                .chip = ink_project_chip(ink_document_project(document)),
                                .like = ink_document_waveform(document)};
    g_autoptr(GError) error = NULL;
    g_autoptr(InkProject) other = ink_import_file(path, &options, NULL, &error);
    g_autofree char *name = g_filename_display_basename(path);
    g_autoptr(GBytes) bytes = other ? NULL : ink_file_read(path, NULL);

    /* The chooser shows what a driver's several tables are, or why none will do. */
    if (bytes)
        ink_import_dialog_show(window, bytes, path);
    else if (!other)
        ink_show_error(window, "Could Not Compare", error);
    else if (ink_project_n_bands(other) > 1)
        ask_for_band(window, g_steal_pointer(&other));
    else
        ink_document_set_overlay(document, ink_project_band(other, 0)->waveform, name);
}

void ink_compare_with_file(InkWindow *window)
{
    ink_choose_file(window, "Compare with a File", NULL, on_file, NULL, NULL);
}
