#include "core/error.h"

G_DEFINE_QUARK(ink - error - quark, ink_error)

gboolean ink_fail(GError **error, InkError code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(INK_ERROR, (int)code, format, args));
    va_end(args);
    return FALSE;
}

void ink_note(GPtrArray *notes, const char *format, ...)
{
    va_list args;

    if (!notes)
        return;
    va_start(args, format);
    g_ptr_array_add(notes, g_strdup_vprintf(format, args));
    va_end(args);
}
