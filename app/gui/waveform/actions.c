/* Actions on the selected group, LUT and waveform. */
#include "app/gui/waveform/actions.h"
#include "app/gui/files/import-dialog.h"
#include "app/gui/widgets/dialogs.h"
#include "core/analysis/estimate.h"
#include "core/edit/balance.h"
#include "core/edit/parse.h"
#include "core/edit/sheet.h"

static gboolean edit(InkShell *shell, InkEditKind kind, guint value, const char *text)
{
    InkDocument *document = ink_shell_document(shell);

    return ink_document_edit(document,
                             (InkEdit){kind, ink_document_cell(document), value, text, FALSE});
}

static void undo(InkShell *shell)
{
    ink_document_undo(ink_shell_document(shell));
}

static void redo(InkShell *shell)
{
    ink_document_redo(ink_shell_document(shell));
}

static gboolean edit_selection(InkShell *shell, InkSelectionEditKind kind, double number,
                               const char *text)
{
    return ink_document_edit_selection(ink_shell_document(shell), kind, number, text, NULL);
}

static void insert_group(InkShell *shell)
{
    edit_selection(shell, INK_SELECTION_INSERT, 0, NULL);
}

static void delete_group(InkShell *shell)
{
    edit_selection(shell, INK_SELECTION_DELETE, 0, NULL);
}

static void duplicate_group(InkShell *shell)
{
    edit_selection(shell, INK_SELECTION_DUPLICATE, 0, NULL);
}

static void move_group(InkShell *shell, int by)
{
    InkSelection selection = ink_document_selection(ink_shell_document(shell));

    selection.anchor.group += (guint)by;
    selection.cursor.group += (guint)by;
    if (edit_selection(shell, INK_SELECTION_MOVE, by, NULL))
        ink_document_select(ink_shell_document(shell), selection);
}

static void move_up(InkShell *shell)
{
    move_group(shell, -1);
}

static void move_down(InkShell *shell)
{
    move_group(shell, 1);
}

static void copy_selection(InkShell *shell, gboolean whole_groups)
{
    InkDocument *document = ink_shell_document(shell);
    const InkWaveform *waveform = ink_document_waveform(document);
    InkBounds bounds = ink_document_bounds(document);
    g_autofree char *text =
        whole_groups
            ? ink_sheet_copy_groups(waveform, &bounds, ink_document_editing(document).linked)
            : ink_sheet_copy(waveform, &bounds);

    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(shell)), text);
}

static void copy_cells(InkShell *shell)
{
    copy_selection(shell, FALSE);
}

static void copy_group(InkShell *shell)
{
    copy_selection(shell, TRUE);
}

static gboolean on_factor(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                          GError **error)
{
    double factor = 0;

    return ink_form_number(answers[0], "the factor", &factor, error) &&
           ink_document_edit_selection(ink_shell_document(shell), INK_SELECTION_SCALE, factor, NULL,
                                       error);
}

static void scale(InkShell *shell)
{
    g_autofree char *body =
        g_strdup_printf("Multiplies the selected %s, each to the nearest whole number.",
                        ink_field_name(ink_document_cell(ink_shell_document(shell)).field));

    ink_form_show(shell, &(InkForm){.heading = "Scale",
                                    .body = body,
                                    .verb = "_Scale",
                                    .fields = {{"Factor", "1.1", NULL}},
                                    .submit = on_factor});
}

static void show_all_luts(InkShell *shell)
{
    InkEditing editing = ink_document_editing(ink_shell_document(shell));

    editing.all_luts = !editing.all_luts;
    ink_document_set_editing(ink_shell_document(shell), editing);
}

static void on_pasted(GObject *clipboard, GAsyncResult *result, gpointer data)
{
    g_autoptr(InkShell) shell = data;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);

    if (!text || !ink_shell_document(shell))
        return;
    if (ink_document_project(ink_shell_document(shell)) && ink_sheet_looks_like(text)) {
        /* No cell changes out of sight. */
        g_action_group_activate_action(G_ACTION_GROUP(shell), "page",
                                       g_variant_new_string("waveform"));
        edit_selection(shell, INK_SELECTION_PASTE, 0, text);
    } else {
        g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
        ink_import_dialog_show(shell, bytes, "pasted text");
    }
}

static void paste(InkShell *shell)
{
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(shell)), NULL, on_pasted,
                                  g_object_ref(shell));
}

static void invert_lut(InkShell *shell)
{
    edit(shell, INK_EDIT_INVERT_LUT, 0, NULL);
}

static gboolean on_other_lut(gpointer shell, char **answers, gpointer kind, GError **error)
{
    guint lut = 0;

    if (!ink_lut_parse(ink_document_waveform(ink_shell_document(shell)), answers[0], &lut, error))
        return FALSE;
    edit(shell, GPOINTER_TO_UINT(kind), lut, NULL);
    return TRUE;
}

static void ask_for_lut(InkShell *shell, InkEditKind kind, const char *action, const char *label,
                        const char *verb)
{
    InkDocument *document = ink_shell_document(shell);
    const InkLayout *layout = ink_waveform_layout(ink_document_waveform(document));
    guint own = ink_document_cell(document).lut;
    g_autofree char *heading = g_strdup_printf("%s %s", action, layout->luts[own].name);
    const char *names[INK_MAX_LUTS + 1] = {NULL};

    for (guint lut = 0, count = 0; lut < layout->n_luts; lut++)
        if (lut != own && layout->luts[lut].role != INK_ROLE_IDLE)
            names[count++] = layout->luts[lut].name;
    ink_form_show(shell, &(InkForm){.heading = heading,
                                    .verb = verb,
                                    .fields = {{label, NULL, names}},
                                    .submit = on_other_lut,
                                    .data = GUINT_TO_POINTER(kind)});
}

static void copy_lut(InkShell *shell)
{
    ask_for_lut(shell, INK_EDIT_COPY_LUT, "Copy", "Over", "C_opy");
}

static void swap_luts(InkShell *shell)
{
    ask_for_lut(shell, INK_EDIT_SWAP_LUTS, "Swap", "With", "_Swap");
}

static guint selected_groups(InkDocument *document)
{
    InkBounds bounds = ink_document_bounds(document);

    return (2U << bounds.last_group) - (1U << bounds.first_group);
}

static void mute(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);
    InkEditing editing = ink_document_editing(document);

    editing.muted = ~editing.muted & selected_groups(document)
                        ? editing.muted | selected_groups(document)
                        : editing.muted & ~selected_groups(document);
    ink_document_set_editing(document, editing);
}

static void solo(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);
    InkEditing editing = ink_document_editing(document);
    guint others = ~selected_groups(document);

    editing.muted = editing.muted == others ? 0 : others;
    ink_document_set_editing(document, editing);
}

static void balance_within(InkShell *shell, double limit)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    guint band = ink_document_band(document);
    g_autoptr(InkAnalysis) before = ink_analysis_new(ink_document_waveform(document));
    g_autoptr(GError) error = NULL;

    for (guint i = 0; i < ink_project_n_bands(edited) && !error; i++)
        if (i == band || ink_document_editing(document).all_bands)
            ink_balance(ink_project_band(edited, i)->waveform, limit, &error);
    if (error) {
        ink_document_say(document, "%s", error->message);
        return;
    }

    InkEditing editing = ink_document_editing(document);
    editing.muted = 0; /* the groups move */
    ink_document_set_editing(document, editing);
    ink_document_commit(document, g_steal_pointer(&edited), band);

    g_autofree char *done = ink_balance_describe(before, ink_document_analysis(document));
    InkText left = ink_text_number(ink_document_analysis(document)->imbalance_volt_frames, 1);
    ink_document_say(document, "%s%s. Its worst row is at %s volt-frames",
                     done ? "Balanced with " : "This band was already balanced", done ? done : "",
                     left.text);
}

static void balance(InkShell *shell)
{
    balance_within(shell, INK_BALANCE_LIMIT_VOLT_FRAMES);
}

static void balance_to_zero(InkShell *shell)
{
    balance_within(shell, INK_TIGHTEST_BALANCE);
}

static gboolean on_register(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                            GError **error)
{
    g_autoptr(InkWaveform) trial =
        ink_waveform_copy(ink_document_waveform(ink_shell_document(shell)));
    InkEdit change = {.kind = INK_EDIT_REGISTER,
                      .value = (guint)g_ascii_strtoull(answers[0], NULL, 16),
                      .text = answers[1]};

    return ink_edit_apply(trial, &change, error) &&
           edit(shell, change.kind, change.value, change.text);
}

static void set_register(InkShell *shell)
{
    const InkWaveform *waveform = ink_document_waveform(ink_shell_document(shell));
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        if (!ink_command_is_register(command) || command->kind == INK_COMMAND_LUT)
            continue;

        g_autofree char *value = ink_text_hex(
            ink_registers_get(ink_waveform_registers(waveform), command->code), "absent");
        g_autofree char *text =
            g_strdup_printf("%02Xh %s: %s", command->code, command->name, value);
        g_strv_builder_add(builder, text);
    }

    g_auto(GStrv) choices = g_strv_builder_end(builder);
    ink_form_show(
        shell, &(InkForm){.heading = "Set a Register",
                          .body = "With no bytes, the register is removed, and is then never sent.",
                          .verb = "_Set",
                          .fields = {{"Register", NULL, (const char *const *)choices},
                                     {"Bytes in hex", NULL, NULL}},
                          .submit = on_register});
}

static gboolean on_fit(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                       GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    InkModel model = INK_DEFAULT_MODEL;
    double volts = 0;
    double hz = 0;
    double misses[2] = {0, 0};

    if (!ink_form_number(answers[2], "the voltage", &volts, error) ||
        !ink_form_number(answers[3], "the frame rate", &hz, error) ||
        (*answers[0] &&
         !ink_estimate_fit(answers[0], fabs(volts), hz, &model.darken, &misses[0], error)) ||
        (*answers[1] &&
         !ink_estimate_fit(answers[1], -fabs(volts), hz, &model.whiten, &misses[1], error)))
        return FALSE;
    ink_project_set_ink(edited, &model);
    ink_document_commit(document, g_steal_pointer(&edited), ink_document_band(document));
    ink_document_say(document, "The model is within %.1f%% of the readings (rms)",
                     MAX(misses[0], misses[1]));
    return TRUE;
}

static void fit_ink(InkShell *shell)
{
    ink_form_show(shell,
                  &(InkForm){.heading = "Fit the Ink Estimate",
                             .body = "Give readings as frames and percent lightness, such as 1:81, "
                                     "2:54, 4:15. An empty line goes back to the default.",
                             .verb = "_Fit",
                             .submit = on_fit,
                             .fields = {{"From white", NULL, NULL},
                                        {"From black", NULL, NULL},
                                        {"Volts", "15", NULL},
                                        {"Hertz", "50", NULL}}});
}

void ink_add_edit_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"undo", undo, INK_NEEDS_UNDO, "<Control>z", "Undo"},
        {"redo", redo, INK_NEEDS_REDO, "<Control><Shift>z", "Redo"},
        {"insert-group", insert_group, INK_NEEDS_PROJECT, "<Control>i", "Insert a group"},
        {"duplicate-group", duplicate_group, INK_NEEDS_PROJECT, "<Control>d",
         "Duplicate the group"},
        {"delete-group", delete_group, INK_NEEDS_PROJECT, "<Control>Delete", "Delete the group"},
        {"move-up", move_up, INK_NEEDS_PROJECT, "<Alt>Up", "Move the group up"},
        {"move-down", move_down, INK_NEEDS_PROJECT, "<Alt>Down", "Move the group down"},
        {"copy-group", copy_group, INK_NEEDS_PROJECT, "<Control><Shift>c", "Copy whole groups"},
        {"copy", copy_cells, INK_NEEDS_PROJECT, "<Control>c", "Copy the cells"},
        {"paste", paste, INK_NEEDS_NOTHING, "<Control>v", "Paste cells, or import text"},
        {"scale", scale, INK_NEEDS_PROJECT, "<Control>f", "Scale by a factor"},
        {"all-luts", show_all_luts, INK_NEEDS_PROJECT, "<Control>l", "All LUTs, or one"},
        {"mute", mute, INK_NEEDS_PROJECT, "<Control>m", "Mute the group"},
        {"solo", solo, INK_NEEDS_PROJECT, "<Control><Shift>m", "Solo the group"},
        {"balance", balance, INK_NEEDS_PROJECT, "<Control>b", "Balance"},
        {"balance-to-zero", balance_to_zero, INK_NEEDS_PROJECT, "<Control><Shift>b",
         "Balance to zero"},
        {"invert-lut", invert_lut, INK_NEEDS_PROJECT, NULL, NULL},
        {"copy-lut", copy_lut, INK_NEEDS_PROJECT, NULL, NULL},
        {"swap-luts", swap_luts, INK_NEEDS_PROJECT, NULL, NULL},
        {"set-register", set_register, INK_NEEDS_PROJECT, NULL, NULL},
        {"fit-ink", fit_ink, INK_NEEDS_PROJECT, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Editing", actions);
}
