/* A band laid out as named tables of commented lines. Every source-code format is made of these. */
#pragma once

#include "core/analysis/analysis.h"
#include "lutformats/export/export.h"

/* The comment lines by which an export's bands are found again. */
#define INK_PROJECT_MARK "inkbench-project:"
#define INK_BAND_MARK "inkbench-band:"

typedef struct {
    guint length;
    char *comment; /* of our own making, and so safe in any comment */
} InkTableLine;

typedef struct {
    guint command;
    guint offset; /* in its table */
    guint length;
} InkTableWrite;

typedef struct {
    char *name; /* a whole identifier */
    char *comment;
    GByteArray *bytes;
    GArray *lines;  /* InkTableLine, covering the bytes */
    GArray *writes; /* InkTableWrite: more than one where a chip's settings follow its LUT */
} InkCodeTable;

typedef struct {
    const InkBand *band;
    InkAnalysis *analysis;
    char *stem; /* the prefix and, among several bands, a name that no other has */
    GPtrArray *tables;
} InkCodeBand;

/* An array of InkCodeBand that frees its elements. */
GPtrArray *ink_code_bands_new(const InkExport *job);

/* The name of the table for a register. */
char *ink_code_table_name(const char *stem, const InkChip *chip, InkMode mode, guint command);

/* What a line of a LUT register holds, in words. */
char *ink_code_describe_row(const InkAnalysis *analysis, const InkByteRow *row);

/* A register's name, and its rails and rate in real units. */
char *ink_code_describe_register(const InkWaveform *waveform, guint command);

/* These append comment lines that each start with `lead`. Users' text is made safe in any comment.
 */
void ink_code_append_preamble(const InkExport *job, const char *lead);
void ink_code_append_band_comment(GString *out, const InkCodeBand *band, const char *lead);

/* What firmware must do for a waveform to run as it did on the bench. */
void ink_code_append_advice(GString *out, const InkWaveform *waveform, const char *lead,
                            gboolean for_adafruit);

/* Any text, wrapped. */
void ink_code_append_text(GString *out, const char *lead, const char *text);

/* Appends a table's lines as "0x01, 0x02," and a comment between `open` and `close`. */
void ink_code_append_lines(GString *out, const InkCodeTable *table, const char *open,
                           const char *close);

/* The BUSY timeout for the slowest band. */
guint32 ink_code_timeout_ms(const GPtrArray *bands);
