#include <string.h>

#include "core/base/error.h"
#include "lutformats/export/writers.h"

#define MAX_PREFIX_CHARS 40

static const InkExportFormat formats[] = {
    {"c", "h header c-header", ".h", "C header", FALSE, ink_write_c_header},
    {"regs", "listing", ".regs", "Register listing", TRUE, ink_write_listing},
    {"bin", "binary raw", ".bin", "Raw binary", TRUE, ink_write_binary},
    {"ihex", "hex intel-hex", ".hex", "Intel HEX", TRUE, ink_write_intel_hex},
    {"csv", "", ".csv", "CSV", FALSE, ink_write_csv},
    {"python", "py micropython", ".py", "Python module", FALSE, ink_write_python},
    {"rust", "rs", ".rs", "Rust module", FALSE, ink_write_rust},
    {"zephyr", "devicetree dts overlay", ".overlay", "Zephyr devicetree", TRUE,
     ink_write_devicetree},
    {"adafruit", "command-list", ".h", "Adafruit-style command list", TRUE, ink_write_command_list},
    {"displayio", "circuitpython", ".py", "CircuitPython displayio start sequence", TRUE,
     ink_write_displayio},
    {"pdf", "", ".pdf", "Review sheet as PDF", FALSE, ink_write_drawing},
    {"svg", "", ".svg", "Review sheet as SVG", FALSE, ink_write_drawing},
    {"png", "", ".png", "Review sheet as PNG", FALSE, ink_write_drawing},
    {"plot-pdf", "", ".pdf", "Plot as PDF", TRUE, ink_write_drawing},
    {"plot-svg", "", ".svg", "Plot as SVG", TRUE, ink_write_drawing},
    {"plot-png", "", ".png", "Plot as PNG", TRUE, ink_write_drawing},
};

const InkExportFormat *ink_export_format_at(guint index)
{
    return index < G_N_ELEMENTS(formats) ? &formats[index] : NULL;
}

const InkExportFormat *ink_export_format_find(const char *name, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    g_autofree char *wanted = g_ascii_strdown(name, -1);

    for (guint i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_auto(GStrv) aliases = g_strsplit(formats[i].aliases, " ", -1);
        if (g_str_equal(formats[i].id, wanted) ||
            g_strv_contains((const char *const *)aliases, wanted))
            return &formats[i];
        ink_text_append_item(known, formats[i].id);
    }
    ink_fail(error, INK_ERROR_INPUT, "unknown format \"%s\"; the formats are %s", name, known->str);
    return NULL;
}

static gboolean check_prefix(const char *prefix, GError **error)
{
    if (g_ascii_isalpha(prefix[0]) && strlen(prefix) <= MAX_PREFIX_CHARS && !strstr(prefix, "__") &&
        prefix[strspn(prefix, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")] == '\0')
        return TRUE;
    return ink_fail(error, INK_ERROR_INPUT,
                    "the prefix must be a letter, then up to %d letters, digits and single "
                    "underscores",
                    MAX_PREFIX_CHARS - 1);
}

GBytes *ink_export(const InkProject *project, const InkExportFormat *format,
                   const InkExportOptions *options, GPtrArray *notes, GError **error)
{
    g_autofree char *prefix = g_strdup(options->prefix ? options->prefix : "epd");

    if (!check_prefix(prefix, error))
        return NULL;
    if (g_str_has_suffix(prefix, "_"))
        prefix[strlen(prefix) - 1] = '\0';
    if (format->one_band && options->band < 0 && ink_project_n_bands(project) > 1) {
        g_autofree char *names = ink_project_band_names(project);
        ink_fail(error, INK_ERROR_INPUT,
                 "the %s format holds one band; choose by name or by temperature among %s",
                 format->id, names);
        return NULL;
    }

    g_autoptr(InkProject) chosen = ink_project_copy(project);
    for (int i = (int)ink_project_n_bands(project) - 1; options->band >= 0 && i >= 0; i--)
        if (i != options->band)
            ink_project_remove_band(chosen, (guint)i, NULL);

    g_autoptr(GString) out = g_string_new(NULL);
    InkExport job = {format,
                     chosen,
                     prefix,
                     options->progmem,
                     notes,
                     out,
                     ink_project_n_bands(chosen) < ink_project_n_bands(project)};
    return format->write(&job, error) ? g_string_free_to_bytes(g_steal_pointer(&out)) : NULL;
}
