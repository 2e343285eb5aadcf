/* A run of the jig: who and where, its totals, and a tile for each fixture. */
#pragma once

#include "app/gui/jig/desk.h"

G_DECLARE_FINAL_TYPE(InkJigRun, ink_jig_run, INK, JIG_RUN, AdwBin)

/* Gives the desk its fields. */
void ink_jig_run_attach(InkJigRun *self, InkJigDesk *desk);

/* With `job` not prepared, no run can start. `is_another` forgets the last run. */
void ink_jig_run_show_job(InkJigRun *self, const InkJob *job, gboolean is_another);

/* Waits for the units that are running. */
void ink_jig_run_stop(InkJigRun *self);
