/* The band's mode, rails, VCOM and rate, and its other register fields by name. */
#include "app/gui/waveform/panes.h"
#include "core/model/setting.h"

#define NOT_GIVEN 0

struct _InkSettingsPane {
    InkView parent;
    GtkGrid *rails;
    GtkGrid *codes;
    const InkChip *chip; /* that the controls were made for */
    GtkDropDown *mode;
    GPtrArray *controls; /* by setting */
};

G_DEFINE_FINAL_TYPE(InkSettingsPane, ink_settings_pane, ink_view_get_type())

static void on_mode(InkSettingsPane *self)
{
    if (!ink_view_is_updating(self))
        ink_document_edit(
            ink_view_document(self),
            (InkEdit){.kind = INK_EDIT_MODE,
                      .value = self->chip->layouts[gtk_drop_down_get_selected(self->mode)].mode});
}

static void on_setting(InkSettingsPane *self, GParamSpec *property G_GNUC_UNUSED, GObject *control)
{
    const InkSetting *setting = g_object_get_data(control, "setting");
    const GArray *codes = g_object_get_data(control, "codes");
    InkEdit edit = {.kind = INK_EDIT_SETTING, .text = setting->id};

    if (ink_view_is_updating(self))
        return;

    guint chosen = codes ? gtk_drop_down_get_selected(GTK_DROP_DOWN(control)) : 0;
    if (!codes)
        edit.value = (guint)gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(control));
    else if (chosen == NOT_GIVEN)
        edit = (InkEdit){.kind = INK_EDIT_REGISTER, .value = setting->bits.command, .text = ""};
    else if (chosen <= codes->len)
        edit.value = g_array_index(codes, guint, chosen - 1);
    else
        return;
    ink_document_edit(ink_view_document(self), edit);
}

static GtkWidget *make_choices(const InkSetting *setting)
{
    GArray *codes = ink_setting_choices(setting);
    GtkStringList *list = gtk_string_list_new((const char *const[]){"Not given", NULL});

    for (guint i = 0; i < codes->len; i++)
        gtk_string_list_append(list,
                               ink_setting_text(setting, g_array_index(codes, guint, i)).text);

    GtkWidget *control = gtk_drop_down_new(G_LIST_MODEL(list), NULL);
    g_object_set_data_full(G_OBJECT(control), "codes", codes, (GDestroyNotify)g_array_unref);
    return control;
}

static void add_row(GtkGrid *grid, int row, const char *label, gpointer control)
{
    GtkWidget *name = ink_label_new(label, NULL);

    gtk_widget_set_hexpand(name, TRUE);
    gtk_widget_set_size_request(control, 118, -1);
    ink_set_accessible_name(control, label);
    gtk_grid_attach(grid, name, 0, row, 1, 1);
    gtk_grid_attach(grid, control, 1, row, 1, 1);
}

static void build(InkSettingsPane *self, const InkChip *chip)
{
    const char *modes[INK_N_MODES + 1] = {NULL};

    self->chip = chip;
    ink_remove_children(self->rails);
    ink_remove_children(self->codes);
    g_ptr_array_set_size(self->controls, 0);
    for (guint i = 0; i < chip->n_layouts; i++)
        modes[i] = ink_mode_name(chip->layouts[i].mode);
    self->mode = GTK_DROP_DOWN(gtk_drop_down_new_from_strings(modes));
    g_signal_connect_swapped(self->mode, "notify::selected", G_CALLBACK(on_mode), self);
    add_row(self->rails, 0, "Mode", self->mode);
    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        gboolean is_code = setting->unit == INK_UNIT_CODE;
        GtkWidget *control = is_code
                                 ? gtk_spin_button_new_with_range(0, ink_bits_max(setting->bits), 1)
                                 : make_choices(setting);
        g_object_set_data(G_OBJECT(control), "setting", (gpointer)setting);
        g_signal_connect_swapped(control, is_code ? "notify::value" : "notify::selected",
                                 G_CALLBACK(on_setting), self);
        add_row(is_code ? self->codes : self->rails, (int)i + 1, setting->label, control);
        g_ptr_array_add(self->controls, control);
    }
}

/* A code that is off the table, or a second code for a value, is listed only while it is in use. */
static void show_choice(GtkDropDown *control, const InkSetting *setting, guint code, gboolean given)
{
    const GArray *codes = g_object_get_data(G_OBJECT(control), "codes");
    GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(control));
    guint extra = g_list_model_get_n_items(G_LIST_MODEL(list)) - 1 - codes->len;
    InkText text = ink_setting_text(setting, code);
    guint place = 0;

    while (place < codes->len && g_array_index(codes, guint, place) != code)
        place++;
    if (given && place == codes->len &&
        g_strcmp0(gtk_string_list_get_string(list, place + 1), text.text) != 0)
        gtk_string_list_splice(list, place + 1, extra, (const char *const[]){text.text, NULL});
    gtk_drop_down_set_selected(control, given ? place + 1 : NOT_GIVEN);
}

static void show_project(InkView *view)
{
    InkSettingsPane *self = INK_SETTINGS_PANE(view);
    const InkWaveform *waveform = ink_document_waveform(ink_view_document(self));
    const InkChip *chip = ink_waveform_chip(waveform);

    if (chip != self->chip)
        build(self, chip);
    gtk_drop_down_set_selected(self->mode, (guint)(ink_waveform_layout(waveform) - chip->layouts));
    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        GtkWidget *control = self->controls->pdata[i];
        guint code = ink_waveform_get_bits(waveform, setting->bits);
        gboolean given = ink_waveform_has_bits(waveform, setting->bits);
        g_autofree char *tip = g_strdup_printf(
            "%s in register %02Xh%s", ink_setting_text(setting, code).text, setting->bits.command,
            given ? "" : ", which is not given and so not sent");
        gtk_widget_set_tooltip_text(control, tip);
        if (setting->unit != INK_UNIT_CODE) {
            show_choice(GTK_DROP_DOWN(control), setting, code, given);
        } else {
            gtk_spin_button_set_value(GTK_SPIN_BUTTON(control), code);
            ink_set_css_class(control, "dim-label", !given);
        }
    }
}

static void ink_settings_pane_finalize(GObject *object)
{
    g_ptr_array_unref(INK_SETTINGS_PANE(object)->controls);
    G_OBJECT_CLASS(ink_settings_pane_parent_class)->finalize(object);
}

static void ink_settings_pane_class_init(InkSettingsPaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_settings_pane_finalize;
    INK_VIEW_CLASS(class)->show_project = show_project;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/settings-pane"));
    gtk_widget_class_bind_template_child(widget_class, InkSettingsPane, rails);
    gtk_widget_class_bind_template_child(widget_class, InkSettingsPane, codes);
}

static void ink_settings_pane_init(InkSettingsPane *self)
{
    self->controls = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(self));
}
