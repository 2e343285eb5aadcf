/* Export: a format, then a file. */
#include "lutformats/export/export.h"
#include "app/gui/files/export.h"
#include "app/gui/files/saving.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"

#define ALL_BANDS "All, where the format can"

typedef struct {
    GBytes *bytes;
    GPtrArray *notes;
} Made;

static void made_free(gpointer data)
{
    Made *made = data;

    g_clear_pointer(&made->bytes, g_bytes_unref);
    g_ptr_array_unref(made->notes);
    g_free(made);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Made, made_free)

static void on_file(gpointer shell, const char *path, gpointer data)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_autoptr(GError) error = NULL;
    Made *made = data;

    g_ptr_array_insert(made->notes, 0, g_strdup_printf("Exported %s", name));
    if (ink_findings_count(ink_document_findings(ink_shell_document(shell)), INK_SEVERITY_ERROR) >
        0)
        ink_note(made->notes, "the project has errors");

    g_autofree char *done = ink_text_sentences(made->notes, " ");
    if (!ink_files_write(shell, path, g_bytes_get_data(made->bytes, NULL),
                         g_bytes_get_size(made->bytes), done, &error))
        ink_show_error(shell, "Could Not Export", error);
}

static gboolean on_format(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                          GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    const InkExportFormat *format = ink_export_format_at(0);
    g_autoptr(Made) made = g_new0(Made, 1);

    for (guint i = 0; !g_str_equal(format->summary, answers[0]); i++)
        format = ink_export_format_at(i);

    gboolean all = g_str_equal(answers[1], ALL_BANDS) && !format->one_band;
    InkExportOptions options = {all ? -1 : (int)ink_document_band(document), answers[2],
                                g_str_equal(answers[3], "Yes")};
    made->notes = g_ptr_array_new_with_free_func(g_free);
    made->bytes = ink_export(ink_document_project(document), format, &options, made->notes, error);
    if (!made->bytes)
        return FALSE;

    g_autofree char *name = g_strconcat(answers[2], "_waveforms", format->suffix, NULL);
    g_object_set_data_full(shell, "last export", g_strdupv(answers), (GDestroyNotify)g_strfreev);
    ink_choose_file(shell, "Export", name, on_file, g_steal_pointer(&made), made_free);
    return TRUE;
}

void ink_export_ask(InkShell *shell)
{
    static const char *const first_time[] = {NULL, NULL, "epd", NULL};
    const char *const *last = g_object_get_data(G_OBJECT(shell), "last export");
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    last = last ? last : first_time;
    for (guint i = 0; ink_export_format_at(i); i++)
        g_strv_builder_add(builder, ink_export_format_at(i)->summary);

    g_auto(GStrv) formats = g_strv_builder_end(builder);
    ink_form_show(
        shell,
        &(InkForm){.heading = "Export",
                   .verb = "Choose _File…",
                   .submit = on_format,
                   .fields = {{"Format", last[0], (const char *const *)formats},
                              {"Bands", last[1],
                               (const char *const[]){ALL_BANDS, "The selected one", NULL}},
                              {"Prefix", last[2], NULL},
                              {"PROGMEM", last[3], (const char *const[]){"No", "Yes", NULL}}}});
}
