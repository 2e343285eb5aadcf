/* inkbench: finds the command, runs it, and turns its error into a message and an exit status. */
#include <errno.h>
#include <gio/gio.h>
#include <signal.h>

#include "app/cli/cli.h"
#include "config.h"

extern const CliCommand cli_measure, cli_sweep, cli_tune, cli_qualify;
extern const CliCommand cli_new, cli_import, cli_info, cli_check, cli_export, cli_crc, cli_panels,
    cli_new_panel, cli_upload, cli_ports, cli_identify, cli_temperature, cli_vcom, cli_capture,
    cli_measure_rate, cli_send, cli_edit, cli_band, cli_project, cli_balance, cli_derive,
    cli_convert, cli_estimate, cli_diff, cli_otp_build, cli_otp_show, cli_otp_read, cli_otp_verify,
    cli_otp_burn, cli_otp_restore, cli_jig_new, cli_jig_run, cli_jig_log, cli_jig_settle,
    cli_jig_backup, cli_jig_scrap, cli_jig_overrule, cli_jig_pin, cli_jig_recover, cli_jig_move,
    cli_otp_log, cli_calibrate, cli_selftest;

static const CliCommand *const commands[] = {
    &cli_new,         &cli_import,     &cli_info,      &cli_check,        &cli_export,
    &cli_crc,         &cli_diff,       &cli_edit,      &cli_band,         &cli_project,
    &cli_balance,     &cli_derive,     &cli_convert,   &cli_estimate,     &cli_panels,
    &cli_new_panel,   &cli_upload,     &cli_ports,     &cli_selftest,     &cli_identify,
    &cli_temperature, &cli_vcom,       &cli_capture,   &cli_measure_rate, &cli_measure,
    &cli_sweep,       &cli_tune,       &cli_qualify,   &cli_send,         &cli_calibrate,
    &cli_otp_build,   &cli_otp_show,   &cli_otp_read,  &cli_otp_verify,   &cli_otp_burn,
    &cli_otp_restore, &cli_otp_log,    &cli_jig_new,   &cli_jig_run,      &cli_jig_log,
    &cli_jig_settle,  &cli_jig_backup, &cli_jig_scrap, &cli_jig_overrule, &cli_jig_pin,
    &cli_jig_recover, &cli_jig_move,
};

/* Lists the commands that start with `first`, or all for NULL. */
static void print_usage(FILE *out, const char *first)
{
    fputs("Usage: inkbench COMMAND [OPTION...]\n\n"
          "Edits, checks, exports, uploads and burns e-paper waveforms.\n\nCommands:\n",
          out);
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++)
        if (!first || g_str_has_prefix(commands[i]->name, first))
            fprintf(out, "  %-13s %s\n", commands[i]->name, commands[i]->summary);
    fputs(
        "\n`inkbench COMMAND --help` shows a command's options, with examples.\n\n"
        "Example:\n"
        "  inkbench new --panel mdeo0213b1s -o wave.ink.json\n"
        "  inkbench check wave.ink.json\n"
        "  inkbench upload wave.ink.json --port virtual\n\n"
        "Exit status: 0 done; 1 errors found, or files differ; 2 bad usage or input; 3 adapter or\n"
        "panel fault; 4 refused or declined; 5 a burn failed or its outcome is unknown.\n",
        out);
}

static int status_for(const GError *error)
{
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return CLI_INTERRUPTED;
    if (g_error_matches(error, INK_ERROR, INK_ERROR_ADAPTER) ||
        g_error_matches(error, INK_ERROR, INK_ERROR_PANEL))
        return CLI_FAULT;
    return g_error_matches(error, INK_ERROR, INK_ERROR_REFUSED) ? CLI_REFUSED : CLI_BAD_INPUT;
}

static int run(const CliCommand *command, int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    int status = command->run(command, argc, argv, &error);

    if (status == CLI_FROM_ERROR)
        status = error ? status_for(error) : CLI_DONE;
    if (error)
        cli_say("inkbench: %s", status == CLI_INTERRUPTED
                                    ? "interrupted; the panel has been reset and powered down"
                                    : error->message);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        cli_say("inkbench: cannot write the results: %s", g_strerror(errno));
        return status == CLI_DONE ? CLI_BAD_INPUT : status;
    }
    return status;
}

static gboolean asks_for_help(const char *word)
{
    return g_strcmp0(word, "--help") == 0 || g_strcmp0(word, "-h") == 0 ||
           g_strcmp0(word, "help") == 0;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit must not stop us before a panel is safe. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (argc < 2 || asks_for_help(argv[1])) {
        print_usage(argc < 2 ? stderr : stdout, NULL);
        return argc < 2 ? CLI_BAD_INPUT : CLI_DONE;
    }
    if (g_str_equal(argv[1], "--version")) {
        puts("inkbench " INK_VERSION);
        return CLI_DONE;
    }

    g_autofree char *first = g_strconcat(argv[1], " ", NULL);
    g_autofree char *both = g_strconcat(first, argv[2], NULL);
    gboolean is_family = FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(commands[i]->name, argv[1]))
            return run(commands[i], argc - 1, argv + 1);
        if (g_str_equal(commands[i]->name, both))
            return run(commands[i], argc - 2, argv + 2);
        is_family |= g_str_has_prefix(commands[i]->name, first);
    }
    if (is_family) {
        print_usage(asks_for_help(argv[2]) ? stdout : stderr, first);
        return asks_for_help(argv[2]) ? CLI_DONE : CLI_BAD_INPUT;
    }
    cli_say("inkbench: unknown command \"%s\"; `inkbench --help` lists them", argv[1]);
    return CLI_BAD_INPUT;
}
