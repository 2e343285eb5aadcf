/* The Tune page. */
#pragma once

#include "app/gui/widgets/view-base.h"
#include "core/measure/run.h"

G_DECLARE_FINAL_TYPE(InkTunePage, ink_tune_page, INK, TUNE_PAGE, InkView)

/* For job.c, on the main thread. A NULL text, or NULL trials, leaves that part as it is. */
void ink_tune_page_show(InkTunePage *self, const char *progress, const char *more_text,
                        const InkTrial *another);
void ink_tune_page_plot(InkTunePage *self, const GArray *trials, InkRunKind kind,
                        const char *x_label, gboolean joined);
void ink_tune_page_clear(InkTunePage *self);
