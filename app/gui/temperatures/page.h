/* The Temperatures page. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkTemperaturesPage, ink_temperatures_page, INK, TEMPERATURES_PAGE, InkView)
