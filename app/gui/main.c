/* inkbench-gui: the command line and the application. */
#include <glib-unix.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "app/gui/files/actions.h"
#include "app/gui/window.h"
#include "config.h"

#define INTERRUPTED 130
#define WIND_DOWN_POLL_MS 50

typedef struct {
    char *port;
    char *example;
    char **files;
    gboolean version;
} Options;

static int on_options(GApplication *application G_GNUC_UNUSED, GVariantDict *unused G_GNUC_UNUSED,
                      const Options *options)
{
    if (options->version)
        return puts("inkbench-gui " INK_VERSION) < 0;
    if (options->files && options->files[1]) {
        fputs("inkbench-gui: a window takes one file\n", stderr);
        return 2;
    }
    return -1;
}

/* The window is not closed, so that its unsaved work is offered back next time. */
static gboolean end_when_safe(gpointer application)
{
    for (const GList *item = gtk_application_get_windows(application); item; item = item->next)
        if (INK_IS_WINDOW(item->data) && !ink_window_wind_down(item->data))
            return G_SOURCE_CONTINUE;
    _exit(INTERRUPTED);
}

static gboolean on_signal(gpointer application)
{
    g_timeout_add(WIND_DOWN_POLL_MS, end_when_safe, application);
    return G_SOURCE_CONTINUE;
}

static void on_activate(GtkApplication *application, const Options *options)
{
    /* Numbers are typed and shown with a point, as they stand in files and datasheets. */
    setlocale(LC_NUMERIC, "C");
    gtk_window_set_default_icon_name(INK_APPLICATION_ID);

    InkWindow *window = ink_window_new(application);
    if (options->port)
        ink_connection_set_port(ink_shell_connection(INK_SHELL(window)), options->port);
    if (options->example)
        ink_files_open_example(INK_SHELL(window), options->example);
    gtk_window_present(GTK_WINDOW(window));
    if (options->files)
        ink_files_open(INK_SHELL(window), options->files[0]);
    if (options->port && ink_document_project(ink_shell_document(INK_SHELL(window))))
        g_action_group_activate_action(G_ACTION_GROUP(window), "read-temperature", NULL);
    ink_window_offer_recovery(window);
}

int main(int argc, char **argv)
{
    g_autoptr(AdwApplication) application =
        adw_application_new(INK_APPLICATION_ID, G_APPLICATION_NON_UNIQUE);
    Options options = {0};
    const GOptionEntry entries[] = {
        {"port", 0, 0, G_OPTION_ARG_FILENAME, &options.port, "Connect to this port", "PORT"},
        {"example", 0, 0, G_OPTION_ARG_STRING, &options.example, "Open the example for this chip",
         "CHIP"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &options.version, "Print the version", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.files, NULL, "[FILE]"},
        {NULL, 0, 0, 0, NULL, NULL, NULL},
    };

    signal(SIGXFSZ, SIG_IGN);
    g_unix_signal_add(SIGINT, on_signal, application);
    g_unix_signal_add(SIGTERM, on_signal, application);
    g_unix_signal_add(SIGHUP, on_signal, application);
    g_set_application_name("Inkbench");
    g_application_set_resource_base_path(G_APPLICATION(application), "/org/inkbench/gui");
    g_application_add_main_option_entries(G_APPLICATION(application), entries);
    g_signal_connect(application, "handle-local-options", G_CALLBACK(on_options), &options);
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), &options);

    int status = g_application_run(G_APPLICATION(application), argc, argv);
    g_free(options.port);
    g_free(options.example);
    g_strfreev(options.files);
    return status;
}
