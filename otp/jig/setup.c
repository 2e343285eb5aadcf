#include "otp/jig/setup.h"

#include <string.h>
#include <unistd.h>

#include "core/base/error.h"
#include "core/edit/diff.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"
#include "otp/jig/job/draft.h"

static GBytes *bytes_of(json_object *document)
{
    char *text = ink_job_document_text(document);

    return g_bytes_new_take(text, strlen(text));
}

static void name_ledger(json_object *document, const InkLedger *ledger)
{
    ink_json_add_integer(document, "version", INK_JOB_VERSION);
    ink_json_add_string(document, "ledger_id", ink_ledger_identity(ledger));
}

/* Takes `bytes`, which may be NULL after an error. */
static gboolean write_job(GBytes *bytes, const char *path, GPtrArray *notes, GError **error)
{
    g_autoptr(GBytes) owned = bytes;
    g_autoptr(InkFileLock) lock = owned ? ink_file_lock(path, INK_LOCK_WAIT_MS, error) : NULL;

    return lock && ink_file_write_keeping(path, NULL, owned, notes, error);
}

/* Asked first, so that the ledger is not changed for a job that cannot follow. */
static gboolean can_rewrite(const InkJob *job, GError **error)
{
    return access(job->path, W_OK) == 0 ||
           ink_fail(error, INK_ERROR_FILE, "%s cannot be written; check its permissions",
                    job->path);
}

GBytes *ink_jig_adopt(json_object *document, const char *path, GPtrArray *notes, GError **error)
{
    g_autofree char *text = ink_job_document_text(document);
    g_autoptr(InkJob) job = ink_job_from_text(text, path, error);
    g_autoptr(InkProject) project = job ? ink_project_load(job->project_path, NULL, error) : NULL;
    g_autoptr(InkLedger) ledger =
        project ? ink_ledger_open(job->ledger_path, job->ledger_id,
                                  job->ledger_id ? INK_LEDGER_WORK : INK_LEDGER_ANY, notes, error)
                : NULL;
    if (!ledger)
        return NULL;

    g_autofree char *hash = ink_job_hash(project, job->mode, NULL, NULL);
    if (g_strcmp0(hash, job->image_sha256) == 0 &&
        !ink_ledger_pin(ledger, job, project, (InkPost){0}, NULL, error))
        return NULL;
    if (!job->ledger_id)
        ink_note(notes, "the job's ledger is %s", job->ledger_path);
    ink_job_note_ledger(job);
    name_ledger(document, ledger);
    return bytes_of(document);
}

gboolean ink_jig_save(json_object *document, const char *path, GPtrArray *notes, GError **error)
{
    return write_job(ink_jig_adopt(document, path, notes, error), path, notes, error);
}

InkLedger *ink_jig_open_ledger(const InkJob *job, gboolean is_real, GPtrArray *notes,
                               GError **error)
{
    InkLedger *ledger = ink_ledger_open(job->ledger_path, job->ledger_id,
                                        is_real ? INK_LEDGER_WORK : INK_LEDGER_ANY, notes, error);

    /* If this cannot be written, the first unit cannot either, and says so. */
    if (ledger)
        ink_ledger_pin(ledger, job, job->project, (InkPost){0}, NULL, NULL);
    return ledger;
}

char *ink_jig_next_text(InkLedger *ledger, const InkJob *job, gboolean is_real, GPtrArray *notes,
                        GError **error)
{
    g_auto(InkUnit) unit = INK_UNIT_INIT;

    if (!ink_ledger_next(ledger, job, is_real, &unit, notes, error))
        return NULL;
    if (unit.serial == INK_NO_SERIAL)
        return g_strdup("the job's serials are used up, so it can only take panels that come back");

    g_autofree char *hex = ink_text_packed_hex(unit.user_id, INK_USER_ID_BYTES);
    return g_strdup_printf("the next unit is serial %" G_GINT64_FORMAT ", with %s%s", unit.serial,
                           unit.has_user_id ? "the user ID " : "no user ID",
                           unit.has_user_id ? hex : "");
}

GPtrArray *ink_jig_changes(const InkJob *job, char **hash, GPtrArray *notes, GError **error)
{
    g_autoptr(InkProject) project = ink_project_load(job->project_path, notes, error);

    *hash = project ? ink_job_hash(project, job->mode, NULL, error) : NULL;
    if (!*hash)
        return NULL;
    if (g_str_equal(*hash, job->image_sha256))
        return g_ptr_array_new_with_free_func(g_free);

    g_autoptr(GError) cause = NULL;
    g_autoptr(InkLedger) ledger =
        ink_ledger_open(job->ledger_path, NULL, INK_LEDGER_READ, notes, &cause);
    g_autofree char *text = ledger ? ink_ledger_pinned(ledger, job->image_sha256, &cause) : NULL;
    g_autoptr(InkProject) pinned =
        text ? ink_project_from_text(text, "the pinned project", &cause) : NULL;
    GPtrArray *lines =
        pinned ? ink_diff_projects(pinned, project) : g_ptr_array_new_with_free_func(g_free);
    if (!pinned)
        ink_note(lines, "what has changed cannot be shown, since %s",
                 cause ? cause->message : "the ledger has no copy of the pinned project");
    ink_note(lines, "image: %.16s… -> %.16s…", job->image_sha256, *hash);
    return lines;
}

gboolean ink_jig_pin(const InkJob *job, const char *hash, InkPost post, GPtrArray *notes,
                     GError **error)
{
    g_autoptr(json_object) document = ink_job_document(job);
    g_autofree char *reason = g_strconcat("it was ", job->image_sha256, NULL);

    ink_json_add_string(document, "image_sha256", hash);

    g_autofree char *text = ink_job_document_text(document);
    g_autoptr(InkJob) next = ink_job_from_text(text, job->path, error);
    g_autoptr(InkLedger) ledger =
        next && can_rewrite(job, error) && ink_job_prepare(next, notes, error)
            ? ink_ledger_open(job->ledger_path, job->ledger_id, INK_LEDGER_WORK, notes, error)
            : NULL;
    return ledger && ink_ledger_pin(ledger, next, next->project, post, reason, error) &&
           write_job(bytes_of(document), job->path, notes, error);
}

gboolean ink_jig_recover(const InkJob *job, gint64 next, const char *reason, InkPost post,
                         GPtrArray *notes, GError **error)
{
    g_autoptr(json_object) document = ink_job_document(job);
    g_autoptr(InkLedger) ledger =
        ink_event_check_reason(reason, error) && can_rewrite(job, error)
            ? ink_ledger_open(job->ledger_path, NULL, INK_LEDGER_ANY, notes, error)
            : NULL;

    if (!ledger || !ink_ledger_skip(ledger, job, post, next, reason, error))
        return FALSE;
    if (g_strcmp0(job->ledger_id, ink_ledger_identity(ledger)) == 0)
        return TRUE;
    name_ledger(document, ledger);
    return write_job(bytes_of(document), job->path, notes, error);
}

gboolean ink_jig_move(const InkJob *job, const char *uri, InkPost post, GPtrArray *notes,
                      GError **error)
{
    if (!ink_job_check_place(uri, error) || !can_rewrite(job, error))
        return FALSE;
    if (!ink_job_place_is_server(uri))
        return ink_fail(error, INK_ERROR_INPUT, "a ledger is moved to a postgresql:// URI");
    if (ink_job_place_is_server(job->ledger_path) ||
        !g_file_test(job->ledger_path, G_FILE_TEST_IS_REGULAR))
        return ink_fail(error, INK_ERROR_INPUT,
                        "the job's ledger, %s, is no file that can be moved", job->ledger_path);

    g_autoptr(json_object) document = ink_job_document(job);
    g_autoptr(InkLedger) from =
        ink_ledger_open(job->ledger_path, NULL, INK_LEDGER_ANY, notes, error);
    if (from && job->ledger_id && !g_str_equal(job->ledger_id, ink_ledger_identity(from)))
        return ink_fail(error, INK_ERROR_REFUSED, "%s is not the ledger that the job names, %s",
                        job->ledger_path, job->ledger_id);

    g_autoptr(InkLedger) to =
        from ? ink_ledger_open(uri, NULL, INK_LEDGER_ANY, notes, error) : NULL;
    if (!to || !ink_ledger_move(from, to, post, error))
        return FALSE;
    ink_job_note_ledger(&(InkJob){.project_path = job->project_path, .ledger_path = (char *)uri});
    ink_job_set_ledger(document, job->path, uri);
    name_ledger(document, to);
    return write_job(bytes_of(document), job->path, notes, error);
}
