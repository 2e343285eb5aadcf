#include "lutformats/import/guards.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/name-match.h"

/* Each macro costs another reading of the file. */
#define MAX_BYTES_READ_AGAIN ((gsize)16 << 20)

static gboolean is_there(const GPtrArray *tables, const InkImportOptions *options)
{
    const char *assigned = options->tables ? strchr(options->tables[0], '=') : NULL;

    if (assigned)
        return ink_tables_find(tables, assigned + 1, NULL) != NULL;
    if (options->array && ink_tables_find(tables, options->array, NULL))
        return TRUE;

    g_autoptr(GPtrArray) candidates =
        ink_candidates_find(tables, options->profile ? options->profile->chip : options->chip);
    if (options->array)
        return ink_candidates_choose(candidates, tables, options->array, "", NULL, NULL) != NULL;
    for (guint i = 0; i < candidates->len; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        /* Any table may be as long as a sibling's by chance. */
        if (ink_candidate_is_fallback(candidate) && !options->chip && !options->profile
                ? ink_name_sounds_like_a_lut(candidate->name)
                : candidate->writes || candidate->is_suspect)
            return TRUE;
    }
    return FALSE;
}

char **ink_guards_define(char *const *defines, const char *name)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();

    for (; defines && *defines; defines++)
        g_strv_builder_add(all, *defines);
    g_strv_builder_add(all, name);
    return g_strv_builder_end(all);
}

char *ink_guards_find(const char *text, const InkSourceOptions *how, const GPtrArray *tables,
                      const InkImportOptions *options, GPtrArray *notes)
{
    gsize length = strlen(text);

    if (length > MAX_BYTES_READ_AGAIN || !strchr(text, '#') || is_there(tables, options))
        return NULL;

    g_autoptr(GPtrArray) guards = ink_source_guards(text, how);
    g_autoptr(GString) openers = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < guards->len && guards->len * length <= MAX_BYTES_READ_AGAIN; i++) {
        g_auto(GStrv) defines = ink_guards_define(how->defines, guards->pdata[i]);
        InkSourceOptions trial = *how;
        trial.defines = defines;

        g_autoptr(GPtrArray) found = ink_source_tables(text, &trial, NULL, NULL);
        if (!found)
            return NULL;
        if (is_there(found, options)) {
            ink_text_append_item(openers, guards->pdata[i]);
            count++;
        }
    }
    if (count == 1)
        ink_note(notes, "the table exists only where %s is defined, so the file was read that way",
                 openers->str);
    else if (count > 1)
        ink_note(notes, "each of these brings a table; choose one with -D: %s", openers->str);
    return count == 1 ? g_strdup(openers->str) : NULL;
}
