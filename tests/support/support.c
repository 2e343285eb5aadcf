#include "tests/support/support.h"

#include "otp/image/memory.h"

#include <string.h>

#include "lutformats/exchange/listing.h"
#include "lutformats/import/assemble.h"

TestKind test_kind(guint index)
{
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *chip = ink_chip_at(i);
        if (index < chip->n_layouts)
            return (TestKind){chip, chip->layouts[index].mode};
        index -= chip->n_layouts;
    }
    return (TestKind){0};
}

const InkChip *test_burned_chip(guint index)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if (ink_memory_of(ink_chip_at(i)) && index-- == 0)
            return ink_chip_at(i);
    return NULL;
}

const InkChip *test_chip(const char *id)
{
    const InkChip *chip = ink_chip_find(id, NULL);

    g_assert(chip);
    return chip;
}

InkWaveform *test_waveform(const char *chip, const char *mode, const char *listing)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) writes = ink_listing_parse(listing, "test", &error);
    InkWaveform *waveform =
        writes ? ink_assemble(test_chip(chip), writes, mode, "test", NULL, &error) : NULL;

    g_assert_no_error(error);
    return waveform;
}

InkWaveform *test_random_luts(GRand *random, TestKind kind, guint8 max_byte)
{
    InkWaveform *waveform = ink_waveform_new(kind.chip, kind.mode);

    for (guint i = 0; i < kind.chip->n_commands; i++) {
        const InkCommand *command = &kind.chip->commands[i];
        if (command->kind != INK_COMMAND_LUT)
            continue;
        g_autofree guint8 *data = g_malloc(command->length);
        for (guint n = 0; n < command->length; n++)
            data[n] = (guint8)g_rand_int_range(random, 0, max_byte + 1);
        assert_true(
            ink_waveform_set_register(waveform, command->code, data, command->length, NULL));
    }
    return waveform;
}

InkProject *test_project(const InkWaveform *waveform)
{
    InkProject *project = ink_project_new(ink_profile_default(ink_waveform_chip(waveform)));

    assert_true(ink_project_add_band(project, "band", INK_RANGE_ALL, waveform, NULL));
    return project;
}

void test_set(InkWaveform *waveform, InkCell cell, guint value)
{
    assert_true(ink_waveform_set_cell(waveform, cell, value, NULL));
}

void test_expect_error(GError **error, const char *text)
{
    if (!*error || !strstr((*error)->message, text))
        fail_msg("expected an error with \"%s\", got \"%s\"", text,
                 *error ? (*error)->message : "none");
    g_clear_error(error);
}

void test_expect_near(double value, double expected, double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.6f is not within %g of %.6f", value, tolerance, expected);
}
