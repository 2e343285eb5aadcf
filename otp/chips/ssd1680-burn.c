/* Reads and burns the SSD1680's OTP. The datasheet gives no procedure: these are the SSD1619A's. */
#include <string.h>

#include "core/panel/vpp.h"
#include "otp/burn/planner.h"
#include "otp/chips/ssd1680.h"

enum { OPTION_BYTES = 10, RAM_STRIDE = 22, RAM_LINES = 296 };

/* The datasheet contradicts itself on whether 27h advances the address counter. */
typedef enum { READ_IN_ONE, READ_EACH_ADDRESS } RamReading;

static void open_ram(InkBus *bus)
{
    ink_bus_write(bus, SSD_ENTRY_MODE, INK_BYTES(0x03));
    ink_bus_write(bus, SSD_X_WINDOW, INK_BYTES(0, RAM_STRIDE - 1));
    ink_bus_write(bus, SSD_Y_WINDOW, INK_BYTES(0, 0, (RAM_LINES - 1) & 0xFF, (RAM_LINES - 1) >> 8));
}

static void fill_ram(InkBus *bus, const guint8 *area)
{
    open_ram(bus);
    ink_solomon_rewind(bus);
    ink_bus_write(bus, SSD_RAM_NEW, area, SSD1680_OTP_AREA_BYTES);
    ink_solomon_rewind(bus);
}

/* Leaves the counters at the start. */
static void read_ram(InkBus *bus, guint8 *area, RamReading reading)
{
    guint count = reading == READ_IN_ONE ? SSD1680_OTP_AREA_BYTES : 1;
    guint8 answer[1 + SSD1680_OTP_AREA_BYTES];

    ink_bus_write(bus, SSD_RAM_TO_READ, INK_BYTES(0x00));
    for (guint at = 0; at < SSD1680_OTP_AREA_BYTES; at += count) {
        guint line = at / RAM_STRIDE;
        ink_bus_write(bus, SSD_X_COUNTER, INK_BYTES((guint8)(at % RAM_STRIDE)));
        ink_bus_write(bus, SSD_Y_COUNTER, INK_BYTES((guint8)line, (guint8)(line >> 8)));
        ink_bus_read(bus, SSD_READ_RAM, answer, 1 + count);
        memcpy(area + at, answer + 1, count);
    }
    ink_solomon_rewind(bus);
}

static void expect_bytes(InkBus *bus, const char *what, const guint8 *read, const guint8 *sent,
                         guint length, int code)
{
    for (guint i = 0; i < length; i++)
        if (read[i] != sent[i])
            ink_bus_fail(bus, code,
                         "byte %u of %s reads back as %02Xh, but %02Xh was written; check the data "
                         "line, and the length of the wires",
                         i, what, read[i], sent[i]);
}

/* Fills the RAM, and fails with `code` unless it then holds that. */
static RamReading fill_and_compare(InkBus *bus, const guint8 *area, int code)
{
    guint8 read[SSD1680_OTP_AREA_BYTES];
    RamReading reading = READ_IN_ONE;

    fill_ram(bus, area);
    read_ram(bus, read, reading);
    if (read[0] == area[0] && memcmp(read, read + 1, RAM_STRIDE - 1) == 0 &&
        memcmp(read, area, sizeof read) != 0) {
        reading = READ_EACH_ADDRESS;
        read_ram(bus, read, reading);
    }
    expect_bytes(bus, "the chip's RAM", read, area, sizeof read, code);
    return reading;
}

/* The area can be read only by way of the RAM, which outlasts a reset. Filling that first keeps a
 * load that does nothing from passing for a blank chip, or for the image that was just sent. The
 * filling is a hash of the address, so that it shows any two addresses that are one. */
static void read_area(InkBus *bus, guint8 *area)
{
    guint8 probe[SSD1680_OTP_AREA_BYTES];

    for (guint32 i = 0; i < sizeof probe; i++)
        probe[i] = (guint8)((i + 1) * 2654435761U >> 24);
    ink_solomon_run(bus, SSD_CLOCK_ON, "Starting the clock");

    RamReading reading = fill_and_compare(bus, probe, INK_ERROR_PANEL);
    ink_bus_command(bus, SSD_LOAD_WAVEFORMS);
    ink_bus_settle(bus, "Loading the waveform area");
    read_ram(bus, area, reading);
    if (memcmp(area, probe, sizeof probe) == 0)
        ink_bus_fail(
            bus, INK_ERROR_PANEL,
            "31h did not load the waveform area into the RAM, so this chip's OTP cannot be read");
    ink_solomon_run(bus, SSD_CLOCK_OFF, "Stopping the clock");
}

/* Returns the VCOM, which 2Dh gives between the first option and the rest. */
static guint8 read_options(InkBus *bus, guint8 *options)
{
    guint8 answer[1 + OPTION_BYTES];

    ink_bus_read(bus, SSD_READ_OPTIONS, answer, sizeof answer);
    options[0] = answer[0];
    memcpy(options + 1, answer + 2, OPTION_BYTES - 1);
    return answer[1];
}

static guint vcom_slot(const guint8 *bytes)
{
    return bytes[SSD1680_OTP_OPTIONS] & SSD1680_SPARE_SELECTED ? SSD1680_OTP_SPARE_VCOM
                                                               : SSD1680_OTP_VCOM;
}

/* Only the VCOM slot in use can be read. The other is left blank. */
static void read_otp(InkBus *bus, guint8 *bytes)
{
    guint8 vcom = read_options(bus, bytes + SSD1680_OTP_OPTIONS);

    bytes[vcom_slot(bytes)] = vcom;
    ink_bus_read(bus, SSD_READ_USER_ID, bytes + SSD1680_OTP_USER_ID, INK_USER_ID_BYTES);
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

    if (has_spare && (target->blocks & INK_BLOCK_BIT(VCOM)))
        ink_note(plan->notes, "the spare VCOM slot is the one to be used, so the default one is "
                              "left as it is: the chip would neither show nor run it");
    else
        ink_planner_weigh(plan, INK_BLOCK_VCOM, selected || moves ? second : first);
    if (is_only_conflict)
        ink_planner_offer_spare(plan, "the spare VCOM slot");
    ink_planner_weigh(plan, INK_BLOCK_SPARE_VCOM,
                      INK_PORTION(target, 0, {SSD1680_OTP_SPARE_VCOM, 1, 0xFF}));
    if (moves || has_spare)
        plan->after->bytes[SSD1680_OTP_OPTIONS] |= SSD1680_SPARE_SELECTED;
    /* A slot that is only now being selected has never been burned. */
    if (vcom_slot(plan->before->bytes) == vcom_slot(plan->after->bytes))
        ink_planner_doubt(plan, has_spare ? INK_BLOCK_SPARE_VCOM : INK_BLOCK_VCOM);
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
    /* Last, since it is the one step that may not read back. */
    ink_planner_step(
        plan, vcom_slot(after->bytes) == SSD1680_OTP_VCOM ? "VCOM (2Ah)" : "spare VCOM (2Ah)",
        after, TRUE);
}

/* Writes 37h, and `command`, which is 38h or 2Ch; and reads both back. */
static void write_and_compare(InkBus *bus, const guint8 *to, guint command)
{
    const guint8 *value = to + (command == SSD_VCOM ? vcom_slot(to) : SSD1680_OTP_USER_ID);
    guint8 read[MAX(OPTION_BYTES, INK_USER_ID_BYTES)];

    ink_bus_write(bus, SSD_OPTIONS, to + SSD1680_OTP_OPTIONS, OPTION_BYTES);
    ink_bus_write(bus, command, value, command == SSD_VCOM ? 1 : INK_USER_ID_BYTES);

    guint8 vcom = read_options(bus, read);
    expect_bytes(bus, "37h", read, to + SSD1680_OTP_OPTIONS, OPTION_BYTES, INK_ERROR_REFUSED);
    if (command == SSD_USER_ID) {
        ink_bus_read(bus, SSD_READ_USER_ID, read, INK_USER_ID_BYTES);
        expect_bytes(bus, "38h", read, value, INK_USER_ID_BYTES, INK_ERROR_REFUSED);
    } else if (vcom != 0) { /* 2Dh is not known to show the register */
        expect_bytes(bus, "2Ch", &vcom, value, 1, INK_ERROR_REFUSED);
    }
}

/* The adapter drops VPP at a reset, so it rises after the reset here, and not before it. */
static void burn(InkBus *bus, const guint8 *from, const guint8 *to)
{
    ink_solomon_run(bus, SSD_CLOCK_ON, "Starting the clock");
    if (memcmp(from, to, SSD1680_OTP_AREA_BYTES) != 0) {
        fill_and_compare(bus, to, INK_ERROR_REFUSED);
        ink_bus_burn(bus, SSD_BURN_WAVEFORMS, "Burning the waveforms");
    } else if (memcmp(from + SSD1680_OTP_OPTIONS, to + SSD1680_OTP_OPTIONS,
                      OPTION_BYTES + INK_USER_ID_BYTES) != 0) {
        write_and_compare(bus, to, SSD_USER_ID);
        ink_bus_burn(bus, SSD_BURN_OPTIONS, "Burning the options and user ID");
    } else {
        write_and_compare(bus, to, SSD_VCOM);
        ink_bus_burn(bus, SSD_BURN_VCOM, "Burning VCOM");
    }
    ink_solomon_run(bus, SSD_CLOCK_OFF, "Stopping the clock");
}

static const guint8 commands[] = {SSD_BURN_WAVEFORMS, SSD_USER_ID, SSD_BURN_OPTIONS, SSD_BURN_VCOM};

const InkProcedure ink_ssd1680_procedure = {
    .rights = {commands, sizeof commands, 7500, FALSE},
    .basis = "is inferred from the SSD1619A's, since the SSD1680's datasheet gives none",
    .vcom_may_hide = TRUE,
    .read = read_otp,
    .plan = plan_burn,
    .burn = burn,
};
