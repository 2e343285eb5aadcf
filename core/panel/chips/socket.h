/* Whether an adapter has a panel of any make in it. */
#pragma once

#include "core/panel/bus.h"

/* The supply must be on. It sends only what is harmless on every make. */
gboolean ink_socket_is_empty(InkBus *bus);
