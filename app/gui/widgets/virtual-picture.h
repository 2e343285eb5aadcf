/* What a virtual panel displays, for the Panel page. */
#pragma once

#include <cairo.h>

#include "app/virtual/port.h"

/* For the thread that has the port. NULL on a real one, or before any refresh. */
cairo_surface_t *ink_virtual_picture(const InkPort *port);
