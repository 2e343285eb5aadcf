/* libinkbench: e-paper waveforms, and the panels that they drive. This is the whole public
 * interface, and later releases only add to it.
 *
 * A call that can fail takes a GError, which may be NULL, and returns FALSE, NULL or -1. `notes`,
 * if not NULL, is an array that gains a string for each thing that was assumed or left out; make it
 * with g_ptr_array_new_with_free_func(g_free). A const result belongs to its object, and lasts
 * until that is changed or freed. One thread may use an object at a time. Nothing is ever printed.
 */
#ifndef INKBENCH_H
#define INKBENCH_H

#include <gio/gio.h>

G_BEGIN_DECLS

/* Such as "0.1.0". */
const char *inkbench_version(void);

#define INKBENCH_ERROR (inkbench_error_quark())
GQuark inkbench_error_quark(void);

/* Cancelled work fails with G_IO_ERROR_CANCELLED instead. */
typedef enum {
    INKBENCH_ERROR_INPUT,   /* a bad file, value or request */
    INKBENCH_ERROR_FILE,    /* a file could not be read or written */
    INKBENCH_ERROR_ADAPTER, /* the port or the adapter failed */
    INKBENCH_ERROR_PANEL,   /* the panel did not behave */
    INKBENCH_ERROR_REFUSED  /* a safeguard stopped the work */
} InkbenchError;

/* Projects */

typedef struct InkbenchProject InkbenchProject;

/* A plain, balanced waveform for a panel's id, or for the path of a profile. With `mode` NULL it
 * suits the panel. */
InkbenchProject *inkbench_project_new(const char *panel, const char *mode, GError **error);

/* Opens a project, or imports a driver, listing, dump or memory image. `chip`, `mode` and `array`
 * are as for `inkbench import`, and each may be NULL where the file decides it. */
InkbenchProject *inkbench_project_open(const char *path, const char *chip, const char *mode,
                                       const char *array, GPtrArray *notes, GError **error);

/* After any failure the file is as it was. A file that this project did not come from, or that has
 * changed since, is first kept with "~" after its name. */
gboolean inkbench_project_save(const InkbenchProject *project, const char *path, GError **error);

void inkbench_project_free(InkbenchProject *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkbenchProject, inkbench_project_free)

/* Such as "ssd1680". */
const char *inkbench_project_chip(const InkbenchProject *project);

/* At least 1. Every `band` below is an index under this. */
guint inkbench_project_n_bands(const InkbenchProject *project);

/* The band of `mode` that the chip would pick. */
int inkbench_project_band_for(const InkbenchProject *project, const char *mode, double celsius,
                              GError **error);

/* `format` is as for `inkbench export`; `band` is -1 for all, and `prefix` may be NULL. Unref the
 * result. */
GBytes *inkbench_project_export(const InkbenchProject *project, const char *format, int band,
                                const char *prefix, GPtrArray *notes, GError **error);

/* The chip's OTP or flash, as `inkbench otp build` writes it. Unref the result. */
GBytes *inkbench_project_build_image(const InkbenchProject *project, GPtrArray *notes,
                                     GError **error);

/* Bands */

const char *inkbench_band_name(const InkbenchProject *project, guint band);

/* "bw", "bwr", "gray4" or "diff". */
const char *inkbench_band_mode(const InkbenchProject *project, guint band);

/* An open end is -INFINITY or INFINITY. */
double inkbench_band_from_celsius(const InkbenchProject *project, guint band);
double inkbench_band_to_celsius(const InkbenchProject *project, guint band);

guint64 inkbench_band_frames(const InkbenchProject *project, guint band);

/* NAN at an unknown frame rate. */
double inkbench_band_duration_ms(const InkbenchProject *project, guint band);

/* The net drive of the worst row. */
double inkbench_band_imbalance_volt_frames(const InkbenchProject *project, guint band);

guint16 inkbench_band_crc16(const InkbenchProject *project, guint band);

/* A register's bytes, or NULL if the band does not give it. Unref the result. */
GBytes *inkbench_band_register(const InkbenchProject *project, guint band, guint8 command);

/* `edit` is as for `inkbench edit`, such as "frames LUT0 2 1 24". With `linked`, the timing of all
 * LUTs stays in step. After a failure the band is as it was. */
gboolean inkbench_band_edit(InkbenchProject *project, guint band, const char *edit, gboolean linked,
                            GError **error);

/* Puts compensating drive ahead of the waveform, if it needs any. */
gboolean inkbench_band_balance(InkbenchProject *project, guint band, GError **error);

/* Checks */

typedef struct InkbenchFindings InkbenchFindings;

typedef enum {
    INKBENCH_SEVERITY_NOTE,
    INKBENCH_SEVERITY_WARNING,
    INKBENCH_SEVERITY_ERROR
} InkbenchSeverity;

/* The gravest come first. They do not refer to the project. */
InkbenchFindings *inkbench_project_check(const InkbenchProject *project);
void inkbench_findings_free(InkbenchFindings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkbenchFindings, inkbench_findings_free)

/* Every `index` below is under this. */
guint inkbench_findings_count(const InkbenchFindings *findings);

/* Such as "dc-balance". Ids are stable; messages are not. */
const char *inkbench_finding_id(const InkbenchFindings *findings, guint index);
InkbenchSeverity inkbench_finding_severity(const InkbenchFindings *findings, guint index);
guint inkbench_finding_band(const InkbenchFindings *findings, guint index);
const char *inkbench_finding_message(const InkbenchFindings *findings, guint index);

/* Panels. These calls block, and `cancellable` may be NULL. A fault leaves the panel unpowered. */

typedef struct InkbenchPanel InkbenchPanel;

typedef enum {
    INKBENCH_PANEL_THREE_WIRE = 1 << 0,
    INKBENCH_PANEL_DRY_RUN = 1 << 1 /* no burn command, flash write or VPP passes the link */
} InkbenchPanelFlags;

/* Connects to the panel that `project` is for. `port` is a device path, "usb:SERIAL", "virtual" or
 * "virtual:FILE". Any project that is used with it afterwards must be for the same chip. */
InkbenchPanel *inkbench_panel_open(const InkbenchProject *project, const char *port, guint flags,
                                   GError **error);

/* Leaves the panel unpowered. */
void inkbench_panel_close(InkbenchPanel *panel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkbenchPanel, inkbench_panel_close)

gboolean inkbench_panel_read_temperature(InkbenchPanel *panel, double *celsius,
                                         GCancellable *cancellable, GError **error);

/* Refreshes a test pattern with a band, unless that has errors. `busy_ms` may be NULL. */
gboolean inkbench_panel_upload(InkbenchPanel *panel, const InkbenchProject *project, guint band,
                               double *busy_ms, GPtrArray *notes, GCancellable *cancellable,
                               GError **error);

/* The whole OTP or flash, read twice. Unref the result. */
GBytes *inkbench_panel_read_memory(InkbenchPanel *panel, GCancellable *cancellable, GError **error);

typedef enum {
    INKBENCH_PROGRAMMED,
    INKBENCH_ALREADY_RIGHT,
    INKBENCH_REFUSED,
    INKBENCH_DECLINED,
    INKBENCH_FAILED_UNCHANGED,
    INKBENCH_FAILED_CHANGED,
    INKBENCH_UNKNOWN
} InkbenchOutcome;

/* Burns the project as `inkbench otp burn` does, which for OTP cannot be undone. `permit` must be
 * "BURN", and what the panel held is first saved at `backup_path`. `user_id` is ten bytes, or NULL,
 * and `vcom_volts` NAN, for the project's. Every outcome but the first two sets `error`. */
InkbenchOutcome inkbench_panel_burn(InkbenchPanel *panel, const InkbenchProject *project,
                                    const guint8 *user_id, double vcom_volts, const char *permit,
                                    const char *backup_path, GError **error);

G_END_DECLS

#endif
