/* Python and Rust modules. They differ in little but punctuation. */
#include "core/model/lookup.h"
#include "lutformats/export/lookup-code.h"
#include "lutformats/export/tables.h"
#include "lutformats/export/writers.h"

typedef struct {
    gboolean is_rust;
    const char *comment;
    const char *conjunction;
} Language;

static void write_constant(GString *out, const Language *language, const char *stem,
                           const char *name, const char *type, const char *value)
{
    g_autofree char *upper = g_ascii_strup(stem, -1);

    if (language->is_rust)
        g_string_append_printf(out, "pub const %s_%s: %s = %s;\n", upper, name, type, value);
    else
        g_string_append_printf(out, "%s_%s = %s\n", upper, name, value);
}

static void write_table(GString *out, GString *writes, const Language *language,
                        const InkCodeTable *table)
{
    g_autofree char *upper = g_ascii_strup(table->name, -1);
    g_autofree char *lead = g_strconcat(" ", language->comment, " ", NULL);

    g_string_append_c(out, '\n');
    if (table->comment)
        g_string_append_printf(out, "%s %s\n", language->comment, table->comment);
    if (language->is_rust)
        g_string_append_printf(out, "#[rustfmt::skip]\npub const %s: [u8; %u] = [\n", upper,
                               table->bytes->len);
    else
        g_string_append_printf(out, "%s = bytes([\n", upper);
    ink_code_append_lines(out, table, lead, "");
    g_string_append(out, language->is_rust ? "];\n" : "])\n");

    for (guint i = 0; i < table->writes->len; i++) {
        const InkTableWrite *write = &g_array_index(table->writes, InkTableWrite, i);
        g_string_append_printf(writes, "    (0x%02X, ", write->command);
        if (table->writes->len == 1)
            g_string_append_printf(writes, "%s%s),\n", language->is_rust ? "&" : "", upper);
        else if (language->is_rust)
            g_string_append_printf(writes, "%s.split_at(%u).1.split_at(%u).0),\n", upper,
                                   write->offset, write->length);
        else
            g_string_append_printf(writes, "%s[%u:%u]),\n", upper, write->offset,
                                   write->offset + write->length);
    }
}

static void write_band(GString *out, const Language *language, const InkCodeBand *band)
{
    g_autoptr(GString) writes = g_string_new(language->is_rust ? "&[\n" : "(\n");
    g_autofree char *crc = g_strdup_printf("0x%04X", band->analysis->crc16);

    g_string_append_c(out, '\n');
    ink_code_append_band_comment(out, band, language->comment);
    write_constant(out, language, band->stem, "CRC16", "u16", crc);
    for (guint i = 0; i < band->tables->len; i++)
        write_table(out, writes, language, band->tables->pdata[i]);
    g_string_append(writes, language->is_rust ? "]" : ")");
    g_string_append_c(out, '\n');
    write_constant(out, language, band->stem, "WRITES", "&[(u8, &[u8])]", writes->str);
}

static void write_lookup(const InkExport *job, const Language *language, InkMode mode)
{
    g_autoptr(GArray) cases = ink_lookup_cases(job->project, mode, language->conjunction);
    g_autofree char *stem = ink_lookup_function_stem(job->project, job->prefix, mode);
    g_autofree char *name = g_ascii_strdown(stem, -1);
    GString *out = job->out;

    if (cases->len == 0)
        return;
    g_string_append_printf(
        out, "\n\n%s The index of the band for a temperature in sixteenths of a degree:\n%s %s.\n",
        language->comment, language->comment,
        ink_boundary_text(ink_project_chip(job->project)->boundary));
    if (language->is_rust)
        g_string_append_printf(out, "pub const fn %s_x16(%scelsius_x16: i32) -> Option<usize> {\n",
                               name, cases->len == 1 ? "_" : "");
    else
        g_string_append_printf(out, "def %s_x16(celsius_x16):\n", name);
    for (guint i = 0; i < cases->len; i++) {
        const InkLookupCase *item = &g_array_index(cases, InkLookupCase, i);
        g_autofree char *result =
            item->band < 0 ? g_strdup("None")
                           : g_strdup_printf(language->is_rust ? "Some(%d)" : "%d", item->band);
        if (item->condition)
            g_string_append_printf(out,
                                   language->is_rust ? "    if %s {\n        return %s;\n    }\n"
                                                     : "    if %s:\n        return %s\n",
                                   item->condition, result);
        else
            g_string_append_printf(out, language->is_rust ? "    %s\n}\n" : "    return %s\n",
                                   result);
    }
}

static gboolean write_module(const InkExport *job, const Language *language)
{
    g_autoptr(GPtrArray) bands = ink_code_bands_new(job);
    g_autoptr(GString) index = g_string_new(language->is_rust ? "&[\n" : "(\n");

    ink_code_append_preamble(job, language->comment);
    g_string_append_printf(
        job->out, "%s To load a band, send each of its writes: the command, then the data.\n\n",
        language->comment);
    write_constant(job->out, language, job->prefix, "BUSY_TIMEOUT_MS", "u32",
                   ink_text_number(ink_code_timeout_ms(bands), 0).text);
    for (guint i = 0; i < bands->len; i++) {
        const InkCodeBand *band = bands->pdata[i];
        g_autofree char *upper = g_ascii_strup(band->stem, -1);
        write_band(job->out, language, band);
        g_string_append_printf(index, "    %s_WRITES,\n", upper);
    }
    g_string_append(index, language->is_rust ? "]" : ")");
    g_string_append_c(job->out, '\n');
    write_constant(job->out, language, job->prefix, "BANDS", "&[&[(u8, &[u8])]]", index->str);
    for (InkMode mode = 0; bands->len > 1 && mode < INK_N_MODES; mode++)
        write_lookup(job, language, mode);
    return TRUE;
}

gboolean ink_write_python(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    return write_module(job, &(Language){FALSE, "#", " and "});
}

gboolean ink_write_rust(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    return write_module(job, &(Language){TRUE, "//", " && "});
}
