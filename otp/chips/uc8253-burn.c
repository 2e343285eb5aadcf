/* Reads and burns the UC8253's OTP, and chooses the bank. */
#include <string.h>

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
    guint8 answer[1 + UC8253_OTP_BYTES];

    ink_bus_read(bus, UC8253_ROTP, answer, sizeof answer);
    memcpy(bytes, answer + 1, UC8253_OTP_BYTES);
}

static InkPortion contents_in(const InkImage *target, guint bank)
{
    return (InkPortion){target, bank, contents, G_N_ELEMENTS(contents)};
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

static guint choose_bank(const InkPlan *plan, const InkImage *target)
{
    guint active = ink_uc8253_active_bank(plan->before);

    if (!(target->blocks & INK_BLOCK_BIT(WAVEFORMS)) || can_take(plan, target, active))
        return active;
    return plan->recipe.use_spare && can_take(plan, target, BANK_1) ? BANK_1 : active;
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
    if (plan->before->bytes[UC8253_OTP_DEFAULTS_CODE] == UC8253_OTP_VALID &&
        target->bytes[UC8253_OTP_DEFAULTS_CODE] != UC8253_OTP_VALID)
        ink_note(plan->notes, "warning: bank 0 has register defaults and the project has none, so "
                              "the firmware will have to send them");
}

static void refuse_bank(InkPlan *plan, const InkImage *target, guint bank)
{
    plan->states[INK_BLOCK_WAVEFORMS] = INK_STATE_CONFLICT;
    if (!plan->refusal)
        plan->refusal = g_strdup_printf(
            "the panel's waveforms block is in conflict: bank %u has the check code %02Xh",
            bank / BANK_1, plan->before->bytes[bank]);
    if (bank == 0 && can_take(plan, target, BANK_1))
        ink_planner_offer_spare(plan, "bank 1");
}

static void plan_burn(InkPlan *plan, const InkImage *target)
{
    guint bank = choose_bank(plan, target);
    gboolean moves = bank != ink_uc8253_active_bank(plan->before);
    gboolean has_waveforms = (target->blocks & INK_BLOCK_BIT(WAVEFORMS)) != 0;

    ink_planner_weigh(plan, INK_BLOCK_WAVEFORMS, contents_in(target, bank));
    if (has_waveforms && !can_take(plan, target, bank))
        refuse_bank(plan, target, bank);
    ink_planner_weigh_id(plan, target, UC8253_OTP_USER_AREA, bank);
    if (moves)
        carry_user_area(plan, target);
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

/* All 8192 bytes are sent, FFh where nothing is to change, since A3h's place in the flow is
 * unknown. */
static void burn(InkBus *bus, const guint8 *from, const guint8 *to)
{
    guint8 data[UC8253_OTP_BYTES];

    for (guint i = 0; i < sizeof data; i++)
        data[i] = from[i] == to[i] ? BLANK : to[i];
    ink_bus_command(bus, UC8253_PGM);
    ink_bus_write(bus, UC_DTM1, data, sizeof data);
    ink_bus_burn(bus, UC8253_APG, "Burning");
}

static const guint8 commands[] = {UC8253_PGM, UC8253_APG};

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
