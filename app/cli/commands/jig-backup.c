#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_autofree char *serial_text = NULL;
    g_autofree char *output = NULL;
    gint64 serial = 0;
    const GOptionEntry entries[] = {
        CLI_TEXT("serial", 0, &serial_text, "N", "The unit"),
        CLI_TEXT("output", 'o', &output, "IMAGE", "The file to write"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(serial_text, "--serial", error) ||
        !cli_require(output, "-o", error) ||
        !cli_whole_number(serial_text, "--serial", 0, G_MAXINT64, &serial, error) ||
        !cli_job_open(&job, operands[0], INK_LEDGER_READ, error))
        return CLI_FROM_ERROR;

    g_autoptr(GBytes) bytes = ink_ledger_backup(job.ledger, serial, error);
    if (bytes)
        cli_write(output, job.job->ledger_path, bytes, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_backup = {
    .name = "jig backup",
    .operands = "JOB --serial N -o IMAGE",
    .summary = "Save what a unit held before it was burned",
    .help = "Example:\n"
            "  inkbench jig backup wave.job.json --serial 17 -o unit-17.bin\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
