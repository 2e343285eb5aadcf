#include "otp/burn/planner.h"

typedef struct {
    gboolean right;
    gboolean blank;
    gboolean within; /* no bit has been burned that is not wanted */
} Standing;

static Standing standing_of(const InkPlan *plan, InkPortion portion)
{
    Standing standing = {TRUE, TRUE, TRUE};
    guint8 blank = plan->before->memory->blank;

    for (guint n = 0; n < portion.n_stretches; n++) {
        InkStretch stretch = portion.stretches[n];
        for (guint i = stretch.offset; i < stretch.offset + stretch.length; i++) {
            guint held = (plan->before->bytes[i + portion.shift] ^ blank) & stretch.mask;
            guint wanted = (portion.target->bytes[i] ^ blank) & stretch.mask;
            standing.right &= held == wanted;
            standing.blank &= held == 0;
            standing.within &= (held & ~wanted) == 0;
        }
    }
    return standing;
}

InkBlockState ink_planner_state(const InkPlan *plan, InkPortion portion)
{
    Standing standing = standing_of(plan, portion);

    if (standing.right)
        return INK_STATE_RIGHT;
    if (standing.blank)
        return INK_STATE_BLANK;
    return standing.within && plan->recipe.complete ? INK_STATE_COMPLETE : INK_STATE_CONFLICT;
}

void ink_planner_put(InkImage *image, InkPortion portion)
{
    for (guint n = 0; n < portion.n_stretches; n++) {
        InkStretch stretch = portion.stretches[n];
        for (guint i = stretch.offset; i < stretch.offset + stretch.length; i++) {
            guint8 *byte = &image->bytes[i + portion.shift];
            *byte = (guint8)((*byte & ~stretch.mask) | (portion.target->bytes[i] & stretch.mask));
        }
    }
}

static void refuse(InkPlan *plan, InkBlock block, InkPortion portion)
{
    g_autoptr(InkImage) wanted = ink_image_copy(plan->before);

    if (plan->refusal)
        return;
    ink_planner_put(wanted, portion);

    g_autofree char *difference = ink_image_difference(plan->before, wanted);
    plan->refusal = g_strdup_printf(
        "the panel's %s block is in conflict: %s%s", ink_block_names[block], difference,
        standing_of(plan, portion).within
            ? "; it holds only bits that are wanted, as after a burn that was cut short, and "
              "`otp burn --complete` would add the rest"
            : "");
}

static void settle(InkPlan *plan, InkBlock block, InkPortion portion, InkBlockState state)
{
    if (!(portion.target->blocks >> block & 1))
        return;
    /* A panel's identity is never written over, even where it could be. */
    if (state == INK_STATE_CONFLICT && plan->before->memory->erasable && block != INK_BLOCK_USER_ID)
        state = INK_STATE_REWRITE;
    if (state == INK_STATE_CONFLICT)
        refuse(plan, block, portion);
    plan->states[block] = state;
    ink_planner_put(plan->after, portion);
}

void ink_planner_weigh(InkPlan *plan, InkBlock block, InkPortion portion)
{
    settle(plan, block, portion, ink_planner_state(plan, portion));
}

void ink_planner_weigh_id(InkPlan *plan, const InkImage *target, guint offset, guint shift)
{
    guint kept = plan->recipe.kept_id_bytes;
    InkPortion whole = INK_PORTION(target, shift, {offset, INK_USER_ID_BYTES, 0xFF});
    InkPortion start = INK_PORTION(target, shift, {offset, kept, 0xFF});
    InkPortion rest = INK_PORTION(target, shift, {offset + kept, INK_USER_ID_BYTES - kept, 0xFF});

    settle(plan, INK_BLOCK_USER_ID, whole,
           ink_planner_state(plan, standing_of(plan, start).right ? rest : whole));
}

void ink_planner_doubt(InkPlan *plan, InkBlock block)
{
    guint others = 0;
    guint right = 0;

    if (plan->states[block] != INK_STATE_BLANK || plan->recipe.vcom_again)
        return;
    for (InkBlock other = 0; other < INK_N_BLOCKS; other++) {
        others += other != block && plan->states[other] != INK_STATE_LEFT_ALONE;
        right += plan->states[other] == INK_STATE_RIGHT;
    }
    /* VCOM goes last, so a panel with all else has most likely had it, on whatever computer. */
    gboolean is_all_that_lacks = others > 0 && right == others;
    if (!plan->before->vcom_in_doubt && !is_all_that_lacks)
        return;
    plan->states[block] = INK_STATE_UNVERIFIED;
    plan->is_unverified = right == others;
    if (!plan->refusal)
        plan->refusal = g_strdup_printf(
            "%s" INK_VCOM_UNVERIFIED
            ": it reads blank, but may have been burned without showing, and a "
            "second burn would merge the two codes; if you know that it was not, or was burned to "
            "the same voltage, `otp burn --vcom-again` burns it",
            is_all_that_lacks ? "all else is right, and only " : "");
}

void ink_planner_step(InkPlan *plan, const char *name, const InkImage *after, gboolean may_hide)
{
    guint count = plan->steps->len;

    if (!ink_image_equal(after, count > 0 ? g_array_index(plan->steps, InkBurnStep, count - 1).after
                                          : plan->before))
        g_array_append_vals(plan->steps,
                            &(InkBurnStep){g_strdup(name), ink_image_copy(after), may_hide}, 1);
}

void ink_planner_offer_spare(InkPlan *plan, const char *spare)
{
    g_autofree char *refusal = plan->refusal;

    plan->refusal = g_strdup_printf(
        "%s; %s is free, and `otp burn --spare`, or a job's use_spare, would use it, once only",
        refusal, spare);
}
