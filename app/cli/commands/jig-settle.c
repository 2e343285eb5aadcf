#include "app/cli/connection.h"
#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_auto(CliConnection) connection = {.options.session.dry_run = TRUE};
    g_auto(InkUnit) unit = INK_UNIT_INIT;
    g_autofree char *serial_text = NULL;
    gint64 serial = INK_NO_SERIAL;
    const GOptionEntry entries[] = {
        CLI_TEXT("serial", 0, &serial_text, "N", "The unit, if the panel has no user ID to say so"),
        CLI_POST_OPTIONS(job),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);

    if (operands && cli_whole_number(serial_text, "--serial", 0, G_MAXINT64, &serial, error) &&
        cli_job_prepare(&job, operands[0], !ink_port_is_transient(connection.port_name), error) &&
        cli_connect(&connection, ink_project_profile(job.job->project), error))
        ink_jig_settle(
            &(InkJig){job.job, job.ledger, cli_job_post(&job), NULL, ink_port_is_transient},
            connection.session, serial, &unit, error);
    if (!cli_disconnect(&connection, error))
        return CLI_FROM_ERROR;

    g_autofree char *text = ink_unit_text(&unit);
    printf("%s  %s\n", ink_unit_verdict(&unit), text);
    return cli_unit_status(&unit);
}

const CliCommand cli_jig_settle = {
    .name = "jig settle",
    .operands = "JOB --port PORT",
    .summary = "Read an interrupted unit, and record what became of it",
    .help = "Nothing is burned. The exit status is 0 if the unit turns out good, and 5 if not.\n"
            "\n"
            "Example:\n"
            "  inkbench jig settle wave.job.json --port /dev/ttyACM0 --serial 17\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
