#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_autofree char *hash = NULL;
    gboolean yes = FALSE;
    const GOptionEntry entries[] = {
        CLI_FLAG("yes", &yes, "Pin the project as it is now"),
        CLI_POST_OPTIONS(job),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(GPtrArray) changes = operands && cli_job_load(&job, operands[0], error)
                                       ? ink_jig_changes(job.job, &hash, notes, error)
                                       : NULL;

    if (!changes)
        return CLI_FROM_ERROR;
    for (guint i = 0; i < changes->len; i++)
        puts(changes->pdata[i]);
    if (changes->len == 0) {
        puts("The project builds the image that the job pins");
    } else if (!yes) {
        cli_say("If the change is meant, give --yes to pin it");
        return CLI_FOUND;
    } else if (ink_jig_pin(job.job, hash, cli_job_post(&job), notes, error)) {
        printf("Pinned %s\n", hash);
    }
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_pin = {
    .name = "jig pin",
    .operands = "JOB",
    .summary = "Show how a job's project has changed, and pin it again",
    .help = "Without --yes nothing is changed, and the exit status is 1 if the image differs.\n"
            "\n"
            "Example:\n"
            "  inkbench jig pin wave.job.json --yes\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
