/* Another program, run with no shell, for which no wait is without its bound. */
#pragma once

#include <gio/gio.h>

typedef struct InkChild InkChild;

/* The words of a command: itself if it names a program, or else split as a shell would. */
char **ink_child_words(const char *command, GError **error);

/* `role` starts each message, as in "the meter". `settings` are more NAME=VALUE for its
 * environment. One that converses has its input open, and its errors among its output. */
InkChild *ink_child_start(const char *role, const char *const *argv, const char *const *settings,
                          gboolean converses, GError **error);

/* Ends it, and whatever it started, if it has not ended by itself. */
void ink_child_free(InkChild *child);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkChild, ink_child_free)

/* Waits for it to end well, and returns all that it printed. */
char *ink_child_finish(InkChild *child, double limit_s, GCancellable *cancellable, GError **error);

/* Waits for the first of `marks` to be printed, and returns its index or -1. What was printed up to
 * the mark's end is taken out, and put in `before` unless that is NULL. */
int ink_child_expect(InkChild *child, const char *const *marks, char **before, double limit_s,
                     GCancellable *cancellable, GError **error);

void ink_child_type(InkChild *child, const char *text);

/* The end of what a program printed, made fit to quote in a message. */
char *ink_child_quote(const char *printed);
