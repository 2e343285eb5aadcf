/* The host's end of the protocol. The input is what an adapter answers. */
#include <string.h>

#include "core/link/frame.h"
#include "core/link/link.h"
#include "tests/fuzz/fuzz.h"

#define N_REQUESTS 80
#define SEED 1

typedef struct {
    InkStream stream;
    const guint8 *data;
    gsize size;
    guint8 sequence;
} Adapter;

static gboolean adapter_write(InkStream *stream G_GNUC_UNUSED, const guint8 *data G_GNUC_UNUSED,
                              gsize length G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    return TRUE;
}

static gssize adapter_read(InkStream *stream, guint8 *data, gsize room,
                           guint timeout_ms G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    Adapter *adapter = (Adapter *)stream;
    g_autoptr(GByteArray) wire = g_byte_array_new();

    fuzz_next_frame(&adapter->data, &adapter->size, adapter->sequence++, wire);
    g_assert_cmpuint(wire->len, <=, room);
    if (wire->len > 0)
        memcpy(data, wire->data, wire->len);
    return wire->len;
}

static void adapter_close(InkStream *stream G_GNUC_UNUSED)
{
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    Adapter adapter = {
        {.write = adapter_write, .read = adapter_read, .close = adapter_close}, data, size, 0};
    const guint8 payload[INK_MAX_PAYLOAD] = {0};
    guint8 reply[INK_WAIT_SIZE];
    g_autoptr(GError) error = NULL;

    /* Fixes the greeting's nonce, which the seed inputs echo. */
    g_random_set_seed(SEED);

    g_autoptr(InkLink) link = ink_link_open(&adapter.stream, "input", &error);
    fuzz_expect_outcome(link, error);
    for (guint i = 0; link && !error && i < N_REQUESTS; i++) {
        InkRequest request = {INK_OP_DATA, payload,
                              i % 2 == 0 ? ink_link_adapter(link)->max_payload : 1, 0};
        gboolean good = i % 40 == 3 ? ink_link_call(link, request, reply, sizeof reply, &error)
                                    : ink_link_send(link, request, &error);
        fuzz_expect_outcome(good ? link : NULL, error);
        g_assert_true(good == ink_link_is_alive(link));
    }
    return 0;
}
