/* The driver of Solomon's controllers. The parts are at the end. */
#include "core/panel/chips/solomon.h"

#include <math.h>

#include "core/base/text.h"

#define INTERNAL_SENSOR 0x80
#define STATUS_CHIP_ID 0x03
#define SENSE_SECONDS 10
#define LONGEST_LUT 256
#define ANALOG_BLOCK_ON 0x54
#define DIGITAL_BLOCK_ON 0x3B
#define NO_READING 0x7FF0

/* How the parts differ, beyond what their InkChip and InkDriver say. */
typedef struct {
    guint narrow_width; /* up to which a panel takes bit 7 of 21h's second byte; or 0 */
    guint8 sleep_code;
    guint fewest_gates;
} Part;

static const Part *part_of(const InkChip *chip)
{
    return chip->driver->part;
}

static guint length_of(const InkChip *chip, guint command)
{
    return ink_chip_command(chip, command)->length;
}

static guint lut_bytes(const InkBus *bus)
{
    return length_of(ink_bus_chip(bus), SSD_LUT);
}

/* The steps of 22h that refresh in this mode. */
static guint steps_of(const InkChip *chip, InkMode mode)
{
    return (guint8)ink_chip_layout(chip, mode)->mode_bytes[0];
}

static void write_if_present(InkBus *bus, guint command, guint8 value)
{
    if (ink_chip_allows(ink_bus_chip(bus), command))
        ink_bus_write(bus, command, &value, 1);
}

static void default_if_present(InkRegisters *registers, const InkChip *chip, guint command,
                               guint8 value)
{
    if (ink_chip_allows(chip, command))
        ink_driver_default(registers, command, &value, 1);
}

void ink_solomon_run(InkBus *bus, guint steps, const char *stage)
{
    ink_bus_write(bus, SSD_UPDATE_STEPS, INK_BYTES((guint8)steps));
    ink_bus_command(bus, SSD_ACTIVATE);
    /* How long BUSY lasts for the clock, or for a load, is unknown. */
    if (steps & (SSD_ANALOG_ON | SSD_ANALOG_OFF))
        ink_bus_wait(bus, stage, NAN, INK_SHORT_WAIT_MS);
    else
        ink_bus_settle(bus, stage);
}

void ink_solomon_rewind(InkBus *bus)
{
    static const guint8 origin[2] = {0};
    const GByteArray *rows = ink_registers_get(ink_bus_written(bus), SSD_Y_WINDOW);

    ink_bus_write(bus, SSD_X_COUNTER, origin, length_of(ink_bus_chip(bus), SSD_X_COUNTER));
    ink_bus_write(bus, SSD_Y_COUNTER, rows && rows->len >= 2 ? rows->data : origin, 2);
}

static void start(InkBus *bus)
{
    ink_bus_command(bus, SSD_SOFT_RESET);
    ink_bus_wait(bus, "Resetting", NAN, INK_SHORT_WAIT_MS);
}

static InkIdentity identify(InkBus *bus, GString *status)
{
    guint8 flags = 0;
    guint8 user_id[10];

    gboolean is_driven = ink_driver_read_status(bus, SSD_READ_STATUS, &flags);
    g_string_append_printf(status, "status %02Xh", flags);
    if (!is_driven)
        return INK_IDENTITY_SILENT;
    if (ink_chip_allows(ink_bus_chip(bus), SSD_READ_USER_ID)) {
        ink_bus_read(bus, SSD_READ_USER_ID, user_id, sizeof user_id);
        g_string_append(status, ", user ID ");
        ink_text_append_hex(status, user_id, sizeof user_id);
    }
    return (flags & STATUS_CHIP_ID) == 1 ? INK_IDENTITY_PLAUSIBLE : INK_IDENTITY_OTHER_CHIP;
}

#define LOW_FIRST(number) (guint8)(number), (guint8)((number) >> 8)

static void set_geometry(InkRegisters *registers, const InkProfile *profile)
{
    guint last_gate = MAX(profile->height, part_of(profile->chip)->fewest_gates) - 1;
    guint top = profile->rows_reversed ? profile->height - 1 : 0;
    guint last_byte = (profile->width - 1) / 8;

    ink_registers_set(registers, SSD_GATES,
                      INK_BYTES(LOW_FIRST(last_gate), (guint8)profile->gate_scan));
    /* X rises, and then Y falls or rises. */
    ink_registers_set(registers, SSD_ENTRY_MODE, INK_BYTES(profile->rows_reversed ? 0x01 : 0x03));
    ink_registers_set(registers, SSD_Y_WINDOW,
                      INK_BYTES(LOW_FIRST(top), LOW_FIRST(profile->height - 1 - top)));
    if (length_of(profile->chip, SSD_X_COUNTER) == 1)
        ink_registers_set(registers, SSD_X_WINDOW, INK_BYTES(0, (guint8)last_byte));
    else
        ink_registers_set(registers, SSD_X_WINDOW, INK_BYTES(0, 0, LOW_FIRST(last_byte * 8 + 7)));
}

static void set_up(InkRegisters *registers, const InkProfile *profile, const InkLayout *layout)
{
    const InkChip *chip = profile->chip;
    const guint8 ram_options[] = {0x00,
                                  profile->width <= part_of(chip)->narrow_width ? 0x80 : 0x00};

    set_geometry(registers, profile);
    ink_driver_default(registers, SSD_BORDER, &layout->border, 1);
    ink_driver_default(registers, SSD_RAM_OPTIONS, ram_options, length_of(chip, SSD_RAM_OPTIONS));
    default_if_present(registers, chip, SSD_SENSOR, INTERNAL_SENSOR);
    default_if_present(registers, chip, SSD_ANALOG_BLOCK, ANALOG_BLOCK_ON);
    default_if_present(registers, chip, SSD_DIGITAL_BLOCK, DIGITAL_BLOCK_ON);

    /* A listing's 22h may have been for any step of its driver. Only its choice of source counts.
     */
    guint8 *steps = ink_registers_edit(registers, SSD_UPDATE_STEPS, 1);
    *steps = (guint8)layout->mode_bytes[0] | (*steps & (SSD_LOAD_TEMPERATURE | SSD_LOAD_LUT));
}

static void send_plane(InkBus *bus, const InkRefresh *job, guint command, guint bit)
{
    g_autoptr(GByteArray) plane = ink_driver_plane(job, bit, FALSE);

    if (ink_registers_holds(ink_bus_written(bus), command, plane->data, plane->len))
        return;
    ink_solomon_rewind(bus);
    ink_bus_write(bus, command, plane->data, plane->len);
}

static double refresh(InkBus *bus, const InkRefresh *job)
{
    send_plane(bus, job, SSD_RAM_NEW, 0);
    send_plane(bus, job, SSD_RAM_OLD, 1);
    ink_bus_command(bus, SSD_ACTIVATE);
    /* With ping-pong on, which the OTP may decide, the two RAMs trade places after mode 2. */
    if (steps_of(job->profile->chip, job->layout->mode) & SSD_MODE_2) {
        ink_bus_forget(bus, SSD_RAM_NEW);
        ink_bus_forget(bus, SSD_RAM_OLD);
    }
    return ink_bus_wait(bus, "Refreshing", job->expected_ms, job->limit_ms);
}

static void enter_sleep(InkBus *bus)
{
    ink_bus_write(bus, SSD_SLEEP, &part_of(ink_bus_chip(bus))->sleep_code, 1);
}

/* Twelve signed bits in sixteenths of a degree, at the top of two bytes; or the first alone. */
static void encode_temperature(double celsius, guint8 *bytes, guint length)
{
    guint word =
        (guint)CLAMP(length == 1 ? lround(celsius) * 16 : lround(celsius * 16), -2048, 2047) << 4;

    bytes[0] = (guint8)(word >> 8);
    if (length > 1)
        bytes[1] = (guint8)word;
}

/* It replaces the LUT, the rails, EOPT and VCOM, if a stored waveform serves the temperature. */
static void load_stored(InkBus *bus, InkMode mode, double celsius)
{
    guint8 temperature[2];
    guint length = length_of(ink_bus_chip(bus), SSD_SET_TEMPERATURE);

    write_if_present(bus, SSD_ANALOG_BLOCK, ANALOG_BLOCK_ON);
    write_if_present(bus, SSD_DIGITAL_BLOCK, DIGITAL_BLOCK_ON);
    if (isnan(celsius)) {
        write_if_present(bus, SSD_SENSOR, INTERNAL_SENSOR);
    } else {
        encode_temperature(celsius, temperature, length);
        ink_bus_write(bus, SSD_SET_TEMPERATURE, temperature, length);
    }
    ink_solomon_run(bus,
                    SSD_CLOCK_ON | SSD_LOAD_LUT | SSD_CLOCK_OFF |
                        (isnan(celsius) ? SSD_LOAD_TEMPERATURE : 0) |
                        (steps_of(ink_bus_chip(bus), mode) & SSD_MODE_2),
                    "Loading the stored waveform");
}

/* A load brings the registers that follow the LUT in a stored waveform. */
static gboolean lacks_own(const InkChip *chip, const InkRegisters *registers)
{
    for (guint i = 0; i < chip->n_binary_tail && ink_registers_get(registers, SSD_LUT); i++)
        if (!ink_registers_get(registers, chip->binary_tail[i]))
            return TRUE;
    return FALSE;
}

static void load_own(InkBus *bus)
{
    load_stored(bus, INK_MODE_BWR, NAN); /* display mode 1 on every part */
}

static double read_temperature(InkBus *bus)
{
    guint8 reading[2] = {0};

    load_own(bus);
    ink_bus_read(bus, SSD_READ_TEMPERATURE, reading,
                 length_of(ink_bus_chip(bus), SSD_SET_TEMPERATURE));

    int word = reading[0] << 8 | (reading[1] & 0xF0);
    /* A part with no sensor of its own asks one on the panel, which may not be fitted. */
    if (word == NO_READING && !ink_chip_allows(ink_bus_chip(bus), SSD_SENSOR))
        return NAN;
    return (gint16)word / 256.0;
}

static double measure_vcom(InkBus *bus)
{
    guint8 options[2];

    ink_solomon_run(bus, SSD_CLOCK_ON | SSD_ANALOG_ON, "Powering up");
    ink_bus_write(bus, SSD_SENSE_TIME, INK_BYTES(0x40 + SENSE_SECONDS - 1));
    ink_bus_command(bus, SSD_SENSE_VCOM);
    ink_bus_wait(bus, "Measuring VCOM", SENSE_SECONDS * 1000.0,
                 SENSE_SECONDS * 1000.0 + INK_SHORT_WAIT_MS);
    ink_bus_read(bus, SSD_READ_OPTIONS, options, sizeof options);
    ink_solomon_run(bus, SSD_ANALOG_OFF | SSD_CLOCK_OFF, "Powering down");
    return options[1] / -40.0;
}

static void use_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    guint8 *steps = ink_registers_edit(registers, SSD_UPDATE_STEPS, 1);
    guint length = length_of(ink_bus_chip(bus), SSD_SET_TEMPERATURE);

    /* A load within the refresh would replace the VCOM that was given. */
    if (ink_registers_get(registers, SSD_VCOM))
        load_stored(bus, run->mode, run->celsius);
    else
        *steps |= SSD_LOAD_LUT | (isnan(run->celsius) ? SSD_LOAD_TEMPERATURE : 0);
    if (!isnan(run->celsius))
        encode_temperature(run->celsius, ink_registers_edit(registers, SSD_SET_TEMPERATURE, length),
                           length);
}

static void read_luts(InkBus *bus, InkRegisters *luts)
{
    ink_bus_read(bus, SSD_READ_LUT, ink_registers_edit(luts, SSD_LUT, lut_bytes(bus)),
                 lut_bytes(bus));
}

static InkWaveform *read_stored(InkBus *bus, InkMode mode, double celsius)
{
    InkWaveform *waveform = ink_waveform_new(ink_bus_chip(bus), mode);
    guint8 lut[LONGEST_LUT] = {0};
    guint length = lut_bytes(bus);
    guint8 options[2];

    /* A part with one display mode stores no partial refresh. */
    if (mode == INK_MODE_DIFF && !(steps_of(ink_bus_chip(bus), mode) & SSD_MODE_2))
        return waveform;
    /* Where no range matches, the register may keep what it held. */
    ink_bus_write(bus, SSD_LUT, lut, length);
    load_stored(bus, mode, celsius);
    ink_bus_read(bus, SSD_READ_LUT, lut, length);
    ink_bus_read(bus, SSD_READ_OPTIONS, options, sizeof options);
    if (!ink_driver_is_silence(lut, length))
        ink_waveform_set_register(waveform, SSD_LUT, lut, length, NULL);
    if (!ink_driver_is_silence(options + 1, 1))
        ink_waveform_set_register(waveform, SSD_VCOM, options + 1, 1, NULL);
    return waveform;
}

static const guint8 order[] = {
    SSD_ANALOG_BLOCK, SSD_DIGITAL_BLOCK, SSD_GATES,        SSD_ENTRY_MODE, SSD_X_WINDOW,
    SSD_Y_WINDOW,     SSD_BORDER,        SSD_RAM_OPTIONS,  SSD_SENSOR,     SSD_LUT,
    SSD_EOPT,         SSD_GATE_VOLTS,    SSD_SOURCE_VOLTS, SSD_VCOM,
};

#define FAMILY                                                                                     \
    .busy_high = TRUE, .width_step = 1, .max_gate_scan = 7, .answers_as = &ink_ssd1675a_driver,    \
    .booster_command = SSD_BOOSTER, .sleep_command = SSD_SLEEP, .start = start,                    \
    .identify = identify, .set_up = set_up, .order = order, .n_order = G_N_ELEMENTS(order),        \
    .lacks_own = lacks_own, .load_own = load_own, .refresh = refresh, .sleep = enter_sleep,        \
    .read_temperature = read_temperature, .measure_vcom = measure_vcom, .use_stored = use_stored,  \
    .read_stored = read_stored, .read_luts = read_luts

const InkDriver ink_ssd1680_driver = {
    FAMILY,
    .max_width = 176,
    .max_height = 296,
    .part =
        &(const Part){
            .narrow_width = 160, /* the sources are then S8 to S167 */
            .sleep_code = 0x01,
        },
};

static const Part plain = {.sleep_code = 0x01};

const InkDriver ink_ssd1681_driver = {FAMILY, .max_width = 200, .max_height = 200, .part = &plain};
const InkDriver ink_ssd1675a_driver = {FAMILY, .max_width = 160, .max_height = 296, .part = &plain};
const InkDriver ink_ssd1619a_driver = {FAMILY, .max_width = 400, .max_height = 300, .part = &plain};
const InkDriver ink_ssd1675b_driver = {FAMILY, .max_width = 160, .max_height = 296, .part = &plain};
const InkDriver ink_ssd1683_driver = {FAMILY, .max_width = 400, .max_height = 300, .part = &plain};

const InkDriver ink_ssd1677_driver = {
    FAMILY,
    .max_width = 960,
    .max_height = 680,
    .part = &(const Part){.sleep_code = 0x03, .fewest_gates = 300},
};
