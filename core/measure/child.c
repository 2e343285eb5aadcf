#include "core/measure/child.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define POLL_MS 20
#define MAX_OUTPUT 65536
#define QUOTED_BYTES 200

struct InkChild {
    char *name;
    GPid pid; /* 0 once it has ended */
    int status;
    int input;
    int pipes[2]; /* its output and its errors; -1 once closed */
    GString *printed[2];
};

char **ink_child_words(const char *command, GError **error)
{
    g_autofree char *whole = g_find_program_in_path(command);
    char **words = NULL;

    if (whole)
        return g_strdupv((char *[]){whole, NULL});
    if (g_shell_parse_argv(command, NULL, &words, NULL)) {
        whole = g_find_program_in_path(words[0]);
        if (whole)
            return words;
        g_strfreev(words);
    }
    ink_fail(error, INK_ERROR_INPUT,
             "\"%s\" is not a program that can be run; check its path, and that it is executable",
             command);
    return NULL;
}

/* A group of its own lets a hung script be ended with its children. Our signal mask and our
 * indifference to SIGPIPE are not for it. */
static void set_up_child(gpointer unused G_GNUC_UNUSED)
{
    sigset_t none;

    setpgid(0, 0);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    (void)signal(SIGPIPE, SIG_DFL);
}

InkChild *ink_child_start(const char *role, const char *const *argv, const char *const *settings,
                          gboolean converses, GError **error)
{
    g_autoptr(InkChild) child = g_new(InkChild, 1);
    g_auto(GStrv) environment = g_get_environ();
    g_autoptr(GError) failure = NULL;
    int ends[2] = {-1, -1};

    *child = (InkChild){g_strdup_printf("%s (%s)", role, argv[0]), 0, 0, -1, {-1, -1},
                        {g_string_new(NULL), g_string_new(NULL)}};
    for (; settings && *settings; settings++) {
        g_auto(GStrv) pair = g_strsplit(*settings, "=", 2);
        environment = g_environ_setenv(environment, pair[0], pair[1], TRUE);
    }
    /* A socket, since writing to a pipe whose reader has died would end us too. */
    if (converses && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        ink_fail(error, INK_ERROR_ADAPTER, "%s cannot be started: %s", child->name,
                 g_strerror(errno));
        return NULL;
    }
    child->input = ends[0];
    g_spawn_async_with_pipes_and_fds(
        NULL, argv, (const char *const *)environment,
        G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_CLOEXEC_PIPES, set_up_child, NULL,
        ends[1], -1, -1, NULL, NULL, 0, &child->pid, NULL, &child->pipes[0], &child->pipes[1],
        &failure);
    if (converses)
        close(ends[1]);
    if (!failure)
        return g_steal_pointer(&child);
    ink_fail(error, INK_ERROR_ADAPTER, "%s cannot be started: %s", child->name, failure->message);
    return NULL;
}

void ink_child_free(InkChild *child)
{
    if (!child)
        return;
    if (child->pid > 0) {
        kill(-child->pid, SIGKILL);
        waitpid(child->pid, NULL, 0);
    }
    if (child->input >= 0)
        close(child->input);
    for (guint i = 0; i < 2; i++) {
        if (child->pipes[i] >= 0)
            close(child->pipes[i]);
        g_string_free(child->printed[i], TRUE);
    }
    g_free(child->name);
    g_free(child);
}

char *ink_child_quote(const char *printed)
{
    g_autofree char *valid =
        g_utf8_make_valid(printed + strlen(printed) - MIN(strlen(printed), QUOTED_BYTES), -1);

    return g_strstrip(ink_text_one_line(valid));
}

static gboolean fail(const InkChild *child, const char *what, GError **error)
{
    g_autofree char *said = ink_child_quote(child->printed[child->printed[1]->len > 0]->str);

    return ink_fail(error, INK_ERROR_ADAPTER, "%s %s%s%s%s", child->name, what,
                    *said ? "; it said \"" : "", said, *said ? "\"" : "");
}

/* Returns whether there was anything to take. */
static gboolean take_output(InkChild *child, int wait_ms)
{
    gboolean is_open = child->pipes[0] >= 0 || child->pipes[1] >= 0;
    struct pollfd ends[] = {{child->pipes[0], POLLIN, 0}, {child->pipes[1], POLLIN, 0}};

    if (poll(ends, G_N_ELEMENTS(ends), is_open ? wait_ms : MIN(wait_ms, 1)) <= 0)
        return FALSE;
    for (guint i = 0; i < 2; i++) {
        char bytes[1024];
        GString *printed = child->printed[child->input >= 0 ? 0 : i];
        ssize_t count = ends[i].revents ? read(child->pipes[i], bytes, sizeof bytes) : -1;
        for (ssize_t n = 0; n < count; n++)
            g_string_append_c(printed, bytes[n] ? bytes[n] : '?');
        if (count == 0) {
            close(child->pipes[i]);
            child->pipes[i] = -1;
        }
    }
    if (child->printed[1]->len > MAX_OUTPUT)
        g_string_erase(child->printed[1], 0, MAX_OUTPUT / 2);
    return TRUE;
}

/* One step of a wait. `is_over` says that it has ended, and all that it printed has been taken. */
static gboolean attend(InkChild *child, gint64 began_us, double limit_s, gboolean *is_over,
                       GCancellable *cancellable, GError **error)
{
    if (child->pid > 0 && waitpid(child->pid, &child->status, WNOHANG) != 0)
        child->pid = 0;
    *is_over = !take_output(child, child->pid > 0 ? POLL_MS : 0) && child->pid == 0;
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return FALSE;
    if (child->printed[0]->len > MAX_OUTPUT)
        return fail(child, "prints without end", error);
    if (*is_over || (double)(g_get_monotonic_time() - began_us) < limit_s * G_USEC_PER_SEC)
        return TRUE;

    g_autofree char *what = g_strdup_printf("timed out: it gave no answer in %s s, and was stopped",
                                            ink_text_number(limit_s, 1).text);
    return fail(child, what, error);
}

char *ink_child_finish(InkChild *child, double limit_s, GCancellable *cancellable, GError **error)
{
    gint64 began_us = g_get_monotonic_time();

    for (gboolean is_over = FALSE; !is_over;)
        if (!attend(child, began_us, limit_s, &is_over, cancellable, error))
            return NULL;
    if (child->status == 0)
        return g_strdup(child->printed[0]->str);

    g_autofree char *what =
        WIFEXITED(child->status)
            ? g_strdup_printf("failed with status %d", WEXITSTATUS(child->status))
            : g_strdup_printf("was ended by signal %d", WTERMSIG(child->status));
    fail(child, what, error);
    return NULL;
}

int ink_child_expect(InkChild *child, const char *const *marks, char **before, double limit_s,
                     GCancellable *cancellable, GError **error)
{
    gint64 began_us = g_get_monotonic_time();
    GString *printed = child->printed[0];

    for (gboolean is_over = FALSE; !is_over;) {
        const char *first = NULL;
        int found = -1;
        for (int i = 0; marks[i]; i++) {
            const char *at = strstr(printed->str, marks[i]);
            if (at && (!first || at < first)) {
                first = at;
                found = i;
            }
        }
        if (first) {
            gsize length = (gsize)(first - printed->str) + strlen(marks[found]);
            if (before)
                *before = g_strndup(printed->str, length);
            g_string_erase(printed, 0, (gssize)length);
            return found;
        }
        if (!attend(child, began_us, limit_s, &is_over, cancellable, error))
            return -1;
    }
    fail(child, "ended without a reading", error);
    return -1;
}

void ink_child_type(InkChild *child, const char *text)
{
    /* If it has gone, the next wait says so. */
    (void)send(child->input, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT);
}
