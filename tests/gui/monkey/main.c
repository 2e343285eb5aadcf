/* Rounds of the monkey: each a new window, with a jig running, and a spell on every page. It fails
 * on a crash, on any warning, and if a project that was edited cannot be opened again.
 *
 * INKBENCH_MONKEY_SEED and INKBENCH_MONKEY_ROUNDS choose the run. */
#include <glib/gstdio.h>
#include <stdio.h>
#include <unistd.h>

#include "app/gui/files/actions.h"
#include "app/gui/jig/page.h"
#include "app/gui/window.h"
#include "lutformats/project/project-file.h"
#include "tests/gui/monkey/monkey.h"

#define STEPS_A_PAGE 16
#define POLL_MS 20

static guint from_environment(const char *name, guint otherwise)
{
    g_autoptr(GError) error = NULL;
    guint64 value = otherwise;

    if (g_getenv(name) &&
        !g_ascii_string_to_unsigned(g_getenv(name), 10, 0, G_MAXUINT32, &value, &error))
        g_error("%s: %s", name, error->message);
    return (guint)value;
}

static void enter_new_folder(const char *top, guint seed, guint window)
{
    g_autofree char *folder = g_strdup_printf("%s/%u-%u", top, seed, window);
    g_autoptr(GDir) examples = g_dir_open(g_getenv("INKBENCH_EXAMPLES"), 0, NULL);

    g_assert_no_errno(g_mkdir(folder, 0700));
    g_assert_no_errno(g_chdir(folder));
    for (const char *name; (name = g_dir_read_name(examples));) {
        g_autofree char *path = g_build_filename(g_getenv("INKBENCH_EXAMPLES"), name, NULL);
        g_autofree char *text = NULL;
        g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
        g_assert_true(g_file_set_contents_full(name, text, -1, 0, 0600, NULL));
    }
}

static gpointer find(GtkWidget *widget, GType type, const char *id)
{
    GtkWidget *found = NULL;

    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type) &&
        (!id || g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0))
        return widget;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find(child, type, id);
    return found;
}

static GtkWidget *of_jig(GtkWindow *window, const char *id)
{
    return find(find(GTK_WIDGET(window), ink_jig_page_get_type(), NULL), GTK_TYPE_WIDGET, id);
}

static void start_jig(GtkWindow *window, const char *chip)
{
    g_autofree char *job = g_strconcat(chip, ".job.json", NULL);

    ink_files_open(INK_SHELL(window), job);
    while (!gtk_widget_get_mapped(of_jig(window, "run")))
        hands_rest(POLL_MS);
    gtk_editable_set_text(GTK_EDITABLE(of_jig(window, "ports")), "virtual virtual");
    g_signal_emit_by_name(of_jig(window, "run"), "clicked");
    while (antics_front(window) == window)
        hands_rest(POLL_MS);

    GtkWidget *word = find(GTK_WIDGET(antics_front(window)), GTK_TYPE_ENTRY, NULL);
    gtk_editable_set_text(GTK_EDITABLE(word), "BURN");
    g_signal_emit_by_name(gtk_window_get_default_widget(antics_front(window)), "clicked");
    g_assert_true(gtk_widget_get_sensitive(of_jig(window, "order")));
}

static void close_dialogs(GtkWindow *window)
{
    for (GtkWindow *front; (front = antics_front(window)) != window; hands_rest(POLL_MS))
        gtk_window_close(front);
}

static void check_project(InkWindow *window)
{
    g_autofree char *text =
        ink_project_to_text(ink_document_project(ink_shell_document(INK_SHELL(window))));
    g_autoptr(GError) error = NULL;
    g_autoptr(InkProject) again = ink_project_from_text(text, "the open project", &error);

    g_assert_no_error(error);
    g_assert_nonnull(again);
}

static gboolean is_open(GtkWindow *window)
{
    return gtk_window_get_application(window) != NULL;
}

static void play_page(GtkWindow *window, const char *page)
{
    printf(" %s\n", page);
    g_signal_emit_by_name(of_jig(window, "order"), "activate");
    ink_window_show_page(INK_WINDOW(window), page);
    hands_rest(POLL_MS);
    for (guint step = 0; step < STEPS_A_PAGE && is_open(window); step++)
        antics_step(window);
    close_dialogs(window);
    if (is_open(window))
        check_project(INK_WINDOW(window));
}

static void play_round(GtkApplication *application, const char *top, guint seed)
{
    static const char *const chips[] = {"ssd1680", "uc8159", "uc8253"};
    static const char *const pages[] = {"jig", "waveform", "temperatures", "panel",
                                        "otp", "tune",     "waveform"};
    const char *chip = chips[seed % G_N_ELEMENTS(chips)];
    g_autoptr(GtkWindow) window = NULL;
    guint n_windows = 0;

    printf("seed %u, %s\n", seed, chip);
    g_random_set_seed(seed);
    for (guint i = 0; i < G_N_ELEMENTS(pages); i++) {
        if (!window || !is_open(window)) {
            enter_new_folder(top, seed, n_windows++);
            g_set_object(&window, GTK_WINDOW(ink_window_new(application)));
            gtk_window_present(window);
            start_jig(window, chip);
        }
        play_page(window, pages[i]);
    }
    while (is_open(window) && !ink_window_wind_down(INK_WINDOW(window)))
        hands_rest(POLL_MS);
    close_dialogs(window);
    gtk_window_destroy(window);
}

/* GTK says these of its own bookkeeping, and carries on: when a dialog opens while a button is
 * held, and when a cursor blinks in a window without the focus. libadwaita 1.7 says the last of the
 * heading of any message dialog. */
static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, gsize n_fields,
                                  gpointer data)
{
    static const char *const harmless[] = {"Broken accounting of active state",
                                           "GtkText - did not receive a focus-out",
                                           "Trying to measure GtkLabel"};
    gsize n_harmless = G_N_ELEMENTS(harmless) - (adw_get_minor_version() >= 7 ? 0 : 1);

    for (gsize i = 0; i < n_fields; i++)
        for (guint k = 0; g_str_equal(fields[i].key, "MESSAGE") && k < n_harmless; k++)
            if (g_str_has_prefix(fields[i].value, harmless[k]))
                return G_LOG_WRITER_HANDLED;
    return g_log_writer_default(level, fields, n_fields, data);
}

int main(int argc, char **argv)
{
    guint seed = from_environment("INKBENCH_MONKEY_SEED", 1);
    guint rounds = from_environment("INKBENCH_MONKEY_ROUNDS", 3);

    if (argc != 2 || !g_path_is_absolute(argv[1]))
        g_error("give the whole path of an empty folder");
    setvbuf(stdout, NULL, _IONBF, 0);
    g_log_set_writer_func(write_log, NULL, NULL);
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);

    g_autoptr(AdwApplication) application = adw_application_new(NULL, G_APPLICATION_NON_UNIQUE);
    g_application_set_resource_base_path(G_APPLICATION(application), "/org/inkbench/gui");
    g_application_register(G_APPLICATION(application), NULL, NULL);
    for (guint round = 0; round < rounds; round++)
        play_round(GTK_APPLICATION(application), argv[1], seed + round);
    /* GTK leaks on paths that only some runs take, so the check at exit is left out. */
    _exit(0);
}
