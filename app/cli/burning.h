/* A burn at the terminal: the plan, the confirmation and the outcome. */
#pragma once

#include "app/cli/connection.h"
#include "otp/burn/burn.h"

typedef struct {
    gboolean dry_run;
    gboolean yes;
    gboolean json;
    char *backup;
} CliConsent;

void cli_consent_clear(CliConsent *consent);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliConsent, cli_consent_clear)

#define CLI_CONSENT_OPTIONS(consent)                                                               \
    CLI_FLAG("dry-run", &(consent).dry_run,                                                        \
             "Read and plan, over a link that lets no burn through"),                              \
        CLI_FLAG("yes", &(consent).yes, "Do not ask; this overrides no check"),                    \
        CLI_FLAG("json", &(consent).json, "Give the plan and the outcome as JSON"),                \
        CLI_TEXT("backup", 0, &(consent).backup, "FILE", "Save what was read here, in a new file")

/* Shows the plan, asks, burns, disconnects and reports. Returns the exit status. `source` is the
 * file that is burned, for the record. */
int cli_carry_out(CliConnection *connection, const InkPlan *plan, const char *source,
                  const CliConsent *consent, GError **error);
