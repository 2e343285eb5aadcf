/* The bytes of the selected LUT's register and of the settings, with the selection marked. A click
 * on a byte selects its cell. */
#include "app/gui/waveform/panes.h"
#include "lutformats/export/tables.h"

/* "20h   0  " */
#define MARGIN_CHARS 9

struct _InkByteView {
    InkView parent;
    GtkTextView *text;
    GArray *rows; /* InkByteRow, one a line */
};

G_DEFINE_FINAL_TYPE(InkByteView, ink_byte_view, ink_view_get_type())

static void append_line(GString *out, const GByteArray *value, const InkByteRow *row,
                        const char *comment)
{
    gsize start = out->len;

    g_string_append_printf(out, "%02Xh %3u  ", row->command, row->offset);
    ink_text_append_hex(out, value->data + row->offset, row->length);
    g_string_append_printf(
        out, "%*s  %s\n", (int)MAX(0, MARGIN_CHARS + 39 - (gssize)(out->len - start)), "", comment);
}

static void mark(InkByteView *self, InkBits bits)
{
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);

    for (guint line = 0; line < self->rows->len; line++) {
        const InkByteRow *row = &g_array_index(self->rows, InkByteRow, line);
        GtkTextIter start;
        GtkTextIter end;
        if (row->command != bits.command || bits.offset < row->offset ||
            bits.offset >= row->offset + row->length)
            continue;
        gtk_text_buffer_get_iter_at_line_offset(
            buffer, &start, (int)line, (int)(MARGIN_CHARS + 3 * (bits.offset - row->offset)));
        end = start;
        gtk_text_iter_forward_chars(&end, 2);
        gtk_text_buffer_apply_tag_by_name(buffer, "selected", &start, &end);
        gtk_text_buffer_place_cursor(buffer, &start);
    }
}

static void show_selection(InkView *view)
{
    InkByteView *self = INK_BYTE_VIEW(view);
    InkDocument *document = ink_view_document(self);
    const InkWaveform *waveform = ink_document_waveform(document);
    const InkChip *chip = ink_waveform_chip(waveform);
    InkCell cell = ink_document_cell(document);
    g_autoptr(InkRegisters) registers = ink_waveform_encode(waveform);
    g_autoptr(GArray) all = ink_chip_byte_rows(chip, ink_waveform_layout(waveform));
    g_autoptr(GString) out = g_string_new(NULL);
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);

    g_array_set_size(self->rows, 0);
    for (const InkByteRow *row = &g_array_index(all, InkByteRow, 0);
         row < &g_array_index(all, InkByteRow, all->len); row++) {
        const GByteArray *value = ink_registers_get(registers, row->command);
        if (row->command != ink_chip_locate(chip, cell).command || row->offset >= value->len)
            continue;

        g_autofree char *comment = ink_code_describe_row(ink_document_analysis(document), row);
        append_line(out, value, row, comment);
        g_array_append_vals(self->rows, row, 1);
    }
    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        const GByteArray *value =
            command->kind == INK_COMMAND_LUT ? NULL : ink_registers_get(registers, command->code);
        g_autofree char *comment =
            value ? ink_code_describe_register(waveform, command->code) : NULL;
        if (value)
            append_line(out, value, &(InkByteRow){.command = command->code, .length = value->len},
                        comment);
    }
    gtk_text_buffer_set_text(buffer, out->str, (int)out->len - 1);
    if (cell.field == INK_FIELD_FRAMES)
        mark(self, ink_waveform_locate(
                       waveform, (InkCell){cell.lut, cell.group, INK_FIELD_LEVEL, cell.index}));
    mark(self, ink_waveform_locate(waveform, cell));
    gtk_text_view_scroll_mark_onscreen(self->text, gtk_text_buffer_get_insert(buffer));
}

/* The selected LUT is searched first, since a byte of shared timing belongs to them all. */
static void select_byte(InkByteView *self, guint command, guint offset)
{
    InkDocument *document = ink_view_document(self);
    const InkAnalysis *analysis = ink_document_analysis(document);

    for (guint n = 0; n < analysis->n_luts * INK_MAX_GROUPS * INK_N_FIELDS; n++) {
        InkCell cell = {(ink_document_cell(document).lut + n / INK_N_FIELDS / INK_MAX_GROUPS) %
                            analysis->n_luts,
                        n / INK_N_FIELDS % INK_MAX_GROUPS, n % INK_N_FIELDS, 0};
        for (; cell.group < analysis->luts[cell.lut].spec->n_groups &&
               cell.index < ink_chip_field_count(analysis->chip, cell.lut, cell.field);
             cell.index++) {
            InkBits bits = ink_waveform_locate(ink_document_waveform(document), cell);
            if (bits.command == command && bits.offset == offset) {
                cell.field = cell.field == INK_FIELD_LEVEL ? INK_FIELD_FRAMES : cell.field;
                ink_document_select_cell(document, cell);
                return;
            }
        }
    }
}

static void on_click(InkByteView *self, int n_presses G_GNUC_UNUSED, double x, double y)
{
    GtkTextIter at;
    int buffer_x = 0;
    int buffer_y = 0;

    gtk_text_view_window_to_buffer_coords(self->text, GTK_TEXT_WINDOW_WIDGET, (int)x, (int)y,
                                          &buffer_x, &buffer_y);
    if (gtk_text_buffer_get_has_selection(gtk_text_view_get_buffer(self->text)) ||
        !gtk_text_view_get_iter_at_location(self->text, &at, buffer_x, buffer_y) ||
        (guint)gtk_text_iter_get_line(&at) >= self->rows->len)
        return;

    InkByteRow row = g_array_index(self->rows, InkByteRow, gtk_text_iter_get_line(&at));
    guint byte = (guint)MAX(0, gtk_text_iter_get_line_offset(&at) - MARGIN_CHARS) / 3;
    select_byte(self, row.command, row.offset + MIN(byte, row.length - 1));
}

static void ink_byte_view_finalize(GObject *object)
{
    g_array_unref(INK_BYTE_VIEW(object)->rows);
    G_OBJECT_CLASS(ink_byte_view_parent_class)->finalize(object);
}

static void ink_byte_view_class_init(InkByteViewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ink_byte_view_finalize;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
}

static void ink_byte_view_init(InkByteView *self)
{
    GtkEventController *click = GTK_EVENT_CONTROLLER(gtk_gesture_click_new());

    self->rows = g_array_new(FALSE, FALSE, sizeof(InkByteRow));
    self->text = ink_text_pane_new(self, "Bytes");
    gtk_text_buffer_create_tag(gtk_text_view_get_buffer(self->text), "selected", "background",
                               "#3584e4", "foreground", "white", NULL);
    gtk_event_controller_set_propagation_phase(click, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_click), self);
    gtk_widget_add_controller(GTK_WIDGET(self->text), click);
}
