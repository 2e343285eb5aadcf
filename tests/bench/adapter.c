/* The adapter's speed in emulated time, which the host's load cannot change. */
#include <stdio.h>

#include "core/model/starter.h"
#include "tests/sim/rig.h"
#include "tests/support/support.h"

#define LINE_BYTES_PER_MS 100.0

static double ms_since(const SimRig *rig, guint64 start_us)
{
    return (double)(sim_board_now_us(rig->board) - start_us) / 1000;
}

static gboolean judge(const char *what, double value, const char *unit, gboolean met,
                      const char *goal)
{
    printf("%-58s %8.1f %-10s %s%s\n", what, value, unit, goal, met ? "" : "  MISSED");
    return met;
}

static gboolean incompressible(guint mhz, gboolean three_wire, guint latency_ms, double least)
{
    enum { LENGTH = 640 * 480 / 2 };
    SimOptions options = {.elf = g_getenv(mhz == 8 ? "FIRMWARE_8" : "FIRMWARE_16"),
                          .mhz = mhz,
                          .three_wire = three_wire,
                          .latency_ms = latency_ms};
    g_autoptr(SimRig) rig =
        sim_rig_with(ink_profile_default(test_chip("uc8159")), options, 0, 0, NULL);
    g_autofree char *goal =
        least > 0 ? g_strdup_printf("%.0f or more, no overrun", least) : g_strdup("no overrun");
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    g_autofree guint8 *data = g_malloc(LENGTH);
    g_autofree char *what = g_strdup_printf("Incompressible data, %u MHz, %d-wire, %u ms bridge",
                                            mhz, three_wire ? 3 : 4, latency_ms);
    InkBus *bus = ink_session_begin(rig->session, INK_NEEDS_AWAKE, NULL);
    guint64 start = sim_board_now_us(rig->board);

    for (guint i = 0; i < LENGTH; i++)
        data[i] = (guint8)g_rand_int(random);
    ink_bus_write(bus, 0x10, data, LENGTH);

    gboolean whole =
        ink_session_end(rig->session, NULL) && sim_board_report(rig->board).overruns == 0;
    double percent = 100 * LENGTH / LINE_BYTES_PER_MS / ms_since(rig, start);
    return judge(what, percent, "% of line", whole && percent >= least, goal);
}

/* From the request to the command that starts the refresh. */
static double upload_ms(SimRig *rig, const InkWaveform *waveform)
{
    guint64 start = sim_board_now_us(rig->board);
    InkUploadReport report;

    if (!ink_upload(rig->session, waveform, &INK_UPLOAD_DEFAULTS, &report, NULL, NULL, NULL))
        return INFINITY;
    return (double)(ink_virtual_panel_refresh(rig->panel)->began_us - start) / 1000;
}

static gboolean test_pattern(void)
{
    const InkProfile *profile = ink_profile_default(test_chip("uc8159"));
    g_autoptr(SimRig) rig = sim_rig_new(profile, 16, FALSE);
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(profile->chip, INK_MODE_BWR);

    /* With none, the upload would first fetch the panel's own, and load everything again. */
    ink_waveform_set_setting(waveform, INK_SETTING_VCOM, -1.6, NULL);

    g_autoptr(InkRegisters) registers = ink_upload_registers(waveform, profile);
    ink_session_begin(rig->session, INK_NEEDS_AWAKE, NULL);
    ink_session_load(rig->session, registers);
    ink_session_end(rig->session, NULL);

    double ms = upload_ms(rig, waveform);
    return judge("600x448 test pattern, with 45 ms of power-up", ms, "ms",
                 ms < 600.0 * 448 / 2 / LINE_BYTES_PER_MS / 2, "under 672, half of raw");
}

static gboolean edited_lut(InkMode mode)
{
    const InkProfile *profile = ink_profile_default(test_chip("ssd1680"));
    g_autoptr(SimRig) rig = sim_rig_new(profile, 16, FALSE);
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(profile->chip, mode);
    g_autofree char *what =
        g_strdup_printf("Edited SSD1680 LUT to refresh command, %s", ink_mode_name(mode));

    upload_ms(rig, waveform);
    test_set(waveform, (InkCell){0, 0, INK_FIELD_FRAMES, 0}, 21);

    double ms = upload_ms(rig, waveform);
    if (mode == INK_MODE_DIFF)
        return judge(what, ms, "ms", isfinite(ms), "none: both planes change too");
    return judge(what, ms, "ms", ms < 20, "under 20");
}

int main(void)
{
    gboolean met = incompressible(16, FALSE, 0, 80);

    met &= incompressible(16, FALSE, 1, 90);
    met &= incompressible(16, FALSE, 16, 0);
    met &= incompressible(16, TRUE, 0, 80);
    met &= incompressible(8, FALSE, 0, 0);
    met &= test_pattern();
    met &= edited_lut(INK_MODE_BW);
    met &= edited_lut(INK_MODE_DIFF);
    return met ? 0 : 1;
}
