#include "core/panel/session.h"

#include <math.h>

#include "core/base/error.h"
#include "core/model/setting.h"

#define RESET_LIMIT_MS 1000.0

struct InkSession {
    InkBus *bus;
    InkProfile *profile;
    InkLink *link; /* the bus's */
    gboolean dry_run;
    gboolean any_revision;
    gboolean powered;
    gboolean spoilt;
    gboolean holds_own; /* the chip has loaded the panel's own settings since its reset */
    gboolean knows_own_vcom;
    gboolean has_said_limits;
    int own_vcom;
    InkIdentity identity;
    GString *status;
    InkPicture *shown;
};

InkSession *ink_session_new(InkLink *link, const InkProfile *profile,
                            const InkSessionOptions *options)
{
    InkSession *session = g_new0(InkSession, 1);

    session->link = link;
    session->dry_run = options->dry_run;
    if (options->dry_run)
        ink_link_seal(link, ink_request_is_harmless, profile->chip);
    session->bus = ink_bus_new(link, profile->chip, options->three_wire, options->observer);
    session->profile = ink_profile_ref(profile);
    session->any_revision = options->any_revision;
    session->status = g_string_new(NULL);
    return session;
}

static void cut_supply(InkSession *session)
{
    ink_bus_power(session->bus, FALSE);
    ink_bus_end(session->bus, NULL);
    session->powered = FALSE;
}

void ink_session_power_down(InkSession *session)
{
    if (!session->powered)
        return;
    session->profile->chip->driver->sleep(session->bus);
    cut_supply(session);
}

void ink_session_close(InkSession *session)
{
    if (!session)
        return;
    ink_session_power_down(session);
    ink_bus_free(session->bus);
    ink_profile_unref(session->profile);
    g_string_free(session->status, TRUE);
    g_free(session->shown);
    g_free(session);
}

const InkProfile *ink_session_profile(const InkSession *session)
{
    return session->profile;
}

void ink_session_set_profile(InkSession *session, const InkProfile *profile)
{
    InkProfile *old = session->profile;

    ink_session_power_down(session);
    ink_session_set_shown(session, NULL);
    session->profile = ink_profile_ref(profile);
    ink_bus_set_chip(session->bus, profile->chip);
    ink_profile_unref(old);
}

void ink_session_seal(InkSession *session, gboolean is_sealed)
{
    if (!session->dry_run)
        ink_link_seal(session->link, is_sealed ? ink_request_is_harmless : NULL,
                      session->profile->chip);
}

const InkLink *ink_session_link(const InkSession *session)
{
    return ink_bus_link(session->bus);
}

const InkPicture *ink_session_shown(const InkSession *session)
{
    return session->shown;
}

void ink_session_set_shown(InkSession *session, const InkPicture *picture)
{
    gboolean fits = picture && picture->width == session->profile->width &&
                    picture->height == session->profile->height;
    InkPicture *copy = fits ? ink_picture_copy(picture) : NULL;

    g_free(session->shown);
    session->shown = copy;
}

gboolean ink_session_signal(InkSession *session, guint lamps, guint *presses, GError **error)
{
    *presses = ink_bus_signal(session->bus, lamps);
    return ink_bus_end(session->bus, error);
}

/* Nothing is sent until BUSY rests where this chip rests it, since a command that is harmless on
 * one make is a burn on another. The adapter pulls the line up, so with no panel it is high. */
static void reset_and_settle(InkSession *session)
{
    const InkChip *chip = session->profile->chip;

    ink_bus_reset(session->bus);
    if (ink_bus_becomes_idle(session->bus, RESET_LIMIT_MS))
        return;
    if (chip->driver->busy_high)
        ink_bus_fail(session->bus, INK_ERROR_PANEL,
                     "no panel, or a chip that does not behave like the %s: BUSY stays high after "
                     "a reset; check that the flat cable is seated, and the project's chip",
                     chip->name);
    else
        ink_bus_fail(session->bus, INK_ERROR_PANEL,
                     "the chip does not behave like the %s: BUSY stays low after a reset; check "
                     "the project's chip, the panel's supply and the BUSY wire",
                     chip->name);
}

void ink_session_restart(InkSession *session)
{
    const InkDriver *driver = session->profile->chip->driver;

    reset_and_settle(session);
    if (driver->start)
        driver->start(session->bus);
    session->spoilt = session->holds_own = FALSE;
}

static void power_up(InkSession *session)
{
    const InkChip *chip = session->profile->chip;

    session->powered = TRUE;
    session->knows_own_vcom = FALSE;
    ink_bus_set_heard(session->bus, TRUE);
    ink_bus_power(session->bus, TRUE);
    ink_session_restart(session);
    g_string_truncate(session->status, 0);
    session->identity = chip->driver->identify(session->bus, session->status);
    ink_bus_set_heard(session->bus, session->identity != INK_IDENTITY_SILENT);
    /* A BUSY line that floats idle would let registers through to a chip of another make. */
    if (session->identity == INK_IDENTITY_SILENT && chip->driver->show_life)
        chip->driver->show_life(session->bus);
    if (session->identity == INK_IDENTITY_OTHER_CHIP && !session->any_revision)
        ink_bus_fail(
            session->bus, INK_ERROR_PANEL,
            "the chip does not behave like the %s: it answers with %s; check the "
            "project's chip and the panel's BS pin, or for a compatible chip use --any-revision%s",
            chip->name, session->status->str,
            chip->is_sibling ? "; a look-alike may read the same bytes as higher voltages, so "
                               "convert the project instead"
                             : "");
}

InkBus *ink_session_begin(InkSession *session, InkNeed need, GCancellable *cancellable)
{
    ink_bus_begin(session->bus, cancellable);
    if (need == INK_NEEDS_NO_PANEL)
        return session->bus;
    if (!session->powered)
        power_up(session);
    else if (need == INK_NEEDS_RESET || (need == INK_NEEDS_KNOWN && session->spoilt))
        ink_session_restart(session);
    return session->bus;
}

void ink_session_spoil(InkSession *session)
{
    session->spoilt = TRUE;
}

gboolean ink_session_end(InkSession *session, GError **error)
{
    if (ink_bus_end(session->bus, error))
        return TRUE;
    /* A busy chip takes no commands. A reset stops its drive, and lets the rails fall. */
    if (ink_link_is_alive(ink_bus_link(session->bus))) {
        ink_bus_reset(session->bus);
        cut_supply(session);
    }
    session->powered = FALSE;
    return FALSE;
}

InkIdentity ink_session_identity(const InkSession *session, const char **status)
{
    if (status)
        *status = session->status->str;
    return session->identity;
}

gboolean ink_session_can_read(InkSession *session, GPtrArray *notes)
{
    if (session->identity != INK_IDENTITY_SILENT)
        return TRUE;
    if (notes && !session->has_said_limits && ink_bus_ok(session->bus)) {
        ink_note(notes, "the panel's data line cannot be read, as on many carriers; uploads work, "
                        "but there is no reading the temperature, identifying the chip, measuring "
                        "VCOM or using the OTP");
        session->has_said_limits = TRUE;
    }
    return FALSE;
}

void ink_session_require_reads(InkSession *session)
{
    if (!ink_session_can_read(session, NULL))
        ink_bus_fail(session->bus, INK_ERROR_PANEL,
                     "a panel is there, but does not answer on the data line (%s), which this "
                     "needs; many carriers pass SDA one way only, and on one that passes both, "
                     "check SDA and its level shifter",
                     session->status->str);
}

static gboolean is_fresh(const InkSession *session)
{
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        if (ink_registers_get(ink_bus_written(session->bus), command))
            return FALSE;
    return TRUE;
}

static void freshen(InkSession *session)
{
    if (!is_fresh(session))
        ink_session_restart(session);
}

static int read_own_vcom(InkSession *session)
{
    const InkProfile *profile = session->profile;
    const InkChip *chip = profile->chip;
    InkBits vcom = ink_chip_setting(chip, INK_SETTING_VCOM)->bits;

    freshen(session);
    /* Some sensors need the rails. */
    if (profile->booster)
        ink_bus_write(session->bus, chip->driver->booster_command, profile->booster->data,
                      profile->booster->len);

    g_autoptr(InkWaveform) stored = chip->driver->read_stored(
        session->bus,
        profile->has_red || chip->stores_mono_as_bwr ? INK_MODE_BWR : chip->layouts[0].mode, NAN);
    ink_session_restart(session);
    return ink_waveform_has_bits(stored, vcom) ? (int)ink_waveform_get_bits(stored, vcom) : -1;
}

int ink_session_own_vcom(InkSession *session)
{
    if (!session->knows_own_vcom)
        session->own_vcom = session->identity == INK_IDENTITY_SILENT ? -1 : read_own_vcom(session);
    session->knows_own_vcom = TRUE;
    return session->own_vcom;
}

static gboolean holds_unwanted(const InkSession *session, const InkRegisters *registers)
{
    const InkChip *chip = session->profile->chip;

    for (guint i = 0; i < chip->n_commands; i++) {
        const InkCommand *command = &chip->commands[i];
        const GByteArray *held = ink_registers_get(ink_bus_written(session->bus), command->code);
        const GByteArray *wanted = ink_registers_get(registers, command->code);
        if (command->kind == INK_COMMAND_SETTING && held && (!wanted || wanted->len < held->len))
            return TRUE;
    }
    return FALSE;
}

static void send_if_changed(InkBus *bus, const InkRegisters *registers, guint command)
{
    const GByteArray *value = ink_registers_get(registers, command);

    if (value && !ink_registers_holds(ink_bus_written(bus), command, value->data, value->len))
        ink_bus_write(bus, command, value->data, value->len);
}

void ink_session_load(InkSession *session, const InkRegisters *registers)
{
    const InkDriver *driver = session->profile->chip->driver;

    if (session->spoilt || holds_unwanted(session, registers))
        ink_session_restart(session);
    if (driver->lacks_own && driver->lacks_own(session->profile->chip, registers) &&
        !session->holds_own) {
        freshen(session);
        driver->load_own(session->bus);
        session->holds_own = TRUE;
    }
    for (guint i = 0; i < driver->n_order; i++)
        send_if_changed(session->bus, registers, driver->order[i]);
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        send_if_changed(session->bus, registers, command);
}

gboolean ink_session_rest(InkSession *session, guint seconds, const char *stage,
                          GCancellable *cancellable, GError **error)
{
    ink_session_power_down(session);

    InkBus *bus = ink_session_begin(session, INK_NEEDS_NO_PANEL, cancellable);
    ink_bus_comment(bus, "resting for %u s", seconds);
    for (guint done = 0; done < seconds && ink_bus_ok(bus); done++) {
        ink_bus_progress(bus, stage, (double)done / seconds, seconds - done);
        ink_bus_pause(bus, 1000);
    }
    return ink_session_end(session, error);
}
