#include "app/cli/cli.h"

#include "core/model/lookup.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/project-file.h"

#define SILENT_WAIT_MS 250

char **cli_parse(const CliCommand *command, int argc, char **argv, const GOptionEntry *entries,
                 GOptionGroup *group, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(command->operands);
    g_autofree char *program = g_strconcat("inkbench ", command->name, NULL);
    g_autoptr(GError) cause = NULL;

    g_set_prgname(program);
    g_option_context_set_summary(context, command->summary);
    g_option_context_set_description(context, command->help);
    if (group)
        g_option_context_set_main_group(context, group);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &cause)) {
        ink_fail(error, INK_ERROR_INPUT, "%s; see `%s --help`", cause->message, program);
        return NULL;
    }

    char **operands = argv + (argc > 1 && g_str_equal(argv[1], "--") ? 2 : 1);
    guint count = g_strv_length(operands);
    if (count >= command->min_operands && count <= command->max_operands)
        return operands;
    ink_fail(error, INK_ERROR_INPUT, "too %s arguments; the usage is `%s %s`",
             count < command->min_operands ? "few" : "many", program, command->operands);
    return NULL;
}

gboolean cli_require(const char *value, const char *option, GError **error)
{
    return value || ink_fail(error, INK_ERROR_INPUT, "%s is required; see `%s --help`", option,
                             g_get_prgname());
}

gboolean cli_number(const char *text, const char *option, double *value, GError **error)
{
    return !text || ink_text_parse_number(text, value) ||
           ink_fail(error, INK_ERROR_INPUT, "%s takes a number such as -2.5, not \"%s\"", option,
                    text);
}

gboolean cli_whole_number(const char *text, const char *option, gint64 min, gint64 max,
                          gint64 *value, GError **error)
{
    return !text || g_ascii_string_to_signed(text, 10, min, max, value, NULL) ||
           ink_fail(error, INK_ERROR_INPUT,
                    "%s takes a whole number from %" G_GINT64_FORMAT " up, not \"%s\"", option, min,
                    text);
}

void cli_say(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *line = ink_text_one_line(text);
    fflush(stdout);
    fprintf(stderr, "%s\n", line);
}

CliNotes *cli_notes_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void cli_notes_free(CliNotes *notes)
{
    for (guint i = 0; i < notes->len; i++)
        cli_say("%s%s", g_str_has_prefix(notes->pdata[i], "warning: ") ? "" : "note: ",
                (const char *)notes->pdata[i]);
    g_ptr_array_unref(notes);
}

void cli_print_json(json_object *root)
{
    g_autofree char *text = ink_json_to_text(root);

    fputs(text, stdout);
}

InkProject *cli_load(const char *path, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    return ink_project_load(path, notes, error);
}

static InkFileLock *take_lock(const char *path, GError **error)
{
    InkFileLock *lock = ink_file_lock(path, SILENT_WAIT_MS, NULL);

    if (lock)
        return lock;
    cli_say("note: waiting for another program to finish in the folder of %s", path);
    return ink_file_lock(path, INK_LOCK_WAIT_MS, error);
}

gboolean cli_write(const char *path, const char *input, GBytes *bytes, GError **error)
{
    if (!path || g_str_equal(path, "-")) {
        fwrite(g_bytes_get_data(bytes, NULL), 1, g_bytes_get_size(bytes), stdout);
        return TRUE;
    }

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(InkFileLock) lock = take_lock(path, error);
    return lock && ink_file_write_keeping(path, input, bytes, notes, error);
}

gboolean cli_save_from(const InkProject *project, const char *path, const char *input,
                       GError **error)
{
    g_autoptr(GBytes) bytes = ink_project_to_file(project, path, error);

    return bytes && cli_write(path, input, bytes, error);
}

gboolean cli_save_new(const InkProject *project, const char *path, GError **error)
{
    return cli_save_from(project, path, NULL, error);
}

void cli_update_clear(CliUpdate *update)
{
    g_clear_pointer(&update->project, ink_project_free);
    g_clear_pointer(&update->lock, ink_file_unlock);
}

InkProject *cli_update_begin(CliUpdate *update, const char *input, const char *output,
                             GError **error)
{
    update->input = input;
    update->output = output ? output : input;
    if (g_str_equal(update->output, "-") || !ink_file_is_same(input, update->output)) {
        if (!update->project)
            update->project = cli_load(input, error);
        return update->project;
    }

    g_autoptr(InkProject) earlier = g_steal_pointer(&update->project);
    update->lock = take_lock(update->output, error);
    if (update->lock)
        update->project = earlier ? ink_project_load(input, NULL, error) : cli_load(input, error);
    if (earlier && update->project &&
        ink_project_chip(earlier) != ink_project_chip(update->project)) {
        ink_fail(error, INK_ERROR_INPUT, "%s has meanwhile become a project for the %s", input,
                 ink_project_chip(update->project)->name);
        return NULL;
    }
    return update->project;
}

gboolean cli_update_commit(CliUpdate *update, GError **error)
{
    g_autoptr(InkFileLock) lock = g_steal_pointer(&update->lock);
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (!lock)
        return cli_save_from(update->project, update->output, update->input, error);
    if (!update->keeps_backup)
        return ink_project_save(update->project, update->output, error);

    g_autoptr(GBytes) bytes = ink_project_to_file(update->project, update->output, error);
    return bytes && ink_file_write_keeping(update->output, NULL, bytes, notes, error);
}

gboolean cli_range(const char *from, const char *to, InkRange *range, GError **error)
{
    gboolean open_from = g_strcmp0(from, "open") == 0;
    gboolean open_to = g_strcmp0(to, "open") == 0;

    if (open_from)
        range->from_celsius = -INFINITY;
    if (open_to)
        range->to_celsius = INFINITY;
    return (open_from || cli_number(from, "--from", &range->from_celsius, error)) &&
           (open_to || cli_number(to, "--to", &range->to_celsius, error));
}

const char *cli_chip_help(const char *lead)
{
    g_autofree char *text = g_strconcat(lead, ink_chip_ids(), NULL);

    return g_intern_string(text);
}

InkProfile *cli_profile(const char *chip_id, const char *panel, GError **error)
{
    const InkChip *chip = chip_id ? ink_chip_find(chip_id, error) : NULL;

    if (chip_id && !chip)
        return NULL;
    if (!panel)
        return chip ? ink_profile_ref(ink_profile_default(chip)) : NULL;

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(InkProfile) profile = ink_profile_find(panel, notes, error);
    if (profile && chip && profile->chip != chip) {
        ink_fail(error, INK_ERROR_INPUT, "panel %s has the %s, not the %s", profile->id,
                 profile->chip->name, chip->name);
        return NULL;
    }
    return g_steal_pointer(&profile);
}

void cli_band_choice_clear(CliBandChoice *choice)
{
    g_free(choice->band);
    g_free(choice->temp);
    g_free(choice->mode);
}

int cli_band_for(const InkProject *project, const CliBandChoice *choice, double celsius,
                 GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    InkMode mode = ink_waveform_mode(ink_project_band(project, 0)->waveform);
    g_autoptr(GArray) alike = ink_lookup_order(project, mode);

    if (choice->mode && !ink_chip_parse_mode(ink_project_chip(project), choice->mode, &mode, error))
        return -1;
    if (!choice->mode && alike->len < ink_project_n_bands(project))
        ink_note(notes, "picking among the %s bands; --mode chooses others", ink_mode_name(mode));
    return ink_lookup_band(project, mode, celsius, notes, error);
}

gboolean cli_choose_band(const InkProject *project, const CliBandChoice *choice, int *band,
                         GError **error)
{
    double celsius = 0;

    *band = -1;
    if (choice->band && (choice->temp || choice->mode))
        return ink_fail(error, INK_ERROR_INPUT, "--band cannot go with --temp or --mode");
    if (choice->band)
        *band = ink_project_find_band(project, choice->band, error);
    else if (!choice->temp)
        return TRUE;
    else if (cli_number(choice->temp, "--temp", &celsius, error))
        *band = cli_band_for(project, choice, celsius, error);
    return *band >= 0;
}

int cli_one_band(const InkProject *project, const CliBandChoice *choice, GError **error)
{
    int band = -1;

    if (!cli_choose_band(project, choice, &band, error) || band >= 0)
        return band;
    if (ink_project_n_bands(project) == 1)
        return 0;

    g_autofree char *names = ink_project_band_names(project);
    ink_fail(error, INK_ERROR_INPUT, "choose with --band or --temp among %s", names);
    return -1;
}
