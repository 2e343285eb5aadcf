/* The few shapes of dialog that the window needs. No text in them is ever markup. */
#pragma once

#include <adwaita.h>

#include "otp/image/memory.h"

#define INK_MAX_FIELDS 9

void ink_show_error(gpointer parent, const char *heading, const GError *error);

typedef struct {
    const char *label;
    const char *text;           /* what it starts with */
    const char *const *choices; /* NULL for free text */
} InkFormField;

typedef struct {
    const char *heading;
    const char *body;
    const GPtrArray *list;  /* of messages, which scroll if there are many; or NULL */
    const char *verb;       /* NULL for a form that only tells */
    const char *other_verb; /* a destructive alternative, for which `answers` is NULL; or NULL */
    gboolean destructive;
    InkFormField fields[INK_MAX_FIELDS + 1];
    /* Gets a text for each field. If it fails, the form comes back with the reason. Cancel calls
     * nothing. */
    gboolean (*submit)(gpointer parent, char **answers, gpointer data, GError **error);
    /* What submitting would give, as a table of text, shown as the user types. May be NULL. */
    char *(*preview)(gpointer parent, char **answers, gpointer data, GError **error);
    gpointer data;
    GDestroyNotify free_data;
} InkForm;

/* `parent` is any widget of the window, and is handed back. The form is copied. */
void ink_form_show(gpointer parent, const InkForm *form);

/* Reads an answer as a number, with a point or a comma. An empty one leaves `value` alone. */
gboolean ink_form_number(const char *answer, const char *what, double *value, GError **error);

#define INK_FROM_LABEL "From °C"
#define INK_TO_LABEL "To °C"

/* Reads two answers as a range, in which an empty limit is an open end. */
gboolean ink_form_range(char **answers, InkRange *range, GError **error);

/* Empty unless it is finite. */
InkText ink_form_celsius(double celsius);

/* Has Enter press the button from a list or a drop-down too, which would keep the key to
 * themselves. */
void ink_dialog_accept_on_enter(GtkWindow *dialog, GtkWidget *button);

/* The names of the project's bands, after `first` if that is not NULL. */
char **ink_band_choices(const InkProject *project, const char *first);

/* Shows `form` with what a burn means and a field for the word, which its `submit` must check. */
void ink_ask_to_burn(gpointer parent, const char *heading, const InkMemory *memory,
                     const char *details, InkForm form);
gboolean ink_form_burn_word(const char *answer, GError **error);

typedef void (*InkFileChosen)(gpointer parent, const char *path, gpointer data);

/* With `save_as` NULL it opens a file. `data` is freed afterwards, if `free_data` is not NULL. */
void ink_choose_file(gpointer parent, const char *title, const char *save_as, InkFileChosen chosen,
                     gpointer data, GDestroyNotify free_data);
