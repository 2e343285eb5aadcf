/* The writer of each format in the table of export.c. */
#pragma once

#include "lutformats/export/export.h"

gboolean ink_write_c_header(const InkExport *job, GError **error);
gboolean ink_write_listing(const InkExport *job, GError **error);
gboolean ink_write_binary(const InkExport *job, GError **error);
