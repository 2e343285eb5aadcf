/* Reads and burns the UC8253's OTP, and chooses the bank. */
#include <string.h>

#include "core/panel/vpp.h"
#include "otp/burn/planner.h"
#include "otp/chips/uc8253.h"

#define BANK_1 UC8253_OTP_BANK_BYTES
#define BLANK 0xFF
#define RETIRED 0x00
#define CRC_BYTES 0x1FF0

/* All of a bank that a project gives, but for the check code. The chip ID is the factory's. */
static const InkStretch contents[] = {
    {UC8253_OTP_DEFAULTS_CODE, UC8253_OTP_CHIP_ID - UC8253_OTP_DEFAULTS_CODE, 0xFF},
    {UC8253_OTP_VERSION, UC8253_OTP_USER_AREA - UC8253_OTP_VERSION, 0xFF},
};

static void read_otp(InkBus *bus, guint8 *bytes)
{
    ink_uc8253_open_otp(bus);
    ink_bus_read_answer(bus, bytes, UC8253_OTP_BYTES);
}

static InkPortion contents_in(const InkImage *target, guint bank)
{
    return (InkPortion){target, bank, contents, G_N_ELEMENTS(contents)};
}

/* A panel's driver relies on the register defaults of bank 0, so bank 1 gets them if the project
 * gives none. A bank 1 that was finished without them is left so. */
static InkImage *target_for_spare(const InkPlan *plan, const InkImage *target)
{
    const guint8 *held = plan->before->bytes;
    InkImage *copy = ink_image_copy(target);

    if (held[UC8253_OTP_DEFAULTS_CODE] == UC8253_OTP_VALID &&
        target->bytes[UC8253_OTP_DEFAULTS_CODE] != UC8253_OTP_VALID &&
        (held[BANK_1] != UC8253_OTP_VALID || held[BANK_1 + UC8253_OTP_DEFAULTS_CODE] != BLANK))
        memcpy(copy->bytes + contents[0].offset, held + contents[0].offset, contents[0].length);
    return copy;
}

/* Whether the bank holds the target, or can be brought to. Once valid, a bank is never added to. */
static gboolean can_take(const InkPlan *plan, const InkImage *target, guint bank)
{
    InkBlockState state = ink_planner_state(plan, contents_in(target, bank));
    guint8 code = plan->before->bytes[bank];

    if (code == UC8253_OTP_VALID)
        return state == INK_STATE_RIGHT;
    return state != INK_STATE_CONFLICT &&
           (code == BLANK ||
            (plan->recipe.complete && (code & UC8253_OTP_VALID) == UC8253_OTP_VALID));
}

static guint choose_bank(const InkPlan *plan, const InkImage *target, const InkImage *for_spare)
{
    guint active = ink_uc8253_active_bank(plan->before);

    if (!(target->blocks & INK_BLOCK_BIT(WAVEFORMS)) || active > 0 || can_take(plan, target, 0))
        return active;
    return plan->recipe.use_spare && can_take(plan, for_spare, BANK_1) ? BANK_1 : active;
}

/* The user ID lives in the bank in use, so it moves house with whatever else is in the user area.
 */
static void carry_user_area(InkPlan *plan, const InkImage *target)
{
    guint start =
        UC8253_OTP_USER_AREA + (target->blocks & INK_BLOCK_BIT(USER_ID) ? INK_USER_ID_BYTES : 0);

    for (guint i = start; i < UC8253_OTP_FACTORY; i++)
        if (plan->before->bytes[BANK_1 + i] == BLANK)
            plan->after->bytes[BANK_1 + i] = plan->before->bytes[i];
}

static void weigh_carried_defaults(InkPlan *plan, const InkImage *for_spare)
{
    if (ink_uc8253_suits_defaults(for_spare, for_spare->bytes + UC8253_OTP_DEFAULTS))
        ink_note(plan->notes, "bank 0's register defaults are carried over to bank 1");
    else if (!plan->refusal)
        plan->refusal = g_strdup(
            "the panel's driver relies on bank 0's register defaults, and they cannot be carried "
            "over, since their PSR and the project's bands disagree on KW or KWR; give the project "
            "its own, in the memory field register_defaults");
}

static void refuse_bank(InkPlan *plan, const InkImage *for_spare, guint bank)
{
    plan->states[INK_BLOCK_WAVEFORMS] = INK_STATE_CONFLICT;
    if (!plan->refusal)
        plan->refusal = g_strdup_printf(
            "the panel's waveforms block is in conflict: bank %u has the check code %02Xh",
            bank / BANK_1, plan->before->bytes[bank]);
    if (bank == 0 && can_take(plan, for_spare, BANK_1))
        ink_planner_offer_spare(plan, "bank 1");
}

static void plan_burn(InkPlan *plan, const InkImage *built)
{
    g_autoptr(InkImage) for_spare = target_for_spare(plan, built);
    guint bank = choose_bank(plan, built, for_spare);
    const InkImage *target = bank > 0 ? for_spare : built;
    gboolean moves = bank != ink_uc8253_active_bank(plan->before);
    gboolean has_waveforms = (target->blocks & INK_BLOCK_BIT(WAVEFORMS)) != 0;

    ink_planner_weigh(plan, INK_BLOCK_WAVEFORMS, contents_in(target, bank));
    if (has_waveforms && !can_take(plan, target, bank))
        refuse_bank(plan, for_spare, bank);
    ink_planner_weigh_id(plan, target, UC8253_OTP_USER_AREA, bank);
    if (moves)
        carry_user_area(plan, target);
    if (moves && !ink_image_equal(built, for_spare))
        weigh_carried_defaults(plan, for_spare);
    ink_planner_step(plan,
                     !has_waveforms ? "the user ID"
                     : bank > 0     ? "bank 1"
                                    : "bank 0",
                     plan->after, FALSE);
    if (!has_waveforms)
        return;

    plan->after->bytes[bank] = UC8253_OTP_VALID;
    ink_planner_step(plan, "its check code", plan->after, FALSE);
    if (bank > 0 && plan->before->bytes[0] == UC8253_OTP_VALID) {
        plan->after->bytes[0] = RETIRED;
        ink_planner_step(plan, "bank 0's check code, to retire it", plan->after, FALSE);
    }
    if (plan->states[INK_BLOCK_WAVEFORMS] == INK_STATE_RIGHT &&
        (moves || plan->before->bytes[bank] != UC8253_OTP_VALID))
        plan->states[INK_BLOCK_WAVEFORMS] = INK_STATE_COMPLETE;
}

/* A UC8159 gives a blank OTP too, and its version may pass for this chip's revision. It has no CRC,
 * and its flash's output is on the pin that gets VPP. */
static void require_crc(InkBus *bus, const guint8 *from)
{
    guint8 scratch[UC8253_OTP_BYTES];
    guint8 crc[2];

    if (!ink_driver_is_silence(from, UC8253_OTP_BYTES))
        return;
    read_otp(bus, scratch);
    ink_bus_read(bus, UC8253_CRC, crc, sizeof crc);
    if (ink_driver_is_silence(crc, sizeof crc))
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "the chip has no chip ID and gives no CRC, so it may be another than the %s, "
                     "and VPP is raised for no other",
                     ink_bus_chip(bus)->name);
}

/* All 8192 bytes are sent, FFh where nothing is to change, since A3h's place in the flow is
 * unknown. */
static void burn(InkBus *bus, const guint8 *from, const guint8 *to)
{
    guint8 data[UC8253_OTP_BYTES];

    for (guint i = 0; i < sizeof data; i++)
        data[i] = from[i] == to[i] || i >= BANK_1 + UC8253_OTP_FACTORY ? BLANK : to[i];
    require_crc(bus, from);
    ink_bus_command(bus, UC_PGM);
    ink_bus_write(bus, UC_DTM1, data, sizeof data);
    ink_bus_burn(bus, UC_APG, "Burning");
}

static const guint8 commands[] = {UC_PGM, UC_APG};

const InkProcedure ink_uc8253_procedure = {
    .rights = {commands, sizeof commands, 8250, FALSE},
    .basis = "is the datasheet's, but for the retiring of a bank and the place of the user ID, "
             "which are inferred",
    .extra_burns = 1,
    .crc_command = UC8253_CRC,
    .crc_bytes = CRC_BYTES,
    .read = read_otp,
    .plan = plan_burn,
    .burn = burn,
};
