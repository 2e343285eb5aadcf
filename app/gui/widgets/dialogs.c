#include "app/gui/widgets/dialogs.h"

#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/wording.h"
#include "core/base/error.h"
#include "otp/burn/burn.h"

/* More than this goes in a scrolled window, or the buttons could leave the screen. */
#define MAX_BODY_LINES 14
#define LINE_CHARS 55

static GtkWidget *scrolled(GtkWidget *label, int width, int height)
{
    g_object_set(label, "yalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                 "max-width-chars", 1, NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", label, "hscrollbar-policy",
                        GTK_POLICY_NEVER, "overlay-scrolling", FALSE, "width-request", width,
                        "height-request", height, NULL);
}

/* Its extra child is a box, for more. */
static AdwMessageDialog *dialog_new(GtkWindow *parent, const char *heading, const char *message)
{
    g_autofree char *body = ink_window_words(message ? message : "");
    g_auto(GStrv) lines = g_strsplit(body, "\n", -1);
    GtkBox *box =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);
    gsize n_lines = 0;

    for (char **line = lines; *line; line++)
        n_lines += 1 + strlen(*line) / LINE_CHARS;
    if (n_lines > MAX_BODY_LINES)
        gtk_box_append(box, scrolled(ink_label_new(body, NULL), 460, 300));
    return g_object_new(ADW_TYPE_MESSAGE_DIALOG, "transient-for", parent, "heading", heading,
                        "body", n_lines > MAX_BODY_LINES ? "" : body, "extra-child", box, NULL);
}

static GtkWindow *window_of(gpointer widget)
{
    return GTK_WINDOW(gtk_widget_get_root(widget));
}

static gboolean on_enter(GtkWindow *dialog, guint key)
{
    GtkWidget *focus = gtk_window_get_focus(dialog);
    GtkWidget *button = gtk_window_get_default_widget(dialog);

    if ((key != GDK_KEY_Return && key != GDK_KEY_KP_Enter) || !focus || !button ||
        gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) ||
        !(gtk_widget_get_ancestor(focus, GTK_TYPE_LIST_BOX) ||
          gtk_widget_get_ancestor(focus, GTK_TYPE_DROP_DOWN)))
        return FALSE;
    if (gtk_widget_is_sensitive(button))
        gtk_widget_activate(button);
    return TRUE;
}

void ink_dialog_accept_on_enter(GtkWindow *dialog, GtkWidget *button)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    gtk_window_set_default_widget(dialog, button);
    ink_tab_leaves_lists(dialog);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_enter), dialog);
    gtk_widget_add_controller(GTK_WIDGET(dialog), keys);
}

void ink_show_error(gpointer parent, const char *heading, const GError *error)
{
    AdwMessageDialog *dialog = dialog_new(window_of(parent), heading, error->message);

    adw_message_dialog_add_response(dialog, "close", "_Close");
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_present(GTK_WINDOW(dialog));
}

/* A form that is open, with its own copies of the text. */
typedef struct {
    gpointer parent;
    InkForm form;
    GPtrArray *strings;
    GPtrArray *list;
    char **choices[INK_MAX_FIELDS];
    GtkWidget *controls[INK_MAX_FIELDS];
    GtkWidget *preview;
    guint focused; /* the field that was last typed in, where a mistake is likeliest */
} OpenForm;

static void open_form_clear(gpointer data)
{
    OpenForm *open = data;

    if (open->form.free_data)
        open->form.free_data(open->form.data);
    for (guint i = 0; i < INK_MAX_FIELDS; i++)
        g_strfreev(open->choices[i]);
    g_ptr_array_unref(open->strings);
    g_ptr_array_unref(open->list);
}

static void open_form_release(gpointer open)
{
    g_rc_box_release_full(open, open_form_clear);
}

static const char *keep(OpenForm *open, const char *text)
{
    char *copy = text ? g_utf8_make_valid(text, -1) : NULL;

    g_ptr_array_add(open->strings, copy);
    return copy;
}

static void present(OpenForm *open, const GError *error);

static void read_answers(OpenForm *open, char **answers)
{
    for (guint i = 0; open->form.fields[i].label; i++) {
        GtkWidget *control = open->controls[i];
        const char *text =
            open->choices[i] ? open->choices[i][gtk_drop_down_get_selected(GTK_DROP_DOWN(control))]
                             : gtk_editable_get_text(GTK_EDITABLE(control));
        open->form.fields[i].text = answers[i] = (char *)keep(open, text);
    }
}

static void on_response(AdwMessageDialog *dialog, const char *response, OpenForm *open)
{
    char *answers[INK_MAX_FIELDS + 1] = {NULL};
    g_autoptr(GError) error = NULL;

    /* A second key or click may be on its way. */
    g_signal_handlers_disconnect_by_func(dialog, on_response, open);
    if (g_str_equal(response, "cancel"))
        return;
    read_answers(open, answers);
    if (!open->form.submit(open->parent, g_str_equal(response, "other") ? NULL : answers,
                           open->form.data, &error))
        present(open, error);
}

static void on_typed(GtkWidget *control, GObject *dialog)
{
    OpenForm *open = g_object_get_data(dialog, "form");

    for (guint i = 0; open && open->form.fields[i].label; i++)
        open->focused = open->controls[i] == control ? i : open->focused;
}

static void show_preview(GObject *dialog)
{
    OpenForm *open = g_object_get_data(dialog, "form");
    char *answers[INK_MAX_FIELDS + 1] = {NULL};
    g_autoptr(GError) error = NULL;

    if (!gtk_widget_get_visible(GTK_WIDGET(dialog)))
        return;
    read_answers(open, answers);

    g_autofree char *text = open->form.preview(open->parent, answers, open->form.data, &error);
    g_autofree char *fault = text ? NULL : ink_text_sentence(error->message);
    ink_label_say(open->preview, text ? text : fault);
    ink_set_css_class(open->preview, "monospace", text != NULL);
}

static void add_preview(OpenForm *open, AdwMessageDialog *dialog)
{
    open->preview = ink_label_new(NULL, "small");
    gtk_box_append(GTK_BOX(adw_message_dialog_get_extra_child(dialog)),
                   scrolled(open->preview, 500, 150));
    for (guint i = 0; open->form.fields[i].label; i++)
        g_signal_connect_object(open->controls[i],
                                open->choices[i] ? "notify::selected" : "changed",
                                G_CALLBACK(show_preview), dialog, G_CONNECT_SWAPPED);
    g_signal_connect(dialog, "map", G_CALLBACK(show_preview), NULL);
}

static GtkWidget *make_control(const InkFormField *field, char **choices)
{
    if (!choices)
        return g_object_new(GTK_TYPE_ENTRY, "text", field->text ? field->text : "",
                            "activates-default", TRUE, NULL);

    GtkWidget *control = gtk_drop_down_new_from_strings((const char *const *)choices);
    for (guint i = 0; choices[i]; i++)
        if (g_strcmp0(choices[i], field->text) == 0)
            gtk_drop_down_set_selected(GTK_DROP_DOWN(control), i);
    return control;
}

/* It is wide and short, so that a dialog with a long one still fits a laptop's screen. */
static GtkWidget *make_list(const GPtrArray *messages)
{
    enum { WIDTH = 640, MOST_HEIGHT = 170, LINE_HEIGHT = 42 };
    GtkWidget *box =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 4,
                     "margin-start", 6, "margin-end", 6, "margin-top", 4, "margin-bottom", 4, NULL);

    for (guint i = 0; i < messages->len; i++) {
        GtkWidget *label = ink_label_new(NULL, "small");
        ink_label_say(label, messages->pdata[i]);
        g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 40,
                     NULL);
        gtk_box_append(GTK_BOX(box), label);
    }
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", box, "has-frame", TRUE,
                        "overlay-scrolling", FALSE, "hscrollbar-policy", GTK_POLICY_NEVER,
                        "width-request", WIDTH, "height-request",
                        (int)MIN(messages->len * LINE_HEIGHT, MOST_HEIGHT), NULL);
}

static void present(OpenForm *open, const GError *error)
{
    const InkForm *form = &open->form;
    AdwMessageDialog *dialog = dialog_new(window_of(open->parent), form->heading, form->body);
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 12, NULL);
    int row = 0;

    for (; form->fields[row].label; row++) {
        open->controls[row] = make_control(&form->fields[row], open->choices[row]);
        if (!open->choices[row])
            g_signal_connect_object(open->controls[row], "changed", G_CALLBACK(on_typed), dialog,
                                    0);
        gtk_widget_set_hexpand(open->controls[row], TRUE);
        ink_set_accessible_name(open->controls[row], form->fields[row].label);
        gtk_grid_attach(grid, ink_label_new(form->fields[row].label, NULL), 0, row, 1, 1);
        gtk_grid_attach(grid, open->controls[row], 1, row, 1, 1);
    }
    if (error) {
        g_autofree char *text = ink_text_sentence(error->message);
        GtkWidget *label = ink_label_new(NULL, "error");
        ink_label_say(label, text);
        g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 40,
                     NULL);
        gtk_grid_attach(grid, label, 0, row, 2, 1);
    }
    if (open->list->len > 0)
        gtk_grid_attach(grid, make_list(open->list), 0, -1, 2, 1);
    gtk_widget_set_visible(GTK_WIDGET(grid), gtk_widget_get_first_child(GTK_WIDGET(grid)) != NULL);
    gtk_box_append(GTK_BOX(adw_message_dialog_get_extra_child(dialog)), GTK_WIDGET(grid));
    if (form->preview)
        add_preview(open, dialog);
    adw_message_dialog_add_response(dialog, "cancel", form->verb ? "_Cancel" : "_Close");
    if (form->other_verb) {
        adw_message_dialog_add_response(dialog, "other", form->other_verb);
        adw_message_dialog_set_response_appearance(dialog, "other", ADW_RESPONSE_DESTRUCTIVE);
    }
    if (form->verb) {
        adw_message_dialog_add_response(dialog, "submit", form->verb);
        adw_message_dialog_set_response_appearance(dialog, "submit",
                                                   form->destructive ? ADW_RESPONSE_DESTRUCTIVE
                                                                     : ADW_RESPONSE_SUGGESTED);
    }
    adw_message_dialog_set_default_response(
        dialog, !form->verb || (form->destructive && row == 0) ? "cancel" : "submit");
    ink_dialog_accept_on_enter(GTK_WINDOW(dialog),
                               gtk_window_get_default_widget(GTK_WINDOW(dialog)));
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_object_set_data_full(G_OBJECT(dialog), "form", g_rc_box_acquire(open), open_form_release);
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), open);
    gtk_window_present(GTK_WINDOW(dialog));
    if (row > 0)
        gtk_widget_grab_focus(open->controls[open->focused]);
}

void ink_form_show(gpointer parent, const InkForm *form)
{
    OpenForm *open = g_rc_box_new0(OpenForm);

    open->parent = parent;
    open->form = *form;
    open->strings = g_ptr_array_new_with_free_func(g_free);
    open->list = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; form->list && i < form->list->len; i++)
        g_ptr_array_add(open->list, ink_text_one_line(form->list->pdata[i]));
    open->form.heading = keep(open, form->heading);
    open->form.body = keep(open, form->body);
    for (guint i = 0; form->fields[i].label; i++) {
        open->form.fields[i].text = keep(open, form->fields[i].text);
        open->choices[i] = g_strdupv((char **)form->fields[i].choices);
    }
    present(open, NULL);
    open_form_release(open);
}

gboolean ink_form_number(const char *answer, const char *what, double *value, GError **error)
{
    g_autofree char *text = g_strdelimit(g_strstrip(g_strdup(answer)), ",", '.');

    return !*text || ink_text_parse_number(text, value) ||
           ink_fail(error, INK_ERROR_INPUT, "%s must be a number, not \"%s\"", what, answer);
}

gboolean ink_form_range(char **answers, InkRange *range, GError **error)
{
    *range = INK_RANGE_ALL;
    return ink_form_number(answers[0], "the lower limit", &range->from_celsius, error) &&
           ink_form_number(answers[1], "the upper limit", &range->to_celsius, error);
}

InkText ink_form_celsius(double celsius)
{
    return isfinite(celsius) ? ink_text_number(celsius, 4) : (InkText){""};
}

char **ink_band_choices(const InkProject *project, const char *first)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    if (first)
        g_strv_builder_add(builder, first);
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        g_strv_builder_add(builder, ink_project_band(project, i)->name);
    return g_strv_builder_end(builder);
}

void ink_ask_to_burn(gpointer parent, const char *heading, const InkMemory *memory,
                     const char *details, InkForm form)
{
    g_autofree char *caution = ink_plan_caution(memory);
    g_autofree char *trimmed = g_strchomp(g_strdup(details));
    g_autofree char *body = g_strconcat(trimmed, "\n\n", caution, NULL);

    g_autoptr(GPtrArray) sentences = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; form.list && i < form.list->len; i++)
        g_ptr_array_add(sentences, ink_text_sentence(form.list->pdata[i]));
    form.list = sentences;
    form.heading = heading;
    form.body = body;
    form.verb = "_Burn";
    form.destructive = TRUE;
    form.fields[0].label = "Type " INK_BURN_WORD;
    ink_form_show(parent, &form);
}

gboolean ink_form_burn_word(const char *answer, GError **error)
{
    return g_str_equal(answer, INK_BURN_WORD) ||
           ink_fail(error, INK_ERROR_REFUSED, "type " INK_BURN_WORD ", in capitals, to go on");
}

typedef struct {
    gpointer parent;
    InkFileChosen chosen;
    gpointer data;
    GDestroyNotify free_data;
} Choice;

static void on_file(GtkFileChooserNative *chooser, int response, Choice *choice)
{
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser))
                                : NULL;

    if (file && g_file_peek_path(file))
        choice->chosen(choice->parent, g_file_peek_path(file), choice->data);
    if (choice->free_data)
        choice->free_data(choice->data);
    g_free(choice);
    g_object_unref(chooser);
}

void ink_choose_file(gpointer parent, const char *title, const char *save_as, InkFileChosen chosen,
                     gpointer data, GDestroyNotify free_data)
{
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        title, window_of(parent),
        save_as ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);

    if (save_as)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), save_as);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    g_signal_connect(chooser, "response", G_CALLBACK(on_file),
                     g_memdup2(&(Choice){parent, chosen, data, free_data}, sizeof(Choice)));
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}
