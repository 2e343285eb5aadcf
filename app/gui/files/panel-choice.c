#include "app/gui/files/panel-choice.h"

#include <string.h>

#include "app/gui/files/saving.h"
#include "app/gui/widgets/dialogs.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"

#define DESCRIBE "Describe a panel…"
#define FROM_FILE "Your own profile…"
#define WITH_RED "Black, white and red"
#define TO_FILE "In the project and a file…"

enum { NAME, CHIP, SIZE, COLORS, FROM, TO, REST, BOOSTER, KEEP };

/* A choice that waits for a further dialog. */
typedef struct {
    InkPanelChosen chosen;
    char *detail;
    InkProfile *profile; /* the one to start from, or to save; may be NULL */
} Pending;

static Pending *pending_new(InkPanelChosen chosen, const char *detail, const InkProfile *profile)
{
    Pending pending = {chosen, g_strdup(detail), profile ? ink_profile_ref(profile) : NULL};

    return g_memdup2(&pending, sizeof pending);
}

static void pending_free(gpointer data)
{
    Pending *pending = data;

    g_free(pending->detail);
    g_clear_pointer(&pending->profile, ink_profile_unref);
    g_free(pending);
}

static char *describe(const InkProfile *profile)
{
    g_autofree char *name = ink_text_one_line(profile->name);

    return g_strdup_printf("%s, %s%s", name, profile->chip->name,
                           profile->built_in ? "" : " (this project's)");
}

char **ink_panel_choices(const InkProfile *current)
{
    GPtrArray *choices = g_ptr_array_new();

    if (current)
        g_ptr_array_add(choices, describe(current));
    for (guint i = 0; ink_profile_at(i); i++)
        if (!current || (ink_profile_at(i) != current && ink_profile_at(i)->chip == current->chip))
            g_ptr_array_add(choices, describe(ink_profile_at(i)));
    g_ptr_array_add(choices, g_strdup(FROM_FILE));
    g_ptr_array_add(choices, g_strdup(DESCRIBE));
    g_ptr_array_add(choices, NULL);
    return (char **)g_ptr_array_free(choices, FALSE);
}

static void on_profile_file(gpointer shell, const char *path, gpointer data)
{
    const Pending *pending = data;
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkProfile) profile = ink_profile_find(path, notes, &error);

    ink_document_say_notes(ink_shell_document(shell), notes);
    if (!profile || !pending->chosen(shell, profile, pending->detail, &error))
        ink_show_error(shell, "Could Not Use the Profile", error);
}

static void on_save_path(gpointer shell, const char *path, gpointer data)
{
    const Pending *pending = data;
    g_autofree char *text = ink_profile_to_text(pending->profile);
    g_autoptr(GError) error = NULL;

    if (!ink_files_write(shell, path, text, strlen(text), "Saved the profile", &error))
        ink_show_error(shell, "Could Not Save the Profile", error);
}

static const char *unless_empty(const char *answer)
{
    return *answer ? answer : NULL;
}

static gboolean on_description(gpointer shell, char **answers, gpointer data, GError **error)
{
    const Pending *pending = data;
    const InkChip *chip = ink_chip_find(answers[CHIP], error);
    InkProfileForm form = {
        .name = answers[NAME],
        .size = answers[SIZE],
        .colors =
            ink_mode_name(g_str_equal(answers[COLORS], WITH_RED) ? INK_MODE_BWR : INK_MODE_BW),
        .min_celsius = answers[FROM],
        .max_celsius = answers[TO],
        .min_interval_s = unless_empty(answers[REST]),
        .booster = pending->profile ? answers[BOOSTER] : unless_empty(answers[BOOSTER]),
    };
    g_autoptr(InkProfile) profile =
        chip ? ink_profile_make(chip, pending->profile, &form, error) : NULL;

    if (!profile || !pending->chosen(shell, profile, pending->detail, error))
        return FALSE;
    if (g_str_equal(answers[KEEP], TO_FILE)) {
        g_autofree char *name = g_strconcat(profile->id, ".json", NULL);
        ink_choose_file(shell, "Save the Profile", name, on_save_path,
                        pending_new(NULL, NULL, profile), pending_free);
    }
    return TRUE;
}

static void ask_for_description(InkShell *shell, Pending *pending)
{
    const InkProfile *like = pending->profile;
    const InkProfile *base = like ? like : ink_profile_at(0);
    g_autoptr(GPtrArray) chips = g_ptr_array_new();
    g_autofree char *size = like ? g_strdup_printf("%ux%u", like->width, like->height) : NULL;
    g_autoptr(GString) booster = g_string_new(NULL);

    for (guint i = 0; ink_chip_at(i); i++)
        if (!like || like->chip == ink_chip_at(i))
            g_ptr_array_add(chips, (gpointer)ink_chip_at(i)->name);
    g_ptr_array_add(chips, NULL);
    if (like && like->booster)
        ink_text_append_hex(booster, like->booster->data, like->booster->len);
    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Describe a Panel",
            .body = "Pixels are source lines by gate lines, such as 128x296. Name, rest and "
                    "booster may stay empty.",
            .verb = "_Use",
            .submit = on_description,
            .data = pending,
            .free_data = pending_free,
            .fields = {
                [NAME] = {"Name", like && !like->built_in ? like->name : NULL, NULL},
                [CHIP] = {"Chip", NULL, (const char *const *)chips->pdata},
                [SIZE] = {"Pixels", size, NULL},
                [COLORS] = {"Colours", like && like->has_red ? WITH_RED : NULL,
                            (const char *const[]){"Black and white", WITH_RED, NULL}},
                [FROM] = {INK_FROM_LABEL, ink_form_celsius(base->min_celsius).text, NULL},
                [TO] = {INK_TO_LABEL, ink_form_celsius(base->max_celsius).text, NULL},
                [REST] = {"Rest, seconds",
                          like ? ink_text_number(like->min_interval_s, 0).text : NULL, NULL},
                [BOOSTER] = {"Booster, hex", booster->str, NULL},
                [KEEP] = {"Keep it", NULL, (const char *const[]){"In the project", TO_FILE, NULL}},
            }});
}

gboolean ink_panel_resolve(InkShell *shell, const char *answer, const InkProfile *current,
                           InkPanelChosen chosen, const char *detail, GError **error)
{
    for (guint i = 0; ink_profile_at(i); i++) {
        g_autofree char *text = describe(ink_profile_at(i));
        if (g_str_equal(text, answer))
            return chosen(shell, ink_profile_at(i), detail, error);
    }
    if (g_str_equal(answer, DESCRIBE))
        ask_for_description(shell, pending_new(chosen, detail, current));
    else if (g_str_equal(answer, FROM_FILE))
        ink_choose_file(shell, "Choose a Panel Profile", NULL, on_profile_file,
                        pending_new(chosen, detail, NULL), pending_free);
    return TRUE;
}

static gboolean change_to(InkShell *shell, const InkProfile *profile,
                          const char *unused G_GNUC_UNUSED, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(notes, g_strdup_printf("The panel is now %s, %ux%u", profile->name,
                                           profile->width, profile->height));
    if (!ink_connection_check_idle(ink_shell_connection(shell), error) ||
        !ink_project_set_profile(edited, profile, notes, error))
        return FALSE;
    /* The next upload is for other glass, so nothing of the old session may be used. */
    ink_connection_close(ink_shell_connection(shell));
    ink_document_commit(document, g_steal_pointer(&edited), ink_document_band(document));
    ink_document_say_notes(document, notes);
    return TRUE;
}

static const InkProfile *profile_of(InkShell *shell)
{
    return ink_project_profile(ink_document_project(ink_shell_document(shell)));
}

static gboolean on_change(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                          GError **error)
{
    return ink_panel_resolve(shell, answers[0], profile_of(shell), change_to, NULL, error);
}

void ink_panel_change(InkShell *shell)
{
    g_auto(GStrv) panels = ink_panel_choices(profile_of(shell));

    ink_form_show(shell, &(InkForm){.heading = "Change Panel",
                                    .body = "The bands stay as they are.",
                                    .verb = "C_hange",
                                    .fields = {{"Panel", NULL, (const char *const *)panels}},
                                    .submit = on_change});
}
