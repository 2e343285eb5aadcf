/* Between the files of UltraChip's controllers. ultrachip.c defines it all. */
#pragma once

#include "core/check/checker.h"
#include "core/panel/chips/ultrachip.h"
#include "lutformats/chips/family.h"

enum { LUTKW = 2, LUTWK = 3 };

extern const InkCommand ink_uc_shared_commands[15];
extern const InkLevel ink_uc_pixel_levels[4], ink_uc_vcom_levels[4];
extern const InkTrigger ink_uc_auto_triggers[11];
extern const InkPlainSequence ink_uc_plain_sequence;
extern const InkTreeProperty ink_uc_tree_properties[];
extern const char *const ink_uc_lut_aliases[];

InkRate ink_uc_ratio_rate(guint code);
double ink_uc_ratio_rate_hz(guint code);
double ink_uc_high_volts(guint code);
double ink_uc_low_volts(guint code);
guint ink_uc_two_tail_frames(const InkWaveform *waveform);
char *ink_uc_source_advice(const InkLayout *layout, gboolean for_adafruit);
void ink_uc_check_two_planes(InkChecker *checker);
void ink_uc_check_border(InkChecker *checker);

#define LUT(name_, role_, held, run, levels_)                                                      \
    .name = (name_), .role = (role_), .n_groups = (held), .n_run_groups = (run),                   \
    .levels = (levels_), .n_levels = G_N_ELEMENTS(levels_)

#define LUT_COMMAND(index, name, groups, group_bytes)                                              \
    UC_LUTC + (index), (name), INK_COMMAND_LUT, (groups) * (group_bytes), NULL, (group_bytes)

/* A RAM code has the plane of 13h in bit 1 and that of 10h in bit 0, with DDX = 01. */
#define PIXEL(name_, held, run, to_, code)                                                         \
    LUT(name_, INK_ROLE_PIXEL, held, run, ink_uc_pixel_levels), .to = INK_COLOR_##to_,             \
                                                                .ram_code = (code)

/* KWR mode runs `kwr` groups and KW mode `kw`. LUTWW holds only the latter. */
/* clang-format off */
#define KWR_LUTS(kwr, kw) (const InkLutSpec[]){ \
    {LUT("LUTC", INK_ROLE_VCOM, kwr, kwr, ink_uc_vcom_levels)}, \
    {LUT("LUTWW", INK_ROLE_IDLE, kw, 0, ink_uc_pixel_levels)}, \
    {PIXEL("LUTR", kwr, kwr, RED, 3), .optional = TRUE}, \
    {PIXEL("LUTW", kwr, kwr, WHITE, 1)}, \
    {PIXEL("LUTK", kwr, kwr, BLACK, 0)}}, 5

#define DIFF_LUTS(kwr, kw) (const InkLutSpec[]){ \
    {LUT("LUTC", INK_ROLE_VCOM, kwr, kw, ink_uc_vcom_levels)}, \
    {PIXEL("LUTWW", kw, kw, WHITE, 3), .from = INK_COLOR_WHITE}, \
    {PIXEL("LUTKW", kwr, kw, WHITE, 2), .from = INK_COLOR_BLACK}, \
    {PIXEL("LUTWK", kwr, kw, BLACK, 1), .from = INK_COLOR_WHITE}, \
    {PIXEL("LUTKK", kwr, kw, BLACK, 0), .from = INK_COLOR_BLACK}}, 5

#define GRAY_LUTS(kwr, kw) (const InkLutSpec[]){ \
    {LUT("LUTC", INK_ROLE_VCOM, kwr, kw, ink_uc_vcom_levels)}, \
    {PIXEL("LUTWW", kw, kw, WHITE, 3)}, \
    {PIXEL("LUTKW", kwr, kw, DARK_GRAY, 2)}, \
    {PIXEL("LUTWK", kwr, kw, LIGHT_GRAY, 1)}, \
    {PIXEL("LUTKK", kwr, kw, BLACK, 0)}}, 5
/* clang-format on */

#define TWO_PLANES                                                                                 \
    .n_phases = 4, .gap_may_end_lut = TRUE, .lut_aliases = ink_uc_lut_aliases,                     \
    .plain_sequence = &ink_uc_plain_sequence, .tree_modes = 1U << INK_MODE_DIFF,                   \
    .border_command = UC_CDI, .source_advice = ink_uc_source_advice, .busy_spans_power = TRUE,     \
    .boundary = INK_BOUNDARY_FIRST_UP_TO
