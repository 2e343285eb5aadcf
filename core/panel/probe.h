/* Asks things of a panel. But for ink_probe_connect, all need a data line that can be read. */
#pragma once

#include "core/model/project.h"
#include "core/panel/session.h"

/* Powers the chip up afresh, and returns what it says of itself in words. */
char *ink_probe_identify(InkSession *session, GCancellable *cancellable, GError **error);

gboolean ink_probe_temperature(InkSession *session, double *celsius, GCancellable *cancellable,
                               GError **error);

/* Wakes the panel, and reads its temperature if the carrier allows. Otherwise `celsius` is NAN, and
 * `notes` says what is lost. */
gboolean ink_probe_connect(InkSession *session, double *celsius, GPtrArray *notes,
                           GCancellable *cancellable, GError **error);

/* Measures the panel's VCOM with the rails of `waveform`. It takes up to ten seconds. */
gboolean ink_probe_vcom(InkSession *session, const InkWaveform *waveform, double *volts,
                        GCancellable *cancellable, GError **error);

/* Reads back the LUTs of the last upload, and fails at the first byte unlike `waveform`'s. */
gboolean ink_probe_verify(InkSession *session, const InkWaveform *waveform,
                          GCancellable *cancellable, GError **error);

/* Fails, with the reason, for a chip whose LUTs cannot be read. */
gboolean ink_probe_can_read_luts(const InkChip *chip, GError **error);
gboolean ink_probe_can_capture(const InkChip *chip, GError **error);
