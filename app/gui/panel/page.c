/* The Panel page: how to connect, what to show, and what a virtual panel shows. Its buttons are the
 * window's panel actions. */
#include "app/gui/panel/page.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wire-log.h"
#include "core/panel/pattern.h"
#include "core/panel/probe.h"

#define IMAGE_CHOICE "An image…"

struct _InkPanelPage {
    InkView parent;
    AdwPreferencesGroup *connection;
    GtkSwitch *three_wire;
    GtkDropDown *baud;
    GtkSwitch *any_revision;
    GtkSwitch *real_time;
    GtkDropDown *pattern;
    AdwActionRow *pattern_row;
    GtkCheckButton *use_vcom;
    GtkSpinButton *vcom;
    GtkCheckButton *use_celsius;
    GtkSpinButton *celsius;
    GtkWidget *read_back_row;
    GtkWidget *capture_row;
    GtkPicture *picture;
    GtkLabel *caption;
};

G_DEFINE_FINAL_TYPE(InkPanelPage, ink_panel_page, ink_view_get_type())

static void show_project(InkView *view)
{
    InkPanelPage *self = INK_PANEL_PAGE(view);
    const InkProfile *profile = ink_project_profile(ink_document_project(ink_view_document(self)));
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%s on %s, %u×%u.", profile->chip->name, profile->name, profile->width,
                    profile->height);
    if (profile->min_interval_s > 0)
        g_string_append_printf(text, " Its datasheet asks for %u s between refreshes.",
                               profile->min_interval_s);

    g_autofree char *markup = g_markup_escape_text(text->str, -1);
    adw_preferences_group_set_description(self->connection, markup);
    gtk_widget_set_visible(self->read_back_row, ink_probe_can_read_luts(profile->chip, NULL));
    gtk_widget_set_visible(self->capture_row, ink_probe_can_capture(profile->chip, NULL));
}

static void show_rates(InkPanelPage *self, int baud)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint selected = 0;

    g_strv_builder_add(builder, "The fastest that works");
    for (guint i = 0; ink_link_rates[i]; i++) {
        g_autofree char *name = g_strdup_printf("%u baud", ink_link_rates[i]);
        g_strv_builder_add(builder, name);
        if ((int)ink_link_rates[i] == baud)
            selected = i + 1;
    }

    g_auto(GStrv) choices = g_strv_builder_end(builder);
    ink_drop_down_fill(self->baud, (const char *const *)choices, selected);
}

static void show_connection(InkView *view)
{
    InkPanelPage *self = INK_PANEL_PAGE(view);
    InkConnection *connection = ink_view_connection(self);
    const InkPanelState *state = ink_connection_state(connection);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *image = state->image ? g_filename_display_basename(state->image) : NULL;
    guint count = 0;

    g_strv_builder_add(builder, "To suit the mode");
    for (; ink_pattern_at(count); count++)
        g_strv_builder_add(builder, ink_pattern_at(count)->name);
    g_strv_builder_add(builder, IMAGE_CHOICE);

    g_auto(GStrv) choices = g_strv_builder_end(builder);
    g_autofree char *subtitle =
        g_markup_escape_text(image                ? image
                             : state->pattern < 0 ? "Exercises every row"
                                                  : ink_pattern_at((guint)state->pattern)->summary,
                             -1);
    ink_drop_down_fill(self->pattern, (const char *const *)choices,
                       image ? count + 1 : (guint)(state->pattern + 1));
    adw_action_row_set_subtitle(self->pattern_row, subtitle);
    show_rates(self, state->options.baud);
    gtk_check_button_set_active(self->use_vcom, !isnan(state->vcom_volts));
    if (!isnan(state->vcom_volts))
        gtk_spin_button_set_value(self->vcom, state->vcom_volts);
    gtk_widget_set_sensitive(GTK_WIDGET(self->connection), !ink_connection_is_busy(connection));
    ink_picture_show(self->picture, state->picture);
    gtk_label_set_text(self->caption,
                       state->picture
                           ? "What the virtual panel displays. Its ink is made up."
                           : "After an upload to a virtual panel, what it displays appears here.");
}

static void on_option(InkPanelPage *self)
{
    if (ink_view_is_updating(self))
        return;

    InkPortOptions *options = &ink_connection_state(ink_view_connection(self))->options;
    guint rate = gtk_drop_down_get_selected(self->baud);
    options->baud =
        rate > 0 && rate != GTK_INVALID_LIST_POSITION ? (int)ink_link_rates[rate - 1] : 0;
    options->session.three_wire = gtk_switch_get_active(self->three_wire);
    options->session.any_revision = gtk_switch_get_active(self->any_revision);
    options->real_time = gtk_switch_get_active(self->real_time);
    ink_connection_close(ink_view_connection(self));
}

static void on_number(InkPanelPage *self)
{
    if (ink_view_is_updating(self))
        return;

    InkPanelState *state = ink_connection_state(ink_view_connection(self));
    state->vcom_volts =
        gtk_check_button_get_active(self->use_vcom) ? gtk_spin_button_get_value(self->vcom) : NAN;
    state->forced_celsius = gtk_check_button_get_active(self->use_celsius)
                                ? gtk_spin_button_get_value(self->celsius)
                                : NAN;
}

static void on_image(gpointer self, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_connection_state(ink_view_connection(self))->image = g_strdup(path);
}

static void on_pattern(InkPanelPage *self)
{
    if (ink_view_is_updating(self))
        return;

    InkPanelState *state = ink_connection_state(ink_view_connection(self));
    guint selected = gtk_drop_down_get_selected(self->pattern);
    g_clear_pointer(&state->image, g_free);
    if (selected > 0 && !ink_pattern_at(selected - 1)) {
        ink_choose_file(self, "Choose a PNG or JPEG", NULL, on_image, self, ink_view_update);
        return;
    }
    state->pattern = (int)selected - 1;
    ink_view_update(self);
}

static void ink_panel_page_class_init(InkPanelPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_connection = show_connection;
    g_type_ensure(ink_wire_log_get_type());
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("panel/page"));
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, connection);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, three_wire);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, baud);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, any_revision);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, real_time);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, pattern);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, pattern_row);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, use_vcom);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, vcom);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, use_celsius);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, celsius);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, read_back_row);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, capture_row);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, picture);
    gtk_widget_class_bind_template_child(widget_class, InkPanelPage, caption);
    gtk_widget_class_bind_template_callback(widget_class, on_option);
    gtk_widget_class_bind_template_callback(widget_class, on_number);
    gtk_widget_class_bind_template_callback(widget_class, on_pattern);
}

static void ink_panel_page_init(InkPanelPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
