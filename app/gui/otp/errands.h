/* Reading and burning from the window. Each leaves what the panel holds in the connection's state.
 */
#pragma once

#include "app/gui/widgets/view-base.h"

void ink_otp_read(InkView *view);

/* Reads, shows the plan, and burns once the word is typed. `recipe.mode` must be a constant. */
void ink_otp_burn(InkView *view, InkRecipe recipe);

/* The same as far as the plan. */
void ink_otp_dry_run(InkView *view, InkRecipe recipe);

/* Likewise puts a backup's file back into a flash. */
void ink_otp_restore(InkView *view, const char *path);

/* Lists the burns that have been made outside any job. */
void ink_otp_show_log(InkView *view);
