/* A jig's job file. data/schemas/job.schema.json and docs/jig.md describe it. */
#pragma once

#include "otp/image/image.h"
#include "otp/jig/job/user-id.h"

#define INK_JOB_FORMAT "inkbench-job"
#define INK_JOB_VERSION 2
#define INK_JOB_SUFFIX ".job.json"

typedef enum { INK_VCOM_PROJECT, INK_VCOM_FIXED, INK_VCOM_MEASURED, INK_VCOM_LABEL } InkVcomSource;

/* Once it is prepared nothing changes it, so fixtures share it freely. */
typedef struct {
    char *path;
    char *text;
    char *name;
    char *project_path; /* like the next, with the job's folder in front */
    char *ledger_path;  /* or a URI */
    char *ledger_id;    /* or NULL, for whichever ledger is there */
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

    gboolean fails_repeats;
    guint stop_after_failures; /* in a row; 0 for never */
    double min_celsius;        /* like the next, infinite for no limit */
    double max_celsius;
    GRegex *label_pattern;   /* or NULL */
    double tolerance_volts;  /* between the label and a measurement; NAN for none */
    GRegex *barcode_pattern; /* NULL for a job that asks for no barcode */
    char **on_unit;          /* a program and its arguments; or NULL */

    InkRecipe recipe;    /* without a unit's ID and VCOM; its blocks are set by ink_job_prepare */
    InkProject *project; /* NULL until then */
    gboolean is_stale;   /* that failed, since the project is no longer the pinned one */
} InkJob;

/* These read the job alone, which is enough to find its ledger. */
InkJob *ink_job_from_text(const char *text, const char *path, GError **error);
InkJob *ink_job_load(const char *path, GPtrArray *notes, GError **error);
void ink_job_free(InkJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkJob, ink_job_free)

/* Loads the project, and refuses one that is not the pinned one or that may not be burned. */
gboolean ink_job_prepare(InkJob *job, GPtrArray *notes, GError **error);

gboolean ink_job_looks_like(const char *text);

/* What a job pins: the SHA-256 of the image that `inkbench otp build` writes. */
char *ink_job_hash(const InkProject *project, const char *mode, GPtrArray *notes, GError **error);

/* Whether a ledger's place is a URI. The check refuses one that has a password, and never quotes
 * it. */
gboolean ink_job_place_is_server(const char *place);
gboolean ink_job_check_place(const char *place, GError **error);

/* Refuses a VCOM beyond the job's limits, and moves it to the nearest that the chip can make. */
gboolean ink_job_fit_vcom(const InkJob *job, double *volts, GError **error);
