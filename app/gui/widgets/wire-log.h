/* All that has been sent to the panel, decoded. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkWireLog, ink_wire_log, INK, WIRE_LOG, AdwBin)
