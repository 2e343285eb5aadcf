/* A seeded monkey. It works the real window through the X server, from within the window's own
 * process, so that it sees where the controls are and never runs far ahead of a slow machine. */
#pragma once

#include <adwaita.h>

/* GLib's generator, which the seed starts, makes every choice. */
#define ONE_IN(n) (g_random_int_range(0, n) == 0)
#define ANY_OF(array) (array)[g_random_int_range(0, G_N_ELEMENTS(array))]

/* hands.c: input, as the X server has it. None of these lets the window answer. */

/* `keys` is an accelerator, such as "<Control>b". */
void hands_press(const char *keys);
void hands_type(const char *text);
void hands_focus(GtkWindow *window);

/* `x` and `y` are fractions of the widget's size. */
void hands_point(GtkWidget *widget, double x, double y);
void hands_move(int dx, int dy);
void hands_button(guint button, gboolean down);

/* Lets the window take what has been sent, and run on for about so long. */
void hands_rest(guint ms);

/* antics.c */

/* The dialog on top, or else the window. */
GtkWindow *antics_front(GtkWindow *window);

/* Does one thing at random, and prints what. */
void antics_step(GtkWindow *window);
