/* The OTP page: what is to be burned, and how the panel stands toward that. */
#include "app/gui/otp/page.h"
#include "app/gui/files/import-dialog.h"
#include "app/gui/files/saving.h"
#include "app/gui/otp/errands.h"
#include "app/gui/otp/map.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wording.h"
#include "core/base/error.h"

struct _InkOtpPage {
    InkView parent;
    GtkGrid *fields;
    GtkCheckButton *as_text;
    GtkEditable *vcom;
    GtkGrid *blocks;
    GtkDropDown *mode;
    GtkCheckButton *use_spare;
    GtkCheckButton *complete;
    GtkCheckButton *vcom_again;
    GtkCheckButton *accept_imbalance;
    GtkLabel *title;
    GtkLabel *verdict;
    GtkWidget *save;
    GtkWidget *adopt;
    GtkWidget *read;
    GtkWidget *restore;
    GtkWidget *dry_run;
    GtkWidget *burn;
    InkOtpMap *map;

    GtkWidget *entries[INK_N_MEMORY_FIELDS];
    GtkWidget *block_boxes[INK_N_BLOCKS];
    GtkWidget *block_states[INK_N_BLOCKS];
    char *shown_id; /* what its entry held before anything was typed */
    InkRecipe recipe;
    InkImage *built; /* NULL if the project does not build */
    InkImage *panel; /* what the map shows of it */
};

G_DEFINE_FINAL_TYPE(InkOtpPage, ink_otp_page, ink_view_get_type())

static const char *const field_labels[] = {"Version", "Options",   "Defaults",
                                           "User ID", "VCOM code", "Spare VCOM code"};
static const char *const block_labels[] = {"Waveforms", "Options", "Version",
                                           "User ID",   "VCOM",    "Spare VCOM"};

static const InkProject *project_of(InkOtpPage *self)
{
    return ink_document_project(ink_view_document(self));
}

static void show_row(GtkGrid *grid, guint row, gboolean visible)
{
    for (int column = 0; column < 2; column++)
        gtk_widget_set_visible(gtk_grid_get_child_at(grid, column, (int)row), visible);
}

static gboolean is_id_text(const guint8 *bytes, gsize length)
{
    for (gsize i = 0; i < length; i++)
        if (!g_ascii_isprint(bytes[i]))
            return FALSE;
    return TRUE;
}

/* An ID that is not all letters can be shown only in hex. */
static void show_id(InkOtpPage *self)
{
    const GByteArray *value = ink_project_memory(project_of(self), INK_MEMORY_USER_ID);
    GtkWidget *entry = self->entries[INK_MEMORY_USER_ID];

    if (value && !is_id_text(value->data, value->len))
        gtk_check_button_set_active(self->as_text, FALSE);
    if (gtk_check_button_get_active(self->as_text)) {
        g_autofree char *text =
            value ? g_strndup((const char *)value->data, value->len) : g_strdup("");
        g_object_set(entry, "text", text, "placeholder-text", "10 letters", NULL);
    }
    g_free(self->shown_id);
    self->shown_id = g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry)));
}

static void show_fields(InkOtpPage *self, const InkMemory *memory)
{
    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        const GByteArray *value = ink_project_memory(project_of(self), field);
        g_autofree char *text = value ? ink_text_packed_hex(value->data, value->len) : g_strdup("");
        g_autofree char *hint = g_strdup_printf("%u byte%s", memory->field_bytes[field],
                                                memory->field_bytes[field] == 1 ? "" : "s");
        show_row(self->fields, field, value || memory->field_bytes[field] > 0);
        g_object_set(self->entries[field], "text", text, "placeholder-text", hint, NULL);
        gtk_widget_remove_css_class(self->entries[field], "error");
    }
    show_id(self);
}

static void read_choices(InkOtpPage *self)
{
    const InkChip *chip = ink_project_chip(project_of(self));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint selected = gtk_drop_down_get_selected(self->mode);

    selected = selected <= chip->n_layouts ? selected : 0;
    g_strv_builder_add(builder, "Bands of every mode");
    for (guint i = 0; i < chip->n_layouts; i++) {
        g_autofree char *text =
            g_strdup_printf("Only the %s bands", ink_mode_name(chip->layouts[i].mode));
        g_strv_builder_add(builder, text);
    }

    g_auto(GStrv) choices = g_strv_builder_end(builder);
    ink_drop_down_fill(self->mode, (const char *const *)choices, selected);
    gtk_widget_set_visible(GTK_WIDGET(self->mode), chip->n_layouts > 1);
    gtk_widget_set_visible(GTK_WIDGET(self->use_spare), !ink_memory_of(chip)->erasable);
    self->recipe =
        (InkRecipe){.vcom_volts = NAN,
                    .mode = selected > 0 ? ink_mode_name(chip->layouts[selected - 1].mode) : NULL,
                    .accept_imbalance = gtk_check_button_get_active(self->accept_imbalance),
                    .use_spare = gtk_check_button_get_active(self->use_spare),
                    .vcom_again = gtk_check_button_get_active(self->vcom_again),
                    .complete = gtk_check_button_get_active(self->complete)};
}

/* Returns the blocks that are shown, and not ticked. */
static guint read_blocks(InkOtpPage *self, const InkMemory *memory)
{
    guint given = ink_image_blocks_given(project_of(self)) |
                  (isnan(self->recipe.vcom_volts) ? 0 : memory->blocks & INK_BLOCK_BIT(VCOM));

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++) {
        gboolean is_given = given >> block & 1;
        show_row(self->blocks, block, is_given);
        ink_label_update(self->block_states[block], "");
        if (is_given && gtk_check_button_get_active(GTK_CHECK_BUTTON(self->block_boxes[block])))
            self->recipe.blocks |= 1U << block;
    }
    return given & ~self->recipe.blocks;
}

static void show_verdict(InkOtpPage *self, const char *trouble, const InkPlan *plan,
                         const GPtrArray *notes)
{
    g_autofree char *sentence =
        trouble ? ink_text_sentence(trouble) : ink_text_sentences(notes, " ");
    g_autofree char *text =
        g_strconcat(!trouble && plan && ink_plan_is_met(plan) ? "The panel holds all of it. " : "",
                    sentence, NULL);

    ink_label_say(self->verdict, text);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->verdict), gtk_label_get_text(self->verdict));
    gtk_widget_set_visible(GTK_WIDGET(self->verdict), *text != '\0');
    ink_set_css_class(self->verdict, "error", trouble != NULL);
    for (InkBlock block = 0; plan && block < INK_N_BLOCKS; block++)
        if (plan->states[block] != INK_STATE_LEFT_ALONE)
            ink_label_update(self->block_states[block], ink_block_state_text(plan->states[block]));
}

/* For a chip that is not burned, the page has only the reason. */
static void show_refusal(InkOtpPage *self, const char *reason)
{
    g_clear_pointer(&self->panel, g_free);
    g_clear_pointer(&self->built, g_free);
    gtk_label_set_text(self->title, ink_project_chip(project_of(self))->name);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), NULL);
    gtk_widget_set_visible(self->restore, FALSE);
    show_verdict(self, reason, NULL, NULL);
    ink_otp_map_show(self->map, NULL, NULL);
}

static void show_project(InkView *view)
{
    InkOtpPage *self = INK_OTP_PAGE(view);
    const InkProject *project = project_of(self);
    InkPanelState *state = ink_connection_state(ink_view_connection(self));
    const InkImage *read = state->memory;
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    const InkMemory *memory = ink_memory_find(ink_project_chip(project), &error);

    gtk_widget_set_visible(
        gtk_widget_get_ancestor(GTK_WIDGET(self->fields), GTK_TYPE_SCROLLED_WINDOW),
        memory != NULL);
    if (!memory) {
        show_refusal(self, error->message);
        return;
    }
    show_fields(self, memory);
    read_choices(self);
    ink_form_number(gtk_editable_get_text(self->vcom), "VCOM", &self->recipe.vcom_volts, &error);
    state->unticked_blocks = read_blocks(self, memory);
    state->recipe = self->recipe;
    gtk_widget_set_visible(self->restore, memory->erasable);
    g_free(self->panel);
    self->panel = read && read->memory == memory ? ink_image_copy(read) : NULL;
    g_clear_pointer(&self->built, g_free);
    if (!error && self->recipe.blocks)
        self->built = ink_image_build(project, &self->recipe, notes, &error);
    else if (!error)
        ink_fail(&error, INK_ERROR_INPUT, "no block is chosen");
    if (self->built)
        ink_plan_admits(project, &self->recipe, notes, &error);

    g_autoptr(InkPlan) plan =
        self->built && self->panel ? ink_plan_new(project, &self->recipe, self->panel, NULL) : NULL;
    g_autofree char *hash = self->built ? ink_image_sha256(self->built) : NULL;
    g_autofree char *title =
        g_strdup_printf("%s %s%s%.8s", ink_project_chip(project)->name, memory->kind,
                        hash ? ", SHA-256 " : "", hash ? hash : "");
    gtk_label_set_text(self->title, title);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), hash);
    if (plan)
        show_verdict(self, plan->refusal, plan, plan->notes);
    else
        show_verdict(self, error ? error->message : NULL, NULL, notes);
    ink_otp_map_show(self->map, plan ? plan->after : self->built, self->panel);
}

static void show_connection(InkView *view)
{
    InkOtpPage *self = INK_OTP_PAGE(view);
    const InkImage *read = ink_connection_state(ink_view_connection(self))->memory;
    gboolean idle = !ink_connection_is_busy(ink_view_connection(self));

    if (read && self->panel ? !ink_image_equal(read, self->panel) : read != self->panel)
        show_project(view);
    gtk_widget_set_sensitive(self->save, self->built || self->panel);
    gtk_widget_set_sensitive(self->adopt, self->panel != NULL);
    gtk_widget_set_sensitive(self->read, idle && ink_memory_of(ink_project_chip(project_of(self))));
    gtk_widget_set_sensitive(self->restore, idle);
    gtk_widget_set_sensitive(self->dry_run, idle && self->built);
    gtk_widget_set_sensitive(self->burn, idle && self->built);
}

static void on_choice(InkOtpPage *self)
{
    if (!ink_view_is_updating(self))
        ink_view_update(self);
}

/* Takes what has been typed into every field, as one undo step. Returns whether all of it fits. */
static gboolean enter_fields(InkOtpPage *self)
{
    if (ink_view_is_updating(self))
        return FALSE;

    InkDocument *document = ink_view_document(self);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    const InkMemory *memory = ink_memory_of(ink_project_chip(edited));
    for (InkMemoryField field = 0; memory && field < INK_N_MEMORY_FIELDS; field++) {
        const char *text = gtk_editable_get_text(GTK_EDITABLE(self->entries[field]));
        gboolean is_text =
            field == INK_MEMORY_USER_ID && gtk_check_button_get_active(self->as_text);
        g_autoptr(GByteArray) bytes =
            *text && !is_text ? ink_text_parse_hex(text)
                              : g_byte_array_append(g_byte_array_new(), (const guint8 *)text,
                                                    (guint)strlen(text));
        if (!bytes || (bytes->len > 0 && bytes->len != memory->field_bytes[field]) ||
            (is_text && !is_id_text(bytes->data, bytes->len))) {
            gtk_widget_add_css_class(self->entries[field], "error");
            ink_document_say(document, "%s takes %u %s, or none", field_labels[field],
                             (is_text ? 1 : 2) * memory->field_bytes[field],
                             is_text ? "ASCII letters" : "hex digits");
            return FALSE;
        }
        ink_project_set_memory(edited, field, bytes->data, bytes->len);
    }
    ink_document_commit(document, g_steal_pointer(&edited), ink_document_band(document));
    return TRUE;
}

static void on_field(InkOtpPage *self)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        enter_fields(self);
}

/* What has been typed is read in the new way, and anything else is shown in it. */
static void on_as_text(InkOtpPage *self)
{
    if (ink_view_is_updating(self))
        return;

    const GByteArray *value = ink_project_memory(project_of(self), INK_MEMORY_USER_ID);
    if (!g_str_equal(gtk_editable_get_text(GTK_EDITABLE(self->entries[INK_MEMORY_USER_ID])),
                     self->shown_id)) {
        enter_fields(self);
        return;
    }
    if (value && !is_id_text(value->data, value->len))
        ink_document_say(ink_view_document(self), "This user ID is not text; empty it first");
    ink_view_update(self);
}

/* Takes all that has been typed, and returns whether an image builds from it. */
static gboolean is_ready(InkOtpPage *self)
{
    if (!enter_fields(self))
        return FALSE;
    ink_view_update(self);
    return self->built != NULL;
}

static void on_vcom(InkOtpPage *self)
{
    is_ready(self);
}

static void on_dry_run(InkOtpPage *self)
{
    if (is_ready(self))
        ink_otp_dry_run(INK_VIEW(self), self->recipe);
}

static void on_backup_chosen(gpointer self, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_otp_restore(self, path);
}

static void on_restore(InkOtpPage *self)
{
    ink_choose_file(self, "Choose the Backup", NULL, on_backup_chosen, NULL, NULL);
}

static void on_read(InkOtpPage *self)
{
    ink_otp_read(INK_VIEW(self));
}

static void on_burn(InkOtpPage *self)
{
    if (is_ready(self))
        ink_otp_burn(INK_VIEW(self), self->recipe);
}

static void on_path(gpointer self, const char *path, gpointer data)
{
    const InkImage *image = data;
    g_autoptr(GError) error = NULL;
    g_autofree char *done = g_strdup_printf("Saved %u bytes", image->size);

    if (!ink_files_write(ink_shell_of(self), path, image->bytes, image->size, done, &error))
        ink_show_error(self, "Could Not Save", error);
}

static void save_image(InkOtpPage *self, const InkImage *image)
{
    if (image)
        ink_choose_file(self, "Save the Image", image == self->panel ? "panel.bin" : "image.bin",
                        on_path, ink_image_copy(image), g_free);
}

static gboolean on_which(gpointer page, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error G_GNUC_UNUSED)
{
    InkOtpPage *self = page;

    save_image(self, strstr(answers[0], "panel") ? self->panel : self->built);
    return TRUE;
}

static void on_save(InkOtpPage *self)
{
    static const char *const choices[] = {"As built from the project", "As read from the panel",
                                          NULL};

    if (self->built && self->panel)
        ink_form_show(self, &(InkForm){.heading = "Save an Image",
                                       .verb = "Choose _File…",
                                       .fields = {{"Image", NULL, choices}},
                                       .submit = on_which});
    else
        save_image(self, self->built ? self->built : self->panel);
}

static void on_adopt(InkOtpPage *self)
{
    g_autoptr(GBytes) bytes = g_bytes_new(self->panel->bytes, self->panel->size);

    ink_import_dialog_show(ink_shell_of(self), bytes, "the panel");
}

static void ink_otp_page_finalize(GObject *object)
{
    g_free(INK_OTP_PAGE(object)->shown_id);
    g_free(INK_OTP_PAGE(object)->built);
    g_free(INK_OTP_PAGE(object)->panel);
    G_OBJECT_CLASS(ink_otp_page_parent_class)->finalize(object);
}

static void ink_otp_page_class_init(InkOtpPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_otp_page_finalize;
    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_connection = show_connection;
    g_type_ensure(ink_otp_map_get_type());
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("otp/page"));
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, fields);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, blocks);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, mode);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, use_spare);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, complete);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, vcom_again);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, accept_imbalance);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, title);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, verdict);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, save);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, adopt);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, read);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, burn);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, map);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, as_text);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, vcom);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, restore);
    gtk_widget_class_bind_template_child(widget_class, InkOtpPage, dry_run);
    gtk_widget_class_bind_template_callback(widget_class, on_as_text);
    gtk_widget_class_bind_template_callback(widget_class, on_vcom);
    gtk_widget_class_bind_template_callback(widget_class, on_dry_run);
    gtk_widget_class_bind_template_callback(widget_class, on_restore);
    gtk_widget_class_bind_template_callback(widget_class, ink_otp_show_log);
    gtk_widget_class_bind_template_callback(widget_class, on_choice);
    gtk_widget_class_bind_template_callback(widget_class, on_read);
    gtk_widget_class_bind_template_callback(widget_class, on_burn);
    gtk_widget_class_bind_template_callback(widget_class, on_save);
    gtk_widget_class_bind_template_callback(widget_class, on_adopt);
}

static void ink_otp_page_init(InkOtpPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (int field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        GtkEventController *focus = gtk_event_controller_focus_new();
        GtkWidget *entry = self->entries[field] =
            g_object_new(GTK_TYPE_ENTRY, "hexpand", TRUE, "width-chars", 20, NULL);
        GtkWidget *label = ink_label_new(field_labels[field], "small");
        gtk_label_set_wrap(GTK_LABEL(label), TRUE);
        gtk_widget_set_css_classes(entry, (const char *[]){"monospace", "small", NULL});
        ink_set_accessible_name(entry, field_labels[field]);
        g_signal_connect_swapped(entry, "activate", G_CALLBACK(on_field), self);
        g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_field), self);
        gtk_widget_add_controller(entry, focus);
        gtk_grid_attach(self->fields, label, 0, field, 1, 1);
        gtk_grid_attach(self->fields, entry, 1, field, 1, 1);
    }
    for (int block = 0; block < INK_N_BLOCKS; block++) {
        self->block_boxes[block] = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", block_labels[block],
                                                "active", TRUE, "hexpand", TRUE, NULL);
        self->block_states[block] = ink_label_new("", "subtitle");
        g_signal_connect_swapped(self->block_boxes[block], "toggled", G_CALLBACK(on_choice), self);
        gtk_grid_attach(self->blocks, self->block_boxes[block], 0, block, 1, 1);
        gtk_grid_attach(self->blocks, self->block_states[block], 1, block, 1, 1);
    }
}
