#include "app/cli/job.h"
#include "otp/jig/job/draft.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *output = NULL;
    g_autofree char *mode = NULL;
    g_autofree char *ledger = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("ledger", 0, &ledger, "PLACE",
                 "A file, or a postgresql:// URI (default: the project's own)"),
        CLI_TEXT("mode", 0, &mode, "MODE", "Only the bands of this mode"),
        CLI_TEXT("output", 'o', &output, "JOB", "The file to write"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(output, "-o", error))
        return CLI_FROM_ERROR;

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(json_object) document = ink_job_draft(
        output, operands[0], &(InkRecipe){.vcom_volts = NAN, .mode = mode}, notes, error);
    if (document && ledger)
        ink_job_set_ledger(document, output, ledger);

    g_autoptr(GBytes) bytes = document ? ink_jig_adopt(document, output, notes, error) : NULL;
    if (bytes)
        cli_write(output, operands[0], bytes, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_new = {
    .name = "jig new",
    .operands = "PROJECT -o JOB",
    .summary = "Start a job that burns a project and a serial number",
    .help =
        "It makes the ledger too, unless another job of the project has. Edit the job for your\n"
        "own user ID, serials, source of VCOM and guards.\n"
        "\n"
        "Example:\n"
        "  inkbench jig new wave.ink.json -o wave.job.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
