/* The Panel page. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkPanelPage, ink_panel_page, INK, PANEL_PAGE, InkView)
