#include "core/link/pack.h"

#include <string.h>

#include "core/link/protocol.h"

/* Bounds the time for which one frame keeps the adapter from reading the next. */
#define MAX_TAKEN 4096

static gsize run_length(const guint8 *data, gsize length)
{
    gsize run = 1;

    while (run < length && run < INK_PACK_MAX_RUN && data[run] == data[0])
        run++;
    return run;
}

gsize ink_pack(const guint8 *data, gsize length, guint8 *packed, gsize room, gsize *taken)
{
    gsize in = 0;
    gsize out = 0;

    length = MIN(length, MAX_TAKEN);
    while (in < length && out + 2 <= room) {
        gsize count = run_length(data + in, length - in);
        if (count >= INK_PACK_MIN_RUN) {
            packed[out++] = (guint8)(INK_PACK_RUN + count - INK_PACK_MIN_RUN);
            packed[out++] = data[in];
        } else {
            gsize most = MIN(MIN(length - in, room - out - 1), INK_PACK_RUN);
            count = 1;
            while (count < most &&
                   run_length(data + in + count, length - in - count) < INK_PACK_MIN_RUN)
                count++;
            packed[out++] = (guint8)(count - 1);
            memcpy(packed + out, data + in, count);
            out += count;
        }
        in += count;
    }
    *taken = in;
    return out;
}
