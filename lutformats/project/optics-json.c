#include "lutformats/project/optics-json.h"

#include <string.h>

#define MAX_CHROMA 200

void ink_limits_to_json(const InkLimits *limits, json_object *object)
{
    g_autoptr(json_object) members = ink_json_one_line(json_object_new_object());

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        if (limits->has[limit])
            ink_json_add_number(members, ink_limit_specs[limit].id, limits->value[limit]);
    if (json_object_object_length(members) > 0)
        json_object_object_add(object, "limits", g_steal_pointer(&members));
}

InkLimits ink_limits_from_json(InkJson object)
{
    InkJson node = ink_json_member(object, "limits");
    const char *keys[INK_N_LIMITS + 1] = {NULL};
    InkLimits limits = {0};

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        keys[limit] = ink_limit_specs[limit].id;
        ink_limits_set(
            &limits, limit,
            ink_json_number_or(ink_json_member(node, keys[limit]), 0, INK_MAX_LIMIT, NAN));
    }
    ink_json_allow_only(node, keys);
    return limits;
}

json_object *ink_measurement_to_json(const InkMeasurement *measurement)
{
    json_object *object = json_object_new_object();

    ink_json_add_number(object, "celsius", measurement->celsius);
    ink_json_add_string(object, "meter", measurement->meter);
    ink_json_add_string(object, "date", measurement->date);
    ink_json_add_string(object, "sent", measurement->sent.text);

    json_object *readings = ink_json_add_array(object, "readings");
    for (guint i = 0; i < measurement->n_readings; i++) {
        const InkMeterReading *reading = &measurement->readings[i];
        json_object *item = ink_json_one_line(json_object_new_object());
        ink_json_add_string(item, "from", ink_color_name(reading->from));
        ink_json_add_string(item, "to", ink_color_name(reading->to));
        ink_json_add_number(item, "l", reading->l);
        ink_json_add_number(item, "a", reading->a);
        ink_json_add_number(item, "b", reading->b);
        json_object_array_add(readings, item);
    }
    return object;
}

void ink_measurements_to_json(const InkBand *band, json_object *object)
{
    json_object *array =
        band->measurements->len > 0 ? ink_json_add_array(object, "measurements") : NULL;

    for (guint i = 0; i < band->measurements->len; i++)
        json_object_array_add(
            array, ink_measurement_to_json(&g_array_index(band->measurements, InkMeasurement, i)));
}

static InkMeterReading read_reading(InkJson node)
{
    static const char *const keys[] = {"from", "to", "l", "a", "b", NULL};
    const char *colors[INK_MAX_MEASURED_COLORS + 1] = {NULL};

    for (InkColor color = 0; color < INK_MAX_MEASURED_COLORS; color++)
        colors[color] = ink_color_name(color);
    ink_json_allow_only(node, keys);
    return (InkMeterReading){
        ink_json_choice(ink_json_member(node, "from"), colors),
        ink_json_choice(ink_json_member(node, "to"), colors),
        ink_json_number(ink_json_member(node, "l"), 0, 100),
        ink_json_number_or(ink_json_member(node, "a"), -MAX_CHROMA, MAX_CHROMA, NAN),
        ink_json_number_or(ink_json_member(node, "b"), -MAX_CHROMA, MAX_CHROMA, NAN)};
}

static void read_word(InkJson node, char *place, gsize room)
{
    const char *text = ink_json_string(node);

    if (!g_str_is_ascii(text) || g_strlcpy(place, text, room) >= room)
        ink_json_fail(node, "this must be at most %zu ASCII characters", room - 1);
}

void ink_measurements_from_json(InkProject *project, guint band, InkJson object)
{
    static const char *const keys[] = {"celsius", "meter", "date", "sent", "readings", NULL};
    InkJson array = ink_json_member(object, "measurements");

    for (guint i = 0; i < ink_json_length(array, 0, INK_MAX_MEASUREMENTS); i++) {
        InkJson node = ink_json_item(array, i);
        InkJson readings = ink_json_member(node, "readings");
        InkMeasurement measurement = {0};
        ink_json_allow_only(node, keys);
        measurement.celsius = ink_json_number_or(ink_json_member(node, "celsius"), INK_MIN_CELSIUS,
                                                 INK_MAX_CELSIUS, NAN);
        ink_measurement_set_meter(&measurement, ink_json_string(ink_json_member(node, "meter")));
        read_word(ink_json_member(node, "date"), measurement.date, sizeof measurement.date);
        read_word(ink_json_member(node, "sent"), measurement.sent.text,
                  sizeof measurement.sent.text);
        for (guint n = 0; n < ink_json_length(readings, 1, INK_MAX_READINGS); n++)
            ink_measurement_put(&measurement, read_reading(ink_json_item(readings, n)));
        /* Not by ink_project_add_measurement, which may drop one. */
        g_array_append_val(ink_project_band(project, band)->measurements, measurement);
    }
}
