/* Opens whatever an engineer has, rightly or not at all. */
#pragma once

#include "core/model/project.h"
#include "lutformats/import/capture/refreshes.h"

/* Every member may be zero. What is left out is inferred where the data decides it. */
typedef struct InkImportOptions InkImportOptions;
struct InkImportOptions {
    const InkChip *chip;
    const InkProfile *profile;
    const char *mode;
    const char *array;
    const char *follow;   /* a driver's functions: "init,load_lut" */
    const char *settings; /* a command list to go with the LUTs */
    char *const *tables;  /* "CMD=NAME" each */
    char *const *defines;
    char *const *include_folders;
    const char *signals;  /* of a capture: "sck=D0,sda=D1" */
    guint refresh;        /* of a capture, from 1 */
    gboolean force;       /* take a table that looks to be for another chip */
    gboolean table_alone; /* without the settings that the driver sends with it */
    /* Lends its chip, and its mode if the file allows that, to a file that does not say. */
    const InkWaveform *like;
    /* Reads the bytes as a panel's memory. Returns NULL with no error if they are not one. */
    InkProject *(*read_image)(const GByteArray *bytes, const char *source,
                              const InkImportOptions *options, GPtrArray *notes, GError **error);
};

/* A file that has been read, and whose waveforms are yet to be chosen from. */
typedef struct InkImport InkImport;
typedef struct InkReading InkReading;

/* `source` names the bytes in messages, and its suffix is a hint at their kind. `notes` gains what
 * was matched, left out or assumed. The options must outlive the result. */
InkImport *ink_import_open(GBytes *bytes, const char *source, const InkImportOptions *options,
                           GPtrArray *notes, GError **error);

/* Likewise. A capture is read as a stream, and may be of any size. */
InkImport *ink_import_open_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                                GError **error);
InkImport *ink_import_open_capture(const InkCapture *capture, const InkImportOptions *options,
                                   GPtrArray *notes, GError **error);
void ink_import_free(InkImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkImport, ink_import_free)

/* An array of InkCandidate, which belongs to the import; NULL for a file that is a whole project.
 */
const GPtrArray *ink_import_candidates(const InkImport *import);

/* Of a capture, which has a candidate for each; else NULL. They belong to the import. */
const InkRefreshes *ink_import_refreshes(const InkImport *import);

/* The whole project; or the candidate at `index`, or with -1 the one that the options choose. */
InkProject *ink_import_project(const InkImport *import, int index, GPtrArray *notes,
                               GError **error);

/* The functions that load a waveform: an array of InkReading, which belongs to the import; or NULL.
 * `notes` says if there may be more. */
const GPtrArray *ink_import_loaders(const InkImport *import, GPtrArray *notes);

/* The project of one of those. */
InkProject *ink_import_loader_project(const InkImport *import, const InkReading *loader,
                                      GPtrArray *notes, GError **error);

/* All of that at once. */
InkProject *ink_import_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                            GError **error);
