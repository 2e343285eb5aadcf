/* The bands over temperature. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkRuler, ink_ruler, INK, RULER, InkView)

void ink_ruler_set_probe(InkRuler *self, double celsius);
