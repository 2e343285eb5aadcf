/* A header for C99 and C++. */
#include "core/model/lookup.h"
#include "lutformats/export/lookup-code.h"
#include "lutformats/export/tables.h"
#include "lutformats/export/writers.h"

typedef struct {
    const InkExport *job;
    GString *out;
    const char *prefix;
    char *upper;
    const char *storage;
} Header;

static void write_top(const Header *header, const GPtrArray *bands)
{
    GString *out = header->out;

    g_string_append(out, "/*\n");
    ink_code_append_preamble(header->job, " *");
    g_string_append_printf(
        out,
        " *\n"
        " * To load a band, send each of its writes: the command, then the data. A register that "
        "the\n"
        " * project lacks is not here, but for the one that makes the chip run these LUTs. A CRC "
        "is\n"
        " * CRC-16/CCITT-FALSE of the band's binary export.\n"
        "%s */\n"
        "#ifndef %s_WAVEFORMS_H\n#define %s_WAVEFORMS_H\n\n#include <stdint.h>\n\n",
        header->job->progmem
            ? " * All tables, those of pointers too, are in PROGMEM: read them with memcpy_P.\n"
            : "",
        header->upper, header->upper);
    if (header->job->progmem)
        g_string_append(out, "#if defined(__AVR__)\n#include <avr/pgmspace.h>\n"
                             "#elif !defined(PROGMEM)\n#define PROGMEM\n#endif\n\n");
    g_string_append_printf(out,
                           "#if defined(__GNUC__)\n#define %s_UNUSED __attribute__((unused))\n"
                           "#else\n#define %s_UNUSED\n#endif\n\n",
                           header->upper, header->upper);
    g_string_append_printf(out,
                           "#define %s_BAND_COUNT %u\n\n"
                           "/* For the slowest band, with a margin. */\n"
                           "#define %s_BUSY_TIMEOUT_MS %" G_GUINT32_FORMAT "UL\n\n",
                           header->upper, bands->len, header->upper, ink_code_timeout_ms(bands));
    g_string_append_printf(out,
                           "typedef struct {\n    const uint8_t *data;\n    uint16_t size;\n"
                           "    uint8_t command;\n} %s_write_t;\n\n"
                           "typedef struct {\n    const %s_write_t *writes;\n    uint16_t crc16;\n"
                           "    uint8_t write_count;\n} %s_band_t;\n",
                           header->prefix, header->prefix, header->prefix);
}

static void write_table(const Header *header, const InkCodeTable *table)
{
    g_autofree char *upper = g_ascii_strup(table->name, -1);

    g_string_append_c(header->out, '\n');
    if (table->comment)
        g_string_append_printf(header->out, "/* %s */\n", table->comment);
    g_string_append_printf(header->out,
                           "#define %s_SIZE %u\nstatic const uint8_t %s[%s_SIZE]%s = {\n", upper,
                           table->bytes->len, table->name, upper, header->storage);
    ink_code_append_lines(header->out, table, "/* ", " */");
    g_string_append(header->out, "};\n");
}

static void write_band(const Header *header, const InkCodeBand *band)
{
    g_autofree char *upper = g_ascii_strup(band->stem, -1);
    g_autoptr(GString) writes = g_string_new(NULL);
    GString *out = header->out;
    guint n_writes = 0;

    g_string_append(out, "\n/*\n");
    ink_code_append_band_comment(out, band, " *");
    g_string_append_printf(out, " */\n#define %s_CRC16 0x%04XU\n", upper, band->analysis->crc16);
    for (guint i = 0; i < band->tables->len; i++) {
        const InkCodeTable *table = band->tables->pdata[i];
        write_table(header, table);
        for (guint n = 0; n < table->writes->len; n++, n_writes++) {
            const InkTableWrite *write = &g_array_index(table->writes, InkTableWrite, n);
            g_string_append_printf(writes, "    {%s", table->name);
            if (write->offset > 0)
                g_string_append_printf(writes, " + %u", write->offset);
            g_string_append_printf(writes, ", %u, 0x%02X},\n", write->length, write->command);
        }
    }
    g_string_append_printf(out,
                           "\n#define %s_WRITE_COUNT %u\n"
                           "static const %s_write_t %s_writes[%s_WRITE_COUNT]%s = {\n%s};\n",
                           upper, n_writes, header->prefix, band->stem, upper, header->storage,
                           writes->str);
}

static void write_index(const Header *header, const GPtrArray *bands)
{
    g_string_append_printf(
        header->out, "\n%s_UNUSED static const %s_band_t %s_bands[%s_BAND_COUNT]%s = {\n",
        header->upper, header->prefix, header->prefix, header->upper, header->storage);
    for (guint i = 0; i < bands->len; i++) {
        const InkCodeBand *band = bands->pdata[i];
        g_autofree char *upper = g_ascii_strup(band->stem, -1);
        g_string_append_printf(header->out, "    {%s_writes, %s_CRC16, %s_WRITE_COUNT},\n",
                               band->stem, upper, upper);
    }
    g_string_append(header->out, "};\n");
}

static void write_lookup(const Header *header, InkMode mode)
{
    const InkProject *project = header->job->project;
    const InkChip *chip = ink_project_chip(project);
    g_autoptr(GArray) cases = ink_lookup_cases(project, mode, " && ");
    g_autofree char *stem = ink_lookup_function_stem(project, header->prefix, mode);
    GString *out = header->out;

    if (cases->len == 0)
        return;
    g_string_append_printf(out,
                           "\n/*\n * The index in %s_bands for a temperature in sixteenths of a "
                           "degree%s. As on the %s,\n * %s.\n */\n"
                           "%s_UNUSED static inline int %s_x16(int32_t celsius_x16)\n{\n%s",
                           header->prefix,
                           chip->boundary == INK_BOUNDARY_LAST_WITHIN ? ", or -1" : "", chip->name,
                           ink_boundary_text(chip->boundary), header->upper, stem,
                           cases->len == 1 ? "    (void)celsius_x16;\n" : "");
    for (guint i = 0; i < cases->len; i++) {
        const InkLookupCase *item = &g_array_index(cases, InkLookupCase, i);
        if (item->condition)
            g_string_append_printf(out, "    if (%s)\n    ", item->condition);
        g_string_append_printf(out, "    return %d;\n", item->band);
    }
    g_string_append_printf(out,
                           "}\n\n%s_UNUSED static inline int %s_celsius(int32_t celsius)\n{\n"
                           "    return %s_x16(celsius * 16);\n}\n",
                           header->upper, stem, stem);
}

gboolean ink_write_c_header(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GPtrArray) bands = ink_code_bands_new(job);
    g_autofree char *upper = g_ascii_strup(job->prefix, -1);
    Header header = {job, job->out, job->prefix, upper, job->progmem ? " PROGMEM" : ""};

    write_top(&header, bands);
    for (guint i = 0; i < bands->len; i++)
        write_band(&header, bands->pdata[i]);
    write_index(&header, bands);
    for (InkMode mode = 0; bands->len > 1 && mode < INK_N_MODES; mode++)
        write_lookup(&header, mode);
    g_string_append_printf(job->out, "\n#endif /* %s_WAVEFORMS_H */\n", upper);
    return TRUE;
}
