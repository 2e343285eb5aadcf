/* A waveform: LUTs of groups of phases, with whatever other registers came with them.
 *
 * The register bytes are the only copy of the data, and groups are read from and written to them
 * through the chip's map. So unused bits and dead groups survive every edit, and timing that the
 * chip shares between LUTs cannot get out of step. Only commands on the chip's allow-list get in.
 */
#pragma once

#include "core/model/chip.h"
#include "core/model/registers.h"

/* One group of one LUT, by field and index. A repeat is always a count of passes. A field that the
 * chip lacks has the value that makes no difference: 1 for passes, else 0. */
typedef struct {
    guint16 value[INK_N_FIELDS][INK_MAX_PHASES];
} InkGroup;

/* A waveform with no registers at all. The chip must have `mode`. */
InkWaveform *ink_waveform_new(const InkChip *chip, InkMode mode);
InkWaveform *ink_waveform_copy(const InkWaveform *waveform);
void ink_waveform_free(InkWaveform *waveform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkWaveform, ink_waveform_free)

/* Makes `waveform` a copy of `other`. */
void ink_waveform_assign(InkWaveform *waveform, const InkWaveform *other);

gboolean ink_waveform_equal(const InkWaveform *a, const InkWaveform *b);

const InkChip *ink_waveform_chip(const InkWaveform *waveform);
const InkLayout *ink_waveform_layout(const InkWaveform *waveform);
InkMode ink_waveform_mode(const InkWaveform *waveform);

/* Changes what the rows mean, and touches no register but to pad a LUT that has become short. */
void ink_waveform_set_mode(InkWaveform *waveform, InkMode mode);

/* The registers that are present. They belong to the waveform. */
const InkRegisters *ink_waveform_registers(const InkWaveform *waveform);

/* Refuses a command that no waveform may hold, and a length that the chip cannot take. A LUT of
 * whole groups, but fewer than the mode runs, is padded with zeros to its full length. */
gboolean ink_waveform_set_register(InkWaveform *waveform, guint command, const guint8 *data,
                                   gsize length, GError **error);
void ink_waveform_remove_register(InkWaveform *waveform, guint command);

/* The bytes of a LUT register that follow its groups: settings, or what a driver sent too many.
 * NULL if there are none. Setting them leaves the groups as they are. */
const guint8 *ink_waveform_extra(const InkWaveform *waveform, guint command, guint *length);
gboolean ink_waveform_takes_extra(const InkWaveform *waveform, guint command);
gboolean ink_waveform_set_extra(InkWaveform *waveform, guint command, const guint8 *data,
                                gsize length, GError **error);

/* What the chip must be sent: the registers present, and zeros for any absent LUT that the mode
 * runs, since the chip would otherwise run whatever that register last held. */
InkRegisters *ink_waveform_encode(const InkWaveform *waveform);

/* Whether the binary form includes the chip's trailing settings, which it does if all are whole. */
gboolean ink_waveform_has_binary_tail(const InkWaveform *waveform);

/* Every LUT register at full length in command order, then any tail. A band's CRC is of this. */
GByteArray *ink_waveform_binary(const InkWaveform *waveform);

/* Whether the source gave these bits. If not, reading them gives the value that the mode supplies
 * or else the reset value. */
gboolean ink_waveform_has_bits(const InkWaveform *waveform, InkBits bits);
guint ink_waveform_get_bits(const InkWaveform *waveform, InkBits bits);

/* `value` must fit. An absent or short register is first completed with what reading it gave. */
void ink_waveform_set_bits(InkWaveform *waveform, InkBits bits, guint value);

InkBits ink_waveform_locate(const InkWaveform *waveform, InkCell cell);
guint ink_waveform_get_cell(const InkWaveform *waveform, InkCell cell);
gboolean ink_waveform_set_cell(InkWaveform *waveform, InkCell cell, guint value, GError **error);

InkGroup ink_waveform_get_group(const InkWaveform *waveform, guint lut, guint group);

/* Writes the fields that the chip has, which must fit. */
void ink_waveform_set_group(InkWaveform *waveform, guint lut, guint group, const InkGroup *values);

/* The frame rate for a code: the chip's where it is sure, else the one supplied by the user. */
InkRate ink_waveform_rate(const InkWaveform *waveform, guint code);

/* `hz` has INK_MAX_RATE_CODES entries, 0 where the user supplied none. The project calls this. */
void ink_waveform_set_supplied_rates(InkWaveform *waveform, const double *hz);

/* On some chips the rate depends on it, unless the waveform has its own geometry. It is 0 until a
 * project sets it. */
guint ink_waveform_panel_height(const InkWaveform *waveform);
void ink_waveform_set_panel_height(InkWaveform *waveform, guint height);

/* Sets that, and drops the waveform's own geometry. */
void ink_waveform_move_to_panel(InkWaveform *waveform, guint height);

/* The code of the rate at which a group runs, on any chip. */
guint ink_waveform_rate_code(const InkWaveform *waveform, guint group);

/* "frames", "passes" and so on. */
const char *ink_field_name(InkField field);
