#include "core/base/error.h"
#include "otp/jig/job/job.h"
#include "otp/jig/job/libpq.h"

gboolean ink_job_place_is_server(const char *place)
{
    return g_str_has_prefix(place, "postgresql://") || g_str_has_prefix(place, "postgres://");
}

gboolean ink_job_check_place(const char *place, GError **error)
{
    gboolean is_server = ink_job_place_is_server(place);

    if (is_server && !ink_pq_load(error))
        return FALSE;

    PQconninfoOption *options = is_server ? ink_pq.conninfoParse(place, NULL) : NULL;
    gboolean is_readable = options != NULL;
    /* A password with a slash in it would be parsed as a port and a database, and then be shown. */
    gboolean has_password = g_regex_match_simple("^[a-z+]+://[^:]*:.*@|password *=", place,
                                                 G_REGEX_RAW | G_REGEX_CASELESS, 0);

    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        has_password |= option->val && g_str_has_suffix(option->keyword, "password");
    g_clear_pointer(&options, ink_pq.conninfoFree);
    if (has_password)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the ledger's URI may not hold a password; put that in ~/.pgpass, or in "
                        "the variable PGPASSWORD");
    if (is_server ? !is_readable
                  : g_regex_match_simple("^[a-z+]+://|^postgres(ql)?:", place,
                                         G_REGEX_RAW | G_REGEX_CASELESS, 0))
        return ink_fail(error, INK_ERROR_INPUT,
                        "a ledger is a path, or a URI such as postgresql://USER@HOST/DATABASE");
    return TRUE;
}
