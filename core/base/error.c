#include "core/base/error.h"

GQuark ink_error_quark(void)
{
    return g_quark_from_static_string("ink-error-quark");
}

/* A file's name need not be UTF-8, and a quotation may be cut within a character. */
G_GNUC_PRINTF(1, 0) static char *format_validly(const char *format, va_list args)
{
    g_autofree char *text = g_strdup_vprintf(format, args);

    return g_utf8_make_valid(text, -1);
}

gboolean ink_fail(GError **error, InkError code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *message = format_validly(format, args);
    va_end(args);
    g_propagate_error(error, g_error_new_literal(INK_ERROR, (int)code, message));
    return FALSE;
}

void ink_note(GPtrArray *notes, const char *format, ...)
{
    va_list args;

    if (!notes)
        return;
    va_start(args, format);
    g_ptr_array_add(notes, format_validly(format, args));
    va_end(args);
}
