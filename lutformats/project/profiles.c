#include "lutformats/project/profiles.h"

#include <string.h>

#include "core/base/error.h"
#include "core/panel/driver.h"
#include "lutformats/chips/chips.h"
#include "lutformats/io/resources.h"
#include "lutformats/project/optics-json.h"

#define FORMAT "inkbench-panel"
#define VERSION 1

static const char *const keys[] = {"format",
                                   "version",
                                   "id",
                                   "name",
                                   "chip",
                                   "width",
                                   "height",
                                   "red",
                                   "min_celsius",
                                   "max_celsius",
                                   "min_interval_s",
                                   "booster",
                                   "stored_registers",
                                   "gate_scan",
                                   "rows_reversed",
                                   "limits",
                                   NULL};

static InkRegisters *read_stored_registers(const InkChip *chip, InkJson node)
{
    g_auto(GStrv) names = ink_json_keys(node);
    InkRegisters *registers = ink_registers_new();

    for (char **name = names; *name; name++) {
        InkJson member = ink_json_member(node, *name);
        g_autoptr(GByteArray) code = ink_text_parse_hex(*name);
        g_autoptr(GByteArray) value = ink_json_hex(member);
        const InkCommand *command =
            code && code->len == 1 ? ink_chip_command(chip, code->data[0]) : NULL;
        if (!command || command->kind != INK_COMMAND_SETTING)
            ink_json_fail(member, "this is not the command of one of the %s's settings",
                          chip->name);
        else if (value && (value->len == 0 || value->len > command->length))
            ink_json_fail(member, "%s takes up to %u bytes", command->name, command->length);
        else if (value)
            ink_registers_set(registers, command->code, value->data, value->len);
    }
    return registers;
}

static void add_stored_registers(json_object *object, const InkRegisters *registers)
{
    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = ink_registers_get(registers, command);
        g_autofree char *name = value ? g_strdup_printf("%02X", command) : NULL;
        if (value)
            json_object_object_add(object, name, ink_json_new_hex(value->data, value->len));
    }
}

static void read_for_chip(InkProfile *profile, InkJson node)
{
    const InkDriver *driver = profile->chip->driver;
    InkJson width = ink_json_member(node, "width");
    InkJson booster = ink_json_member(node, "booster");
    guint booster_bytes = ink_chip_command(profile->chip, driver->booster_command)->length;

    profile->width = (guint)ink_json_integer(width, INK_MIN_PANEL_SIDE, driver->max_width);
    profile->height = (guint)ink_json_integer(ink_json_member(node, "height"), INK_MIN_PANEL_SIDE,
                                              driver->max_height);
    if (profile->width % driver->width_step != 0)
        ink_json_fail(width, "on the %s this must be a multiple of %u", profile->chip->name,
                      driver->width_step);
    profile->gate_scan =
        (guint)ink_json_integer_or(ink_json_member(node, "gate_scan"), 0, driver->max_gate_scan, 0);
    profile->rows_reversed = ink_json_boolean_or(ink_json_member(node, "rows_reversed"), FALSE);
    if (profile->rows_reversed && driver->max_gate_scan == 0)
        ink_json_fail(ink_json_member(node, "rows_reversed"), "the %s has no such choice",
                      profile->chip->name);
    if (booster.value)
        profile->booster = ink_json_hex(booster);
    if (profile->booster && profile->booster->len != booster_bytes)
        ink_json_fail(booster, "the %s's booster takes %u bytes", profile->chip->name,
                      booster_bytes);
    if (ink_json_member(node, "stored_registers").value)
        profile->stored_registers =
            read_stored_registers(profile->chip, ink_json_member(node, "stored_registers"));
}

static InkProfile *read_profile(InkJson node)
{
    g_autoptr(InkProfile) profile = ink_profile_new();
    g_autoptr(GError) error = NULL;
    InkJson chip = ink_json_member(node, "chip");

    ink_json_allow_only(node, keys);
    profile->id = g_strdup(ink_json_string(ink_json_member(node, "id")));
    profile->name = g_strdup(ink_json_string_or(ink_json_member(node, "name"), profile->id));
    profile->chip = ink_chip_find(ink_json_string(chip), &error);
    ink_json_take_error(chip, &error);
    if (profile->chip)
        read_for_chip(profile, node);
    profile->limits = ink_limits_from_json(node);
    profile->has_red = ink_json_boolean_or(ink_json_member(node, "red"), FALSE);
    profile->min_celsius =
        ink_json_number(ink_json_member(node, "min_celsius"), INK_MIN_CELSIUS, INK_MAX_CELSIUS);
    profile->max_celsius = ink_json_number(ink_json_member(node, "max_celsius"),
                                           profile->min_celsius, INK_MAX_CELSIUS);
    profile->min_interval_s = (guint)ink_json_integer_or(ink_json_member(node, "min_interval_s"), 0,
                                                         INK_MAX_PANEL_REST_S, 0);
    return ink_json_ok(node) ? g_steal_pointer(&profile) : NULL;
}

static InkProfile *read_file(InkJsonFile *file, GError **error)
{
    InkProfile *profile = read_profile(ink_json_document(file, FORMAT, VERSION, keys));

    ink_json_finish(file, error);
    return profile;
}

static guint rank(const InkProfile *profile)
{
    guint chip = 0;

    while (ink_chip_at(chip) != profile->chip)
        chip++;
    return 2 * chip + !g_str_equal(profile->id, profile->chip->default_panel);
}

static int by_chip_and_default_first(gconstpointer a, gconstpointer b)
{
    return (int)rank(*(InkProfile *const *)a) - (int)rank(*(InkProfile *const *)b);
}

static gpointer load_built_in(gpointer unused G_GNUC_UNUSED)
{
    g_auto(GStrv) names = ink_resources_list("panels");
    GPtrArray *profiles = g_ptr_array_new();

    for (char **name = names; *name; name++) {
        g_autoptr(GError) error = NULL;
        g_autofree char *text = ink_resources_text("panels", *name);
        g_autoptr(InkJsonFile) file = ink_json_parse(text, *name, &error);
        InkProfile *profile = file ? read_file(file, &error) : NULL;
        g_assert_no_error(error);
        g_assert(profile);
        profile->built_in = TRUE;
        g_ptr_array_add(profiles, profile);
    }
    g_ptr_array_sort(profiles, by_chip_and_default_first);
    return profiles;
}

const InkProfile *ink_profile_at(guint index)
{
    static GOnce once = G_ONCE_INIT;
    const GPtrArray *profiles = g_once(&once, load_built_in, NULL);

    return index < profiles->len ? profiles->pdata[index] : NULL;
}

const InkProfile *ink_profile_default(const InkChip *chip)
{
    guint index = 0;

    while (ink_profile_at(index)->chip != chip)
        index++;
    return ink_profile_at(index);
}

static InkProfile *find_built_in(const char *id, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; ink_profile_at(i); i++) {
        if (g_ascii_strcasecmp(ink_profile_at(i)->id, id) == 0)
            return ink_profile_ref(ink_profile_at(i));
        ink_text_append_item(known, ink_profile_at(i)->id);
    }
    ink_fail(error, INK_ERROR_INPUT, "unknown panel \"%s\"; the built-in panels are %s", id,
             known->str);
    return NULL;
}

InkProfile *ink_profile_find(const char *id_or_path, GPtrArray *notes, GError **error)
{
    if (!strchr(id_or_path, '/') && !g_str_has_suffix(id_or_path, ".json"))
        return find_built_in(id_or_path, error);

    g_autoptr(InkJsonFile) file = ink_json_load(id_or_path, notes, error);
    return file ? read_file(file, error) : NULL;
}

InkProject *ink_profile_start_project(const char *chip_id, const char *panel_id,
                                      const InkProfile *chosen, GError **error)
{
    const InkChip *chip = ink_chip_find(chip_id ? chip_id : "", error);
    if (!chip)
        return NULL;

    g_autoptr(InkProfile) profile =
        !chosen && panel_id && *panel_id
            ? find_built_in(panel_id, error)
            : ink_profile_ref(chosen ? chosen : ink_profile_default(chip));
    if (profile && profile->chip == chip)
        return ink_project_new(profile);
    if (profile)
        ink_fail(error, INK_ERROR_INPUT, "this is for the %s, but panel %s has the %s", chip->name,
                 profile->id, profile->chip->name);
    return NULL;
}

InkProfile *ink_profile_from_json(InkJson node)
{
    if (json_object_is_type(node.value, json_type_object))
        return read_profile(node);

    g_autoptr(GError) error = NULL;
    InkProfile *profile = find_built_in(ink_json_string(node), &error);
    ink_json_take_error(node, &error);
    return profile;
}

json_object *ink_profile_to_json(const InkProfile *profile)
{
    return profile->built_in ? json_object_new_string(profile->id) : ink_profile_describe(profile);
}

json_object *ink_profile_describe(const InkProfile *profile)
{
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "id", profile->id);
    ink_json_add_string(object, "name", profile->name);
    ink_json_add_string(object, "chip", profile->chip->id);
    ink_json_add_integer(object, "width", profile->width);
    ink_json_add_integer(object, "height", profile->height);
    if (profile->gate_scan)
        ink_json_add_integer(object, "gate_scan", profile->gate_scan);
    if (profile->rows_reversed)
        ink_json_add_boolean(object, "rows_reversed", TRUE);
    ink_json_add_boolean(object, "red", profile->has_red);
    ink_json_add_number(object, "min_celsius", profile->min_celsius);
    ink_json_add_number(object, "max_celsius", profile->max_celsius);
    ink_json_add_integer(object, "min_interval_s", profile->min_interval_s);
    ink_limits_to_json(&profile->limits, object);
    if (profile->booster)
        json_object_object_add(object, "booster",
                               ink_json_new_hex(profile->booster->data, profile->booster->len));
    if (profile->stored_registers)
        add_stored_registers(ink_json_add_object(object, "stored_registers"),
                             profile->stored_registers);
    return object;
}

char *ink_profile_to_text(const InkProfile *profile)
{
    g_autoptr(json_object) root = ink_json_new_document(FORMAT, VERSION);
    g_autoptr(json_object) members = ink_profile_describe(profile);

    json_object_object_foreach(members, key, value)
        json_object_object_add(root, key, json_object_get(value));
    return ink_json_to_text(root);
}
