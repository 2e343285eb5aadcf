/* The self-test, and saving its report. */
#include "otp/selftest/selftest.h"

#include "app/gui/files/saving.h"
#include "app/gui/panel/actions.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "lutformats/project/profiles.h"

#define QUICK "The checklist"
#define WHOLE "The checklist and experiments"

typedef struct {
    InkShell *shell;
    InkSelftestOptions options;
    char *report;
} Test;

static void test_free(gpointer data)
{
    Test *test = data;

    g_free(test->report);
    g_free(test);
}

static void on_path(gpointer shell, const char *path, gpointer report)
{
    g_autoptr(GError) error = NULL;

    if (!ink_files_write(shell, path, report, strlen(report),
                         "Saved the report. It may be attached to an issue as it is", &error))
        ink_show_error(shell, "Could Not Save the Report", error);
}

static void on_save(GtkWindow *dialog, const char *response G_GNUC_UNUSED, InkShell *shell)
{
    ink_choose_file(shell, "Save the Report", "inkbench-selftest.txt", on_path,
                    g_strdup(g_object_get_data(G_OBJECT(dialog), "report")), g_free);
}

static void show_report(InkShell *shell, const char *heading, const char *report)
{
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(shell), heading, NULL));
    GtkWidget *text = g_object_new(GTK_TYPE_LABEL, "label", report, "wrap", TRUE, "xalign", 0.0,
                                   "yalign", 0.0, NULL);

    gtk_widget_add_css_class(text, "monospace");
    adw_message_dialog_set_extra_child(dialog, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", text,
                                                            "hscrollbar-policy", GTK_POLICY_NEVER,
                                                            "width-request", 760,
                                                            "min-content-height", 380, NULL));
    adw_message_dialog_add_responses(dialog, "close", "_Close", "save", "_Save Report…", NULL);
    adw_message_dialog_set_default_response(dialog, "save");
    g_object_set_data_full(G_OBJECT(dialog), "report", g_strdup(report), g_free);
    g_signal_connect_object(dialog, "response::save", G_CALLBACK(on_save), shell, 0);
    gtk_window_present(GTK_WINDOW(dialog));
}

static char *work(const InkErrandContext *context, gpointer data, GError **error)
{
    Test *test = data;
    g_autoptr(InkProfile) profile = ink_profile_ref(ink_session_profile(context->session));

    test->report = ink_selftest(context->session, &test->options, context->cancellable, error);
    /* Finding the chip out changes it, and the connection counts on its own. */
    ink_session_set_profile(context->session, profile);
    return *error ? NULL : g_strdup("The self-test passed");
}

static void done(gpointer data, const GError *error)
{
    Test *test = data;
    const char *heading = error ? "The Self-Test Failed" : "The Self-Test Passed";

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        heading = "The Self-Test Was Stopped";
    if (!test->report && error)
        test->report =
            ink_selftest_unreachable(ink_connection_port(ink_shell_connection(test->shell)), error);
    show_report(test->shell, heading, test->report);
}

static const InkProfile *profile_of(InkShell *shell)
{
    const InkProject *project = ink_document_project(ink_shell_document(shell));

    return project ? ink_project_profile(project) : NULL;
}

static gboolean on_start(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error)
{
    static const InkErrand errand = {work, done, test_free};
    const InkProfile *profile = profile_of(shell);
    Test *test = g_new(Test, 1);

    *test = (Test){.shell = shell,
                   .options = {.knows_chip = profile != NULL,
                               .knows_panel = profile != NULL,
                               .quick = g_str_equal(answers[0], QUICK)}};
    return ink_connection_run(ink_shell_connection(shell), profile ? profile : ink_profile_at(0),
                              &errand, test, error);
}

static void ask(InkShell *shell)
{
    static const char *const choices[] = {QUICK, WHOLE, NULL};
    const InkProfile *profile = profile_of(shell);
    g_autofree char *quick = profile ? ink_selftest_duration_text(profile, TRUE) : NULL;
    g_autofree char *whole = profile ? ink_selftest_duration_text(profile, FALSE) : NULL;
    g_autofree char *times =
        profile ? g_strdup_printf("The checklist takes %s. With the experiments it takes %s.",
                                  quick, whole)
                : g_strdup("The checklist takes under a minute. With the experiments it may take "
                           "half an hour, since some panels must rest between refreshes.");
    g_autofree char *body = g_strconcat(
        "It tries each wire, and a refresh. The experiments hold 0 V, and settle what the chip's "
        "documents leave open. Nothing is burned. ",
        times, NULL);

    ink_form_show(shell, &(InkForm){.heading = "Test the Adapter",
                                    .body = body,
                                    .verb = "_Start",
                                    .submit = on_start,
                                    .fields = {{"Run", QUICK, choices}}});
}

void ink_add_selftest_action(InkShell *shell)
{
    static const InkAction actions[] = {
        {"selftest", ask, INK_NEEDS_IDLE_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
