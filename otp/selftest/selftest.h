/* The bring-up checklist as far as software can take it, and then harmless experiments on what the
 * chip's documents leave open. It never burns, and keeps the panel's rest between refreshes. */
#pragma once

#include "core/panel/session.h"

typedef struct {
    gboolean knows_chip;  /* otherwise the session's is a stand-in, and it is found out */
    gboolean knows_panel; /* and so its size, without which no picture is shown */
    gboolean quick;       /* the checklist alone */
    /* Gets each line of the report as it is made, on the thread that does the work. May be NULL. */
    void (*said)(const char *line, gpointer data);
    gpointer data;
} InkSelftestOptions;

/* Returns the report, which names no port, computer or person, whether the test passed, failed or
 * was cancelled. `error` gets the first failure. */
char *ink_selftest(InkSession *session, const InkSelftestOptions *options,
                   GCancellable *cancellable, GError **error);

/* The report for a port that could not be opened. */
char *ink_selftest_unreachable(const char *port, const GError *cause);

/* "about 25 minutes, most of it the panel's rest of 180 s between refreshes" */
char *ink_selftest_duration_text(const InkProfile *profile, gboolean quick);
