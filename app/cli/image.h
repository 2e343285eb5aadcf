/* Memory images for the otp commands: built by a recipe, loaded, read from a panel, and shown. */
#pragma once

#include "app/cli/connection.h"
#include "otp/image/image.h"

typedef struct {
    char *user_id;
    char *vcom;
    char *blocks;
    char *mode;
    GByteArray *id_bytes;
    InkRecipe recipe;
} CliRecipe;

void cli_recipe_clear(CliRecipe *recipe);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliRecipe, cli_recipe_clear)

#define CLI_RECIPE_OPTIONS(how)                                                                    \
    CLI_TEXT("user-id", 0, &(how).user_id, "HEX", "The ten bytes of the user ID"),                 \
        CLI_TEXT("vcom", 0, &(how).vcom, "VOLTS", "This VCOM, wherever one is stored"),            \
        CLI_TEXT(                                                                                  \
            "blocks", 0, &(how).blocks, "LIST",                                                    \
            "Only these, with commas: waveforms, options, version, user-id, vcom, spare-vcom"),    \
        CLI_TEXT("mode", 0, &(how).mode, "MODE", "Only the bands of this mode")

/* Fills in `how->recipe` from the options. */
gboolean cli_recipe_parse(CliRecipe *how, const InkProject *project, GError **error);

/* An image's file as it is, or a project's built. `project`, if not NULL, then gets the project. */
InkImage *cli_load_image(const char *path, const InkChip *chip, CliRecipe *how,
                         InkProject **project, GError **error);

/* Connects, with the link sealed if `dry_run` is set, and reads the panel. */
InkImage *cli_survey(CliConnection *connection, const InkProfile *profile, gboolean dry_run,
                     GError **error);

/* The chip, hash, user ID, version and VCOM of an image, and its regions. */
void cli_print_image(const InkImage *image, gboolean as_json);
