/* The driver of the UltraChip controllers that take two planes of one bit, in KW or KWR mode. The
 * parts are at the end. */
#include <math.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "core/panel/chips/uc8253.h"

#define PSR_REGISTER_LUTS 0x20
#define DDX0 0x01
#define DDX1 0x02
#define CCSET_FIXED_TEMPERATURE 0x02

/* How the parts differ, beyond what their InkChip and InkDriver say. */
typedef struct {
    guint mark;           /* in the answer to 70h; 0 for none */
    guint version_at;     /* likewise */
    guint version_bytes;  /* low first */
    guint width_bytes;    /* in 61h */
    guint ddx_shift;      /* in 50h */
    guint8 copies_planes; /* the bit of 50h that makes the new plane the old after a refresh */
    gboolean pads_luts;   /* what a LUT register holds past the bytes sent is unknown */
    gboolean has_border_lut;
} Part;

static const Part *part_of(const InkChip *chip)
{
    return chip->driver->part;
}

static InkIdentity identify(InkBus *bus, GString *status)
{
    const Part *part = part_of(ink_bus_chip(bus));
    InkUltraChipStatus read = ink_ultrachip_read_status(bus, status);

    if (read.silent)
        return INK_IDENTITY_SILENT;
    g_string_append(status, ", LUT version ");
    for (guint i = part->version_bytes; i-- > 0;)
        g_string_append_printf(status, "%02X", read.revision[part->version_at + i]);
    g_string_append_c(status, 'h');
    return (part->mark ? read.marks & part->mark : !read.marks) ? INK_IDENTITY_PLAUSIBLE
                                                                : INK_IDENTITY_OTHER_CHIP;
}

static void fit_luts(InkRegisters *registers, const InkChip *chip)
{
    for (guint code = UC_LUTC; code <= UC_LUTBD; code++) {
        const InkCommand *command = ink_chip_command(chip, code);
        if (!command || !ink_registers_get(registers, code))
            continue;

        g_autofree guint8 *whole =
            g_memdup2(ink_registers_edit(registers, code, command->length), command->length);
        ink_registers_set(registers, code, whole, command->length);
    }
}

static void set_up(InkRegisters *registers, const InkProfile *profile, const InkLayout *layout)
{
    const Part *part = part_of(profile->chip);
    const guint8 size[] = {(guint8)(profile->width >> 8), (guint8)profile->width,
                           (guint8)(profile->height >> 8), (guint8)profile->height};

    if (!part->has_border_lut)
        ink_registers_remove(registers, UC_LUTBD);
    if (part->pads_luts)
        fit_luts(registers, profile->chip);
    ink_driver_default(registers, UC_CDI, &layout->border, 1);
    ink_registers_set(registers, UC_TRES, size + 2 - part->width_bytes, 2 + part->width_bytes);
}

static double refresh(InkBus *bus, const InkRefresh *job)
{
    const GByteArray *cdi = ink_registers_get(ink_bus_written(bus), UC_CDI);
    guint polarity = cdi ? (guint)cdi->data[0] >> part_of(job->profile->chip)->ddx_shift : DDX0;
    gboolean red = job->layout->mode == INK_MODE_BWR;
    gboolean invert = !(polarity & DDX0);
    g_autoptr(GByteArray) first = ink_driver_plane(job, 0, invert);
    g_autoptr(GByteArray) second = ink_driver_plane(job, 1, red ? (polarity & DDX1) != 0 : invert);
    double power_ms = 0;

    if (!ink_registers_holds(ink_bus_written(bus), UC_DTM1, first->data, first->len))
        ink_bus_write(bus, UC_DTM1, first->data, first->len);
    if (!ink_registers_holds(ink_bus_written(bus), UC_DTM2, second->data, second->len))
        ink_bus_write(bus, UC_DTM2, second->data, second->len);

    double refresh_ms = ink_ultrachip_show(bus, job, &power_ms);
    cdi = ink_registers_get(ink_bus_written(bus), UC_CDI);
    if (cdi && (cdi->data[0] & part_of(job->profile->chip)->copies_planes))
        ink_bus_forget(bus, UC_DTM1);
    return refresh_ms + power_ms;
}

static double read_temperature(InkBus *bus)
{
    guint8 reading[2];

    ink_ultrachip_read_sensor(bus, reading);
    return (gint8)reading[0];
}

static double measure_vcom(InkBus *bus)
{
    const InkSetting *vcom = ink_chip_setting(ink_bus_chip(bus), INK_SETTING_VCOM);
    guint code = ink_ultrachip_sense_vcom(bus);

    /* A reading past the end of the table is the largest voltage that the chip can make. */
    while (code > 0 && isnan(ink_setting_value(vcom, code)))
        code--;
    return ink_setting_value(vcom, code);
}

static InkWaveform *read_nothing(InkBus *bus, InkMode mode, double celsius G_GNUC_UNUSED)
{
    return ink_waveform_new(ink_bus_chip(bus), mode);
}

/* A record has its own VCOM, so to run at another it is copied into the registers. */
static void copy_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    ink_ultrachip_send_booster(bus, registers);

    g_autoptr(InkWaveform) stored =
        run->can_read ? ink_bus_chip(bus)->driver->read_stored(bus, run->mode, run->celsius) : NULL;
    if (!stored || !ink_registers_get(ink_waveform_registers(stored), UC_LUTC)) {
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "the %s takes VCOM from its stored waveform, which would have to be copied to "
                     "run at another, and %s",
                     ink_bus_chip(bus)->name,
                     ink_bus_chip(bus)->driver->read_stored == read_nothing
                         ? "where its OTP keeps that is unknown"
                     : stored ? "this panel has none"
                              : "the data line cannot be read");
        return;
    }
    ink_driver_default_all(registers, ink_waveform_registers(stored));
    ink_registers_edit(registers, UC_PSR, 1)[0] |= PSR_REGISTER_LUTS;
}

static void use_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    if (ink_registers_get(registers, UC_VDCS)) {
        copy_stored(bus, registers, run);
        return;
    }
    ink_registers_edit(registers, UC_PSR, 1)[0] &= (guint8)~PSR_REGISTER_LUTS;
    if (!isnan(run->celsius)) {
        ink_registers_set(registers, UC_CCSET, INK_BYTES(CCSET_FIXED_TEMPERATURE));
        ink_registers_set(registers, UC_TSSET,
                          INK_BYTES((guint8)CLAMP(lround(run->celsius), G_MININT8, G_MAXINT8)));
    }
}

static const guint8 order[] = {UC_PSR, UC_PWR, UC_BTST, UC_TCON, UC_VDCS,
                               UC_PLL, UC_PWS, UC_TRES, UC_CDI};

#define FAMILY                                                                                     \
    .reads_bytewise = TRUE, .width_step = 8, .booster_command = UC_BTST, .sleep_command = UC_DSLP, \
    .identify = identify, .show_life = ink_ultrachip_show_life, .set_up = set_up, .order = order,  \
    .n_order = G_N_ELEMENTS(order), .refresh = refresh, .sleep = ink_ultrachip_sleep,              \
    .read_temperature = read_temperature, .use_stored = use_stored

const InkDriver ink_uc8253_driver = {
    FAMILY,
    .max_width = 240,
    .max_height = 480,
    /* In KW mode 10h and 13h trade roles after every refresh, until a reset. */
    .modes_that_spoil = 1U << INK_MODE_DIFF | 1U << INK_MODE_GRAY4,
    .measure_vcom = measure_vcom,
    .read_stored = ink_uc8253_read_stored,
    .part =
        &(const Part){
            .mark = UC_MARK_OF_UC8253,
            .version_at = 2,
            .version_bytes = 3,
            .width_bytes = 1,
            .ddx_shift = 4,
        },
};

#define SMALL_PART .version_bytes = 1, .ddx_shift = 4, .pads_luts = TRUE

const InkDriver ink_uc8151_driver = {
    FAMILY,
    .max_width = 160,
    .max_height = 296,
    .read_stored = read_nothing,
    .part = &(const Part){SMALL_PART, .width_bytes = 1},
};

const InkDriver ink_uc8151d_driver = {
    FAMILY,
    .max_width = 160,
    .max_height = 296,
    .read_stored = read_nothing,
    .part = &(const Part){SMALL_PART, .width_bytes = 1, .mark = UC_MARK_OF_UC8151D},
};

const InkDriver ink_uc8176_driver = {
    FAMILY,
    .max_width = 400,
    .max_height = 300,
    .reads_stored_luts = TRUE,
    .read_stored = ink_uc8176_read_stored,
    .part = &(const Part){SMALL_PART, .width_bytes = 2},
};

const InkDriver ink_uc8179_driver = {
    FAMILY,
    .max_width = 800,
    .max_height = 600,
    .reads_stored_luts = TRUE,
    .read_stored = ink_uc8179_read_stored,
    .part =
        &(const Part){
            .mark = UC_MARK_OF_UC8179,
            .version_at = 3,
            .version_bytes = 3,
            .width_bytes = 2,
            .copies_planes = 0x08,
            .pads_luts = TRUE,
            .has_border_lut = TRUE,
        },
};
