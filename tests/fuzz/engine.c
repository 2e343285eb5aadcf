/* The adapter's end of the protocol, with a virtual panel behind it. The first byte picks the chip,
 * and the rest is requests. */
#include "app/virtual/adapter.h"
#include "core/link/frame.h"
#include "lutformats/chips/chips.h"
#include "tests/fuzz/fuzz.h"

static void expect_good_replies(InkStream *stream)
{
    InkFrameReader reader = {0};
    guint8 bytes[256];
    gssize count = 0;

    while ((count = stream->read(stream, bytes, sizeof bytes, 1, NULL)) > 0)
        for (const guint8 *next = bytes; next != bytes + count;)
            g_assert_true(ink_frame_read(&reader, &next, bytes + count) != INK_FRAME_BAD);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    if (size == 0 || !ink_chip_at(*data))
        return 0;

    g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new(ink_chip_at(*data)->id);
    g_autoptr(GByteArray) wire = g_byte_array_new();
    InkStream *stream = ink_virtual_adapter_new(panel, FALSE);

    data++;
    size--;
    for (guint8 sequence = 0; fuzz_next_frame(&data, &size, sequence, wire); sequence++) {
        if (wire->len > 0)
            stream->write(stream, wire->data, wire->len, NULL);
        g_byte_array_set_size(wire, 0);
        expect_good_replies(stream);
    }
    stream->close(stream);
    return 0;
}
