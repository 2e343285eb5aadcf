#include <X11/XKBlib.h>
#include <X11/extensions/XTest.h>
#include <gdk/x11/gdkx.h>

#include "tests/gui/monkey/monkey.h"

static Display *display(void)
{
    return gdk_x11_display_get_xdisplay(gdk_display_get_default());
}

static void key(KeySym symbol, gboolean down)
{
    XTestFakeKeyEvent(display(), XKeysymToKeycode(display(), symbol), down, CurrentTime);
}

static void hold(GdkModifierType modifiers, gboolean down)
{
    if (modifiers & GDK_CONTROL_MASK)
        key(GDK_KEY_Control_L, down);
    if (modifiers & GDK_ALT_MASK)
        key(GDK_KEY_Alt_L, down);
    if (modifiers & GDK_SHIFT_MASK)
        key(GDK_KEY_Shift_L, down);
}

static void strike(guint symbol, GdkModifierType modifiers)
{
    if (XkbKeycodeToKeysym(display(), XKeysymToKeycode(display(), symbol), 0, 0) != symbol)
        modifiers |= GDK_SHIFT_MASK;
    hold(modifiers, TRUE);
    key(symbol, TRUE);
    key(symbol, FALSE);
    hold(modifiers, FALSE);
}

void hands_press(const char *keys)
{
    guint symbol = 0;
    GdkModifierType modifiers = 0;

    if (!gtk_accelerator_parse(keys, &symbol, &modifiers))
        g_error("%s is not a key", keys);
    strike(symbol, modifiers);
}

void hands_type(const char *text)
{
    for (; *text; text++)
        strike(gdk_unicode_to_keyval((guchar)*text), 0);
}

/* There is no window manager to do it. A window that is not yet on the screen gets it next time. */
void hands_focus(GtkWindow *window)
{
    GdkSurface *surface = gtk_native_get_surface(GTK_NATIVE(window));

    if (gtk_window_is_active(window))
        return;
    gdk_x11_display_error_trap_push(gdk_display_get_default());
    XSetInputFocus(display(), gdk_x11_surface_get_xid(surface), RevertToParent, CurrentTime);
    gdk_x11_display_error_trap_pop_ignored(gdk_display_get_default());
}

void hands_point(GtkWidget *widget, double x, double y)
{
    GtkNative *native = gtk_widget_get_native(widget);
    graphene_rect_t box;
    double inset_x = 0;
    double inset_y = 0;
    int screen_x = 0;
    int screen_y = 0;
    Window unused = None;

    if (!gtk_widget_compute_bounds(widget, GTK_WIDGET(native), &box))
        return;
    gtk_native_get_surface_transform(native, &inset_x, &inset_y);
    XTranslateCoordinates(
        display(), gdk_x11_surface_get_xid(gtk_native_get_surface(native)),
        DefaultRootWindow(display()), (int)(inset_x + box.origin.x + x * box.size.width),
        (int)(inset_y + box.origin.y + y * box.size.height), &screen_x, &screen_y, &unused);
    XTestFakeMotionEvent(display(), -1, screen_x, screen_y, CurrentTime);
}

void hands_move(int dx, int dy)
{
    XTestFakeRelativeMotionEvent(display(), dx, dy, CurrentTime);
}

void hands_button(guint button, gboolean down)
{
    XTestFakeButtonEvent(display(), button, down, CurrentTime);
}

static gboolean ring(gpointer rung)
{
    *(gboolean *)rung = TRUE;
    return G_SOURCE_REMOVE;
}

void hands_rest(guint ms)
{
    gboolean rung = FALSE;

    /* With no time to wait, the alarm comes after the input and ahead of drawing. */
    XSync(display(), False);
    g_timeout_add_full(ms > 0 ? GDK_PRIORITY_REDRAW : G_PRIORITY_DEFAULT + 1, ms, ring, &rung,
                       NULL);
    while (!rung)
        g_main_context_iteration(NULL, TRUE);
}
