/* A job as a JSON document, for whoever makes or changes one. ink_job_from_text judges it. */
#pragma once

#include "otp/jig/job/job.h"

/* A job at `path` that burns a project as the recipe says. With no blocks in that, it burns all the
 * project has, and a user ID. Its ledger is the one that the project's jobs share. */
json_object *ink_job_draft(const char *path, const char *project_path, const InkRecipe *recipe,
                           GPtrArray *notes, GError **error);

/* Has the drafts that this computer makes of the same project take this job's ledger. */
void ink_job_note_ledger(const InkJob *job);

json_object *ink_job_document(const InkJob *job);

/* `place` is a URI, or a path as the user gave it. Another ledger has another identity. */
void ink_job_set_ledger(json_object *document, const char *path, const char *place);

/* The parts of the ID that a draft has. */
json_object *ink_job_drafted_id(void);

char *ink_job_document_text(json_object *document);

/* What a prepared job does to each panel, and its guards, in sentences with no full stops. The
 * first few say what is burned. */
#define INK_SUMMARY_ESSENTIALS 2
GPtrArray *ink_job_summary(const InkJob *job);
