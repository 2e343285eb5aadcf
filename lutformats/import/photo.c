#include "lutformats/import/photo.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <math.h>

#include "core/base/error.h"

#define MAX_MEGAPIXELS 100

static GdkPixbuf *decode(const char *path, GError **error)
{
    int width = 0;
    int height = 0;
    GdkPixbufFormat *format = gdk_pixbuf_get_file_info(path, &width, &height);
    g_autofree char *kind = format ? gdk_pixbuf_format_get_name(format) : NULL;
    g_autoptr(GError) cause = NULL;

    if (g_strcmp0(kind, "png") != 0 && g_strcmp0(kind, "jpeg") != 0) {
        ink_fail(error, INK_ERROR_INPUT, "%s %s", path,
                 g_file_test(path, G_FILE_TEST_EXISTS) ? "is not a PNG or JPEG image"
                                                       : "does not exist");
        return NULL;
    }
    if ((gint64)width * height > (gint64)MAX_MEGAPIXELS * 1000000) {
        ink_fail(error, INK_ERROR_INPUT, "%s is over the limit of %d megapixels", path,
                 MAX_MEGAPIXELS);
        return NULL;
    }

    g_autoptr(GdkPixbuf) stored = gdk_pixbuf_new_from_file(path, &cause);
    if (!stored) {
        ink_fail(error, INK_ERROR_INPUT, "%s is damaged: %s", path, cause->message);
        return NULL;
    }
    return gdk_pixbuf_apply_embedded_orientation(stored);
}

static GdkPixbuf *fit(GdkPixbuf *image, int width, int height)
{
    GdkPixbuf *page = gdk_pixbuf_new(GDK_COLORSPACE_RGB, FALSE, 8, width, height);
    double from_width = gdk_pixbuf_get_width(image);
    double from_height = gdk_pixbuf_get_height(image);
    double scale = MIN(width / from_width, height / from_height);
    int fit_width = CLAMP((int)lround(from_width * scale), 1, width);
    int fit_height = CLAMP((int)lround(from_height * scale), 1, height);
    int x = (width - fit_width) / 2;
    int y = (height - fit_height) / 2;

    gdk_pixbuf_fill(page, 0xFFFFFFFF);
    gdk_pixbuf_composite(image, page, x, y, fit_width, fit_height, x, y, fit_width / from_width,
                         fit_height / from_height,
                         scale >= 1 ? GDK_INTERP_NEAREST : GDK_INTERP_BILINEAR, 255);
    return page;
}

static int channel(InkColor color, gsize index)
{
    /* Matching against pure red keeps a pure red pixel free of error, and of speckle. */
    guint32 rgb = color == INK_COLOR_RED ? 0xFF0000 : ink_color_rgb(color);

    return (int)(rgb >> (16 - 8 * index) & 0xFF);
}

static InkColor nearest(const InkPalette *palette, const int *wanted)
{
    InkColor best = INK_COLOR_WHITE;
    int best_distance = G_MAXINT;

    /* The colours after red are twins, or have no appearance that we know of. */
    for (guint i = 0; i < palette->count && palette->colors[i] <= INK_COLOR_RED; i++) {
        int distance = 0;
        for (gsize c = 0; c < 3; c++) {
            int difference = wanted[c] - channel(palette->colors[i], c);
            distance += difference * difference;
        }
        if (distance < best_distance) {
            best_distance = distance;
            best = palette->colors[i];
        }
    }
    return best;
}

/* Floyd and Steinberg's error diffusion. The rows of errors have a spare pixel at each end. */
static void dither_row(guint8 *out, const guint8 *in, gsize width, const InkPalette *palette,
                       int *errors, int *next_errors)
{
    for (gsize x = 0; x < width; x++) {
        int wanted[3];
        for (gsize c = 0; c < 3; c++)
            wanted[c] = CLAMP(in[3 * x + c] + errors[3 * (x + 1) + c] / 16, 0, 255);
        out[x] = (guint8)nearest(palette, wanted);
        for (gsize c = 0; c < 3; c++) {
            int error = wanted[c] - channel(out[x], c);
            errors[3 * (x + 2) + c] += 7 * error;
            next_errors[3 * x + c] += 3 * error;
            next_errors[3 * (x + 1) + c] += 5 * error;
            next_errors[3 * (x + 2) + c] += error;
        }
    }
}

InkPicture *ink_photo_load(const char *path, guint width, guint height, const InkPalette *palette,
                           GError **error)
{
    g_autoptr(GdkPixbuf) image = decode(path, error);
    if (!image)
        return NULL;

    g_autoptr(GdkPixbuf) page = fit(image, (int)width, (int)height);
    InkPicture *picture = ink_picture_new(width, height);
    gsize stride = 3 * ((gsize)width + 2);
    g_autofree int *errors = g_new0(int, stride *(height + 1));
    for (gsize y = 0; y < height; y++)
        dither_row(picture->pixels + y * width,
                   gdk_pixbuf_read_pixels(page) + y * (gsize)gdk_pixbuf_get_rowstride(page), width,
                   palette, errors + y * stride, errors + (y + 1) * stride);
    return picture;
}
