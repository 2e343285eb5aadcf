/* Edits a job, and shows what it will burn as it is typed. */
#pragma once

#include "app/gui/widgets/shell.h"
#include "otp/jig/job/job.h"

G_DECLARE_FINAL_TYPE(InkJobEditor, ink_job_editor, INK, JOB_EDITOR, AdwWindow)

/* Takes the document. Once that has been saved as `path`, the shell opens it. */
void ink_job_editor_show(InkShell *shell, json_object *document, const char *path);
