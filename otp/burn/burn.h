/* Carries out a plan. It is the only code that is granted VPP and the burn commands.
 *
 * Once it has begun it cannot be cancelled, since stopping halfway would spoil the panel. */
#pragma once

#include "otp/burn/plan.h"

/* What a person types to agree. */
#define INK_BURN_WORD "BURN"

typedef enum {
    INK_OUTCOME_PROGRAMMED,
    INK_OUTCOME_ALREADY_RIGHT,
    INK_OUTCOME_REFUSED,
    INK_OUTCOME_DECLINED,
    INK_OUTCOME_FAILED_UNCHANGED,
    INK_OUTCOME_FAILED_CHANGED,
    INK_OUTCOME_UNKNOWN,
    INK_N_OUTCOMES,
} InkOutcome;

/* Stable: "programmed", "already-right" and so on, and then NULL. */
extern const char *const ink_outcome_names[INK_N_OUTCOMES + 1];

/* One step's pulse of VPP: before it may start, or once it is known not to have been cut short. */
typedef struct {
    const char *name;
    const InkImage *from;
    const InkImage *to;
    gboolean has_ended;
} InkPulse;

typedef struct {
    const char *word; /* anything but INK_BURN_WORD declines */
    /* Where to save what was read, before anything else is done. The panel is then read once more,
     * in case it was changed while a person thought it over. */
    const char *backup_path;
    /* Instead, for a jig: the panel has only just been read, and the ledger holds that. */
    gboolean is_recorded;
    GCancellable *cancellable; /* heeded until the first step; may be NULL */
    /* May be NULL. A pulse is not given if this fails before it, with INK_ERROR_REFUSED. */
    gboolean (*on_pulse)(const InkPulse *pulse, gpointer data, GError **error);
    gpointer pulse_data;
} InkPermit;

typedef struct {
    InkOutcome outcome;
    char *reason;        /* NULL if the panel is right */
    InkImage *read_back; /* NULL if it could not be read */
    gboolean is_suspect; /* OTP changed during a fault, so what reads right may be weakly burned */
    gboolean overdosed;  /* the panel got too high a VPP, and so would the next */
} InkBurnReport;

void ink_burn_report_clear(InkBurnReport *report);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkBurnReport, ink_burn_report_clear)

/* Leaves the panel unpowered. `notes` gains what the chip's own CRC says. */
InkBurnReport ink_burn(InkSession *session, const InkPlan *plan, InkPermit permit,
                       GPtrArray *notes);

/* A new name for a backup, in a folder of the user's own that is made if need be. */
char *ink_burn_backup_path(const InkImage *image);
