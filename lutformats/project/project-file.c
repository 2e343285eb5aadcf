#include "lutformats/project/project-file.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/chips/chips.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/project/optics-json.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/waveform-json.h"

static json_object *band_to_json(const InkBand *band)
{
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "name", band->name);
    if (*band->notes)
        ink_json_add_string(object, "notes", band->notes);
    ink_json_add_number(object, "from_celsius", band->range.from_celsius);
    ink_json_add_number(object, "to_celsius", band->range.to_celsius);
    ink_json_add_string(object, "mode", ink_mode_name(ink_waveform_mode(band->waveform)));
    if (band->untuned)
        ink_json_add_boolean(object, "untuned", TRUE);
    if (!isnan(band->tuned_celsius))
        ink_json_add_number(object, "tuned_at_celsius", band->tuned_celsius);
    ink_settings_to_json(band->waveform, object);
    ink_groups_to_json(band->waveform, object);
    ink_measurements_to_json(band, object);
    return object;
}

static void add_rates(json_object *root, const InkProject *project)
{
    g_autoptr(json_object) rates = ink_json_one_line(json_object_new_object());

    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (ink_project_supplied_rate(project, code) > 0)
            ink_json_add_number(rates, ink_text_number(code, 0).text,
                                ink_project_supplied_rate(project, code));
    if (json_object_object_length(rates) > 0)
        json_object_object_add(root, "supplied_rates_hz", g_steal_pointer(&rates));
}

static const char *const ink_keys[] = {"darken_delay_volt_ms", "darken_time_volt_ms",
                                       "whiten_delay_volt_ms", "whiten_time_volt_ms", NULL};

static void add_ink(json_object *root, const InkModel *model)
{
    const double values[] = {model->darken.delay_volt_ms, model->darken.time_volt_ms,
                             model->whiten.delay_volt_ms, model->whiten.time_volt_ms};

    if (ink_model_equal(model, &INK_DEFAULT_MODEL))
        return;

    json_object *object = ink_json_add_object(root, "ink");
    for (guint i = 0; i < G_N_ELEMENTS(values); i++)
        ink_json_add_number(object, ink_keys[i], values[i]);
}

static void read_ink(InkProject *project, InkJson node)
{
    InkModel model = INK_DEFAULT_MODEL;
    double *values[] = {&model.darken.delay_volt_ms, &model.darken.time_volt_ms,
                        &model.whiten.delay_volt_ms, &model.whiten.time_volt_ms};

    ink_json_allow_only(node, ink_keys);
    for (guint i = 0; i < G_N_ELEMENTS(values); i++)
        *values[i] = ink_json_number_or(ink_json_member(node, ink_keys[i]), i % 2, INK_MAX_VOLT_MS,
                                        *values[i]);
    ink_project_set_ink(project, &model);
}

static void add_memory(json_object *root, const InkProject *project)
{
    g_autoptr(json_object) memory = json_object_new_object();

    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        const GByteArray *value = ink_project_memory(project, field);
        if (value)
            json_object_object_add(memory, ink_memory_field_names[field],
                                   ink_json_new_hex(value->data, value->len));
    }
    if (json_object_object_length(memory) > 0)
        json_object_object_add(root, "memory", g_steal_pointer(&memory));
}

static void read_memory(InkProject *project, InkJson memory)
{
    ink_json_allow_only(memory, ink_memory_field_names);
    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        InkJson node = ink_json_member(memory, ink_memory_field_names[field]);
        g_autoptr(GByteArray) value = node.value ? ink_json_hex(node) : g_byte_array_new();
        if (value->len > INK_MAX_MEMORY_FIELD_BYTES)
            ink_json_fail(node, "no chip has more than %d bytes here", INK_MAX_MEMORY_FIELD_BYTES);
        ink_project_set_memory(project, field, value->data, value->len);
    }
}

/* The oldest that can hold the project, so that older programs open all that they can. */
static int version_for(const InkProject *project)
{
    const InkProfile *profile = ink_project_profile(project);
    const InkLimits none = {0};

    if (!ink_limits_equal(ink_project_limits(project), &none) ||
        (!profile->built_in && !ink_limits_equal(&profile->limits, &none)))
        return 2;
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if (!isnan(ink_project_band(project, i)->tuned_celsius) ||
            ink_project_band(project, i)->measurements->len > 0)
            return 2;
    return 1;
}

char *ink_project_to_text(const InkProject *project)
{
    g_autoptr(json_object) root = ink_json_new_document(INK_PROJECT_FORMAT, version_for(project));

    ink_json_add_string(root, "chip", ink_project_chip(project)->id);
    json_object_object_add(root, "panel", ink_profile_to_json(ink_project_profile(project)));
    ink_json_add_string(root, "notes", ink_project_notes(project));
    add_rates(root, project);
    add_ink(root, ink_project_ink(project));
    ink_limits_to_json(ink_project_limits(project), root);
    add_memory(root, project);

    json_object *bands = ink_json_add_array(root, "bands");
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        json_object_array_add(bands, band_to_json(ink_project_band(project, i)));
    return ink_json_to_text(root);
}

static void read_band(InkProject *project, InkJson node)
{
    static const char *const keys[] = {
        "name",         "notes", "from_celsius", "to_celsius",  "mode",    "registers",
        "timing",       "luts",  "lut_bytes",    "extra_bytes", "untuned", "tuned_at_celsius",
        "measurements", NULL};
    const InkChip *chip = ink_project_chip(project);
    InkJson mode_node = ink_json_member(node, "mode");
    InkMode mode = chip->layouts[0].mode;
    g_autoptr(GError) error = NULL;

    ink_json_allow_only(node, keys);
    ink_chip_parse_mode(chip, ink_json_string(mode_node), &mode, &error);
    ink_json_take_error(mode_node, &error);

    g_autoptr(InkWaveform) waveform = ink_waveform_new(chip, mode);
    InkRange range = {ink_json_number_or(ink_json_member(node, "from_celsius"), INK_MIN_CELSIUS,
                                         INK_MAX_CELSIUS, -INFINITY),
                      ink_json_number_or(ink_json_member(node, "to_celsius"), INK_MIN_CELSIUS,
                                         INK_MAX_CELSIUS, INFINITY)};
    ink_settings_from_json(waveform, node);
    ink_groups_from_json(waveform, node);
    guint index = ink_project_n_bands(project);
    if (ink_project_add_band(project, ink_json_string(ink_json_member(node, "name")), range,
                             waveform, &error)) {
        ink_measurements_from_json(project, index, node);
        ink_project_set_band_notes(project, index,
                                   ink_json_string_or(ink_json_member(node, "notes"), ""));
        ink_project_set_band_untuned(project, index,
                                     ink_json_boolean_or(ink_json_member(node, "untuned"), FALSE));
        ink_project_set_band_tuned_at(project, index,
                                      ink_json_number_or(ink_json_member(node, "tuned_at_celsius"),
                                                         INK_MIN_CELSIUS, INK_MAX_CELSIUS, NAN),
                                      NULL);
    }
    ink_json_take_error(node, &error);
}

static void read_rates(InkProject *project, InkJson rates)
{
    g_auto(GStrv) keys = ink_json_keys(rates);

    for (char **key = keys; *key; key++) {
        InkJson node = ink_json_member(rates, *key);
        double hz = ink_json_number(node, INK_MIN_SUPPLIED_HZ, INK_MAX_SUPPLIED_HZ);
        g_autoptr(GError) error = NULL;
        guint64 code = 0;
        if (g_ascii_string_to_unsigned(*key, 10, 0, G_MAXUINT8, &code, NULL))
            ink_project_supply_rate(project, (guint)code, hz, &error);
        else
            ink_json_fail(node, "the key must be a rate code in decimal");
        ink_json_take_error(node, &error);
    }
}

static InkProfile *read_panel(InkJson root)
{
    InkJson chip_node = ink_json_member(root, "chip");
    InkJson panel = ink_json_member(root, "panel");
    g_autoptr(GError) error = NULL;
    const InkChip *chip = ink_chip_find(ink_json_string(chip_node), &error);

    ink_json_take_error(chip_node, &error);

    InkProfile *profile = ink_profile_from_json(panel);
    if (chip && profile && profile->chip != chip)
        ink_json_fail(panel, "this panel has the %s, not the %s", profile->chip->name, chip->name);
    return profile;
}

InkProject *ink_project_from_text(const char *text, const char *source, GError **error)
{
    static const char *const keys[] = {
        "format", "version", "chip",  "panel",  "notes", "supplied_rates_hz",
        "ink",    "memory",  "bands", "limits", NULL};
    g_autoptr(InkJsonFile) file = ink_json_parse(text, source, error);
    if (!file)
        return NULL;

    InkJson root = ink_json_document(file, INK_PROJECT_FORMAT, INK_PROJECT_VERSION, keys);
    g_autoptr(InkProfile) profile = read_panel(root);
    if (!ink_json_finish(file, error))
        return NULL;

    g_autoptr(InkProject) project = ink_project_new(profile);
    InkJson bands = ink_json_member(root, "bands");
    InkLimits limits = ink_limits_from_json(root);
    ink_project_set_limits(project, &limits);
    ink_project_set_notes(project, ink_json_string_or(ink_json_member(root, "notes"), ""));
    read_rates(project, ink_json_member(root, "supplied_rates_hz"));
    read_ink(project, ink_json_member(root, "ink"));
    read_memory(project, ink_json_member(root, "memory"));
    for (guint i = 0; i < ink_json_length(bands, 1, INK_MAX_BANDS); i++)
        read_band(project, ink_json_item(bands, i));
    return ink_json_finish(file, error) ? g_steal_pointer(&project) : NULL;
}

gboolean ink_project_looks_like(const char *text)
{
    text += strspn(text, " \t\n");
    return text[0] == '{' && text[1 + strspn(text + 1, " \t\n")] == '"';
}

InkProject *ink_project_load(const char *path, GPtrArray *notes, GError **error)
{
    g_autoptr(GBytes) bytes = ink_file_read(path, error);
    if (!bytes)
        return NULL;

    g_autofree char *text = ink_encoding_decode(bytes, path, notes);
    if (text && text[strspn(text, " \t\n")] == '{')
        return ink_project_from_text(text, path, error);
    ink_fail(error, INK_ERROR_INPUT, "%s:1: this is not a project; `inkbench import` makes one",
             path);
    return NULL;
}

GBytes *ink_project_to_file(const InkProject *project, const char *path, GError **error)
{
    g_autofree char *text = ink_project_to_text(project);
    g_autoptr(InkProject) again = ink_project_from_text(text, path, error);

    /* A file that could not be opened again must not replace one that can. */
    return again ? g_bytes_new(text, strlen(text)) : NULL;
}

static gboolean write_bytes(const char *path, GBytes *bytes, GError **error)
{
    return ink_file_write(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error);
}

gboolean ink_project_save(const InkProject *project, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = ink_project_to_file(project, path, error);

    return bytes && write_bytes(path, bytes, error);
}

GBytes *ink_project_save_over(const InkProject *project, const char *path, GBytes *known,
                              GPtrArray *notes, GError **error)
{
    g_autoptr(GBytes) bytes = ink_project_to_file(project, path, error);
    g_autoptr(InkFileLock) lock = bytes ? ink_file_lock(path, INK_LOCK_WAIT_MS, error) : NULL;
    if (!lock)
        return NULL;

    g_autoptr(GBytes) now =
        known && g_file_test(path, G_FILE_TEST_IS_REGULAR) ? ink_file_read(path, NULL) : NULL;
    if (now && !g_bytes_equal(now, known) && !g_bytes_equal(now, bytes)) {
        ink_fail(error, INK_ERROR_FILE,
                 "%s has changed since it was opened, and saving would lose that change; open it "
                 "again, or save under another name",
                 path);
        return NULL;
    }

    gboolean saved = now ? write_bytes(path, bytes, error)
                         : ink_file_write_keeping(path, NULL, bytes, notes, error);
    return saved ? g_steal_pointer(&bytes) : NULL;
}
