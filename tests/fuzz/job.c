#include "otp/jig/job/job.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *text = fuzz_text(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = text ? ink_job_from_text(text, "input", &error) : NULL;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(0);
    guint8 user_id[INK_USER_ID_BYTES];

    if (text)
        fuzz_expect_outcome(job, error);
    if (job)
        ink_id_template_fill(&job->user_id, job->last_serial, time, user_id);
    return 0;
}
