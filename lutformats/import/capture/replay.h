/* Plays a capture's commands to a model of a chip's registers. */
#pragma once

#include "core/model/chip.h"
#include "core/model/registers.h"
#include "lutformats/import/capture/capture.h"

/* The chip, as a refresh finds it. */
typedef struct {
    const InkCapture *capture;
    const InkChip *chip;
    InkRegisters *registers;
    const InkSent *writers[INK_N_COMMANDS]; /* what last wrote each register, whole or not */
    const InkSent *lost; /* a write to a register that cannot be known; or NULL */
    gboolean was_reset;  /* so what was not written has its reset value */
    gboolean is_off;     /* its rails are known to be */
    gboolean runs_stored;
    gboolean ignores_luts; /* some were sent, and it runs its stored ones all the same */
} InkReplay;

gboolean ink_replay_has_luts(const InkReplay *replay);

/* `at` is NULL once more at the end of the capture. */
typedef void (*InkRefreshFunc)(gpointer data, const InkReplay *replay, const InkSent *at);

/* `reset` is the channel of RST, or -1. */
void ink_replay(const InkCapture *capture, const InkChip *chip, int reset, InkRefreshFunc take,
                gpointer data);

/* How long BUSY, on this channel, lasted after a command, in the capture's unit; or NAN. */
double ink_replay_busy_time(const InkCapture *capture, const InkChip *chip, int channel,
                            const InkSent *at);

/* The capture's signals, with BUSY and RST found by their behaviour where they had no names. */
InkSignals ink_replay_find_signals(const InkCapture *capture, const InkChip *chip);
