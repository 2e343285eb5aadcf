/* Reading and burning from the window. Each leaves what the panel holds in the connection's state.
 */
#pragma once

#include "app/gui/widgets/view-base.h"

void ink_otp_read(InkView *view);

/* Reads, shows the plan, and burns once the word is typed. `recipe.mode` must be a constant. */
void ink_otp_burn(InkView *view, InkRecipe recipe);
