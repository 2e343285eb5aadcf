/* Whether firmware sends what a project holds. */
#include "core/base/error.h"
#include "core/edit/diff.h"
#include "core/panel/driver.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/capture/refreshes.h"
#include "lutformats/project/profiles.h"

/* Whether a register that only the firmware has leaves the waveform as the project assumes it. One
 * that an upload would supply too, such as the border, is the firmware's to choose. */
static gboolean is_harmless(const InkWaveform *sent, const InkWaveform *tuned, guint command,
                            const InkRegisters *supplied)
{
    const InkChip *chip = ink_waveform_chip(sent);

    for (const InkSetting *setting = chip->settings; setting < chip->settings + chip->n_settings;
         setting++)
        if (setting->bits.command == command &&
            (setting->unit != INK_UNIT_CODE || !ink_registers_get(supplied, command)) &&
            ink_waveform_get_bits(sent, setting->bits) !=
                ink_waveform_get_bits(tuned, setting->bits))
            return FALSE;
    return TRUE;
}

/* With its bytes where an upload would send others, since those may change the picture. */
static void list_extra(GString *extras, const InkCommand *command, const GByteArray *sent,
                       const GByteArray *usual)
{
    g_string_append_printf(extras, "%s%02Xh (%s)", extras->len > 0 ? ", " : "", command->code,
                           command->name);
    if (!usual || sent->len == 0 || usual->data[0] == sent->data[0])
        return;
    g_string_append(extras, " as ");
    ink_text_append_hex(extras, sent->data, sent->len);
    g_string_append(extras, " where an upload sends ");
    ink_text_append_hex(extras, usual->data, usual->len);
}

/* Takes out of both what firmware must add to any waveform, and lists it in `extras`. */
InkWaveform *ink_refreshes_as_compared(const InkRefreshes *refreshes, guint index,
                                       const InkWaveform *tuned, GString *extras)
{
    const InkChip *chip = refreshes->chip;
    const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, index);
    const InkLayout *layout = ink_waveform_layout(tuned);
    InkWaveform *sent = ink_assemble(chip, refresh->candidate->writes, ink_mode_name(refresh->mode),
                                     "", NULL, NULL);
    g_autoptr(InkRegisters) supplied = ink_registers_new();

    if (ink_refresh_allows_mode(sent, layout->mode))
        ink_waveform_set_mode(sent, layout->mode);
    chip->driver->set_up(supplied, ink_profile_default(chip), layout);
    ink_registers_edit(supplied, layout->mode_command, 1);
    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        const GByteArray *own = ink_registers_get(ink_waveform_registers(tuned), command->code);
        if (command->kind == INK_COMMAND_GEOMETRY ||
            (command->code == layout->mode_command && chip->mode_is_per_refresh)) {
            ink_waveform_remove_register(sent, command->code);
            if (own)
                ink_waveform_set_register(sent, command->code, own->data, own->len, NULL);
        } else if (command->kind == INK_COMMAND_SETTING && !own &&
                   ink_registers_get(ink_waveform_registers(sent), command->code) &&
                   is_harmless(sent, tuned, command->code, supplied)) {
            if (extras)
                list_extra(extras, command,
                           ink_registers_get(ink_waveform_registers(sent), command->code),
                           command->code == layout->mode_command
                               ? NULL
                               : ink_registers_get(supplied, command->code));
            ink_waveform_remove_register(sent, command->code);
        }
    }
    return sent;
}

typedef struct {
    const InkRefreshes *refreshes;
    const InkProject *project;
    int band;
    gboolean from_project;
    GPtrArray *lines;
    GPtrArray *notes;
} Check;

static GPtrArray *compare(const Check *check, guint index, guint band, GString *extras)
{
    const InkWaveform *tuned = ink_project_band(check->project, band)->waveform;
    g_autoptr(InkWaveform) sent = ink_refreshes_as_compared(check->refreshes, index, tuned, extras);

    return check->from_project ? ink_diff_waveforms(tuned, sent) : ink_diff_waveforms(sent, tuned);
}

static void check_sound(const Check *check, guint index)
{
    const InkCapturedRefresh *refresh = ink_refreshes_at(check->refreshes, index);
    g_autoptr(GString) extras = g_string_new(NULL);
    guint nearest = (guint)MAX(check->band, 0);
    guint fewest = G_MAXUINT;

    for (guint band = 0; check->band < 0 && band < ink_project_n_bands(check->project); band++) {
        g_autoptr(GPtrArray) lines = compare(check, index, band, NULL);
        nearest = lines->len < fewest ? band : nearest;
        fewest = MIN(fewest, lines->len);
    }

    g_autoptr(GPtrArray) lines = compare(check, index, nearest, extras);
    const char *name = ink_project_band(check->project, nearest)->name;
    for (guint i = 0; i < refresh->notes->len; i++)
        if (g_str_has_prefix(refresh->notes->pdata[i], "warning"))
            ink_note(check->notes, "%s", (const char *)refresh->notes->pdata[i]);
    if (lines->len == 0)
        ink_note(check->notes, "refresh %u sends band \"%s\"%s%s", index + 1, name,
                 extras->len > 0 ? ", and besides it " : "", extras->str);
    else
        ink_note(check->lines, "Refresh %u and band \"%s\":", index + 1, name);
    for (guint i = 0; i < lines->len; i++)
        ink_note(check->lines, "  %s", (const char *)lines->pdata[i]);
}

GPtrArray *ink_refreshes_verify(const InkRefreshes *refreshes, guint number,
                                const InkProject *project, int band, gboolean from_project,
                                GPtrArray *notes, GError **error)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    Check check = {refreshes, project, band, from_project, lines, notes};
    const char *faults[INK_REFRESH_DAMAGED + 1] = {NULL};
    gboolean has_sound = FALSE;

    if (number > 0 && ink_refreshes_choose(refreshes, number, notes, error) < 0)
        return NULL;
    if (refreshes->chip != ink_project_chip(project)) {
        ink_note(
            lines,
            "the capture is of the %s and the project for the %s, so the LUTs cannot be compared",
            refreshes->chip->name, ink_project_chip(project)->name);
        return g_steal_pointer(&lines);
    }
    for (guint i = MAX(number, 1) - 1; i < (number > 0 ? number : refreshes->list->len); i++) {
        const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, i);
        has_sound |= refresh->kind == INK_REFRESH_SOUND;
        if (refresh->kind == INK_REFRESH_SOUND && (number > 0 || refresh->same_as == i))
            check_sound(&check, i);
        else if (!faults[refresh->kind])
            faults[refresh->kind] = refresh->candidate->fault;
    }
    /* Firmware may well clear the panel with its stored waveform, and then use the tuned one. */
    if (faults[INK_REFRESH_STORED])
        ink_note(has_sound ? notes : lines, "%s%s", has_sound ? "warning: " : "",
                 faults[INK_REFRESH_STORED]);
    if (faults[INK_REFRESH_OVERRIDDEN])
        ink_note(lines, "%s", faults[INK_REFRESH_OVERRIDDEN]);
    if (faults[INK_REFRESH_DAMAGED] || (!has_sound && lines->len == 0)) {
        ink_fail(error, INK_ERROR_INPUT, "%s",
                 faults[faults[INK_REFRESH_DAMAGED] ? INK_REFRESH_DAMAGED : INK_REFRESH_UNSEEN]);
        return NULL;
    }
    if (faults[INK_REFRESH_UNSEEN])
        ink_note(notes, "warning: %s", faults[INK_REFRESH_UNSEEN]);
    return g_steal_pointer(&lines);
}
