/* Writes a project, or one band of it, in a form that firmware or people can use. */
#pragma once

#include "core/model/project.h"

typedef struct {
    int band;           /* -1 for all */
    const char *prefix; /* of names in source code; NULL for "epd" */
    gboolean progmem;   /* keep a C header's tables in an AVR's flash */
} InkExportOptions;

typedef struct InkExportFormat InkExportFormat;

/* What a format's writer is given. */
typedef struct {
    const InkExportFormat *format;
    const InkProject *project; /* with only the bands to write */
    const char *prefix;
    gboolean progmem;
    GPtrArray *notes;
    GString *out;
    gboolean is_excerpt; /* other bands were left out */
} InkExport;

struct InkExportFormat {
    const char *id;
    const char *aliases; /* other names for it, with spaces between */
    const char *suffix;
    const char *summary;
    gboolean one_band;
    gboolean (*write)(const InkExport *job, GError **error);
};

/* The format at `index`, or NULL past the last. */
const InkExportFormat *ink_export_format_at(guint index);
const InkExportFormat *ink_export_format_find(const char *name, GError **error);

/* The same project gives the same bytes on every run. `notes` gains what the format cannot carry.
 */
GBytes *ink_export(const InkProject *project, const InkExportFormat *format,
                   const InkExportOptions *options, GPtrArray *notes, GError **error);
