/* What the commands share: options, messages, exit statuses and files. */
#pragma once

#include <stdio.h>

#include "core/base/error.h"
#include "core/model/project.h"
#include "lutformats/io/file.h"
#include "lutformats/io/json/writer.h"

/* Scripts depend on these. */
typedef enum {
    CLI_DONE = 0,
    CLI_FOUND = 1, /* errors, or a difference */
    CLI_BAD_INPUT = 2,
    CLI_FAULT = 3,
    CLI_REFUSED = 4,
    CLI_BURN_FAILED = 5,
    CLI_INTERRUPTED = 130,
} CliStatus;

typedef struct CliCommand CliCommand;
struct CliCommand {
    const char *name; /* may be two words */
    const char *operands;
    const char *summary;
    const char *help; /* details and examples */
    guint min_operands;
    guint max_operands;
    /* argv[0] is the command. Returns the exit status; on CLI_FROM_ERROR, `error` decides it. */
    int (*run)(const CliCommand *command, int argc, char **argv, GError **error);
};

#define CLI_FROM_ERROR (-1)

/* Values are taken as file names are, which spares them GLib's conversion from the locale. */
#define CLI_TEXT(name, letter, place, value, help)                                                 \
    ((GOptionEntry){name, letter, 0, G_OPTION_ARG_FILENAME, place, help, value})
#define CLI_LIST(name, letter, place, value, help)                                                 \
    ((GOptionEntry){name, letter, 0, G_OPTION_ARG_FILENAME_ARRAY, place, help, value})
#define CLI_INTEGER(name, place, value, help)                                                      \
    ((GOptionEntry){name, 0, 0, G_OPTION_ARG_INT, place, help, value})
#define CLI_FLAG(name, place, help)                                                                \
    ((GOptionEntry){name, 0, 0, G_OPTION_ARG_NONE, place, help, NULL})
#define CLI_END ((GOptionEntry){NULL, 0, 0, 0, NULL, NULL, NULL})

/* Parses the command's own options, and those of `group` if that is not NULL, which it takes.
 * Returns the operands. */
char **cli_parse(const CliCommand *command, int argc, char **argv, const GOptionEntry *entries,
                 GOptionGroup *group, GError **error);

/* Fails unless the option was given. */
gboolean cli_require(const char *value, const char *option, GError **error);

/* Leaves `value` alone if `text` is NULL. */
gboolean cli_number(const char *text, const char *option, double *value, GError **error);

/* Likewise. */
gboolean cli_whole_number(const char *text, const char *option, gint64 min, gint64 max,
                          gint64 *value, GError **error);

/* A line on standard error. */
void cli_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* A list for the library's notes, which are printed when it is freed. */
typedef GPtrArray CliNotes;
CliNotes *cli_notes_new(void);
void cli_notes_free(CliNotes *notes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CliNotes, cli_notes_free)

void cli_print_json(json_object *root);

InkProject *cli_load(const char *path, GError **error);

/* Refuses to write over the input, and keeps any other different file that is there, with "~" after
 * its name. With no path, or "-", writes to standard output. */
gboolean cli_write(const char *path, const char *input, GBytes *bytes, GError **error);

/* Likewise. */
gboolean cli_save_from(const InkProject *project, const char *path, const char *input,
                       GError **error);
gboolean cli_save_new(const InkProject *project, const char *path, GError **error);

/* A project on its way from one file to another, or back to the same. */
typedef struct {
    InkProject *project;
    const char *input;
    const char *output;
    InkFileLock *lock;     /* held while it is changed in place */
    gboolean keeps_backup; /* even then */
} CliUpdate;

void cli_update_clear(CliUpdate *update);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliUpdate, cli_update_clear)

/* Returns `update->project`, loaded. A NULL `output` means the input, and other programs then wait
 * until the commit. So slow work comes first, on a project that the caller has loaded into
 * `update->project`; this swaps that for what the file holds by now. */
InkProject *cli_update_begin(CliUpdate *update, const char *input, const char *output,
                             GError **error);
gboolean cli_update_commit(CliUpdate *update, GError **error);

#define CLI_IN_PLACE_OPTION(output)                                                                \
    CLI_TEXT("output", 'o', &(output), "PROJECT", "Write here instead of changing the project")

/* --from and --to, each of which may be "open". Leaves an end alone if its option is absent. */
gboolean cli_range(const char *from, const char *to, InkRange *range, GError **error);

/* `lead`, and then the chips' ids. It lasts as long as the process. */
const char *cli_chip_help(const char *lead);

/* The profile for --panel, or else the first for --chip; NULL with no error if neither is given. */
InkProfile *cli_profile(const char *chip, const char *panel, GError **error);

/* --band, --temp and --mode. */
typedef struct {
    char *band;
    char *temp;
    char *mode;
} CliBandChoice;

void cli_band_choice_clear(CliBandChoice *choice);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliBandChoice, cli_band_choice_clear)

#define CLI_BAND_OPTIONS(choice)                                                                   \
    CLI_TEXT("band", 0, &(choice).band, "NAME", "The band of this name"),                          \
        CLI_TEXT("temp", 0, &(choice).temp, "CELSIUS",                                             \
                 "The band that the chip would pick at this temperature"),                         \
        CLI_TEXT("mode", 0, &(choice).mode, "MODE",                                                \
                 "Pick among bands of this mode (default: the first band's)")

/* Sets `band` to the one chosen, or to -1 if none was. */
gboolean cli_choose_band(const InkProject *project, const CliBandChoice *choice, int *band,
                         GError **error);

/* The band for a temperature, among those of the chosen mode. */
int cli_band_for(const InkProject *project, const CliBandChoice *choice, double celsius,
                 GError **error);

/* The chosen band, or the only one; otherwise -1 with an error. */
int cli_one_band(const InkProject *project, const CliBandChoice *choice, GError **error);
