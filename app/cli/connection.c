#include "app/cli/connection.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "core/panel/raw.h"
#include "lutformats/io/file.h"

#define PROGRESS_PERIOD_US 100000

static sigset_t interrupts;

/* Cancelling is not safe in a signal handler, so a thread waits for the signals instead. */
static gpointer await_interrupt(gpointer cancellable)
{
    int number = 0;

    sigwait(&interrupts, &number);
    g_cancellable_cancel(cancellable);
    return NULL;
}

GCancellable *cli_interruption(void)
{
    static GCancellable *cancellable;

    if (!cancellable) {
        cancellable = g_cancellable_new();
        sigemptyset(&interrupts);
        sigaddset(&interrupts, SIGINT);
        sigaddset(&interrupts, SIGTERM);
        sigaddset(&interrupts, SIGHUP);
        pthread_sigmask(SIG_BLOCK, &interrupts, NULL);
        g_thread_unref(g_thread_new("interrupts", await_interrupt, cancellable));
    }
    return cancellable;
}

GOptionGroup *cli_connection_options(CliConnection *connection)
{
    GOptionGroup *group = g_option_group_new(NULL, NULL, NULL, NULL, NULL);
    const GOptionEntry entries[] = {
        CLI_TEXT("port", 0, &connection->port_name, "PORT",
                 "A device, usb:SERIAL, virtual, virtual-factory or virtual:FILE"),
        CLI_PORT_OPTIONS(connection->options),
        CLI_TEXT("trace", 0, &connection->trace_path, "FILE",
                 "Write all that is sent as a listing"),
        CLI_FLAG("log", &connection->log, "Show what is sent, decoded, on standard error"),
        CLI_END,
    };

    g_option_group_add_entries(group, entries);
    return group;
}

void cli_clear_progress(CliConnection *connection)
{
    if (connection->progress_us != 0)
        fputs("\r\033[K", stderr);
    connection->progress_us = 0;
}

static void on_trace(const char *line, gpointer data)
{
    CliConnection *connection = data;

    if (connection->trace)
        g_string_append_c(g_string_append(connection->trace, line), '\n');
    if (connection->log) {
        g_autofree char *explained = ink_raw_explain(connection->chip, line);
        cli_clear_progress(connection);
        cli_say("%s", explained);
    }
}

static void on_progress(const InkProgress *progress, gpointer data)
{
    CliConnection *connection = data;
    gint64 now = g_get_monotonic_time();

    if (now - connection->progress_us < PROGRESS_PERIOD_US)
        return;
    connection->progress_us = now;
    fprintf(stderr, "\r\033[K%s", progress->stage);
    if (!isnan(progress->fraction))
        fprintf(stderr, " %.0f%%", progress->fraction * 100);
    if (!isnan(progress->seconds_left))
        fprintf(stderr, ", %.0f s left", ceil(progress->seconds_left));
}

/* An earlier trace is replaced, and any other file is kept. */
static gboolean begin_trace(const char *path, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(GBytes) empty = g_bytes_new_static("", 0);
    FILE *old = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "re") : NULL;
    char start[200] = {0};

    if (old) {
        start[fread(start, 1, sizeof start - 1, old)] = '\0';
        (void)fclose(old);
    }
    if (strchr(start, '{') && strstr(start, "\"inkbench-"))
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s is one of Inkbench's own files, and would be lost; give --trace "
                        "another",
                        path);
    return g_str_has_prefix(start, "# panel supply on\n")
               ? ink_file_write(path, "", 0, error)
               : ink_file_write_keeping(path, NULL, empty, notes, error);
}

gboolean cli_connect(CliConnection *connection, const InkProfile *profile, GError **error)
{
    if (!cli_require(connection->port_name, "--port", error))
        return FALSE;
    if (connection->trace_path) {
        /* A trace that cannot be written is found out before the panel is touched. */
        if (!begin_trace(connection->trace_path, error))
            return FALSE;
        connection->trace = g_string_new(NULL);
    }
    connection->chip = profile->chip;
    connection->options.session.observer =
        (InkObserver){connection->trace || connection->log ? on_trace : NULL,
                      isatty(STDERR_FILENO) ? on_progress : NULL, connection};
    connection->port = ink_port_open(connection->port_name, profile, &connection->options, error);
    if (!connection->port)
        return FALSE;
    connection->session = ink_port_session(connection->port);
    connection->cancellable = cli_interruption();
    return TRUE;
}

InkProfile *cli_target(const char *path, const char *chip, const char *panel, GError **error)
{
    if (!path == !(chip || panel)) {
        ink_fail(error, INK_ERROR_INPUT, "give either a project, or --chip or --panel");
        return NULL;
    }

    g_autoptr(InkProject) project = path ? cli_load(path, error) : NULL;
    return project ? ink_profile_ref(ink_project_profile(project))
                   : cli_profile(chip, panel, error);
}

gboolean cli_connect_to(CliConnection *connection, const char *path, const char *chip,
                        const char *panel, GError **error)
{
    g_autoptr(InkProfile) profile = cli_target(path, chip, panel, error);

    return profile && cli_connect(connection, profile, error);
}

gboolean cli_flush_trace(CliConnection *connection, GError **error)
{
    if (!connection->trace)
        return TRUE;

    FILE *file = fopen(connection->trace_path, "ae");
    gboolean is_written = file && fputs(connection->trace->str, file) >= 0;
    connection->trace_is_begun = TRUE;
    g_string_truncate(connection->trace, 0);
    return (file && fclose(file) == 0 && is_written) ||
           ink_fail(error, INK_ERROR_FILE, "cannot write %s: %s", connection->trace_path,
                    g_strerror(errno));
}

gboolean cli_disconnect(CliConnection *connection, GError **error)
{
    if (connection->port) {
        ink_session_power_down(connection->session);
        ink_port_check(connection->port, *error ? NULL : error);
        g_clear_pointer(&connection->port, ink_port_close);
        connection->session = NULL;
    }
    cli_clear_progress(connection);
    if (connection->trace_is_begun)
        cli_flush_trace(connection, *error ? NULL : error);

    g_autoptr(GString) trace = g_steal_pointer(&connection->trace);
    if (trace && !connection->trace_is_begun) {
        ink_file_write(connection->trace_path, trace->str, trace->len, *error ? NULL : error);
    }
    return !*error;
}

void cli_connection_clear(CliConnection *connection)
{
    g_autoptr(GError) ignored = NULL;

    cli_disconnect(connection, &ignored);
    g_free(connection->port_name);
    g_free(connection->trace_path);
}
