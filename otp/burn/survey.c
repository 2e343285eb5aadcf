#include "otp/burn/survey.h"

#include "core/base/crc.h"
#include "core/base/error.h"
#include "otp/burn/doubt.h"

static guint reflect(guint value, guint width)
{
    guint mirror = 0;

    for (guint bit = 0; bit < width; bit++)
        mirror = mirror << 1 | (value >> bit & 1);
    return mirror;
}

char *ink_crc_variant(const guint8 *data, gsize length, guint16 crc)
{
    guint16 sums[] = {ink_crc16(data, length), INK_CRC16_INIT};

    for (gsize i = 0; i < length; i++)
        sums[1] = ink_crc16_add(sums[1], (guint8)reflect(data[i], 8));
    for (guint way = 0; way < 8; way++) {
        guint sum = way & 2 ? reflect(sums[way & 1], 16) : sums[way & 1];
        guint final_xor = way & 4 ? 0xFFFF : 0;
        if ((sum ^ final_xor) == crc)
            return g_strdup_printf("bytes %s bit first, the result %s, and a final XOR of %04Xh",
                                   way & 1 ? "low" : "high", way & 2 ? "reflected" : "as it is",
                                   final_xor);
    }
    return NULL;
}

static void compare_crc(InkBus *bus, const InkImage *image, GPtrArray *notes)
{
    const InkProcedure *procedure = image->memory->procedure;
    guint8 answer[2];

    if (!procedure->crc_command || !notes)
        return;
    ink_bus_read(bus, procedure->crc_command, answer, sizeof answer);

    guint16 theirs = (guint16)(answer[0] << 8 | answer[1]);
    guint16 ours = ink_crc16(image->bytes, procedure->crc_bytes);
    g_autofree char *variant =
        theirs != ours ? ink_crc_variant(image->bytes, procedure->crc_bytes, theirs) : NULL;
    if (!ink_bus_ok(bus))
        return;
    if (theirs == ours)
        ink_note(notes, "the chip's own CRC, %04X, agrees with what was read", ours);
    else
        ink_note(notes,
                 "warning: the chip's own CRC is %04X and ours is %04X; %s%s. The bytes that were "
                 "read decide",
                 theirs, ours, variant ? "it fits with " : "no other bit order or final XOR fits",
                 variant ? variant : "");
}

/* A line that failed during the read would have given bytes that pass for blank ones. */
static InkImage *read_memory(InkSession *session, InkBus *bus)
{
    const InkChip *chip = ink_session_profile(session)->chip;
    const InkMemory *memory = ink_memory_of(chip);
    InkImage *image = ink_image_new(memory, memory->read_bytes);
    g_autoptr(GString) status = g_string_new(NULL);

    memory->procedure->read(bus, image->bytes);
    if (chip->driver->identify(bus, status) == INK_IDENTITY_SILENT)
        ink_bus_fail(bus, INK_ERROR_PANEL,
                     "the panel fell silent while it was being read (%s); check the flat cable and "
                     "the data line",
                     status->str);
    ink_session_spoil(session);
    return image;
}

static InkImage *survey(InkSession *session, gboolean twice, GPtrArray *notes,
                        GCancellable *cancellable, GError **error)
{
    if (!ink_memory_find(ink_session_profile(session)->chip, error))
        return NULL;
    ink_session_power_down(session);

    InkBus *bus = ink_session_begin(session, INK_NEEDS_RESET, cancellable);
    ink_session_require_reads(session);

    g_autoptr(InkImage) image = read_memory(session, bus);
    if (twice) {
        ink_session_restart(session);
        g_autoptr(InkImage) again = read_memory(session, bus);
        g_autofree char *difference = ink_bus_ok(bus) ? ink_image_difference(again, image) : NULL;
        if (difference)
            ink_bus_fail(
                bus, INK_ERROR_PANEL,
                "two reads of the panel differ: %s; check the data line and the panel's supply",
                difference);
    }
    compare_crc(bus, image, notes);
    return ink_session_end(session, error) ? g_steal_pointer(&image) : NULL;
}

InkImage *ink_survey(InkSession *session, GPtrArray *notes, GCancellable *cancellable,
                     GError **error)
{
    InkImage *image = survey(session, TRUE, notes, cancellable, error);

    ink_session_power_down(session);
    if (image && image->memory->procedure->vcom_may_hide)
        image->vcom_in_doubt = ink_doubt_is_marked(image, ink_link_port(ink_session_link(session)));
    return image;
}

InkImage *ink_survey_once(InkSession *session, GPtrArray *notes, GCancellable *cancellable,
                          GError **error)
{
    return survey(session, FALSE, notes, cancellable, error);
}
