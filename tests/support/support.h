/* What the C tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/model/project.h"
#include "core/model/setting.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"

#define TEST(name) static void name(void **state G_GNUC_UNUSED)

/* A chip and one of its modes. Tests run over all of them. */
typedef struct {
    const InkChip *chip;
    InkMode mode;
} TestKind;

/* The kind at `index`; its chip is NULL past the last. */
TestKind test_kind(guint index);

const InkChip *test_chip(const char *id);

/* Like ink_chip_at, over the chips that have a memory to burn. */
const InkChip *test_burned_chip(guint index);

/* The waveform of a register listing. */
InkWaveform *test_waveform(const char *chip, const char *mode, const char *listing);

/* Every LUT filled with random bytes of at most `max_byte`. Settings are absent. */
InkWaveform *test_random_luts(GRand *random, TestKind kind, guint8 max_byte);

/* A project with this as its one band. */
InkProject *test_project(const InkWaveform *waveform);

void test_set(InkWaveform *waveform, InkCell cell, guint value);

/* Asserts that there is an error, that its message holds `text`, and clears it. */
void test_expect_error(GError **error, const char *text);

void test_expect_near(double value, double expected, double tolerance);
