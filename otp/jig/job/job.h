/* A jig's job file. data/schemas/job.schema.json and docs/jig.md describe it. */
#pragma once

#include "otp/image/image.h"
#include "otp/jig/job/user-id.h"

#define INK_JOB_FORMAT "inkbench-job"
#define INK_JOB_VERSION 1
#define INK_JOB_SUFFIX ".job.json"

typedef enum { INK_VCOM_PROJECT, INK_VCOM_FIXED, INK_VCOM_MEASURED, INK_VCOM_LABEL } InkVcomSource;

/* Once it is prepared nothing changes it, so fixtures share it freely. */
typedef struct {
    char *path;
    char *name;
    char *project_path; /* like the next, with the job's folder in front */
    char *ledger_path;
    char *image_sha256;
    char *mode; /* or NULL */
    char *block_names;
    InkIdTemplate user_id;
    gint64 first_serial;
    gint64 last_serial;
    InkVcomSource vcom_source;
    double min_volts; /* for a fixed VCOM, both are that */
    double max_volts;
    GByteArray *batch_id; /* what the panel's own user ID starts with; or NULL */
    GByteArray *batch_version;
    gboolean test_refresh;

    InkRecipe recipe;    /* without a unit's ID and VCOM; its blocks are set by ink_job_prepare */
    InkProject *project; /* NULL until then */
} InkJob;

/* These read the job alone, which is enough to find its ledger. */
InkJob *ink_job_from_text(const char *text, const char *path, GError **error);
InkJob *ink_job_load(const char *path, GPtrArray *notes, GError **error);
void ink_job_free(InkJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkJob, ink_job_free)

/* Loads the project, and refuses one that is not the pinned one or that may not be burned. */
gboolean ink_job_prepare(InkJob *job, GPtrArray *notes, GError **error);

gboolean ink_job_looks_like(const char *text);

/* The text of a job at `path` that burns all of a project, and a user ID. `mode` may be NULL. */
char *ink_job_draft(const char *path, const char *project_path, const char *mode, GPtrArray *notes,
                    GError **error);

/* Reads a VCOM as a label has it: "-1.52", "1,52 V" or "VCOM=-1.52V". It must be within the limits.
 */
gboolean ink_job_read_label(const InkJob *job, const char *text, double *volts, GError **error);

/* Refuses a VCOM beyond the job's limits, and moves it to the nearest that the chip can make. */
gboolean ink_job_fit_vcom(const InkJob *job, double *volts, GError **error);
