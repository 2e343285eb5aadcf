/* The main window, which puts the pages and their actions together. Only main.c knows it. */
#pragma once

#include "app/gui/widgets/shell.h"

G_DECLARE_FINAL_TYPE(InkWindow, ink_window, INK, WINDOW, InkShell)

InkWindow *ink_window_new(GtkApplication *application);

void ink_window_show_page(InkWindow *self, const char *name);

/* For a process that must end. Call it until it returns TRUE: then no panel is powered. */
gboolean ink_window_wind_down(InkWindow *self);

/* Offers back any work that a crash left unsaved. */
void ink_window_offer_recovery(InkWindow *self);
