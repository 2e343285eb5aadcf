/* Shows a picture on a panel, with a band's waveform or with the panel's own. */
#pragma once

#include <math.h>

#include "core/panel/pattern.h"
#include "core/panel/session.h"

/* A refresh with the stored waveform that is over sooner most likely found none. */
#define INK_SHORTEST_STORED_MS 500.0

typedef struct {
    const InkPicture *picture; /* of the panel's size; or NULL for the pattern */
    const InkPattern *pattern; /* NULL for the one that suits the mode */
    double vcom_volts;         /* NAN for the band's, or else the panel's own */
    gboolean force;            /* upload in spite of errors */
    gboolean stored;           /* run the panel's stored waveform instead, for comparison */
    double stored_celsius;     /* the temperature to force for that; NAN for the sensor's */
} InkUploadOptions;

#define INK_UPLOAD_DEFAULTS ((InkUploadOptions){.vcom_volts = NAN, .stored_celsius = NAN})

typedef struct {
    double predicted_ms; /* NAN if it could not be predicted */
    double measured_ms;
    double limit_ms;
} InkUploadReport;

/* Fails with INK_ERROR_REFUSED where an upload would, so that it can be known before connecting. */
gboolean ink_upload_admits(const InkWaveform *waveform, const InkUploadOptions *options,
                           GError **error);

/* `notes` gains whatever was assumed or looks wrong. */
gboolean ink_upload(InkSession *session, const InkWaveform *waveform,
                    const InkUploadOptions *options, InkUploadReport *report, GPtrArray *notes,
                    GCancellable *cancellable, GError **error);

/* Within 20%, or 250 ms; or not predicted. */
gboolean ink_upload_is_as_predicted(const InkUploadReport *report);

/* "BUSY measured 1061 ms, predicted 1065 ms" */
char *ink_upload_report_text(const InkUploadReport *report);

/* All that a chip is sent for this waveform on this panel, but for the picture. */
InkRegisters *ink_upload_registers(const InkWaveform *waveform, const InkProfile *profile);
