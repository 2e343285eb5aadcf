/* Keeps the monkey to virtual panels and to the current folder. Each function here takes the place
 * of a library's, or of one of ours that meson.build has the linker wrap. */
#include <libserialport.h>

#include "app/gui/widgets/dialogs.h"
#include "app/virtual/panel-file.h"
#include "core/base/error.h"
#include "core/measure/child.h"
#include "otp/jig/ledger/store.h"
#include "tests/gui/monkey/monkey.h"

enum sp_return sp_list_ports(struct sp_port ***list_ptr)
{
    *list_ptr = NULL;
    return SP_ERR_SUPP;
}

enum sp_return sp_get_port_by_name(const char *portname G_GNUC_UNUSED, struct sp_port **port_ptr)
{
    *port_ptr = NULL;
    return SP_ERR_ARG;
}

/* Every link is opened through this. */
void g_app_info_launch_default_for_uri_async(const char *uri G_GNUC_UNUSED,
                                             GAppLaunchContext *context G_GNUC_UNUSED,
                                             GCancellable *cancellable G_GNUC_UNUSED,
                                             GAsyncReadyCallback callback G_GNUC_UNUSED,
                                             gpointer user_data G_GNUC_UNUSED)
{
}

/* GTK's chooser can reach, rename and bin any file. */
void gtk_native_dialog_show(GtkNativeDialog *self G_GNUC_UNUSED)
{
    g_error("a file chooser got past the fence");
}

InkVirtualPanel *refuse_panel_file(const char *path, const char *chip_id,
                                   GError **error) __asm__("__wrap_ink_virtual_panel_open");

InkVirtualPanel *refuse_panel_file(const char *path, const char *chip_id G_GNUC_UNUSED,
                                   GError **error)
{
    ink_fail(error, INK_ERROR_FILE, "%s may be outside the fence", path);
    return NULL;
}

InkStore *refuse_server(const char *uri, const char *name,
                        GError **error) __asm__("__wrap_ink_postgres_open");

InkStore *refuse_server(const char *uri G_GNUC_UNUSED, const char *name, GError **error)
{
    ink_fail(error, INK_ERROR_FILE, "%s is outside the fence", name);
    return NULL;
}

/* A meter or a chamber. Even spotread is kept out, since it probes serial ports. */
InkChild *refuse_program(const char *role, const char *const *argv, const char *const *settings,
                         gboolean converses, GError **error) __asm__("__wrap_ink_child_start");

InkChild *refuse_program(const char *role, const char *const *argv G_GNUC_UNUSED,
                         const char *const *settings G_GNUC_UNUSED,
                         gboolean converses G_GNUC_UNUSED, GError **error)
{
    ink_fail(error, INK_ERROR_ADAPTER, "%s is outside the fence", role);
    return NULL;
}

gboolean save_job(json_object *document, const char *path, GPtrArray *notes,
                  GError **error) __asm__("__real_ink_jig_save");
gboolean save_tame_job(json_object *document, const char *path, GPtrArray *notes,
                       GError **error) __asm__("__wrap_ink_jig_save");

/* A job can name any file as its ledger, and any program. */
gboolean save_tame_job(json_object *document, const char *path, GPtrArray *notes, GError **error)
{
    if (strchr(ink_record_text(document, "ledger"), '/') || ink_record_text(document, "on_unit"))
        return ink_fail(error, INK_ERROR_FILE, "this job may reach outside the fence");
    return save_job(document, path, notes, error);
}

typedef struct {
    InkFileChosen chosen;
    gpointer data;
    GDestroyNotify free_data;
} Choice;

static void choice_free(gpointer data)
{
    Choice *choice = data;

    if (choice->free_data)
        choice->free_data(choice->data);
    g_free(choice);
}

static gboolean on_chosen(gpointer parent, char **answers, gpointer data,
                          GError **error G_GNUC_UNUSED)
{
    const Choice *choice = data;
    g_autofree char *path = g_canonicalize_filename(answers[0], NULL);

    choice->chosen(parent, path, choice->data);
    return TRUE;
}

void choose_within(gpointer parent, const char *title, const char *save_as, InkFileChosen chosen,
                   gpointer data, GDestroyNotify free_data) __asm__("__wrap_ink_choose_file");

void choose_within(gpointer parent, const char *title, const char *save_as G_GNUC_UNUSED,
                   InkFileChosen chosen, gpointer data, GDestroyNotify free_data)
{
    static const char *const files[] = {
        "ssd1680.ink.json", "uc8159.ink.json", "uc8253.ink.json", "uc8253.job.json",
        "vendor-driver.c",  "new.ink.json",    "missing/file",    NULL,
    };

    ink_form_show(
        parent,
        &(InkForm){.heading = title,
                   .verb = "_Choose",
                   .fields = {{"File", files[g_random_int_range(0, G_N_ELEMENTS(files))], files}},
                   .submit = on_chosen,
                   .data = g_memdup2(&(Choice){chosen, data, free_data}, sizeof(Choice)),
                   .free_data = choice_free});
}
