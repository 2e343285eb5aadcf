/* First passes and failures over time, and the failures by reason. */
#pragma once

#include <adwaita.h>

#include "otp/jig/report/summary.h"

G_DECLARE_FINAL_TYPE(InkJigChart, ink_jig_chart, INK, JIG_CHART, GtkDrawingArea)

/* Takes the summary. */
void ink_jig_chart_show(InkJigChart *self, InkSummary *summary);
