#include "app/virtual/adapter.h"

#include <math.h>
#include <string.h>

#include "app/adapter/engine.h"

#define NOMINAL_REFERENCE_VOLTS 3.3

struct InkBoard {
    InkStream stream;
    InkEngine engine;
    InkVirtualPanel *panel;
    GByteArray *output;
    gboolean real_time;
    gboolean is_selected;
    guint64 clock_us;
};

static guint64 now_us(InkBoard *board)
{
    ink_virtual_panel_set_time(board->panel, board->clock_us);
    return board->clock_us;
}

/* The clock moves only here, even in real time: a board is not held up by the load on its host, and
 * would not miss a pulse of BUSY for it. */
static void pass_time(InkBoard *board, guint64 us)
{
    if (board->real_time)
        g_usleep(us);
    board->clock_us += us;
    now_us(board);
}

static void select_chip(InkBoard *board, bool active)
{
    if (active && !board->is_selected)
        ink_virtual_panel_select(board->panel);
    board->is_selected = active;
}

static InkVirtualFixture *fixture_of(InkBoard *board)
{
    return &ink_virtual_panel_conditions(board->panel)->fixture;
}

void ink_board_set(InkBoard *board, InkPin pin, bool active)
{
    if (pin == INK_PIN_POWER)
        ink_virtual_panel_set_supply(board->panel, active);
    else if (pin == INK_PIN_RESET)
        ink_virtual_panel_set_reset(board->panel, active);
    else if (pin == INK_PIN_SELECT)
        select_chip(board, active);
    else if (pin == INK_PIN_VPP)
        ink_virtual_panel_set_vpp(board->panel, active);
    else if (pin == INK_PIN_FLASH_SELECT)
        ink_virtual_panel_select_flash(board->panel, active);
}

bool ink_board_busy_is_high(InkBoard *board)
{
    return ink_virtual_panel_busy_is_high(board->panel);
}

bool ink_board_button_is_down(InkBoard *board G_GNUC_UNUSED)
{
    return false;
}

uint16_t ink_board_sense_mv(InkBoard *board, InkSense input)
{
    guint mv = input == INK_SENSE_SUPPLY ? ink_virtual_panel_vpp_supply_mv(board->panel)
                                         : ink_virtual_panel_vpp_mv(board->panel);

    return (uint16_t)lround(mv * NOMINAL_REFERENCE_VOLTS / fixture_of(board)->reference_volts);
}

uint16_t ink_board_load_gain(InkBoard *board)
{
    return (uint16_t)fixture_of(board)->vpp_gain;
}

void ink_board_store_gain(InkBoard *board, uint16_t gain)
{
    fixture_of(board)->vpp_gain = gain;
    ink_virtual_changed(board->panel);
}

uint32_t ink_board_micros(InkBoard *board)
{
    return (uint32_t)now_us(board);
}

void ink_board_idle(InkBoard *board, uint32_t max_us)
{
    guint64 event = ink_virtual_panel_next_event(board->panel);
    guint64 now = now_us(board);

    if (event > now)
        pass_time(board, MIN(max_us, event - now));
}

void ink_board_set_rate(InkBoard *board G_GNUC_UNUSED, uint8_t index G_GNUC_UNUSED)
{
}

void ink_board_send(InkBoard *board, const uint8_t *bytes, uint8_t count)
{
    g_byte_array_append(board->output, bytes, count);
}

void ink_board_spi_put(InkBoard *board, uint8_t flags, uint8_t byte)
{
    ink_virtual_panel_write(board->panel, flags & INK_SPI_DATA, byte);
}

void ink_board_spi_write(InkBoard *board, uint8_t flags, const uint8_t *bytes, uint8_t count,
                         uint8_t step)
{
    for (; count-- > 0; bytes += step)
        ink_board_spi_put(board, flags, *bytes);
}

uint8_t ink_board_spi_get(InkBoard *board, uint8_t flags G_GNUC_UNUSED)
{
    return ink_virtual_panel_read(board->panel);
}

uint8_t ink_board_flash_transfer(InkBoard *board, uint8_t byte)
{
    uint8_t answer = ink_virtual_panel_peek_flash(board->panel);

    ink_virtual_panel_write_flash(board->panel, byte);
    return answer;
}

static gboolean stream_write(InkStream *stream, const guint8 *data, gsize length,
                             GError **error G_GNUC_UNUSED)
{
    InkBoard *board = (InkBoard *)stream;

    ink_engine_feed(&board->engine, data, data + length);
    return TRUE;
}

static gssize stream_read(InkStream *stream, guint8 *data, gsize room, guint timeout_ms,
                          GError **error G_GNUC_UNUSED)
{
    InkBoard *board = (InkBoard *)stream;
    guint count = (guint)MIN(room, board->output->len);

    if (count > 0) {
        memcpy(data, board->output->data, count);
        g_byte_array_remove_range(board->output, 0, count);
        return count;
    }
    for (guint ms = 0; ms < timeout_ms; ms++) {
        pass_time(board, 1000);
        ink_engine_poll(&board->engine);
    }
    return 0;
}

static void stream_close(InkStream *stream)
{
    InkBoard *board = (InkBoard *)stream;

    g_byte_array_unref(board->output);
    g_free(board);
}

static uint16_t capabilities_for(const InkVirtualConditions *conditions)
{
    guint all = INK_CAN_THREE_WIRE | INK_CAN_PACK | INK_CAN_READ_BYTEWISE;

    if (conditions->faults & INK_FAULT_FIXED_SUPPLY)
        all |= INK_HAS_FIXED_SUPPLY;
    if (!(conditions->faults & INK_FAULT_NO_PROGRAMMER))
        all |= INK_CAN_VPP | INK_CAN_FLASH | INK_CAN_JIG | INK_CAN_CALIBRATE |
               (conditions->fixture.senses_supply ? INK_CAN_SENSE_SUPPLY : 0);
    return (uint16_t)all;
}

InkStream *ink_virtual_adapter_new(InkVirtualPanel *panel, gboolean real_time)
{
    InkBoard *board = g_new0(InkBoard, 1);
    InkBoardInfo info = {"virtual adapter", 1000,
                         capabilities_for(ink_virtual_panel_conditions(panel)), INK_MAX_PAYLOAD, 1};

    board->stream = (InkStream){.write = stream_write, .read = stream_read, .close = stream_close};
    board->panel = panel;
    board->output = g_byte_array_new();
    board->real_time = real_time;
    now_us(board);
    ink_engine_init(&board->engine, board, info);
    return &board->stream;
}
