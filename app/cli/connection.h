/* What the commands that talk to a panel share: port options, the trace, progress and Ctrl-C. */
#pragma once

#include "app/cli/cli.h"
#include "app/virtual/port.h"

typedef struct {
    char *port_name;
    char *trace_path;
    gboolean log;
    InkPortOptions options;

    const InkChip *chip;
    GString *trace;
    gboolean trace_is_begun; /* the file holds what came before `trace` */
    gint64 progress_us;      /* when the line of progress was drawn; 0 if there is none */
    InkPort *port;
    InkSession *session;
    GCancellable *cancellable;
} CliConnection;

#define CLI_PORT_OPTIONS(options)                                                                  \
    CLI_INTEGER("baud", &(options).baud, "RATE",                                                   \
                "1000000, 921600, 500000 or 115200 (default: the fastest that works)"),            \
        CLI_FLAG("three-wire", &(options).session.three_wire,                                      \
                 "The panel is strapped for 9-bit SPI"),                                           \
        CLI_FLAG("any-revision", &(options).session.any_revision,                                  \
                 "Accept a compatible chip that identifies as another"),                           \
        CLI_FLAG("real-time", &(options).real_time,                                                \
                 "Have a virtual panel take as long as a real one")

/* --port and its companions, to be given to cli_parse. */
GOptionGroup *cli_connection_options(CliConnection *connection);

gboolean cli_connect(CliConnection *connection, const InkProfile *profile, GError **error);

/* The panel of a project, or else of --chip or --panel; and a connection to it. */
InkProfile *cli_target(const char *project, const char *chip, const char *panel, GError **error);
gboolean cli_connect_to(CliConnection *connection, const char *project, const char *chip,
                        const char *panel, GError **error);

#define CLI_TARGET_OPTIONS(chip, panel)                                                            \
    CLI_TEXT("chip", 0, &(chip), "CHIP", cli_chip_help("Instead of a project: ")),                 \
        CLI_TEXT("panel", 0, &(panel), "ID", "Instead of a project: the panel")

/* Brings the trace's file up to date, if there is one. */
gboolean cli_flush_trace(CliConnection *connection, GError **error);

/* Leaves the panel safe, and writes the trace whether or not the work went well. Keeps an error
 * that is already set. Returns whether there is none. */
gboolean cli_disconnect(CliConnection *connection, GError **error);

void cli_connection_clear(CliConnection *connection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliConnection, cli_connection_clear)

/* Takes the line of progress off the terminal, before something else is printed. */
void cli_clear_progress(CliConnection *connection);

/* Cancelled by Ctrl-C, SIGTERM or SIGHUP, which from the first call no longer end the process. */
GCancellable *cli_interruption(void);
