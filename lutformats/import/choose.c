/* Picks one of a file's candidates, or explains why none can be. */
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/writes.h"
#include "lutformats/import/candidates.h"

#define MAX_LISTED_CHARS 1500
#define MAX_REMARKS 5
#define SHORTEST_LIKELY 28
#define LONGEST_LIKELY 280

static const InkTable *first_member(const InkCandidate *candidate)
{
    return candidate->members->pdata[0];
}

/* "lut_*_fast" is also picked by "fast". */
static gboolean family_is_called(const InkCandidate *candidate, const char *name)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);
    g_autofree char *ending = g_strconcat("*_", lower, NULL);

    return candidate->members->len > 1 &&
           (g_str_equal(candidate->name, lower) || g_str_has_suffix(candidate->name, ending));
}

static const InkCandidate *by_name(const GPtrArray *candidates, const GPtrArray *tables,
                                   const char *name, GError **error)
{
    g_autoptr(GError) cause = NULL;
    const InkTable *table = ink_tables_find(tables, name, &cause);
    const InkCandidate *found = NULL;
    guint count = 0;

    for (guint i = 0; i < candidates->len; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        if (table ? g_ptr_array_find(candidate->members, table, NULL)
                  : (strchr(name, '[') && g_str_equal(candidate->name, name)) ||
                        family_is_called(candidate, name)) {
            found = found ? found : candidate;
            count++;
        }
    }
    if (count == 1)
        return found;
    if (count > 1)
        ink_fail(error, INK_ERROR_INPUT, "%s stands for %u waveforms; choose one, such as %s", name,
                 count, found->name);
    else
        g_propagate_error(error, g_steal_pointer(&cause));
    return NULL;
}

static gboolean same_writes(const GArray *a, const GArray *b)
{
    for (guint i = 0; i < a->len && a->len == b->len; i++) {
        const InkWrite *first = &g_array_index(a, InkWrite, i);
        const InkWrite *second = &g_array_index(b, InkWrite, i);
        if (first->command != second->command || first->data->len != second->data->len ||
            (first->data->len > 0 &&
             memcmp(first->data->data, second->data->data, first->data->len) != 0))
            return FALSE;
    }
    return a->len == b->len;
}

/* How likely it is that the user meant this unsound one. */
static guint likelihood(const InkCandidate *candidate)
{
    if (candidate->writes || first_member(candidate)->is_minor)
        return 0;
    return 1U + (candidate->is_suspect ? 2U : 0U) +
           (candidate->length >= SHORTEST_LIKELY && candidate->length <= LONGEST_LIKELY ? 3U : 0U) +
           (candidate->members->len > 1 ? 4U : 0U);
}

static void refuse_all(const GPtrArray *candidates, const char *source, GError **error)
{
    const InkCandidate *likeliest = NULL;
    guint count = 0;

    for (guint i = 0; i < candidates->len; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        count += likelihood(candidate) > 0;
        if (likelihood(candidate) > (likeliest ? likelihood(likeliest) : 0))
            likeliest = candidate;
    }
    if (!likeliest)
        ink_fail(error, INK_ERROR_INPUT, "%s: no table of bytes was found", source);
    else
        ink_fail(error, INK_ERROR_INPUT, "%s%s", likeliest->fault,
                 count > 1 && !strstr(likeliest->fault, "--table")
                     ? ". No other table is a whole waveform either: --list shows them, and "
                       "--table CMD=NAME "
                       "assigns them to LUTs by hand"
                     : "");
}

static gboolean is_sound(const InkCandidate *candidate)
{
    return candidate->writes && !first_member(candidate)->is_minor;
}

static const InkCandidate *the_only_one(const GPtrArray *candidates, const char *source,
                                        GPtrArray *notes, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const InkCandidate *found = NULL;
    gboolean several = FALSE;
    gboolean has_better = FALSE;
    guint remarks = 0;

    for (guint i = 0; i < candidates->len; i++)
        has_better |=
            is_sound(candidates->pdata[i]) && !ink_candidate_is_fallback(candidates->pdata[i]);
    for (guint i = 0; i < candidates->len; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        if (!is_sound(candidate) || (has_better && ink_candidate_is_fallback(candidate)))
            continue;
        if (found && same_writes(found->writes, candidate->writes) &&
            (first_member(candidate)->is_copy || g_str_equal(found->name, candidate->name)))
            continue;
        several |= found != NULL;
        found = found ? found : candidate;
        if (names->len < MAX_LISTED_CHARS) {
            ink_text_append_item(names, candidate->name);
            g_string_append_printf(
                names, candidate->members->len > 1 ? " (line %u, from %s)" : " (line %u)",
                first_member(candidate)->line, first_member(candidate)->name);
        }
    }
    if (several) {
        ink_fail(error, INK_ERROR_INPUT, "%s holds several waveforms; choose one with --array: %s",
                 source, names->str);
        return NULL;
    }
    if (!found)
        refuse_all(candidates, source, error);
    for (guint i = 0; found && i < candidates->len && remarks < MAX_REMARKS; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        if (likelihood(candidate) >= 6 ||
            (likelihood(candidate) >= 4 && first_member(candidate)->fault)) {
            ink_note(notes, "warning: passed over in favour of %s: %s", found->name,
                     candidate->fault);
            remarks++;
        }
    }
    return found;
}

const InkCandidate *ink_candidates_choose(const GPtrArray *candidates, const GPtrArray *tables,
                                          const char *name, const char *source, GPtrArray *notes,
                                          GError **error)
{
    const InkCandidate *found = name ? by_name(candidates, tables, name, error)
                                     : the_only_one(candidates, source, notes, error);

    if (!found && name)
        g_prefix_error(error, "%s: ", source);
    if (found && !found->writes) {
        ink_fail(error, INK_ERROR_INPUT, "%s", found->fault);
        return NULL;
    }
    return found;
}
