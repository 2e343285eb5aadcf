/* Work on the panel. It runs off the main thread, on a copy of the project. */
#pragma once

#include "app/gui/widgets/shell.h"
#include "core/panel/capture.h"
#include "core/panel/upload.h"

typedef struct {
    InkShell *shell;
    InkProject *project;
    guint band;
    InkWaveform *waveform; /* the band's, less its muted groups */
    InkUploadOptions options;
    char *path; /* of an image or a listing */
    InkSweep sweep;

    double reading;
    cairo_surface_t *picture;
    InkProject *result;
} InkPanelTask;

/* For the selected band, as the Panel page would have it shown. */
InkPanelTask *ink_panel_task_new(InkShell *shell);
void ink_panel_task_free(gpointer data);

/* Takes the task. If the panel is busy, it says so and does nothing. */
void ink_panel_task_start(InkPanelTask *task, const InkErrand *errand);

/* For the main thread. */
InkPanelState *ink_panel_task_state(const InkPanelTask *task);
