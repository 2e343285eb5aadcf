#include "app/adapter/engine.h"

#include <string.h>

#define MAX_WAIT_MS 100
#define RESET_MS 10
#define DEBOUNCE_US 20000UL

enum { UNPUZZLED = 0, PUZZLED = 1, PUZZLED_AND_TIMED = 3 };

static void drop_vpp(InkEngine *engine)
{
    ink_board_set(engine->board, INK_PIN_VPP, false);
    engine->vpp_on = false;
}

static void deselect(InkEngine *engine)
{
    if (engine->powered) {
        ink_board_set(engine->board, INK_PIN_SELECT, false);
        ink_board_set(engine->board, INK_PIN_FLASH_SELECT, false);
    }
}

static void set_power(InkEngine *engine, bool on)
{
    drop_vpp(engine);
    engine->powered = on;
    engine->at_work &= on;
    ink_board_set(engine->board, INK_PIN_POWER, on);
    deselect(engine);
    if (on)
        ink_board_set(engine->board, INK_PIN_RESET, false);
}

void ink_engine_init(InkEngine *engine, InkBoard *board, InkBoardInfo info)
{
    memset(engine, 0, sizeof *engine);
    engine->board = board;
    engine->info = info;
    engine->reply_status = INK_STATUS_NO_SESSION;
    set_power(engine, false);
}

static void watch_busy(InkEngine *engine, uint32_t now)
{
    uint8_t flags = engine->busy_flags & (uint8_t)~INK_BUSY_NOW;

    if (ink_board_busy_is_high(engine->board) == engine->busy_high) {
        if (!(flags & INK_BUSY_BEGAN))
            engine->busy_began_us = now;
        flags |= INK_BUSY_NOW | INK_BUSY_BEGAN;
    } else if (flags == INK_BUSY_BEGAN) {
        engine->busy_ended_us = now;
        flags |= INK_BUSY_ENDED;
    }
    engine->busy_flags = flags;
}

static void watch_button(InkEngine *engine, uint32_t now)
{
    if (ink_board_button_is_down(engine->board) == engine->button_down) {
        engine->button_moved_us = now;
    } else if (now - engine->button_moved_us >= DEBOUNCE_US) {
        engine->button_down = !engine->button_down;
        if (engine->button_down && engine->presses < UINT8_MAX)
            engine->presses++;
    }
}

static void wait_for(InkEngine *engine, uint8_t kind, uint8_t ms);

static void pulse_reset(InkEngine *engine, uint8_t ms)
{
    drop_vpp(engine);
    deselect(engine);
    ink_board_set(engine->board, INK_PIN_RESET, true);
    wait_for(engine, INK_WAIT_WHOLE_TIME, ms);
    ink_board_set(engine->board, INK_PIN_RESET, false);
}

/* The reset stops the drive and lets the rails fall, before the supply goes. */
static void end_abandoned_work(InkEngine *engine)
{
    if (!engine->at_work || !engine->powered)
        return;
    engine->at_work = false;
    engine->in_session = false;
    engine->reply_status = INK_STATUS_NO_SESSION;
    pulse_reset(engine, RESET_MS);
    wait_for(engine, INK_WAIT_WHOLE_TIME, RESET_MS);
    set_power(engine, false);
}

/* What a host sends at another rate arrives as noise. */
static void watch_rate(InkEngine *engine, uint32_t now)
{
    if (engine->puzzlement == PUZZLED) {
        engine->puzzlement = PUZZLED_AND_TIMED;
        engine->puzzled_us = now;
    } else if (now - engine->puzzled_us >= INK_PUZZLED_MS * 1000UL &&
               now - engine->heard_us >= INK_KEEP_RATE_MS * 1000UL) {
        engine->puzzlement = UNPUZZLED;
        engine->reader.count = 0;
        engine->rate = engine->rate + 1 < engine->info.n_rates ? (uint8_t)(engine->rate + 1) : 0;
        ink_board_set_rate(engine->board, engine->rate);
    }
}

void ink_engine_poll(InkEngine *engine)
{
    uint32_t now = ink_board_micros(engine->board);

    if (engine->vpp_on && (now - engine->lease_began_us >= engine->lease_us ||
                           now - engine->heard_us >= INK_SILENCE_MS * 1000UL))
        drop_vpp(engine);
    watch_busy(engine, now);
    watch_button(engine, now);
    if (engine->puzzlement != UNPUZZLED && engine->info.n_rates > 1)
        watch_rate(engine, now);
    if (engine->at_work && now - engine->heard_us >= INK_ABANDONED_MS * 1000UL)
        end_abandoned_work(engine);
}

static void wait_for(InkEngine *engine, uint8_t kind, uint8_t ms)
{
    uint32_t began = ink_board_micros(engine->board);
    uint32_t limit = ms * 1000UL;

    for (;;) {
        ink_engine_poll(engine);
        uint32_t waited = ink_board_micros(engine->board) - began;
        if (waited >= limit || (kind == INK_WAIT_IDLE && !(engine->busy_flags & INK_BUSY_NOW)) ||
            (kind == INK_WAIT_PULSE && (engine->busy_flags & INK_BUSY_ENDED)))
            return;
        ink_board_idle(engine->board, limit - waited);
    }
}

static void restart_stopwatch(InkEngine *engine)
{
    engine->busy_flags = 0;
    engine->command_us = ink_board_micros(engine->board);
    watch_busy(engine, engine->command_us);
}

static bool hello(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    uint8_t *out = engine->reply;
    size_t name_length = strlen(engine->info.name);

    /* Later versions may send more. */
    if (length < 2)
        return false;
    drop_vpp(engine);
    deselect(engine);
    end_abandoned_work(engine);
    engine->presses = 0;
    memcpy(out + INK_HELLO_MAGIC, INK_PROTOCOL_MAGIC, INK_HELLO_VERSION);
    out[INK_HELLO_VERSION] = INK_PROTOCOL_VERSION;
    memcpy(out + INK_HELLO_NONCE, in, 2);
    out[INK_HELLO_MAX_PAYLOAD] = engine->info.max_payload;
    ink_put_u16(out + INK_HELLO_WINDOW, engine->info.window_bytes);
    ink_put_u16(out + INK_HELLO_CAPABILITIES, engine->info.capabilities);
    memcpy(out + INK_HELLO_NAME, engine->info.name, name_length);
    engine->reply_length = (uint8_t)(INK_HELLO_NAME + name_length);
    return true;
}

static bool configure(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length != 1)
        return false;
    engine->spi_flags = in[0] & INK_CONFIGURE_THREE_WIRE ? INK_SPI_THREE_WIRE : 0;
    engine->busy_high = in[0] & INK_CONFIGURE_BUSY_HIGH;
    engine->at_work = in[0] & INK_CONFIGURE_AT_WORK;
    return true;
}

static bool reset(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length != 2 || in[0] + in[1] > MAX_WAIT_MS)
        return false;
    pulse_reset(engine, in[0]);
    restart_stopwatch(engine);
    wait_for(engine, INK_WAIT_WHOLE_TIME, in[1]);
    return true;
}

static void write_data(InkEngine *engine, const uint8_t *bytes, uint8_t count, uint8_t step)
{
    if (count > 0)
        ink_board_spi_write(engine->board, engine->spi_flags | INK_SPI_DATA, bytes, count, step);
}

static bool command(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length == 0)
        return false;
    deselect(engine);
    ink_board_spi_write(engine->board, engine->spi_flags | INK_SPI_COMMAND, in, 1, 1);
    write_data(engine, in + 1, (uint8_t)(length - 1), 1);
    restart_stopwatch(engine);
    return true;
}

static uint8_t packed_size(uint8_t control)
{
    return control < INK_PACK_RUN ? (uint8_t)(control + 2) : 2;
}

static bool packed_data(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    uint16_t whole = 0;

    while (whole < length)
        whole += packed_size(in[whole]);
    if (whole != length)
        return false;
    for (const uint8_t *end = in + length; in != end; in += packed_size(*in)) {
        if (*in < INK_PACK_RUN)
            write_data(engine, in + 1, (uint8_t)(*in + 1), 1);
        else
            write_data(engine, in + 1, (uint8_t)(*in - INK_PACK_RUN + INK_PACK_MIN_RUN), 0);
        if (engine->vpp_on)
            ink_engine_poll(engine);
    }
    return true;
}

static bool read_chip(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length < 2 || length > 3 || in[1] > INK_MAX_PAYLOAD)
        return false;
    ink_board_set(engine->board, INK_PIN_SELECT, true);
    if (length == 3)
        ink_board_spi_put(engine->board, engine->spi_flags | INK_SPI_COMMAND, in[2]);
    while (engine->reply_length < in[1]) {
        if (in[0] & INK_READ_BYTEWISE) {
            ink_board_set(engine->board, INK_PIN_SELECT, false);
            ink_board_set(engine->board, INK_PIN_SELECT, true);
        }
        engine->reply[engine->reply_length++] =
            ink_board_spi_get(engine->board, engine->spi_flags | INK_SPI_DATA);
    }
    if (!(in[0] & INK_KEEP_SELECTED))
        deselect(engine);
    return true;
}

static bool wait(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length != 2 || in[0] > INK_WAIT_PULSE || in[1] > MAX_WAIT_MS)
        return false;
    wait_for(engine, in[0], in[1]);

    uint32_t now = ink_board_micros(engine->board);
    uint32_t until = engine->busy_flags & INK_BUSY_ENDED ? engine->busy_ended_us : now;
    engine->reply[INK_WAIT_FLAGS] = engine->busy_flags;
    ink_put_u32(engine->reply + INK_WAIT_BUSY_US,
                engine->busy_flags & INK_BUSY_BEGAN ? until - engine->busy_began_us : 0);
    ink_put_u32(engine->reply + INK_WAIT_SINCE_US, now - engine->command_us);
    engine->reply_length = INK_WAIT_SIZE;
    return true;
}

static uint16_t sense_mv(InkEngine *engine, InkSense input)
{
    uint32_t gain = ink_board_load_gain(engine->board);
    uint32_t mv = ink_board_sense_mv(engine->board, input);

    return (uint16_t)(gain ? (mv * gain + INK_UNIT_GAIN / 2) / INK_UNIT_GAIN : mv);
}

static bool supply(InkEngine *engine, uint8_t length)
{
    if (length != 0 || !(engine->info.capabilities & INK_CAN_SENSE_SUPPLY))
        return false;
    ink_put_u16(engine->reply, sense_mv(engine, INK_SENSE_SUPPLY));
    engine->reply_length = 2;
    return true;
}

static bool gain(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if ((length != 0 && length != 2) || !(engine->info.capabilities & INK_CAN_CALIBRATE))
        return false;
    if (length == 2) {
        uint16_t value = ink_get_u16(in);
        /* Storing takes time in which nothing watches the lease. */
        if (engine->vpp_on || (value != 0 && (value < INK_LEAST_GAIN || value > INK_MOST_GAIN)))
            return false;
        ink_board_store_gain(engine->board, value);
    }
    ink_put_u16(engine->reply, ink_board_load_gain(engine->board));
    engine->reply_length = 2;
    return true;
}

static bool vpp(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length != 3 || in[0] > INK_VPP_RENEW || (in[0] == INK_VPP_RAISE && !engine->powered))
        return false;
    /* A lease that has run out stays ended: the host must learn that the burn was cut short. */
    if (in[0] == INK_VPP_RAISE || (in[0] == INK_VPP_RENEW && engine->vpp_on)) {
        engine->lease_began_us = ink_board_micros(engine->board);
        engine->lease_us = ink_get_u16(in + 1) * 1000UL;
        engine->vpp_on = true;
        ink_board_set(engine->board, INK_PIN_VPP, true);
    } else {
        drop_vpp(engine);
    }
    engine->reply[INK_VPP_IS_ON] = engine->vpp_on;
    ink_put_u16(engine->reply + INK_VPP_MV, sense_mv(engine, INK_SENSE_VPP));
    engine->reply_length = INK_VPP_SIZE;
    return true;
}

static bool flash(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    /* The flash answers on the panel pin that takes VPP on other chips. */
    if (length < 2 || in[1] > INK_MAX_PAYLOAD || engine->vpp_on)
        return false;
    ink_board_set(engine->board, INK_PIN_FLASH_SELECT, true);
    for (uint8_t i = 2; i < length; i++)
        ink_board_flash_transfer(engine->board, in[i]);
    while (engine->reply_length < in[1])
        engine->reply[engine->reply_length++] = ink_board_flash_transfer(engine->board, 0);
    if (!(in[0] & INK_KEEP_SELECTED))
        deselect(engine);
    return true;
}

static bool jig(InkEngine *engine, const uint8_t *in, uint8_t length)
{
    if (length != 1)
        return false;
    ink_board_set(engine->board, INK_PIN_PASS_LAMP, in[0] & INK_LAMP_PASS);
    ink_board_set(engine->board, INK_PIN_FAIL_LAMP, in[0] & INK_LAMP_FAIL);
    engine->reply[engine->reply_length++] = engine->presses;
    engine->presses = 0;
    return true;
}

/* Driving the lines of an unpowered panel would feed it through its protection diodes. */
static bool execute_on_panel(InkEngine *engine, uint8_t op, const uint8_t *in, uint8_t length)
{
    if (!engine->powered)
        return false;
    switch (op) {
    case INK_OP_DATA:
        write_data(engine, in, length, 1);
        return true;
    case INK_OP_PACKED_DATA:
        return packed_data(engine, in, length);
    case INK_OP_COMMAND:
        return command(engine, in, length);
    case INK_OP_RESET:
        return reset(engine, in, length);
    case INK_OP_READ:
        return read_chip(engine, in, length);
    case INK_OP_FLASH:
        return flash(engine, in, length);
    default:
        return false;
    }
}

static bool execute(InkEngine *engine, uint8_t op, const uint8_t *in, uint8_t length)
{
    switch (op) {
    case INK_OP_HELLO:
        return hello(engine, in, length);
    case INK_OP_CONFIGURE:
        return configure(engine, in, length);
    case INK_OP_POWER:
        if (length == 1)
            set_power(engine, in[0]);
        return length == 1;
    case INK_OP_WAIT:
        return wait(engine, in, length);
    case INK_OP_VPP:
        return vpp(engine, in, length);
    case INK_OP_JIG:
        return jig(engine, in, length);
    case INK_OP_SUPPLY:
        return supply(engine, length);
    case INK_OP_GAIN:
        return gain(engine, in, length);
    default:
        return execute_on_panel(engine, op, in, length);
    }
}

static void send_reply(InkEngine *engine, uint8_t extra_status)
{
    uint8_t wire[INK_MAX_WIRE_FRAME];

    ink_board_send(engine->board, wire,
                   ink_frame_encode(wire, engine->reply_sequence,
                                    engine->reply_status | extra_status, engine->reply,
                                    engine->reply_length));
}

static void take_frame(InkEngine *engine, const uint8_t *frame)
{
    uint8_t sequence = frame[INK_FRAME_SEQUENCE];

    engine->puzzlement = UNPUZZLED;
    /* The lease is looked at before this frame counts as a sign of life. */
    ink_engine_poll(engine);
    engine->heard_us = ink_board_micros(engine->board);
    if (frame[INK_FRAME_TYPE] != INK_OP_HELLO &&
        (!engine->in_session || sequence != (uint8_t)(engine->reply_sequence + 1))) {
        send_reply(engine, INK_STATUS_REPEATED);
        return;
    }

    engine->reply_sequence = sequence;
    engine->reply_length = 0;
    /* A bad request ends the session, so that those sent after it do not run without it. */
    engine->in_session =
        execute(engine, frame[INK_FRAME_TYPE], frame + INK_FRAME_PAYLOAD, frame[INK_FRAME_LENGTH]);
    engine->reply_status = engine->in_session ? INK_STATUS_OK : INK_STATUS_BAD_REQUEST;
    if (!engine->in_session)
        drop_vpp(engine);
    send_reply(engine, 0);
}

void ink_engine_feed(InkEngine *engine, const uint8_t *bytes, const uint8_t *end)
{
    while (bytes != end) {
        InkFrameState state = ink_frame_read(&engine->reader, &bytes, end);
        engine->puzzlement |= PUZZLED;
        if (state == INK_FRAME_GOOD) {
            take_frame(engine, ink_frame_bytes(&engine->reader));
        } else if (state == INK_FRAME_BAD) {
            ink_engine_poll(engine);
            send_reply(engine, INK_STATUS_REPEATED);
        }
    }
}
