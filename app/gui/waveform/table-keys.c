#include "app/gui/waveform/table-keys.h"

#include <string.h>

static void edit(InkDocument *document, InkSelectionEditKind kind, double number, const char *text)
{
    ink_document_edit_selection(document, kind, number, text, NULL);
}

gboolean ink_table_enter(InkDocument *document, int *typed)
{
    InkText text = ink_text_number(*typed, 0);

    if (*typed < 0)
        return FALSE;
    *typed = INK_NOT_TYPING;
    edit(document, INK_SELECTION_FILL, 0, text.text);
    return TRUE;
}

static void type_digit(InkDocument *document, int *typed, int digit)
{
    const InkChip *chip = ink_document_analysis(document)->chip;
    InkCell cell = ink_document_cell(document);
    InkBits bits = ink_chip_locate(chip, cell);

    *typed = MAX(*typed, 0) * 10 + digit;
    if (*typed <= (int)ink_bits_max(bits))
        return;
    /* Its first digits alone would be a number that nobody meant. */
    *typed = INK_NOT_TYPING;
    ink_document_say(document, "%s must be %u to %u on the %s", ink_field_name(cell.field),
                     bits.bias, ink_bits_max(bits), chip->name);
}

static gboolean set_level(InkDocument *document, guint key)
{
    static const char keys[INK_N_LEVEL_KINDS] = {[INK_LEVEL_GROUND] = 'g',
                                                 [INK_LEVEL_HIGH] = 'h',
                                                 [INK_LEVEL_LOW] = 'l',
                                                 [INK_LEVEL_WEAK_HIGH] = 'r',
                                                 [INK_LEVEL_FLOATING] = 'f'};
    InkCell cell = ink_document_cell(document);
    const InkLutFigures *lut = &ink_document_analysis(document)->luts[cell.lut];
    const InkLevel *levels = lut->spec->levels;
    const char *kind = key > 0 && key < 0x80 ? memchr(keys, (int)key, sizeof keys) : NULL;

    if (cell.field != INK_FIELD_FRAMES || (!kind && key != GDK_KEY_space))
        return FALSE;

    guint next = (lut->groups[cell.group].group.value[INK_FIELD_LEVEL][cell.index] + 1U) %
                 lut->spec->n_levels;
    if (kind)
        edit(document, INK_SELECTION_LEVEL, (double)(kind - keys), NULL);
    else
        edit(document, INK_SELECTION_FILL, 0,
             levels[levels[next].kind == INK_LEVEL_FORBIDDEN ? 0 : next].name);
    return TRUE;
}

static void step_lut(InkDocument *document, guint by)
{
    const InkAnalysis *analysis = ink_document_analysis(document);
    InkSelection selection = ink_document_selection(document);
    guint lut = selection.cursor.lut;

    do
        lut = (lut + analysis->n_luts + by) % analysis->n_luts;
    while (analysis->luts[lut].spec->role == INK_ROLE_IDLE);
    selection.anchor.lut = selection.cursor.lut = lut;
    ink_document_select(document, selection);
}

static gboolean move(InkDocument *document, guint key, gboolean shift, gboolean was_typing)
{
    InkTableModel model = ink_table_model(document);
    InkBounds bounds = ink_document_bounds(document);
    int row = model.cursor_row;
    int column = model.cursor_column;

    if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) {
        /* Several cells stay selected, for another try. */
        if (!was_typing || ink_bounds_count(&bounds) == 1)
            ink_table_select(document, &model, row + (shift ? -1 : 1), column, FALSE);
    } else if (key == GDK_KEY_Up || key == GDK_KEY_Down) {
        ink_table_select(document, &model, row + (key == GDK_KEY_Up ? -1 : 1), column, shift);
    } else if (key == GDK_KEY_Left || key == GDK_KEY_Right || (key == GDK_KEY_Tab && was_typing)) {
        ink_table_select(document, &model, row, column + (key == GDK_KEY_Left ? -1 : 1), shift);
    } else if (key == GDK_KEY_Home || key == GDK_KEY_End) {
        ink_table_select(document, &model, row, key == GDK_KEY_Home ? 0 : INK_MAX_COLUMNS, shift);
    } else if (key == GDK_KEY_Escape) {
        ink_table_select(document, &model, row, column, FALSE);
    } else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down) {
        step_lut(document, key == GDK_KEY_Page_Up ? (guint)-1 : 1);
    } else if (key == GDK_KEY_space && shift) {
        ink_table_widen(document, TRUE, FALSE);
    } else {
        return FALSE;
    }
    return TRUE;
}

static gboolean change(InkDocument *document, guint key)
{
    if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        edit(document, INK_SELECTION_ADD, 1, NULL);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        edit(document, INK_SELECTION_ADD, -1, NULL);
    else if (key == GDK_KEY_Delete)
        edit(document, INK_SELECTION_CLEAR, 0, NULL);
    else
        return set_level(document, gdk_keyval_to_lower(key));
    return TRUE;
}

gboolean ink_table_press(InkDocument *document, int *typed, guint key, GdkModifierType modifiers)
{
    gunichar character = gdk_keyval_to_unicode(key);

    if ((modifiers & GDK_CONTROL_MASK) && (key == GDK_KEY_a || key == GDK_KEY_space)) {
        ink_table_widen(document, key == GDK_KEY_a, TRUE);
        return TRUE;
    }
    if ((modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)) || key == GDK_KEY_Shift_L ||
        key == GDK_KEY_Shift_R)
        return FALSE;
    if (character >= '0' && character <= '9') {
        type_digit(document, typed, (int)(character - '0'));
        return TRUE;
    }
    if (*typed >= 0 && (key == GDK_KEY_Escape || key == GDK_KEY_BackSpace)) {
        *typed = key == GDK_KEY_BackSpace && *typed >= 10 ? *typed / 10 : INK_NOT_TYPING;
        return TRUE;
    }

    gboolean was_typing = ink_table_enter(document, typed);
    return move(document, key, (modifiers & GDK_SHIFT_MASK) != 0, was_typing) ||
           change(document, key);
}
