/* Picks a jig's fixtures among the adapters that are plugged in. */
#pragma once

#include "app/gui/jig/desk.h"

/* Gives the button a popover that changes the desk's field of ports. */
void ink_jig_fixtures_attach(GtkMenuButton *button, InkJigDesk *desk);
