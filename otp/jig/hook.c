#include "otp/jig/hook.h"

#include <glib-unix.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/error.h"

#define LIMIT_SECONDS 30
#define POLL_US 2000

gboolean ink_hook_check(char *const *program, GError **error)
{
    g_autofree char *found = g_find_program_in_path(program[0]);

    return found ||
           ink_fail(error, INK_ERROR_INPUT,
                    "the program for each unit, %s, is not there or may not be run", program[0]);
}

/* Ctrl-C lets a unit end, and so must spare its program. */
static void set_apart(gpointer unused G_GNUC_UNUSED)
{
    sigset_t none;

    setsid();
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPIPE, SIG_DFL);
}

/* The line waits in the pipe before the program starts, so one that reads nothing does no harm. */
static gboolean start(char *const *program, const char *line, GPid *pid, GError **error)
{
    g_autofree char *input = g_strconcat(line, "\n", NULL);
    int ends[2];

    if (!g_unix_open_pipe(ends, FD_CLOEXEC, error))
        return FALSE;

    gboolean has_input = g_unix_set_fd_nonblocking(ends[1], TRUE, NULL) &&
                         write(ends[1], input, strlen(input)) == (ssize_t)strlen(input);
    close(ends[1]);

    gboolean has_started =
        has_input
            ? g_spawn_async_with_fds(NULL, (char **)program, NULL,
                                     G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, set_apart,
                                     NULL, pid, ends[0], STDERR_FILENO, STDERR_FILENO, error)
            : ink_fail(error, INK_ERROR_FILE, "its line is too long");
    close(ends[0]);
    return has_started;
}

gboolean ink_hook_run(char *const *program, const char *line, GError **error)
{
    gint64 deadline = g_get_monotonic_time() + LIMIT_SECONDS * G_TIME_SPAN_SECOND;
    g_autoptr(GError) cause = NULL;
    GPid pid = 0;
    int status = 0;

    if (!start(program, line, &pid, &cause))
        return ink_fail(error, INK_ERROR_FILE, "%s could not be run: %s", program[0],
                        cause->message);
    while (waitpid(pid, &status, WNOHANG) == 0) {
        if (g_get_monotonic_time() > deadline) {
            kill(-pid, SIGKILL);
            waitpid(pid, NULL, 0);
            return ink_fail(error, INK_ERROR_FILE, "%s took more than %d s, and was ended",
                            program[0], LIMIT_SECONDS);
        }
        g_usleep(POLL_US);
    }
    if (WIFSIGNALED(status))
        return ink_fail(error, INK_ERROR_FILE, "%s died of signal %d", program[0],
                        WTERMSIG(status));
    return WEXITSTATUS(status) == 0 || ink_fail(error, INK_ERROR_FILE, "%s ended with status %d",
                                                program[0], WEXITSTATUS(status));
}
