#include "app/gui/window.h"

#include "app/gui/files/actions.h"
#include "app/gui/files/saving.h"
#include "app/gui/frame/notice.h"
#include "app/gui/frame/views.h"
#include "app/gui/jig/page.h"
#include "app/gui/otp/page.h"
#include "app/gui/panel/actions.h"
#include "app/gui/panel/page.h"
#include "app/gui/state/recovery.h"
#include "app/gui/state/remembered.h"
#include "app/gui/temperatures/actions.h"
#include "app/gui/temperatures/page.h"
#include "app/gui/tune/page.h"
#include "app/gui/waveform/actions.h"
#include "app/gui/waveform/page.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/shortcuts.h"
#include "config.h"

struct _InkWindow {
    InkShell parent;
    InkNotice *notice;
    AdwViewStack *pages;
    GtkStack *stage;
    GtkWidget *switcher;
    InkJigPage *jig;

    InkRecovery *recovery;
    char *panel_id; /* of the last project */
    gboolean is_panel_stale;
    gboolean closing;
};

G_DEFINE_FINAL_TYPE(InkWindow, ink_window, ink_shell_get_type())

static const char *const remembered[] = {"default-width", "default-height", "maximized"};

static InkDocument *document_of(InkWindow *self)
{
    return ink_shell_document(INK_SHELL(self));
}

static InkConnection *connection_of(InkWindow *self)
{
    return ink_shell_connection(INK_SHELL(self));
}

void ink_window_show_page(InkWindow *self, const char *name)
{
    gtk_stack_set_visible_child_name(self->stage, "pages");
    gtk_widget_set_visible(self->switcher, TRUE);
    adw_view_stack_set_visible_child_name(self->pages, name);
}

static void open_job(InkShell *shell, const char *path)
{
    InkWindow *self = INK_WINDOW(shell);

    if (ink_jig_page_open(self->jig, path))
        ink_window_show_page(self, "jig");
}

gboolean ink_window_wind_down(InkWindow *self)
{
    ink_jig_page_stop(self->jig);
    ink_connection_cancel(connection_of(self));
    if (ink_connection_is_busy(connection_of(self)))
        return FALSE;
    ink_connection_close(connection_of(self));
    return TRUE;
}

static gboolean destroy(gpointer window)
{
    gtk_window_destroy(window);
    return G_SOURCE_REMOVE;
}

/* A dialog that is still answering must not lose its parent. */
static void close_if_idle(InkWindow *self)
{
    if (self->closing && !ink_connection_is_busy(connection_of(self))) {
        self->closing = FALSE;
        g_idle_add(destroy, self);
    }
}

/* Nothing that the panel did for another project stays on show. Work under way is let finish. */
static void forget_panel(InkWindow *self)
{
    InkConnection *connection = connection_of(self);

    self->is_panel_stale = ink_connection_is_busy(connection);
    if (!self->is_panel_stale)
        ink_connection_close(connection);
}

static void on_replaced(InkWindow *self)
{
    const InkProfile *profile = ink_project_profile(ink_document_project(document_of(self)));
    InkPanelState *state = ink_connection_state(connection_of(self));

    /* Another kind of panel must not get this one's VCOM. */
    if (self->panel_id && !g_str_equal(self->panel_id, profile->id))
        state->vcom_volts = NAN;
    g_free(self->panel_id);
    self->panel_id = g_strdup(profile->id);
    ink_notice_hide(self->notice);
    forget_panel(self);
    if (!gtk_widget_get_visible(self->switcher))
        ink_window_show_page(self, "waveform");
}

static void on_connection_changed(InkWindow *self)
{
    if (self->is_panel_stale && !ink_connection_is_busy(connection_of(self))) {
        ink_document_say(document_of(self), "From the project that was open before: %s",
                         ink_connection_status(connection_of(self), NULL));
        forget_panel(self);
    }
    close_if_idle(self);
}

/* The panel is left safe first. */
static void finish_closing(InkShell *shell, gpointer unused G_GNUC_UNUSED)
{
    InkWindow *self = INK_WINDOW(shell);

    for (guint i = 0; i < G_N_ELEMENTS(remembered); i++)
        ink_remember_property(self, remembered[i], remembered[i]);
    self->closing = TRUE;
    ink_connection_cancel(connection_of(self));
    close_if_idle(self);
}

static gboolean ink_window_close_request(GtkWindow *window)
{
    ink_files_after_saving(INK_SHELL(window), finish_closing, NULL, NULL);
    return TRUE;
}

typedef struct {
    InkProject *project;
    char *path;
    char *fingerprint;
} Found;

static void found_free(gpointer data)
{
    Found *found = data;

    ink_project_free(found->project);
    g_free(found->path);
    g_free(found->fingerprint);
    g_free(found);
}

static gboolean on_recover(gpointer window, char **answers, gpointer data,
                           GError **error G_GNUC_UNUSED)
{
    InkWindow *self = window;
    Found *found = data;

    if (answers)
        ink_document_restore(document_of(self), g_steal_pointer(&found->project), found->path,
                             found->fingerprint);
    ink_recovery_settle(self->recovery, TRUE);
    return TRUE;
}

void ink_window_offer_recovery(InkWindow *self)
{
    Found found = {0};

    found.project = ink_recovery_find(self->recovery, &found.path, &found.fingerprint);
    if (!found.project)
        return;

    g_autofree char *body = g_strdup_printf("Inkbench ended before your changes to %s were saved. "
                                            "If you cancel, they are offered again next time.",
                                            found.path ? found.path : "an untitled project");
    ink_form_show(self, &(InkForm){.heading = "Restore Unsaved Work?",
                                   .body = body,
                                   .verb = "_Restore",
                                   .other_verb = "_Discard",
                                   .submit = on_recover,
                                   .data = g_memdup2(&found, sizeof found),
                                   .free_data = found_free});
}

static void show_shortcuts(InkShell *self)
{
    ink_shortcuts_show(ink_shell_shortcuts(self));
}

static void show_about(InkShell *self)
{
    adw_show_about_window(GTK_WINDOW(self), "application-name", "Inkbench", "application-icon",
                          INK_APPLICATION_ID, "version", INK_VERSION, "license-type",
                          GTK_LICENSE_MIT_X11, "comments",
                          "A workbench for e-paper waveforms and OTP. It is tested in emulation, "
                          "and not yet on silicon.",
                          NULL);
}

static void toggle_dark(InkShell *self G_GNUC_UNUSED)
{
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       ink_is_dark() ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                     : ADW_COLOR_SCHEME_FORCE_DARK);
}

static void quit(InkShell *self)
{
    gtk_window_close(GTK_WINDOW(self));
}

static void on_page(GSimpleAction *action G_GNUC_UNUSED, GVariant *name, gpointer window)
{
    InkWindow *self = window;

    if (ink_document_project(document_of(self)))
        ink_window_show_page(self, g_variant_get_string(name, NULL));
}

static void add_own_actions(InkShell *self)
{
    static const InkAction actions[] = {
        {"dark", toggle_dark, INK_NEEDS_NOTHING, "<Control><Shift>d", "Light or dark"},
        {"shortcuts", show_shortcuts, INK_NEEDS_NOTHING, "<Control>question", "Shortcuts"},
        {"quit", quit, INK_NEEDS_NOTHING, "<Control>q", "Quit"},
        {"about", show_about, INK_NEEDS_NOTHING, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };
    static const char *const pages[] = {"Waveform", "Temperatures", "Panel", "OTP", "Jig", "Tune"};

    g_action_map_add_action_entries(
        G_ACTION_MAP(self),
        &(GActionEntry){.name = "page", .activate = on_page, .parameter_type = "s"}, 1, self);
    for (guint i = 0; i < G_N_ELEMENTS(pages); i++) {
        g_autofree char *name = g_ascii_strdown(pages[i], -1);
        g_autofree char *action = g_strconcat("win.page::", name, NULL);
        g_autofree char *keys = g_strdup_printf("<Alt>%u", i + 1);
        ink_shortcuts_add(ink_shell_shortcuts(self), "Window", pages[i], keys, action);
    }
    ink_shell_add_actions(self, "Window", actions);
}

static void ink_window_dispose(GObject *object)
{
    InkWindow *self = INK_WINDOW(object);

    g_clear_pointer(&self->panel_id, g_free);
    g_clear_pointer(&self->recovery, ink_recovery_free);
    G_OBJECT_CLASS(ink_window_parent_class)->dispose(object);
}

static void ink_window_class_init(InkWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    const GType parts[] = {
        ink_welcome_get_type(),           ink_notice_get_type(),     ink_title_get_type(),
        ink_port_chooser_get_type(),      ink_status_bar_get_type(), ink_waveform_page_get_type(),
        ink_temperatures_page_get_type(), ink_panel_page_get_type(), ink_tune_page_get_type(),
        ink_otp_page_get_type(),          ink_jig_page_get_type(),
    };

    G_OBJECT_CLASS(class)->dispose = ink_window_dispose;
    GTK_WINDOW_CLASS(class)->close_request = ink_window_close_request;
    INK_SHELL_CLASS(class)->open_job = open_job;
    for (guint i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("window"));
    gtk_widget_class_bind_template_child(widget_class, InkWindow, notice);
    gtk_widget_class_bind_template_child(widget_class, InkWindow, pages);
    gtk_widget_class_bind_template_child(widget_class, InkWindow, stage);
    gtk_widget_class_bind_template_child(widget_class, InkWindow, switcher);
    gtk_widget_class_bind_template_child(widget_class, InkWindow, jig);
}

static void ink_window_init(InkWindow *self)
{
    self->recovery = ink_recovery_new(document_of(self));
    gtk_widget_init_template(GTK_WIDGET(self));
    ink_mend_panes(GTK_WIDGET(self));
    ink_tab_leaves_lists(GTK_WINDOW(self));
    for (guint i = 0; i < G_N_ELEMENTS(remembered); i++)
        ink_recall_property(self, remembered[i], remembered[i]);
    g_signal_connect_object(document_of(self), "replaced", G_CALLBACK(on_replaced), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(document_of(self), "message", G_CALLBACK(ink_notice_show), self->notice,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(connection_of(self), "changed", G_CALLBACK(on_connection_changed), self,
                            G_CONNECT_SWAPPED);
}

InkWindow *ink_window_new(GtkApplication *application)
{
    InkShell *self = g_object_new(ink_window_get_type(), "application", application, NULL);

    /* Or each page's button is as wide as the widest, which leaves a laptop no room for the title.
     */
    gtk_box_layout_set_homogeneous(
        GTK_BOX_LAYOUT(gtk_widget_get_layout_manager(INK_WINDOW(self)->switcher)), FALSE);
    ink_add_file_actions(self);
    ink_add_edit_actions(self);
    ink_add_band_actions(self);
    ink_add_upload_actions(self);
    ink_add_probe_actions(self);
    ink_add_capture_actions(self);
    ink_add_port_actions(self);
    ink_add_selftest_action(self);
    ink_add_live_mode(self);
    add_own_actions(self);
    return INK_WINDOW(self);
}
