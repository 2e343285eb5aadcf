#include "app/cli/prompt.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "app/cli/connection.h"
#include "otp/burn/burn.h"

#define POLL_MS 100
#define LONGEST_LINE 1000

char *cli_read_line(gboolean (*give_up)(gpointer data), gpointer data)
{
    g_autoptr(GString) line = g_string_new(NULL);

    while (!g_cancellable_is_cancelled(cli_interruption()) && !(give_up && give_up(data))) {
        struct pollfd input = {STDIN_FILENO, POLLIN, 0};
        char byte = 0;
        if (poll(&input, 1, POLL_MS) <= 0)
            continue;

        ssize_t count = read(STDIN_FILENO, &byte, 1);
        if (count < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (count <= 0 && line->len == 0)
            break;
        if (count <= 0 || byte == '\n')
            return g_strstrip(g_string_free(g_steal_pointer(&line), FALSE));
        /* A NUL would cut a scan short, and what was left might pass for another. */
        if (line->len < LONGEST_LINE)
            g_string_append_len(line, byte ? &byte : "\uFFFD", byte ? 1 : -1);
        if (g_str_equal(line->str, "\uFEFF"))
            g_string_truncate(line, 0);
    }
    return NULL;
}

char *cli_ask_word(const InkMemory *memory, gboolean yes)
{
    g_autofree char *caution = ink_plan_caution(memory);

    cli_say("%s", caution);
    if (yes)
        return g_strdup(INK_BURN_WORD);
    fputs("Type " INK_BURN_WORD " to go on: ", stderr);

    char *word = cli_read_line(NULL, NULL);
    if (!word || !isatty(STDIN_FILENO))
        fputc('\n', stderr);
    return word;
}
