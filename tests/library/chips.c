/* The codecs against the datasheets, and the chips' tables against themselves. */
#include <string.h>

#include "core/base/crc.h"
#include "core/panel/driver.h"
#include "lutformats/project/project-file.h"
#include "tests/support/support.h"

static void expect_fields(const InkGroup *group, InkField field, const guint16 *expected,
                          gsize count)
{
    assert_memory_equal(group->value[field], expected, count * sizeof *expected);
}

TEST(uc8159_groups_decode_as_the_datasheet_lays_them_out)
{
    g_autoptr(InkWaveform) waveform = test_waveform(
        "uc8159", NULL,
        "20: 03 1B E4 01 02 03 04 05 06 07 08\n"
        "22: 00 00 00 00 00 00 00 00 00 00 00 00 00 05 81 23 4D 67 09 0A 0B 0C 0D 0E 0F FF\n"
        "29: 01 81 01 01 01 01 01 01 01 01");
    InkGroup vcom = ink_waveform_get_group(waveform, 0, 0);
    InkGroup white = ink_waveform_get_group(waveform, 2, 1);
    InkGroup gates = ink_waveform_get_group(waveform, 9, 0);

    assert_int_equal(vcom.value[INK_FIELD_PASSES][0], 3);
    expect_fields(&vcom, INK_FIELD_LEVEL, (guint16[]){0, 1, 2, 3, 3, 2, 1, 0}, 8);
    expect_fields(&vcom, INK_FIELD_FRAMES, (guint16[]){1, 2, 3, 4, 5, 6, 7, 8}, 8);
    assert_int_equal(white.value[INK_FIELD_PASSES][0], 5);
    expect_fields(&white, INK_FIELD_LEVEL, (guint16[]){0, 1, 2, 3, 4, 5, 6, 7}, 8);
    expect_fields(&white, INK_FIELD_SPARE, (guint16[]){1, 0, 0, 0, 0, 1, 0, 0}, 8);
    expect_fields(&white, INK_FIELD_FRAMES, (guint16[]){9, 10, 11, 12, 13, 14, 15, 255}, 8);
    expect_fields(&gates, INK_FIELD_LEVEL, (guint16[]){1, 0, 0, 0, 0, 0, 0, 1}, 8);
}

TEST(uc8253_groups_decode_as_the_datasheet_lays_them_out)
{
    g_autoptr(InkWaveform) waveform = test_waveform("uc8253", "diff", "23: 02 3F 41 82 C3 04 05");
    InkGroup group = ink_waveform_get_group(waveform, 3, 0);

    assert_int_equal(group.value[INK_FIELD_PASSES][0], 2);
    expect_fields(&group, INK_FIELD_LEVEL, (guint16[]){0, 1, 2, 3}, 4);
    expect_fields(&group, INK_FIELD_FRAMES, (guint16[]){63, 1, 2, 3}, 4);
    expect_fields(&group, INK_FIELD_PAIR_PASSES, (guint16[]){4, 5}, 2);
}

TEST(ssd1680_groups_decode_as_the_datasheet_lays_them_out)
{
    g_autoptr(InkWaveform) waveform = ink_waveform_new(test_chip("ssd1680"), INK_MODE_BW);
    guint8 lut[153] = {[12 * 2 + 5] = 0x1B, [144 + 2] = 0x47, [150 + 1] = 0x10};

    memcpy(&lut[60 + 7 * 5], (guint8[]){1, 2, 3, 4, 5, 6, 255}, 7);
    assert_true(ink_waveform_set_register(waveform, 0x32, lut, sizeof lut, NULL));

    InkGroup group = ink_waveform_get_group(waveform, 2, 5);
    expect_fields(&group, INK_FIELD_LEVEL, (guint16[]){0, 1, 2, 3}, 4);
    expect_fields(&group, INK_FIELD_FRAMES, (guint16[]){1, 2, 4, 5}, 4);
    expect_fields(&group, INK_FIELD_PAIR_PASSES, (guint16[]){4, 7}, 2);
    expect_fields(&group, INK_FIELD_GATES_ON, (guint16[]){0, 1}, 2);
    assert_int_equal(group.value[INK_FIELD_PASSES][0], 256);
    assert_int_equal(group.value[INK_FIELD_RATE][0], 7);
    assert_int_equal(ink_waveform_rate_code(waveform, 4), 4);
}

TEST(settings_match_the_datasheet_tables_both_ways)
{
    static const struct {
        const char *chip;
        const char *id;
        guint code;
        double value;
    } rows[] = {
        {"uc8159", "vsh_lv", 0x05, 4.0}, {"uc8159", "vsl_lv", 0x3C, -15.0},
        {"uc8159", "vcom", 0x03, -0.15}, {"uc8159", "vcom", 0x50, -4.0},
        {"uc8159", "rate", 0x3C, 50},    {"uc8159", "rate", 0x3A, 100},
        {"uc8159", "vgh", 0x01, 19},     {"uc8253", "vsh", 0x30, 12.0},
        {"uc8253", "vsl", 0x10, -5.6},   {"uc8253", "vdhr", 0x0D, 5.0},
        {"uc8253", "vdhr", 0xA1, 5.7},   {"uc8253", "vcom", 0x2B, -4.4},
        {"uc8253", "rate", 0x09, 50},    {"uc8253", "rate", 0x17, 120},
        {"uc8253", "rate", 0x18, 130},   {"uc8253", "rate", 0x1F, 200},
        {"ssd1680", "vsh1", 0x41, 15},   {"ssd1680", "vsh2", 0xA8, 5},
        {"ssd1680", "vsh1", 0xCE, 8.8},  {"ssd1680", "vsh1", 0x4B, 17},
        {"ssd1680", "vsl", 0x32, -15},   {"ssd1680", "vsl", 0x0A, -5},
        {"ssd1680", "vgh", 0x0E, 15.5},  {"ssd1680", "vcom", 0x44, -1.7},
        {"ssd1675a", "vsh1", 0x50, 18},  {"ssd1675a", "vgh", 0x19, 21},
        {"ssd1675a", "vsl", 0x3E, -18},  {"ssd1675b", "line", 0x0B, 68},
        {"ssd1677", "vcom", 0xA0, -4},   {"ssd1683", "vsh1", 0x21, 8.6},
        {"ssd1683", "rate", 10, 62.5},   {"uc8151", "vsh", 0x2B, 11},
        {"uc8151d", "vsh", 0x2B, 15},    {"uc8151d", "vdhr", 0x2B, 11},
        {"uc8176", "vcom", 0x12, -1},    {"uc8179", "vgh", 4, 17},
        {"uc8179", "rate", 8, 70},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        const InkSetting *setting = ink_chip_setting(test_chip(rows[i].chip), rows[i].id);
        guint code = 0;
        test_expect_near(ink_setting_value(setting, rows[i].code), rows[i].value, 1e-9);
        assert_true(ink_setting_code(setting, rows[i].value, &code, NULL));
        assert_int_equal(code, rows[i].code);
    }
}

TEST(a_value_between_steps_is_refused_and_a_code_off_the_table_has_none)
{
    const InkSetting *vcom = ink_chip_setting(test_chip("ssd1680"), "vcom");
    g_autoptr(GError) error = NULL;
    guint code = 0;

    assert_false(ink_setting_code(vcom, -1.35, &code, &error));
    test_expect_error(&error, "-1.4 V and -1.3 V");
    assert_false(ink_setting_code(vcom, 1.3, &code, &error));
    test_expect_error(&error, "the limit is -0.2 V");
    assert_true(isnan(ink_setting_value(vcom, 0x36)));
}

static void copy_by_groups(InkWaveform *to, const InkWaveform *from)
{
    const InkLayout *layout = ink_waveform_layout(from);

    for (guint lut = 0; lut < layout->n_luts; lut++) {
        for (guint g = 0; g < layout->luts[lut].n_groups; g++) {
            InkGroup group = ink_waveform_get_group(from, lut, g);
            ink_waveform_set_group(to, lut, g, &group);
        }

        guint command = ink_waveform_locate(from, (InkCell){.lut = lut}).command;
        guint length = 0;
        const guint8 *extra = ink_waveform_extra(from, command, &length);
        if (extra)
            assert_true(ink_waveform_set_extra(to, command, extra, length, NULL));
    }
}

TEST(random_tables_survive_decoding_and_encoding)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (guint k = 0; test_kind(k).chip; k++) {
        for (guint round = 0; round < 50; round++) {
            g_autoptr(InkWaveform) original = test_random_luts(random, test_kind(k), 255);
            g_autoptr(InkWaveform) rebuilt = test_random_luts(random, test_kind(k), 255);
            copy_by_groups(rebuilt, original);
            assert_true(ink_waveform_equal(original, rebuilt));
        }
    }
}

static void add_random_settings(InkWaveform *waveform, GRand *random)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (guint i = 0; i < chip->n_commands; i++) {
        const InkCommand *command = &chip->commands[i];
        guint8 data[G_MAXUINT8];
        if (!ink_command_is_register(command) || command->kind == INK_COMMAND_LUT)
            continue;
        gsize length = (gsize)g_rand_int_range(
            random, 0, (int)MIN(command->length + 1, ink_chip_longest(chip, command)) + 1);
        for (gsize n = 0; n < length; n++)
            data[n] = (guint8)g_rand_int_range(random, 0, g_rand_boolean(random) ? 64 : 256);
        if (length > 0)
            assert_true(ink_waveform_set_register(waveform, command->code, data, length, NULL));
    }
}

TEST(random_tables_and_registers_survive_a_project_file)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);

    for (guint k = 0; test_kind(k).chip; k++) {
        for (guint round = 0; round < 40; round++) {
            g_autoptr(InkWaveform) waveform =
                test_random_luts(random, test_kind(k), round % 8 ? 255 : 0);
            add_random_settings(waveform, random);

            g_autoptr(InkProject) project = test_project(waveform);
            g_autofree char *text = ink_project_to_text(project);
            g_autoptr(InkProject) again = ink_project_from_text(text, "test", NULL);
            assert_non_null(again);
            assert_true(ink_project_equal(project, again));
        }
    }
}

TEST(a_cell_out_of_range_is_refused_with_its_limit)
{
    g_autoptr(InkWaveform) uc = ink_waveform_new(test_chip("uc8253"), INK_MODE_DIFF);
    g_autoptr(InkWaveform) ssd = ink_waveform_new(test_chip("ssd1680"), INK_MODE_BW);
    g_autoptr(GError) error = NULL;

    assert_false(ink_waveform_set_cell(uc, (InkCell){0, 0, INK_FIELD_FRAMES, 0}, 64, &error));
    test_expect_error(&error, "0 to 63");
    assert_false(ink_waveform_set_cell(uc, (InkCell){1, 6, INK_FIELD_FRAMES, 0}, 1, &error));
    test_expect_error(&error, "no such");
    assert_false(ink_waveform_set_cell(ssd, (InkCell){0, 0, INK_FIELD_PASSES, 0}, 0, &error));
    test_expect_error(&error, "1 to 256");
}

TEST(no_waveform_takes_a_burn_command)
{
    static const struct {
        const char *chip;
        guint8 command;
    } burns[] = {{"ssd1680", 0x08},  {"ssd1680", 0x2A},  {"ssd1680", 0x30},  {"ssd1680", 0x36},
                 {"ssd1680", 0x39},  {"uc8253", 0xA0},   {"uc8253", 0xA1},   {"uc8159", 0xA1},
                 {"ssd1680", 0x09},  {"ssd1680", 0x38},  {"uc8253", 0xA3},   {"ssd1683", 0x16},
                 {"ssd1683", 0x17},  {"ssd1683", 0x4C},  {"ssd1677", 0x3A},  {"ssd1677", 0x3B},
                 {"ssd1677", 0x3F},  {"ssd1681", 0x74},  {"ssd1675a", 0x30}, {"ssd1675a", 0x18},
                 {"ssd1619a", 0x2A}, {"ssd1675b", 0x36}, {"uc8151", 0xA0},   {"uc8151", 0x17},
                 {"uc8151d", 0xA1},  {"uc8176", 0x11},   {"uc8176", 0x05},   {"uc8179", 0x80},
                 {"uc8179", 0x15}};

    for (guint i = 0; i < G_N_ELEMENTS(burns); i++) {
        const InkChip *chip = test_chip(burns[i].chip);
        g_autoptr(InkWaveform) waveform = ink_waveform_new(chip, chip->layouts[0].mode);
        assert_false(ink_chip_allows(chip, burns[i].command));
        assert_false(ink_waveform_set_register(waveform, burns[i].command, INK_BYTES(1), NULL));
    }
}

TEST(harmless_commands_may_be_sent_but_stay_out_of_a_waveform)
{
    static const struct {
        const char *chip;
        const char *commands;
    } harmless[] = {{"ssd1680", "\x0F\x14\x15\x1C\x2B\x34\x35\x46\x47"},
                    {"uc8253", "\x05\x42\x43\x44\x51"},
                    {"uc8159", "\x13\x42\x43\x51"}};

    for (guint i = 0; i < G_N_ELEMENTS(harmless); i++) {
        const InkChip *chip = test_chip(harmless[i].chip);
        for (const char *command = harmless[i].commands; *command; command++) {
            assert_true(ink_chip_allows(chip, (guint)*command));
            assert_false(ink_command_is_register(ink_chip_command(chip, (guint)*command)));
        }
    }
}

TEST(every_chip_table_is_consistent)
{
    for (guint c = 0; test_kind(c).chip; c++) {
        const InkChip *chip = test_kind(c).chip;
        g_autoptr(GArray) rows = ink_chip_byte_rows(chip, ink_chip_layout(chip, test_kind(c).mode));
        guint covered[INK_N_COMMANDS] = {0};

        for (guint i = 0; i < rows->len; i++) {
            const InkByteRow *row = &g_array_index(rows, InkByteRow, i);
            assert_int_equal(row->offset, covered[row->command]);
            covered[row->command] += row->length;
        }
        for (guint i = 0; i < chip->n_commands; i++) {
            const InkCommand *command = &chip->commands[i];
            assert_true(i == 0 || command->code > command[-1].code);
            assert_int_equal(covered[command->code],
                             command->kind == INK_COMMAND_LUT ? command->length : 0);
        }
        for (guint i = 0; i < chip->n_settings; i++) {
            InkBits bits = chip->settings[i].bits;
            assert_true(bits.offset < ink_chip_command(chip, bits.command)->length);
        }
        for (guint i = 0; i < chip->driver->n_order; i++)
            assert_true(ink_chip_allows(chip, chip->driver->order[i]) ||
                        !ink_chip_command(chip, chip->driver->order[i]));
        assert_non_null(ink_chip_setting(chip, INK_SETTING_VCOM));
        assert_ptr_equal(ink_profile_default(chip)->chip, chip);
    }
}

TEST(the_crc_gives_the_published_check_value)
{
    assert_int_equal(ink_crc16((const guint8 *)"123456789", 9), 0x29B1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uc8159_groups_decode_as_the_datasheet_lays_them_out),
        cmocka_unit_test(uc8253_groups_decode_as_the_datasheet_lays_them_out),
        cmocka_unit_test(ssd1680_groups_decode_as_the_datasheet_lays_them_out),
        cmocka_unit_test(settings_match_the_datasheet_tables_both_ways),
        cmocka_unit_test(a_value_between_steps_is_refused_and_a_code_off_the_table_has_none),
        cmocka_unit_test(random_tables_survive_decoding_and_encoding),
        cmocka_unit_test(random_tables_and_registers_survive_a_project_file),
        cmocka_unit_test(a_cell_out_of_range_is_refused_with_its_limit),
        cmocka_unit_test(no_waveform_takes_a_burn_command),
        cmocka_unit_test(harmless_commands_may_be_sent_but_stay_out_of_a_waveform),
        cmocka_unit_test(every_chip_table_is_consistent),
        cmocka_unit_test(the_crc_gives_the_published_check_value),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
