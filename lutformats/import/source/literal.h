/* The values of number, character and string tokens. */
#pragma once

#include "lutformats/import/source/lexer.h"

/* Any spelling of a whole number. A leading zero means octal, but not in Rust. */
gboolean ink_literal_number(const InkToken *token, InkLanguage language, gint64 *value);

/* Appends the bytes between the quotes. Fails at an escape or a character that is not one byte. */
gboolean ink_literal_bytes(const InkToken *token, InkLanguage language, GByteArray *bytes);
