/* The writer of each format in the table of export.c. */
#pragma once

#include "lutformats/export/export.h"

gboolean ink_write_c_header(const InkExport *job, GError **error);
gboolean ink_write_listing(const InkExport *job, GError **error);
gboolean ink_write_binary(const InkExport *job, GError **error);
gboolean ink_write_intel_hex(const InkExport *job, GError **error);
gboolean ink_write_csv(const InkExport *job, GError **error);
gboolean ink_write_python(const InkExport *job, GError **error);
gboolean ink_write_rust(const InkExport *job, GError **error);
gboolean ink_write_command_list(const InkExport *job, GError **error);
gboolean ink_write_displayio(const InkExport *job, GError **error);
gboolean ink_write_devicetree(const InkExport *job, GError **error);
gboolean ink_write_drawing(const InkExport *job, GError **error);
