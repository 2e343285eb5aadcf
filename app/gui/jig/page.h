/* The Jig page. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkJigPage, ink_jig_page, INK, JIG_PAGE, InkView)

/* Returns whether the job could be opened, having said why if not. */
gboolean ink_jig_page_open(InkJigPage *self, const char *path);

/* Waits for the units that are running. */
void ink_jig_page_stop(InkJigPage *self);
