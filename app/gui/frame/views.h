/* What the window shows around its pages, or before them. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkWelcome, ink_welcome, INK, WELCOME, InkView)
G_DECLARE_FINAL_TYPE(InkTitle, ink_title, INK, TITLE, InkView)
G_DECLARE_FINAL_TYPE(InkPortChooser, ink_port_chooser, INK, PORT_CHOOSER, InkView)
G_DECLARE_FINAL_TYPE(InkStatusBar, ink_status_bar, INK, STATUS_BAR, InkView)
