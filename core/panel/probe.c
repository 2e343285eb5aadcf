#include "core/panel/probe.h"

#include "core/base/error.h"
#include "core/panel/upload.h"

static const InkDriver *driver_of(const InkSession *session)
{
    return ink_session_profile(session)->chip->driver;
}

char *ink_probe_identify(InkSession *session, GCancellable *cancellable, GError **error)
{
    const char *status = NULL;

    ink_session_power_down(session);

    InkBus *bus = ink_session_begin(session, INK_NEEDS_AWAKE, cancellable);
    ink_session_require_reads(session);
    if (driver_of(session)->show_life)
        driver_of(session)->show_life(bus);
    if (!ink_session_end(session, error))
        return NULL;
    ink_session_identity(session, &status);
    return g_strdup(status);
}

static gboolean read_sensor(InkSession *session, double *celsius, GCancellable *cancellable,
                            GError **error)
{
    const InkProfile *profile = ink_session_profile(session);
    /* After a reset no temperature is being forced. */
    InkBus *bus = ink_session_begin(session, INK_NEEDS_RESET, cancellable);

    ink_session_require_reads(session);
    if (profile->booster)
        ink_bus_write(bus, driver_of(session)->booster_command, profile->booster->data,
                      profile->booster->len);
    *celsius = driver_of(session)->read_temperature(bus);
    ink_session_spoil(session);
    return ink_session_end(session, error);
}

gboolean ink_probe_temperature(InkSession *session, double *celsius, GCancellable *cancellable,
                               GError **error)
{
    return read_sensor(session, celsius, cancellable, error) &&
           (!isnan(*celsius) ||
            ink_fail(error, INK_ERROR_PANEL,
                     "the %s has no temperature sensor of its own, and none on the panel answers",
                     ink_session_profile(session)->chip->name));
}

gboolean ink_probe_connect(InkSession *session, double *celsius, GPtrArray *notes,
                           GCancellable *cancellable, GError **error)
{
    ink_session_begin(session, INK_NEEDS_AWAKE, cancellable);
    *celsius = NAN;
    return ink_session_end(session, error) && (!ink_session_can_read(session, notes) ||
                                               read_sensor(session, celsius, cancellable, error));
}

gboolean ink_probe_vcom(InkSession *session, const InkWaveform *waveform, double *volts,
                        GCancellable *cancellable, GError **error)
{
    if (!driver_of(session)->measure_vcom)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the command that measures VCOM is kept off the %s's allow-list, as too "
                        "little is known of it; take the VCOM from the panel's label",
                        ink_waveform_chip(waveform)->name);
    if (!ink_upload_admits(waveform, &INK_UPLOAD_DEFAULTS, error))
        return FALSE;

    g_autoptr(InkRegisters) registers =
        ink_upload_registers(waveform, ink_session_profile(session));
    InkBus *bus = ink_session_begin(session, INK_NEEDS_KNOWN, cancellable);
    ink_session_require_reads(session);
    ink_session_load(session, registers);
    *volts = driver_of(session)->measure_vcom(bus);
    ink_session_spoil(session);
    return ink_session_end(session, error);
}

gboolean ink_probe_can_read_luts(const InkChip *chip, GError **error)
{
    return chip->driver->read_luts ||
           ink_fail(error, INK_ERROR_INPUT, "the %s has no command that reads its LUTs back",
                    chip->name);
}

gboolean ink_probe_can_capture(const InkChip *chip, GError **error)
{
    return chip->driver->reads_stored_luts || ink_probe_can_read_luts(chip, error);
}

static void compare(InkBus *bus, guint command, const GByteArray *read, const GByteArray *sent)
{
    for (guint i = 0; read && sent && i < MIN(read->len, sent->len); i++)
        if (read->data[i] != sent->data[i])
            ink_bus_fail(bus, INK_ERROR_PANEL,
                         "byte %u of %02Xh reads back as %02Xh, but the band has %02Xh; upload it "
                         "again, and check the wiring if it still differs",
                         i, command, read->data[i], sent->data[i]);
}

gboolean ink_probe_verify(InkSession *session, const InkWaveform *waveform,
                          GCancellable *cancellable, GError **error)
{
    if (!ink_probe_can_read_luts(ink_waveform_chip(waveform), error))
        return FALSE;

    g_autoptr(InkRegisters) sent = ink_waveform_encode(waveform);
    g_autoptr(InkRegisters) read = ink_registers_new();
    InkBus *bus = ink_session_begin(session, INK_NEEDS_AWAKE, cancellable);
    ink_session_require_reads(session);
    driver_of(session)->read_luts(bus, read);
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        compare(bus, command, ink_registers_get(read, command), ink_registers_get(sent, command));
    return ink_session_end(session, error);
}
