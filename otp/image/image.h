/* Memory images: built from a project, read into one, and looked into. */
#pragma once

#include "lutformats/import/import.h"
#include "otp/image/memory.h"

/* What is to go into one panel, beyond what the project says. */
typedef struct {
    guint blocks;          /* 0 for all that the project and the next two give */
    const guint8 *user_id; /* INK_USER_ID_BYTES, or NULL for the project's */
    double vcom_volts;     /* for every place that holds VCOM; NAN for the project's */
    const char *mode;      /* take only the bands of this mode; NULL for all */

    /* The rest bear only on a plan. */
    gboolean accept_imbalance;
    gboolean use_spare;  /* a bank or slot, where the first is used */
    gboolean complete;   /* a block that holds some of the wanted bits, and no others */
    gboolean vcom_again; /* although an earlier burn of it may have taken without showing */
    guint kept_id_bytes; /* at the start of the user ID, that the panel may hold already */
} InkRecipe;

#define INK_RECIPE_DEFAULTS ((InkRecipe){.vcom_volts = NAN})

InkImage *ink_image_new(const InkMemory *memory, guint size); /* blank */
InkImage *ink_image_copy(const InkImage *image);

/* How many of its bytes count in a comparison. */
guint ink_image_compared_bytes(const InkImage *image);
gboolean ink_image_equal(const InkImage *a, const InkImage *b);
gboolean ink_image_is_blank(const InkImage *image, guint offset, guint length);
char *ink_image_sha256(const InkImage *image);

/* A copy of the project with the recipe's bands, user ID and VCOM. */
InkProject *ink_recipe_apply(const InkRecipe *recipe, const InkProject *project, GError **error);

/* Refuses, by name, what the memory cannot hold. `notes` gains what it leaves out. */
InkImage *ink_image_build(const InkProject *project, const InkRecipe *recipe, GPtrArray *notes,
                          GError **error);

/* A bit for each block that the project has a value for, whether or not that fits. */
guint ink_image_blocks_given(const InkProject *project);

/* The bytes as an image, if their length is that of one. With `chip` NULL, only a length that
 * Inkbench itself writes counts. Otherwise NULL. */
InkImage *ink_image_recognise(const guint8 *bytes, gsize length, const InkChip *chip);

/* The same for a file's bytes, with an error that gives the lengths. */
InkImage *ink_image_from_bytes(GBytes *bytes, const char *source, const InkChip *chip,
                               GError **error);

/* For InkImportOptions.read_image. */
InkProject *ink_image_import(const GByteArray *bytes, const char *source,
                             const InkImportOptions *options, GPtrArray *notes, GError **error);

/* An array of InkRegion. */
GArray *ink_image_regions(const InkImage *image);

/* Makes one region of each run of waveforms, or of ranges, that are blank in `image`. */
void ink_regions_fold(GArray *regions, const InkImage *image);

/* The bytes of a field that is in force, blank or not, within the image; or NULL. */
const guint8 *ink_image_field(const InkImage *image, InkMemoryField field);

/* NAN if it is blank. */
double ink_image_vcom_volts(const InkImage *image);

/* "013Eh (WS2) reads 00h, not 40h"; NULL if none does. */
char *ink_image_difference(const InkImage *read, const InkImage *wanted);

/* The same against a panel, which may have more in a region of the image that is blank and holds no
 * waveform or range, and has its own chip ID. */
char *ink_image_verify(const InkImage *image, const InkImage *panel);

/* Appends lines of 16 bytes with their addresses. */
void ink_image_append_dump(GString *out, const InkImage *image, guint offset, guint length);
