#include "app/gui/widgets/virtual-picture.h"

#include "app/virtual/ink.h"

cairo_surface_t *ink_virtual_picture(const InkPort *port)
{
    const InkVirtualPanel *panel = ink_port_virtual_panel(port);
    const InkProfile *profile = ink_session_profile(ink_port_session(port));
    guint width = 0;
    guint height = 0;
    g_autoptr(GBytes) bytes = panel ? ink_virtual_ink_picture(panel, &width, &height) : NULL;
    if (!bytes)
        return NULL;

    /* The chip's lines are whole bytes, and may be wider than the glass. */
    guint shown = MIN(width, profile->width);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)shown, (int)height);
    gsize stride = (gsize)cairo_image_surface_get_stride(surface) / sizeof(guint32);
    guint32 *pixels = (void *)cairo_image_surface_get_data(surface);
    const guint8 *rgb = g_bytes_get_data(bytes, NULL);
    for (gsize i = 0; i < (gsize)width * height; i++, rgb += 3)
        if (i % width < shown)
            pixels[i / width * stride + i % width] =
                0xFF000000U | (guint32)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    cairo_surface_mark_dirty(surface);
    return surface;
}
