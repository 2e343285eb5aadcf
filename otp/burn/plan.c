#include "otp/burn/plan.h"

#include "core/check/check.h"
#include "core/panel/calibrate.h"
#include "otp/burn/planner.h"
#include "otp/burn/survey.h"

gboolean ink_plan_admits(const InkProject *project, const InkRecipe *recipe, GPtrArray *notes,
                         GError **error)
{
    if (recipe->blocks && !(recipe->blocks & INK_BLOCK_BIT(WAVEFORMS)))
        return TRUE;

    g_autoptr(InkProject) applied = ink_recipe_apply(recipe, project, error);
    if (!applied)
        return FALSE;

    g_autoptr(GPtrArray) findings = ink_check_project(applied);
    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        const char *id = ink_check_id(finding->check);
        g_autofree char *place = ink_finding_place_text(finding, applied);
        if (finding->severity == INK_SEVERITY_ERROR)
            return ink_fail(error, INK_ERROR_REFUSED,
                            "a project with an error is not burned: %s: %s [%s]", place,
                            finding->message, id);
        if (finding->severity == INK_SEVERITY_WARNING && finding->check == INK_CHECK_DC_BALANCE &&
            !recipe->accept_imbalance)
            return ink_fail(
                error, INK_ERROR_REFUSED,
                "an imbalance is not burned unless you accept it: %s: %s [%s]; mend it with "
                "`inkbench balance`, or give --accept-imbalance",
                place, finding->message, id);
        if (finding->severity == INK_SEVERITY_WARNING || finding->check == INK_CHECK_UNTUNED)
            ink_note(notes, "warning: %s: %s [%s]", place, finding->message, id);
    }
    return TRUE;
}

static void clear_step(gpointer data)
{
    InkBurnStep *step = data;

    g_free(step->name);
    g_free(step->after);
}

static InkPlan *plan_for(const InkImage *panel)
{
    InkPlan *plan = g_new0(InkPlan, 1);

    plan->before = ink_image_copy(panel);
    plan->after = ink_image_copy(panel);
    plan->steps = g_array_new(FALSE, FALSE, sizeof(InkBurnStep));
    g_array_set_clear_func(plan->steps, clear_step);
    plan->notes = g_ptr_array_new_with_free_func(g_free);
    return plan;
}

InkPlan *ink_plan_new(const InkProject *project, const InkRecipe *recipe, const InkImage *panel,
                      GError **error)
{
    const InkMemory *memory = ink_memory_of(ink_project_chip(project));

    g_return_val_if_fail(panel->memory == memory && panel->size == memory->read_bytes, NULL);

    g_autoptr(InkPlan) plan = plan_for(panel);
    g_autoptr(InkImage) target = ink_image_build(project, recipe, plan->notes, error);
    g_autoptr(GError) refusal = NULL;
    if (!target)
        return NULL;
    plan->recipe = *recipe;
    plan->recipe.user_id = NULL;
    plan->recipe.mode = NULL;
    memory->procedure->plan(plan, target);
    if (!ink_plan_admits(project, recipe, plan->notes, &refusal)) {
        g_free(plan->refusal);
        plan->refusal = g_strdup(refusal->message);
    }
    if (plan->refusal)
        g_array_set_size(plan->steps, 0);
    return g_steal_pointer(&plan);
}

gboolean ink_plan_admits_adapter(InkSession *session, GPtrArray *notes, GError **error)
{
    const InkChip *chip = ink_session_profile(session)->chip;
    const InkMemory *memory = ink_memory_find(chip, error);
    if (!memory)
        return FALSE;

    const InkAdapterInfo *adapter = ink_link_adapter(ink_session_link(session));
    gboolean needs_vpp = memory->procedure->rights.vpp_mv > 0;

    if (!(adapter->capabilities & (needs_vpp ? INK_CAN_VPP : INK_CAN_FLASH)))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "this adapter (%s) has no %s, so it cannot program the %s's %s; that takes "
                        "the carrier of the manual's adapter page",
                        adapter->name, needs_vpp ? "VPP" : "wires to the flash", chip->name,
                        memory->kind);
    if (needs_vpp && notes)
        ink_calibration_warn(session, notes);
    return TRUE;
}

InkPlan *ink_plan_for_panel(InkSession *session, const InkProject *project, const InkRecipe *recipe,
                            GPtrArray *notes, GCancellable *cancellable, GError **error)
{
    g_autoptr(InkImage) panel = ink_plan_admits_adapter(session, NULL, error)
                                    ? ink_survey(session, notes, cancellable, error)
                                    : NULL;
    InkPlan *plan = panel ? ink_plan_new(project, recipe, panel, error) : NULL;

    if (plan && plan->steps->len > 0)
        ink_plan_admits_adapter(session, plan->notes, NULL);
    return plan;
}

static void guard_id(InkPlan *plan, const InkImage *backup)
{
    const guint8 *held = ink_image_field(plan->before, INK_MEMORY_USER_ID);
    const guint8 *saved = ink_image_field(backup, INK_MEMORY_USER_ID);
    g_autofree char *held_hex = ink_text_packed_hex(held, INK_USER_ID_BYTES);
    g_autofree char *saved_hex = ink_text_packed_hex(saved, INK_USER_ID_BYTES);

    guint offset = (guint)(saved - backup->bytes);
    guint same = 0;

    /* A batch's mark, or a write that was cut short, is the start of an ID and no other panel's. */
    while (same < INK_USER_ID_BYTES && held[same] == saved[same])
        same++;
    if (same == INK_USER_ID_BYTES)
        return;
    if (ink_image_is_blank(backup, offset, INK_USER_ID_BYTES))
        ink_note(plan->notes, "warning: the panel's user ID, %s, will be erased", held_hex);
    else if (ink_image_is_blank(plan->before, offset + same, INK_USER_ID_BYTES - same))
        ink_note(
            plan->notes,
            "warning: the panel will get the user ID %s; make sure that this backup is its own",
            saved_hex);
    else
        plan->refusal = g_strdup_printf(
            "the backup has the user ID %s and the panel %s, so it is another panel's", saved_hex,
            held_hex);
}

InkPlan *ink_plan_restore(const InkImage *backup, const InkImage *panel, GError **error)
{
    const InkMemory *memory = panel->memory;

    if (!memory->erasable) {
        ink_fail(error, INK_ERROR_INPUT,
                 "the %s's %s cannot be erased, so no backup can be put back",
                 ink_memory_chip(memory)->name, memory->kind);
        return NULL;
    }
    if (backup->memory != memory || backup->size != panel->size) {
        ink_fail(error, INK_ERROR_INPUT, "a backup of this %s has %u bytes, not %u", memory->kind,
                 panel->size, backup->size);
        return NULL;
    }

    InkPlan *plan = plan_for(panel);
    ink_planner_put(plan->after, INK_PORTION(backup, 0, {0, backup->size, 0xFF}));
    guard_id(plan, backup);
    if (!plan->refusal)
        ink_planner_step(plan, "the whole backup", backup, FALSE);
    return plan;
}

void ink_plan_free(InkPlan *plan)
{
    if (!plan)
        return;
    g_free(plan->before);
    g_free(plan->after);
    g_array_unref(plan->steps);
    g_free(plan->refusal);
    g_ptr_array_unref(plan->notes);
    g_free(plan);
}

gboolean ink_plan_is_met(const InkPlan *plan)
{
    return !plan->is_damaged && ink_image_equal(plan->before, plan->after);
}

char *ink_plan_shortfall(const InkPlan *plan)
{
    return plan->is_damaged || plan->is_unverified
               ? g_strdup(plan->refusal)
               : ink_image_difference(plan->before, plan->after);
}

static const struct {
    const char *id;
    const char *words;
} states[] = {
    [INK_STATE_LEFT_ALONE] = {"left-alone", "left alone"},
    [INK_STATE_BLANK] = {"blank", "blank"},
    [INK_STATE_RIGHT] = {"right", "already right"},
    [INK_STATE_CONFLICT] = {"conflict", "in conflict"},
    [INK_STATE_REWRITE] = {"rewrite", "different, to be erased"},
    [INK_STATE_COMPLETE] = {"partial", "partly burned"},
    [INK_STATE_UNVERIFIED] = {"unverified", "unverified"},
};

const char *ink_block_state_id(InkBlockState state)
{
    return states[state].id;
}

const char *ink_block_state_text(InkBlockState state)
{
    return states[state].words;
}

char *ink_plan_text(const InkPlan *plan)
{
    GString *text = g_string_new(NULL);

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (plan->states[block] != INK_STATE_LEFT_ALONE)
            g_string_append_printf(text, "%s: %s\n", ink_block_names[block],
                                   states[plan->states[block]].words);
    for (guint i = 0; i < plan->steps->len; i++)
        g_string_append_printf(text, "%s%s%s", i == 0 ? "To burn: " : "; then ",
                               g_array_index(plan->steps, InkBurnStep, i).name,
                               i + 1 == plan->steps->len ? "\n" : "");
    return g_string_free(text, FALSE);
}

char *ink_plan_caution(const InkMemory *memory)
{
    const char *chip = ink_memory_chip(memory)->name;
    const InkProcedure *procedure = memory->procedure;
    double volts = procedure->rights.vpp_mv / 1000.0;
    double slack = INK_VPP_TOLERANCE_MV / 1000.0;
    g_autofree char *risk =
        memory->erasable
            ? g_strdup_printf("This rewrites the %s's %s, with no VPP: none may reach this panel.",
                              chip, memory->kind)
            : g_strdup_printf(
                  "This burns the %s's %s with VPP at %s V (%s to %s), and cannot be undone.", chip,
                  memory->kind, ink_text_number(volts, 2).text,
                  ink_text_number(volts - slack, 2).text, ink_text_number(volts + slack, 2).text);

    return g_strdup_printf(
        "%s The procedure %s. It is tested in emulation, and has not been tried on silicon.", risk,
        procedure->basis);
}
