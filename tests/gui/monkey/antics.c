/* What an impatient person does: fast keys, held keys, double clicks, and keys in mid-drag. */
#include <stdio.h>

#include "tests/gui/monkey/monkey.h"

#define FRAME_MS 17
#define WHEEL_UP 4

/* Not Ctrl+Shift+D, which in a dialog opens GTK's inspector. */
static const char *const shortcuts[] = {
    "<Control>b",
    "<Control>z",
    "<Control><Shift>z",
    "<Control>i",
    "<Control>d",
    "<Control>Delete",
    "<Alt>Up",
    "<Alt>Down",
    "<Control>c",
    "<Control>v",
    "<Control>m",
    "<Control><Shift>m",
    "<Control>Page_Up",
    "<Control>Page_Down",
    "<Control>s",
    "F5",
    "F6",
    "F7",
    "<Shift>Escape",
    "<Control>z",
    "<Control>a",
    "F2",
    "<Control>t",
    "<Control>k",
    "<Control>e",
    "<Control>n",
    "<Control>o",
    "<Alt>1",
    "<Alt>5",
    "F10",
    "<Control>l",
    "<Control>j",
    "<Control>r",
    "<Control>plus",
    "<Control>minus",
    "<Control>f",
    "<Control><Shift>t",
    "<Control><Shift>b",
    "<Control><Shift>c",
    "<Control>space",
};
static const char *const keys[] = {
    "plus",
    "minus",
    "space",
    "Return",
    "Tab",
    "<Shift>Tab",
    "Escape",
    "Delete",
    "BackSpace",
    "Up",
    "Down",
    "Left",
    "Right",
    "Home",
    "End",
    "Page_Up",
    "Page_Down",
    "<Shift>Down",
    "<Shift>Right",
    "<Shift>space",
    "Menu",
    "h",
    "l",
    "g",
    "r",
    "f",
    "0",
    "1",
    "9",
};
static const char *const words[] = {
    "BURN", "BURN", "0",    "1",   "2", "9",  "25",      "255",    "999",
    "-1.5", "-40",  "1e99", "nan", "",  "FF", "virtual", "<b>&%s", "1:81, 2:54",
};

GtkWindow *antics_front(GtkWindow *window)
{
    GListModel *windows = gtk_window_get_toplevels();

    for (guint i = g_list_model_get_n_items(windows); i-- > 0;) {
        g_autoptr(GtkWindow) other = g_list_model_get_item(windows, i);
        if (gtk_widget_get_mapped(GTK_WIDGET(other)) && other != window)
            return other;
    }
    return window;
}

/* Often the next input arrives before the last has been drawn. */
static void hesitate(void)
{
    hands_rest(ONE_IN(3) ? FRAME_MS : 0);
}

static void gather(GtkWidget *widget, GPtrArray *controls, GtkWidget **popover)
{
    if (!gtk_widget_get_mapped(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    if (GTK_IS_POPOVER(widget))
        *popover = widget;
    if (gtk_widget_get_focusable(widget) || GTK_IS_BUTTON(widget) ||
        gtk_accessible_get_accessible_role(GTK_ACCESSIBLE(widget)) == GTK_ACCESSIBLE_ROLE_TAB)
        g_ptr_array_add(controls, widget);
    /* A plot is worth several buttons. */
    for (guint i = 0; i < 6 && (GTK_IS_DRAWING_AREA(widget) || GTK_IS_VIEWPORT(widget)); i++)
        g_ptr_array_add(controls, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        gather(child, controls, popover);
}

static void aim(GtkWindow *front)
{
    g_autoptr(GPtrArray) controls = g_ptr_array_new();
    GtkWidget *popover = NULL;

    gather(GTK_WIDGET(front), controls, &popover);
    if (popover && !ONE_IN(4)) {
        g_ptr_array_set_size(controls, 0);
        gather(popover, controls, &popover);
    }

    double where = g_random_double();
    if (controls->len == 0)
        return;

    GtkWidget *control = controls->pdata[(guint)(where * controls->len)];
    double x = g_random_double();
    printf(" at %s", G_OBJECT_TYPE_NAME(control));
    hands_point(control, x, g_random_double());
}

static void press(const char *key, int times)
{
    printf(" %s x%d", key, times);
    while (times-- > 0) {
        hands_press(key);
        hesitate();
    }
}

static void fast_keys(GtkWindow *front G_GNUC_UNUSED)
{
    for (int count = g_random_int_range(1, 6); count > 0; count--)
        press(ONE_IN(3) ? ANY_OF(shortcuts) : ANY_OF(keys), 1);
}

static void held_key(GtkWindow *front G_GNUC_UNUSED)
{
    const char *key = ONE_IN(2) ? ANY_OF(shortcuts) : ANY_OF(keys);

    press(key, g_random_int_range(2, 14));
}

static void enter_word(GtkWindow *front G_GNUC_UNUSED)
{
    const char *word = ANY_OF(words);

    printf(" \"%s\"", word);
    hands_type(word);
    press("Return", g_random_int_range(1, 3));
}

static void click(guint button, int times)
{
    printf(" button %u x%d", button, times);
    while (times-- > 0) {
        hands_button(button, TRUE);
        hands_button(button, FALSE);
        if (ONE_IN(2))
            hesitate();
    }
}

static void clicks(GtkWindow *front)
{
    aim(front);
    click(ONE_IN(8) ? GDK_BUTTON_SECONDARY : GDK_BUTTON_PRIMARY, g_random_int_range(1, 4));
}

static void scroll(GtkWindow *front)
{
    guint button = WHEEL_UP + ONE_IN(2);

    aim(front);
    click(button, g_random_int_range(1, 8));
}

static void drag(GtkWindow *front)
{
    /* A dialog moves when it is dragged. With no window manager GDK does that itself, and dies if
     * the dialog closes meanwhile. */
    if (gtk_window_get_transient_for(front)) {
        clicks(front);
        return;
    }
    aim(front);
    printf(" drag");
    hands_button(GDK_BUTTON_PRIMARY, TRUE);
    for (guint leg = 0; leg < 3; leg++) {
        int dx = g_random_int_range(-40, 41);
        hands_move(dx, g_random_int_range(-15, 16));
        hands_rest(FRAME_MS);
        if (ONE_IN(4))
            press(ANY_OF(shortcuts), 1);
    }
    hands_button(GDK_BUTTON_PRIMARY, FALSE);
}

/* Chance alone would seldom get to the end of a menu. */
static void menu_item(GtkWindow *front)
{
    if (!G_IS_ACTION_GROUP(front)) {
        press(ONE_IN(2) ? "Escape" : "Return", 1);
        return;
    }

    g_auto(GStrv) names = g_action_group_list_actions(G_ACTION_GROUP(front));
    const char *name = names[g_random_int_range(0, (int)g_strv_length(names))];
    printf(" action %s", name);
    if (!g_action_group_get_action_parameter_type(G_ACTION_GROUP(front), name))
        g_action_group_activate_action(G_ACTION_GROUP(front), name, NULL);
}

void antics_step(GtkWindow *window)
{
    static void (*const antics[])(GtkWindow *) = {
        fast_keys, held_key, enter_word, clicks, clicks, clicks, scroll, drag, menu_item, menu_item,
    };
    GtkWindow *front = antics_front(window);

    printf("  %s:", G_OBJECT_TYPE_NAME(front));
    hands_focus(front);
    ANY_OF(antics)(front);
    printf("\n");
    hands_rest(FRAME_MS);
}
