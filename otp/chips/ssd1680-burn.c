/* Reads and burns the SSD1680's OTP. The datasheet gives no procedure: these are the SSD1619A's. */
#include <string.h>

#include "otp/burn/planner.h"
#include "otp/chips/ssd1680.h"

enum { OPTION_BYTES = 10, RAM_STRIDE = 22, RAM_LINES = 296, PROBE_BYTES = 4 };

/* Neither blank, nor what a dead or floating line gives. */
#define FILLER 0xA5

static void open_ram(InkBus *bus)
{
    ink_bus_write(bus, SSD1680_ENTRY_MODE, INK_BYTES(0x03));
    ink_bus_write(bus, SSD1680_X_WINDOW, INK_BYTES(0, RAM_STRIDE - 1));
    ink_bus_write(bus, SSD1680_Y_WINDOW,
                  INK_BYTES(0, 0, (RAM_LINES - 1) & 0xFF, (RAM_LINES - 1) >> 8));
}

static void fill_ram(InkBus *bus, const guint8 *area)
{
    open_ram(bus);
    ink_ssd1680_rewind(bus);
    ink_bus_write(bus, SSD1680_RAM_NEW, area, SSD1680_OTP_AREA_BYTES);
    ink_ssd1680_rewind(bus);
}

/* Leaves the counters at the start. */
static void read_ram(InkBus *bus, guint8 *bytes, gsize length)
{
    guint8 answer[1 + SSD1680_OTP_AREA_BYTES];

    ink_bus_write(bus, SSD1680_RAM_TO_READ, INK_BYTES(0x00));
    ink_bus_read(bus, SSD1680_READ_RAM, answer, 1 + length);
    memcpy(bytes, answer + 1, length);
    ink_ssd1680_rewind(bus);
}

/* The area can be read only by way of the RAM, which outlasts a reset. Filling that first keeps a
 * load that does nothing from passing for a blank chip, or for the image that was just sent. */
static void read_area(InkBus *bus, guint8 *area)
{
    guint8 filler[SSD1680_OTP_AREA_BYTES];

    memset(filler, FILLER, sizeof filler);
    ink_ssd1680_run(bus, SSD1680_CLOCK_ON, "Starting the clock");
    fill_ram(bus, filler);
    read_ram(bus, area, PROBE_BYTES);
    if (memcmp(area, filler, PROBE_BYTES) != 0)
        ink_bus_fail(bus, INK_ERROR_PANEL,
                     "the chip's RAM does not read back by 27h, so its OTP cannot be read; check "
                     "the data line");
    ink_bus_command(bus, SSD1680_LOAD_WAVEFORMS);
    ink_bus_wait(bus, "Loading the waveform area", NAN, INK_SHORT_WAIT_MS);
    ink_ssd1680_rewind(bus);
    read_ram(bus, area, sizeof filler);
    if (memcmp(area, filler, sizeof filler) == 0)
        ink_bus_fail(
            bus, INK_ERROR_PANEL,
            "31h did not load the waveform area into the RAM, so this chip's OTP cannot be read");
    ink_ssd1680_run(bus, SSD1680_CLOCK_OFF, "Stopping the clock");
}

/* Only the VCOM slot in use can be read. The other is left blank. */
static void read_otp(InkBus *bus, guint8 *bytes)
{
    guint8 options[1 + OPTION_BYTES];

    ink_bus_read(bus, SSD1680_READ_OPTIONS, options, sizeof options);
    ink_bus_read(bus, SSD1680_READ_USER_ID, bytes + SSD1680_OTP_USER_ID, INK_USER_ID_BYTES);
    bytes[SSD1680_OTP_OPTIONS] = options[0];
    bytes[options[0] & SSD1680_SPARE_SELECTED ? SSD1680_OTP_SPARE_VCOM : SSD1680_OTP_VCOM] =
        options[1];
    memcpy(bytes + SSD1680_OTP_MODE_BITS, options + 2, OPTION_BYTES - 1);
    read_area(bus, bytes);
}

/* The area and its mode bits are burned by two commands, so one may be there without the other. */
static void weigh_waveforms(InkPlan *plan, const InkImage *target)
{
    InkBlockState *state = &plan->states[INK_BLOCK_WAVEFORMS];

    ink_planner_weigh(plan, INK_BLOCK_WAVEFORMS,
                      INK_PORTION(target, 0, {0, SSD1680_OTP_AREA_BYTES, 0xFF}));

    InkBlockState area = *state;
    ink_planner_weigh(plan, INK_BLOCK_WAVEFORMS,
                      INK_PORTION(target, 0, {SSD1680_OTP_MODE_BITS, SSD1680_OTP_SLOTS / 8, 0xFF},
                                  {SSD1680_OTP_OPTIONS_F, 1, SSD1680_F_MODE_BITS}));
    if (area == INK_STATE_CONFLICT || *state == INK_STATE_RIGHT)
        *state = area;
    else if (*state != INK_STATE_CONFLICT && *state != area)
        *state = INK_STATE_COMPLETE;
}

static void weigh_vcom(InkPlan *plan, const InkImage *target)
{
    gboolean selected = (plan->before->bytes[SSD1680_OTP_OPTIONS] & SSD1680_SPARE_SELECTED) != 0;
    gboolean has_spare = (target->blocks & INK_BLOCK_BIT(SPARE_VCOM)) != 0;
    InkPortion first = INK_PORTION(target, 0, {SSD1680_OTP_VCOM, 1, 0xFF});
    InkPortion second = INK_PORTION(target, 1, {SSD1680_OTP_VCOM, 1, 0xFF});
    gboolean is_used = (target->blocks & INK_BLOCK_BIT(VCOM)) && !selected && !has_spare &&
                       ink_planner_state(plan, first) == INK_STATE_CONFLICT;
    gboolean moves = is_used && plan->recipe.use_spare;
    gboolean is_only_conflict = is_used && !moves && !plan->refusal;

    if (selected && has_spare && (target->blocks & INK_BLOCK_BIT(VCOM)))
        ink_note(
            plan->notes,
            "the spare VCOM slot is in use, so the default one can be neither read nor burned");
    else
        ink_planner_weigh(plan, INK_BLOCK_VCOM, selected || moves ? second : first);
    if (is_only_conflict)
        ink_planner_offer_spare(plan, "the spare VCOM slot");
    ink_planner_weigh(plan, INK_BLOCK_SPARE_VCOM,
                      INK_PORTION(target, 0, {SSD1680_OTP_SPARE_VCOM, 1, 0xFF}));
    if (moves || has_spare)
        plan->after->bytes[SSD1680_OTP_OPTIONS] |= SSD1680_SPARE_SELECTED;
}

static void plan_burn(InkPlan *plan, const InkImage *target)
{
    g_autoptr(InkImage) step = ink_image_copy(plan->before);
    InkImage *after = plan->after;

    weigh_waveforms(plan, target);
    ink_planner_weigh(plan, INK_BLOCK_OPTIONS,
                      INK_PORTION(target, 0,
                                  {SSD1680_OTP_OPTIONS, 1, 0xFF ^ SSD1680_SPARE_SELECTED},
                                  {SSD1680_OTP_OPTIONS_F, 1, 0xFF ^ SSD1680_F_MODE_BITS}));
    ink_planner_weigh(plan, INK_BLOCK_VERSION,
                      INK_PORTION(target, 0, {SSD1680_OTP_VERSION, SSD1680_VERSION_BYTES, 0xFF}));
    ink_planner_weigh_id(plan, target, SSD1680_OTP_USER_ID, 0);
    weigh_vcom(plan, target);

    memcpy(step->bytes, after->bytes, SSD1680_OTP_AREA_BYTES);
    ink_planner_step(plan, "the waveform area (30h)", step, FALSE);
    step->bytes[SSD1680_OTP_VCOM] = after->bytes[SSD1680_OTP_VCOM];
    ink_planner_step(plan, "VCOM (2Ah)", step, TRUE);

    /* One 36h carries the options, the version and the ID: what is there already goes along. */
    guint length = SSD1680_OTP_VCOM - SSD1680_OTP_OPTIONS;
    if (memcmp(step->bytes + SSD1680_OTP_OPTIONS, after->bytes + SSD1680_OTP_OPTIONS, length) !=
            0 &&
        !ink_image_is_blank(step, SSD1680_OTP_OPTIONS, length))
        ink_note(plan->notes, "warning: 36h has been burned before on this panel; what it holds is "
                              "carried along, but whether a second burn can add bits is unknown");
    memcpy(step->bytes + SSD1680_OTP_OPTIONS, after->bytes + SSD1680_OTP_OPTIONS, length);
    if (after->bytes[SSD1680_OTP_OPTIONS] & SSD1680_SPARE_SELECTED)
        step->bytes[SSD1680_OTP_VCOM] = after->bytes[SSD1680_OTP_VCOM] = 0;
    ink_planner_step(plan, "options and user ID (36h)", step, FALSE);
    ink_planner_step(plan, "spare VCOM (2Ah)", after, TRUE);
}

/* The adapter drops VPP at a reset, so it rises after the reset here, and not before it. */
static void burn(InkBus *bus, const guint8 *from, const guint8 *to)
{
    const guint8 *options = to + SSD1680_OTP_OPTIONS;

    ink_ssd1680_run(bus, SSD1680_CLOCK_ON, "Starting the clock");
    if (memcmp(from, to, SSD1680_OTP_AREA_BYTES) != 0) {
        fill_ram(bus, to);
        ink_bus_burn(bus, SSD1680_BURN_WAVEFORMS, "Burning the waveforms");
    } else if (memcmp(from + SSD1680_OTP_OPTIONS, options, OPTION_BYTES + INK_USER_ID_BYTES) != 0) {
        ink_bus_write(bus, SSD1680_OPTIONS, options, OPTION_BYTES);
        ink_bus_write(bus, SSD1680_USER_ID, to + SSD1680_OTP_USER_ID, INK_USER_ID_BYTES);
        ink_bus_burn(bus, SSD1680_BURN_OPTIONS, "Burning the options and user ID");
    } else {
        ink_bus_write(bus, SSD1680_OPTIONS, options, OPTION_BYTES);
        ink_bus_write(
            bus, SSD1680_VCOM,
            to + (*options & SSD1680_SPARE_SELECTED ? SSD1680_OTP_SPARE_VCOM : SSD1680_OTP_VCOM),
            1);
        ink_bus_burn(bus, SSD1680_BURN_VCOM, "Burning VCOM");
    }
    ink_ssd1680_run(bus, SSD1680_CLOCK_OFF, "Stopping the clock");
}

static const guint8 commands[] = {SSD1680_BURN_WAVEFORMS, SSD1680_USER_ID, SSD1680_BURN_OPTIONS,
                                  SSD1680_BURN_VCOM};

const InkProcedure ink_ssd1680_procedure = {
    .rights = {commands, sizeof commands, 7500, FALSE},
    .basis = "is inferred from the SSD1619A's, since the SSD1680's datasheet gives none",
    .read = read_otp,
    .plan = plan_burn,
    .burn = burn,
};
