#include "app/gui/jig/job-form.h"

#include "app/gui/jig/id-text.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "otp/jig/job/draft.h"
#include "otp/jig/job/scan.h"
#include "otp/jig/ledger/record.h"

typedef enum { HEADING, TEXT, NUMBER, WHOLE, FLAG, FAILS, BLOCKS, USER_ID, SOURCE, PROGRAM } Kind;

#define SOURCE_BIT(name) (1U << INK_VCOM_##name)
#define WITH_LIMITS (SOURCE_BIT(MEASURED) | SOURCE_BIT(LABEL))

typedef struct {
    Kind kind;
    const char *label;
    const char *key;
    const char *member; /* of the object at that key; or NULL */
    const char *hint;
    guint sources;       /* of VCOM, to which it applies; 0 for all */
    const char *initial; /* for when it comes to apply */
} Field;

static const Field fields[] = {
    {TEXT, "Name", .key = "name"},
    {BLOCKS, "Blocks", .key = "blocks"},
    {TEXT, "Only the mode", "mode", .hint = "All bands"},
    {USER_ID, "Form of the ID", "user_id", .hint = INK_ID_TEXT_HINT},
    {WHOLE, "First serial", "serials", .member = "first"},
    {WHOLE, "Last serial", "serials", .member = "last"},
    {SOURCE, "VCOM is", "vcom", .member = "source"},
    {NUMBER, "Volts", "vcom", "volts", .sources = SOURCE_BIT(FIXED), .initial = "-1.5"},
    {NUMBER, "Lowest volts", "vcom", "min_volts", .sources = WITH_LIMITS, .initial = "-2.5"},
    {NUMBER, "Highest volts", "vcom", "max_volts", .sources = WITH_LIMITS, .initial = "-1"},
    {TEXT, "Label's pattern", "vcom", "pattern", "Any number", SOURCE_BIT(LABEL),
     INK_LABEL_PATTERN},
    {NUMBER, "Volts from measured", "vcom", "tolerance_volts", "Not measured",
     .sources = SOURCE_BIT(LABEL)},
    {TEXT, "Ledger", "ledger", .hint = "A file, or postgresql://USER@HOST/DATABASE"},
    {HEADING, .label = "Guards"},
    {TEXT, "Barcode's pattern", "barcode", "pattern", .hint = "No barcode; or such as P[0-9]{8}"},
    {WHOLE, "Failures in a row", "stop_after_failures", .hint = "Never stop"},
    {NUMBER, "Coldest °C", "temperature", "min_celsius", .hint = "No limit"},
    {NUMBER, "Warmest °C", "temperature", "max_celsius", .hint = "No limit"},
    {TEXT, "Batch's ID starts", "expected_batch", "user_id", .hint = "Anything; or hex"},
    {TEXT, "Batch's version starts", "expected_batch", "version", .hint = "Anything; or hex"},
    {FAILS, "Fail a finished panel that is fed again", .key = "finished_panel"},
    {FLAG, "Test with a refresh", .key = "test_refresh"},
    {HEADING, .label = "More"},
    {FLAG, "Use the spare bank or slot if need be", .key = "use_spare"},
    {FLAG, "Accept a band that is not balanced", .key = "accept_imbalance"},
    {PROGRAM, "After each unit, run", "on_unit",
     .hint = "Nothing; or a program that reads a line of JSON"},
};

static const char *const source_names[] = {"project", "fixed", "measured", "label"};

struct InkJobForm {
    GtkWidget *labels[G_N_ELEMENTS(fields)];
    GtkWidget *controls[G_N_ELEMENTS(fields)];
    GtkWidget *blocks[INK_N_BLOCKS];
    GtkDropDown *source;
};

static json_object *value_of(json_object *document, const Field *field)
{
    json_object *value = json_object_object_get(document, field->key);

    return value && field->member ? json_object_object_get(value, field->member) : value;
}

/* An object goes with its last member. */
static void set_value(json_object *document, const Field *field, json_object *value)
{
    json_object *holder = field->member ? json_object_object_get(document, field->key) : document;
    const char *key = field->member ? field->member : field->key;

    if (value)
        json_object_object_add(holder ? holder : ink_json_add_object(document, field->key), key,
                               value);
    else if (holder)
        json_object_object_del(holder, key);
    if (holder && json_object_object_length(holder) == 0)
        json_object_object_del(document, field->key);
}

static char *text_for(const Field *field, json_object *value, InkVcomSource source)
{
    g_autoptr(json_object) drafted = field->kind == USER_ID ? ink_job_drafted_id() : NULL;
    gboolean applies = !field->sources || field->sources >> source & 1;

    if (drafted)
        return ink_id_parts_to_text(value ? value : drafted);
    if (!value || field->kind != PROGRAM)
        return g_strdup(value ? json_object_get_string(value) : applies ? NULL : field->initial);

    GString *text = g_string_new(NULL);
    for (gsize i = 0; i < json_object_array_length(value); i++) {
        const char *word = json_object_get_string(json_object_array_get_idx(value, i));
        g_autofree char *quoted = g_shell_quote(word);
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "",
                               *word && !strpbrk(word, " \t\n'\"\\#") ? word : quoted);
    }
    return g_string_free(text, FALSE);
}

static GtkWidget *make_blocks(InkJobForm *form, json_object *list, const InkMemory *memory)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++) {
        gboolean is_listed = FALSE;
        for (gsize i = 0; i < json_object_array_length(list); i++)
            is_listed |= g_str_equal(json_object_get_string(json_object_array_get_idx(list, i)),
                                     ink_block_names[block]);
        form->blocks[block] =
            g_object_new(GTK_TYPE_CHECK_BUTTON, "label", ink_block_names[block], "active",
                         is_listed, "visible", is_listed || memory->blocks >> block & 1, NULL);
        gtk_box_append(GTK_BOX(box), form->blocks[block]);
    }
    gtk_widget_add_css_class(box, "small");
    return box;
}

static GtkWidget *make_control(const Field *field, json_object *value, InkVcomSource source)
{
    if (field->kind == FLAG || field->kind == FAILS)
        return g_object_new(GTK_TYPE_CHECK_BUTTON, "label", field->label, "active",
                            field->kind == FLAG
                                ? json_object_get_boolean(value)
                                : g_strcmp0(json_object_get_string(value), "fail") == 0,
                            NULL);
    if (field->kind == SOURCE) {
        GtkWidget *choice = gtk_drop_down_new_from_strings((const char *const[]){
            "The project's", "Fixed", "Measured by the chip", "From the panel's label", NULL});
        gtk_drop_down_set_selected(GTK_DROP_DOWN(choice), source);
        return choice;
    }

    g_autofree char *text = text_for(field, value, source);
    return g_object_new(GTK_TYPE_ENTRY, "text", text ? text : "", "placeholder-text", field->hint,
                        "tooltip-text", field->hint, "hexpand", TRUE, NULL);
}

InkJobForm *ink_job_form_new(GtkGrid *grid, json_object *document, const InkMemory *memory,
                             GCallback changed, gpointer data)
{
    InkJobForm *form = g_new0(InkJobForm, 1);
    InkVcomSource source = INK_VCOM_LABEL;

    while (source > 0 &&
           !ink_record_is(json_object_object_get(document, "vcom"), "source", source_names[source]))
        source--;
    for (int row = 0; row < (int)G_N_ELEMENTS(fields); row++) {
        const Field *field = &fields[row];
        gboolean is_box = field->kind == FLAG || field->kind == FAILS;
        form->labels[row] =
            ink_label_new(is_box ? "" : field->label, field->kind == HEADING ? "heading" : NULL);
        gtk_grid_attach(grid, form->labels[row], 0, row, 1, 1);
        if (field->kind == HEADING)
            continue;

        json_object *value = value_of(document, field);
        GtkWidget *control = form->controls[row] = field->kind == BLOCKS
                                                       ? make_blocks(form, value, memory)
                                                       : make_control(field, value, source);
        gtk_grid_attach(grid, control, 1, row, 1, 1);
        if (!is_box)
            ink_set_accessible_name(control, field->label);
        if (field->kind == SOURCE)
            form->source = GTK_DROP_DOWN(control);
        if (field->kind != BLOCKS)
            g_signal_connect_swapped(control,
                                     is_box                  ? "toggled"
                                     : field->kind == SOURCE ? "notify::selected"
                                                             : "changed",
                                     changed, data);
    }
    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        g_signal_connect_swapped(form->blocks[block], "toggled", changed, data);
    return form;
}

static json_object *list_of(const char *const *words)
{
    json_object *list = json_object_new_array();

    for (; *words; words++)
        json_object_array_add(list, json_object_new_string(*words));
    return list;
}

static json_object *read_entry(const Field *field, const char *text, GError **error)
{
    g_auto(GStrv) words = NULL;
    double number = NAN;
    gint64 whole = 0;

    switch (field->kind) {
    case NUMBER:
        return ink_form_number(text, field->label, &number, error) ? ink_json_new_number(number)
                                                                   : NULL;
    case WHOLE:
        if (g_ascii_string_to_signed(text, 10, 0, G_MAXINT64, &whole, NULL))
            return json_object_new_int64(whole);
        ink_fail(error, INK_ERROR_INPUT, "%s must be a whole number, not \"%s\"", field->label,
                 text);
        return NULL;
    case USER_ID:
        return ink_id_parts_from_text(text, error);
    case PROGRAM:
        return g_shell_parse_argv(text, NULL, &words, error) ? list_of((const char *const *)words)
                                                             : NULL;
    default:
        return json_object_new_string(text);
    }
}

static gboolean is_ticked(GtkWidget *box)
{
    return gtk_check_button_get_active(GTK_CHECK_BUTTON(box));
}

static json_object *read_control(InkJobForm *form, const Field *field, GtkWidget *control,
                                 GError **error)
{
    const char *names[INK_N_BLOCKS + 1] = {NULL};

    if (field->kind == FLAG)
        return is_ticked(control) ? json_object_new_boolean(TRUE) : NULL;
    if (field->kind == FAILS)
        return is_ticked(control) ? json_object_new_string("fail") : NULL;
    if (field->kind == SOURCE)
        return json_object_new_string(source_names[gtk_drop_down_get_selected(form->source)]);
    if (field->kind == BLOCKS) {
        for (guint block = 0, count = 0; block < INK_N_BLOCKS; block++)
            if (is_ticked(form->blocks[block]))
                names[count++] = ink_block_names[block];
        return list_of(names);
    }

    g_autofree char *text = ink_entry_text(control);
    return text ? read_entry(field, text, error) : NULL;
}

gboolean ink_job_form_read(InkJobForm *form, json_object *document, GError **error)
{
    guint source = gtk_drop_down_get_selected(form->source);
    g_autoptr(GError) first = NULL;

    for (guint row = 0; row < G_N_ELEMENTS(fields); row++) {
        const Field *field = &fields[row];
        gboolean applies = field->kind == USER_ID ? is_ticked(form->blocks[INK_BLOCK_USER_ID])
                                                  : !field->sources || field->sources >> source & 1;
        if (field->kind == HEADING)
            continue;
        gtk_widget_set_visible(form->labels[row], applies);
        gtk_widget_set_visible(form->controls[row], applies);
        set_value(document, field,
                  applies ? read_control(form, field, form->controls[row], first ? NULL : &first)
                          : NULL);
    }
    if (!first)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&first));
    return FALSE;
}
