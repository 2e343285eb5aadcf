/* The adapter protocol: framing, a noisy line, and the VPP lease. */
#include <string.h>

#include "core/base/error.h"
#include "core/link/frame.h"
#include "core/model/starter.h"
#include "tests/support/bench.h"

/* A line that drops, doubles and corrupts one byte in `one_in`, in both directions. */
typedef struct {
    InkStream stream;
    InkStream *inner;
    GRand *random;
    int one_in;
    guint faults;
} Noise;

static GByteArray *garble(Noise *noise, const guint8 *data, gsize length)
{
    GByteArray *out = g_byte_array_new();

    for (gsize i = 0; i < length; i++) {
        guint8 byte = data[i];
        int fate = g_rand_int_range(noise->random, 0, 3 * noise->one_in);
        noise->faults += fate < 3;
        if (fate == 0)
            byte ^= (guint8)g_rand_int_range(noise->random, 1, 256);
        if (fate != 1)
            g_byte_array_append(out, &byte, 1);
        if (fate == 2)
            g_byte_array_append(out, &byte, 1);
    }
    return out;
}

static gboolean noisy_write(InkStream *stream, const guint8 *data, gsize length, GError **error)
{
    Noise *noise = (Noise *)stream;
    g_autoptr(GByteArray) garbled = garble(noise, data, length);

    return garbled->len == 0 ||
           noise->inner->write(noise->inner, garbled->data, garbled->len, error);
}

static gssize noisy_read(InkStream *stream, guint8 *data, gsize room, guint timeout_ms,
                         GError **error)
{
    Noise *noise = (Noise *)stream;
    gssize count = noise->inner->read(noise->inner, data, room / 2, timeout_ms, error);
    g_autoptr(GByteArray) garbled = garble(noise, data, (gsize)count);

    if (garbled->len > 0)
        memcpy(data, garbled->data, garbled->len);
    return garbled->len;
}

static void noisy_close(InkStream *stream)
{
    InkStream *inner = ((Noise *)stream)->inner;

    inner->close(inner);
}

static InkStream *add_noise(InkStream *adapter, gpointer data)
{
    Noise *noise = data;

    noise->stream = (InkStream){.write = noisy_write, .read = noisy_read, .close = noisy_close};
    noise->inner = adapter;
    return &noise->stream;
}

static gboolean shows(const InkVirtualPanel *panel, const InkPicture *picture,
                      const InkLayout *layout)
{
    const InkVirtualRefresh *refresh = ink_virtual_panel_refresh(panel);
    g_autofree guint8 *rows = ink_picture_rows(picture, NULL, layout, (InkGrayOrder){0});

    return refresh->count == 1 &&
           memcmp(refresh->rows, rows, (gsize)picture->width * picture->height) == 0;
}

TEST(a_thousand_noisy_uploads_are_byte_exact_or_fail_clearly)
{
    static const int noise_levels[] = {3000, 1000, 400, 150, 20};
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    guint exact = 0;
    guint exact_after_faults = 0;

    for (guint round = 0; round < 1000; round++) {
        const InkChip *chip = ink_chip_at(round % 3);
        g_autoptr(InkProfile) profile = ink_profile_new();
        *profile = (InkProfile){.chip = chip, .width = 96, .height = 48};
        Noise noise = {.random = random,
                       .one_in = noise_levels[round % G_N_ELEMENTS(noise_levels)]};
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(chip, INK_MODE_BWR);
        g_autoptr(InkPicture) picture = ink_picture_new(profile->width, profile->height);
        g_autoptr(TestBench) bench = test_bench_new(profile, chip->id, add_noise, &noise);
        InkUploadOptions options = INK_UPLOAD_DEFAULTS;

        for (guint i = 0; i < 150; i++)
            ink_picture_fill(picture, (guint)g_rand_int_range(random, 0, 96),
                             (guint)g_rand_int_range(random, 0, 48),
                             (guint)g_rand_int_range(random, 1, 40), 1,
                             i % 2 ? INK_COLOR_BLACK : INK_COLOR_RED);
        options.picture = picture;
        if (!bench->session || !test_upload(bench, waveform, &options, NULL)) {
            assert_true(g_error_matches(bench->error, INK_ERROR, INK_ERROR_ADAPTER));
            continue;
        }
        assert_true(test_panel_holds(bench->panel, waveform));
        assert_true(shows(bench->panel, picture, ink_waveform_layout(waveform)));
        test_expect_complaint(bench->panel, NULL);
        exact++;
        exact_after_faults += noise.faults > 0;
    }
    print_message("%u of 1000 byte-exact, %u of them after faults\n", exact, exact_after_faults);
    /* Both outcomes must have been met, and light noise must be recovered from. */
    assert_in_range(exact, 600, 999);
    assert_true(exact_after_faults > 400);
}

TEST(a_frame_has_the_bytes_that_the_documentation_shows)
{
    /* Python's binascii.crc_hqx(b"\x00\x01\x02\x34\x12", 0xFFFF) gives the CRC. */
    static const guint8 expected[] = {0x01, 0x07, 0x01, 0x02, 0x34, 0x12, 0xF2, 0xFA, 0x00};
    guint8 wire[INK_MAX_WIRE_FRAME];

    assert_int_equal(ink_frame_encode(wire, 0, INK_OP_HELLO, INK_BYTES(0x34, 0x12)),
                     sizeof expected);
    assert_memory_equal(wire, expected, sizeof expected);
}

/* A host that speaks frames directly, so that it can misbehave. */
typedef struct {
    InkVirtualPanel *panel;
    InkStream *stream;
    InkFrameReader reader;
} Host;

static const guint8 *request(Host *host, guint8 sequence, InkOp op, const guint8 *payload,
                             gsize length)
{
    guint8 wire[INK_MAX_WIRE_FRAME];
    const guint8 *next = wire;

    host->stream->write(host->stream, wire,
                        ink_frame_encode(wire, sequence, (guint8)op, payload, (guint8)length),
                        NULL);

    gssize count = host->stream->read(host->stream, wire, sizeof wire, 0, NULL);
    assert_int_equal(ink_frame_read(&host->reader, &next, wire + count), INK_FRAME_GOOD);
    return ink_frame_bytes(&host->reader);
}

static void stay_silent(Host *host, guint ms)
{
    guint8 byte = 0;

    assert_int_equal(host->stream->read(host->stream, &byte, 1, ms, NULL), 0);
}

static void host_clear(Host *host)
{
    host->stream->close(host->stream);
    ink_virtual_panel_free(host->panel);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Host, host_clear)

static void host_start(Host *host)
{
    host->panel = ink_virtual_panel_new("uc8253");
    host->stream = ink_virtual_adapter_new(host->panel, FALSE);
    assert_int_equal(request(host, 7, INK_OP_POWER, INK_BYTES(1))[INK_FRAME_TYPE],
                     INK_STATUS_NO_SESSION | INK_STATUS_REPEATED);
    request(host, 0, INK_OP_HELLO, INK_BYTES(1, 2));
    request(host, 1, INK_OP_POWER, INK_BYTES(1));
    stay_silent(host, 5);
}

TEST(a_frame_sent_twice_or_out_of_turn_is_not_carried_out)
{
    g_auto(Host) host = {0};
    gsize length = 0;

    host_start(&host);
    request(&host, 2, INK_OP_COMMAND, INK_BYTES(0x01, 0xAA));
    assert_int_equal(request(&host, 3, INK_OP_DATA, INK_BYTES(0xBB))[INK_FRAME_TYPE],
                     INK_STATUS_OK);
    assert_int_equal(request(&host, 3, INK_OP_DATA, INK_BYTES(0xBB))[INK_FRAME_TYPE],
                     INK_STATUS_REPEATED);
    assert_int_equal(request(&host, 5, INK_OP_DATA, INK_BYTES(0xCC))[INK_FRAME_SEQUENCE], 3);
    /* A bad request stops those behind it too. */
    assert_int_equal(request(&host, 4, INK_OP_PACKED_DATA, INK_BYTES(5, 1))[INK_FRAME_TYPE],
                     INK_STATUS_BAD_REQUEST);
    request(&host, 5, INK_OP_DATA, INK_BYTES(0xDD));
    assert_memory_equal(ink_virtual_panel_register(host.panel, 0x01, &length), "\xAA\xBB", 2);
    assert_int_equal(length, 2);
}

TEST(vpp_drops_when_its_lease_ends_or_the_host_goes_silent)
{
    g_auto(Host) host = {0};

    host_start(&host);
    request(&host, 2, INK_OP_VPP, INK_BYTES(INK_VPP_RAISE, 100, 0));
    stay_silent(&host, 90);
    request(&host, 3, INK_OP_VPP, INK_BYTES(INK_VPP_RENEW, 100, 0));
    stay_silent(&host, 90);
    assert_int_equal(ink_virtual_panel_vpp_mv(host.panel), 8250);
    stay_silent(&host, 11);
    assert_int_equal(ink_virtual_panel_vpp_mv(host.panel), 0);
    assert_false(
        request(&host, 4, INK_OP_VPP, INK_BYTES(INK_VPP_RENEW, 100, 0))[INK_FRAME_PAYLOAD]);
    assert_int_equal(ink_virtual_panel_vpp_mv(host.panel), 0);

    request(&host, 5, INK_OP_VPP, INK_BYTES(INK_VPP_RAISE, 0xFF, 0xFF));
    stay_silent(&host, 201);
    assert_int_equal(ink_virtual_panel_vpp_mv(host.panel), 0);

    request(&host, 6, INK_OP_VPP, INK_BYTES(INK_VPP_RAISE, 0xFF, 0xFF));
    request(&host, 0, INK_OP_HELLO, INK_BYTES(3, 4));
    assert_int_equal(ink_virtual_panel_vpp_mv(host.panel), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_noisy_uploads_are_byte_exact_or_fail_clearly),
        cmocka_unit_test(a_frame_has_the_bytes_that_the_documentation_shows),
        cmocka_unit_test(a_frame_sent_twice_or_out_of_turn_is_not_carried_out),
        cmocka_unit_test(vpp_drops_when_its_lease_ends_or_the_host_goes_silent),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
