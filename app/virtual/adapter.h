/* The virtual adapter: the firmware's own protocol engine, on a board wired to a virtual panel. */
#pragma once

#include "app/virtual/panel.h"
#include "core/link/stream.h"

/* The panel must outlive the stream. Unless `real_time` is set, waiting takes no time at all. */
InkStream *ink_virtual_adapter_new(InkVirtualPanel *panel, gboolean real_time);
