/* Helpers for the files that plan a chip's burn. */
#pragma once

#include "core/base/error.h"
#include "otp/burn/plan.h"

/* The bits of `mask` in each of some bytes. */
typedef struct {
    guint offset;
    guint length;
    guint8 mask;
} InkStretch;

/* Some bits of a target image, and how far on from their addresses there they lie in the panel. */
typedef struct {
    const InkImage *target;
    guint shift;
    const InkStretch *stretches;
    guint n_stretches;
} InkPortion;

#define INK_PORTION(target, shift, ...)                                                            \
    ((InkPortion){(target), (shift), (const InkStretch[]){__VA_ARGS__},                            \
                  sizeof((const InkStretch[]){__VA_ARGS__}) / sizeof(InkStretch)})

/* How the panel stands toward these bits. */
InkBlockState ink_planner_state(const InkPlan *plan, InkPortion portion);

/* Writes these bits into an image. */
void ink_planner_put(InkImage *image, InkPortion portion);

/* If the target gives the block: sets its state, refuses a conflict, and puts it in `after`. */
void ink_planner_weigh(InkPlan *plan, InkBlock block, InkPortion portion);

/* The user ID, which is at `offset` in the target. */
void ink_planner_weigh_id(InkPlan *plan, const InkImage *target, guint offset, guint shift);

/* For a VCOM block that may not read back, once all others have been weighed: refuses to take it
 * for blank where it may have been burned. */
void ink_planner_doubt(InkPlan *plan, InkBlock block);

/* Adds a step that leads to a copy of `after`, unless the step before it did. */
void ink_planner_step(InkPlan *plan, const char *name, const InkImage *after, gboolean may_hide);

/* Adds to the refusal that the spare would do, and how to ask for it. */
void ink_planner_offer_spare(InkPlan *plan, const char *spare);
