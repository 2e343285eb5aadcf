/* A run with a meter, from the Tune page. */
#pragma once

#include "app/gui/tune/page.h"

/* Says how long the run will take, and starts it if the user agrees. `run` is copied, and given the
 * document's project and a journal. `report` may be NULL. */
gboolean ink_tune_job_offer(InkTunePage *page, const InkRun *run, double limit_s,
                            const char *report, GError **error);
