/* As core/pch/glib-headers.h, for the window. */
#include <adwaita.h>
