/* A connection to one panel. Between pieces of work the chip stays awake with its rails off, so
 * that the next upload need send only what changed. Work that fails or is cancelled leaves the
 * panel reset and unpowered, and the session usable as long as its link is alive.
 *
 * Calls block. One thread may use a session at a time. */
#pragma once

#include "core/panel/driver.h"
#include "core/panel/picture.h"

typedef struct InkSession InkSession;

typedef struct {
    gboolean three_wire;
    /* Go on with a chip that identifies as another: for a sibling with the same LUT format. */
    gboolean any_revision;
    /* Seals the link, so that no burn command, flash write or VPP can pass it. */
    gboolean dry_run;
    InkObserver observer;
} InkSessionOptions;

/* Takes the link. Nothing is sent until there is work. */
InkSession *ink_session_new(InkLink *link, const InkProfile *profile,
                            const InkSessionOptions *options);

/* Puts the chip to sleep, cuts its supply, closes the link and frees the session. */
void ink_session_close(InkSession *session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkSession, ink_session_close)

const InkProfile *ink_session_profile(const InkSession *session);

/* Takes the panel for another from now on, and powers it down first. Not in a dry run. */
void ink_session_set_profile(InkSession *session, const InkProfile *profile);

/* Seals the link as `dry_run` does, or lifts that. A session that began as a dry run stays one. */
void ink_session_seal(InkSession *session, gboolean is_sealed);

const InkLink *ink_session_link(const InkSession *session);

/* What the panel last showed, or NULL if that is not known. Setting it makes a copy. */
const InkPicture *ink_session_shown(const InkSession *session);
void ink_session_set_shown(InkSession *session, const InkPicture *picture);

/* Sets a jig's lamps (INK_LAMP_...), and counts the presses of its button since the last call. The
 * panel is not touched. */
gboolean ink_session_signal(InkSession *session, guint lamps, guint *presses, GError **error);

/* Powers the panel down and waits, by the adapter's clock. */
gboolean ink_session_rest(InkSession *session, guint seconds, const char *stage,
                          GCancellable *cancellable, GError **error);

/* For the library's own operations, each of which is one begin and one end. */

typedef enum {
    INK_NEEDS_NO_PANEL, /* the work is with the adapter alone */
    INK_NEEDS_AWAKE,    /* whatever the chip holds will do */
    INK_NEEDS_KNOWN,    /* it holds nothing but what ink_bus_written says */
    INK_NEEDS_RESET,
} InkNeed;

InkBus *ink_session_begin(InkSession *session, InkNeed need, GCancellable *cancellable);

/* Resets the chip in the middle of an operation. */
void ink_session_restart(InkSession *session);

/* Says that the chip's registers may differ from what was written to them. */
void ink_session_spoil(InkSession *session);

/* The one way out: on any failure it resets the panel and cuts its supply. */
gboolean ink_session_end(InkSession *session, GError **error);

/* Puts the chip to sleep and cuts its supply, so that the panel can be unplugged. */
void ink_session_power_down(InkSession *session);

/* What the chip said when it was last powered up, and that in words. */
InkIdentity ink_session_identity(const InkSession *session, const char **status);

/* Whether the chip can be read from. If not, `notes` gains what is lost, the first time only. */
gboolean ink_session_can_read(InkSession *session, GPtrArray *notes);

/* Fails the operation unless the chip can be read from. */
void ink_session_require_reads(InkSession *session);

/* The code of the VCOM that the panel stores, or -1 if it has none that can be read. It is read
 * once for each time that the panel is powered. */
int ink_session_own_vcom(InkSession *session);

/* Sends those registers that the chip does not already hold, in the driver's order. If it holds one
 * that is not wanted, it is reset first, since only that undoes it. A chip that can load the
 * panel's own settings does so before any that are lacking would be missed. */
void ink_session_load(InkSession *session, const InkRegisters *registers);
