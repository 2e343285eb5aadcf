/* The parts of a job's user ID as a line that can be typed: IB{yymmdd}{counter 3}{crc16}. */
#pragma once

#include "lutformats/io/json/writer.h"

#define INK_ID_TEXT_HINT "Letters, {hex 03 52}, {yymmdd} or {yyww}, {counter 3}, {crc16}: ten bytes"

/* `parts` is from a job that has been read. */
char *ink_id_parts_to_text(json_object *parts);
json_object *ink_id_parts_from_text(const char *text, GError **error);
