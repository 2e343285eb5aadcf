/* A control for each key of a job. */
#pragma once

#include <adwaita.h>

#include "otp/jig/job/job.h"

typedef struct InkJobForm InkJobForm;

/* Fills the grid from a job's document. `changed` is called with `data` at each change. */
InkJobForm *ink_job_form_new(GtkGrid *grid, json_object *document, const InkMemory *memory,
                             GCallback changed, gpointer data);

/* Writes what the controls hold into the document, and hides those that do not apply. */
gboolean ink_job_form_read(InkJobForm *form, json_object *document, GError **error);
