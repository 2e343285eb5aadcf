#include "tests/sim/board.h"

#include <math.h>
#include <string.h>

#include <avr_adc.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>
#include <sim_hex.h>

enum { PINB = 0x23, DDRB = 0x24, PORTC = 0x28, PIND = 0x29 };
enum { UCSR0A = 0xC0, UCSR0B = 0xC1, UBRR0L = 0xC4, UDR0 = 0xC6, RAM_START = 0x100 };
/* The wiring that the documentation promises: D8 to D13 on port B, and D2 to D7 on port D. */
enum { RESET_N = 1, DC = 2, CS_N = 4, SDA = 8, FMSDO = 16, SCK = 32 };
enum { STRAP_N = 4, BUTTON_N = 8, MFCSB_N = 16, VPP = 32, POWER = 64, BUSY = 128 };

#define STEP_US 10
#define BITS_A_BYTE 10
#define USB_FRAME_US 1000
#define USB_PACKET_BYTES 62
#define STACK_PAINT 0xA7
#define OPEN_INPUT_MV 1234

struct SimBoard {
    InkStream stream;
    SimOptions options;
    avr_t *avr;
    elf_firmware_t firmware;
    avr_uart_t *uart;
    InkVirtualPanel *panel;
    SimReport report;
    guint64 cycles_before_reset;

    GByteArray *input;
    guint n_input_sent;
    guint8 received[2]; /* the UART holds two bytes, where simavr's own holds 64 */
    guint n_received;
    GByteArray *output;
    guint baud;
    guint64 input_due_us;
    guint reply_bytes;

    guint8 port_b;
    guint8 port_d;
    gboolean button_down;
    guint n_bits;
    guint bits_in;
    guint8 byte_out;
    gboolean bit_out;
    guint64 last_clock;
};

static guint64 cycles(const SimBoard *board)
{
    return board->cycles_before_reset + board->avr->cycle;
}

guint64 sim_board_now_us(const SimBoard *board)
{
    return cycles(board) / board->options.mhz;
}

static InkVirtualPanel *panel_now(SimBoard *board)
{
    ink_virtual_panel_set_time(board->panel, sim_board_now_us(board));
    return board->panel;
}

static gboolean has_fixed_supply(const SimBoard *board)
{
    return (ink_virtual_panel_conditions(board->panel)->faults & INK_FAULT_FIXED_SUPPLY) != 0;
}

static void clock_chip(SimBoard *board)
{
    gboolean reading = !(board->avr->data[DDRB] & SDA);
    guint first_bit = board->options.three_wire ? 1 : 0;
    double *fastest = reading ? &board->report.fastest_read_ns : &board->report.fastest_write_ns;

    if (board->n_bits > 0)
        *fastest =
            MIN(*fastest, (double)(cycles(board) - board->last_clock) * 1000 / board->options.mhz);
    board->last_clock = cycles(board);
    board->report.bad_pin_states += board->options.three_wire && (board->port_b & DC);
    if (reading && board->n_bits == first_bit)
        board->byte_out = ink_virtual_panel_read(panel_now(board));
    board->bit_out = board->byte_out >> (7 + first_bit - board->n_bits) & 1;
    board->bits_in = board->bits_in << 1 | ((board->port_b & SDA) != 0);
    if (++board->n_bits < 8 + first_bit)
        return;

    gboolean is_data = first_bit ? (board->bits_in & 0x100) != 0 : (board->port_b & DC) != 0;
    board->n_bits = 0;
    if (!reading)
        ink_virtual_panel_write(panel_now(board), is_data, (guint8)board->bits_in);
    board->report.bad_pin_states += reading && !is_data;
}

static void clock_flash(SimBoard *board)
{
    if (board->n_bits == 0)
        board->byte_out = ink_virtual_panel_peek_flash(panel_now(board));
    board->bit_out = board->byte_out >> (7 - board->n_bits) & 1;
    board->bits_in = board->bits_in << 1 | ((board->port_b & SDA) != 0);
    board->n_bits = (board->n_bits + 1) % 8;
    if (board->n_bits == 0)
        ink_virtual_panel_write_flash(board->panel, (guint8)board->bits_in);
}

static void on_port_b(avr_irq_t *irq G_GNUC_UNUSED, uint32_t value, void *data)
{
    SimBoard *board = data;
    guint changed = board->port_b ^ value;

    board->port_b = (guint8)value;
    board->report.bad_pin_states += value != 0 && !board->report.supply;
    if (changed & RESET_N)
        ink_virtual_panel_set_reset(panel_now(board), !(value & RESET_N));
    if (changed & CS_N) {
        board->report.bad_pin_states += board->n_bits != 0;
        board->n_bits = 0;
        if (!(value & CS_N))
            ink_virtual_panel_select(board->panel);
    }
    if (!(changed & value & SCK))
        return;
    if (!(value & CS_N))
        clock_chip(board);
    else if (!(board->port_d & MFCSB_N))
        clock_flash(board);
}

static void on_port_d(avr_irq_t *irq G_GNUC_UNUSED, uint32_t value, void *data)
{
    SimBoard *board = data;
    InkVirtualPanel *panel = panel_now(board);
    guint changed = board->port_d ^ value;

    board->port_d = (guint8)value;
    board->report.supply = (value & POWER) != 0 || has_fixed_supply(board);
    board->report.vpp = (value & VPP) != 0;
    board->report.vpp_raises += (changed & value & VPP) != 0;
    ink_virtual_panel_set_supply(panel, board->report.supply);
    if (changed & MFCSB_N)
        ink_virtual_panel_select_flash(panel, !(value & MFCSB_N));
    if (changed & VPP)
        ink_virtual_panel_set_vpp(panel, board->report.vpp);
}

static const InkVirtualFixture *fixture_of(const SimBoard *board)
{
    return &ink_virtual_panel_conditions(board->panel)->fixture;
}

static void on_conversion(avr_irq_t *irq G_GNUC_UNUSED, uint32_t value G_GNUC_UNUSED, void *data)
{
    SimBoard *board = data;
    avr_t *avr = board->avr;

    avr->aref = (uint32_t)lround(fixture_of(board)->reference_volts * 1000);
    avr->avcc = board->options.mhz == 8 ? avr->aref : 5000;
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC2),
                  ink_virtual_panel_vpp_mv(board->panel) / 4);
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC3),
                  fixture_of(board)->senses_supply
                      ? ink_virtual_panel_vpp_supply_mv(board->panel) / 4
                      : OPEN_INPUT_MV);
}

static uint8_t read_pins(avr_t *avr G_GNUC_UNUSED, avr_io_addr_t address, void *data)
{
    SimBoard *board = data;

    if (address == PINB)
        return board->bit_out ? (board->port_b & CS_N ? FMSDO : SDA) : 0;
    return (ink_virtual_panel_busy_is_high(panel_now(board)) ? BUSY : 0) |
           (board->button_down ? 0 : board->port_d & BUTTON_N) |
           (fixture_of(board)->senses_supply ? 0 : board->port_d & STRAP_N);
}

static uint8_t read_uart(avr_t *avr, avr_io_addr_t address G_GNUC_UNUSED, void *data)
{
    SimBoard *board = data;
    guint8 byte = board->received[0];

    board->received[0] = board->received[1];
    board->n_received -= board->n_received > 0;
    if (board->n_received > 0)
        avr_raise_interrupt(avr, &board->uart->rxc);
    return byte;
}

static gboolean is_listening(const SimBoard *board)
{
    return (board->avr->data[UCSR0B] & 0x10) &&
           sim_board_now_us(board) >= board->options.boot_ms * 1000ULL;
}

static guint firmware_baud(const SimBoard *board)
{
    const guint8 *data = board->avr->data;

    return board->options.mhz * 1000000 / ((data[UCSR0A] & 0x02 ? 8U : 16U) * (data[UBRR0L] + 1U));
}

/* Ten bits stay in step up to about 3%. */
gboolean sim_board_has_hosts_rate(const SimBoard *board)
{
    return fabs((double)firmware_baud(board) / board->baud - 1) < 0.03;
}

static guint8 across_line(const SimBoard *board, guint8 byte)
{
    gboolean agrees = sim_board_has_hosts_rate(board) &&
                      (board->options.most_baud == 0 || board->baud <= board->options.most_baud);

    return agrees ? byte : (guint8)(byte >> 1 | (byte ? 0x80 : 0));
}

void sim_board_set_baud(SimBoard *board, guint baud)
{
    board->baud = board->options.is_cp2102 && baud == 1000000 ? 921600 : baud;
}

static avr_cycle_count_t on_byte_time(avr_t *avr, avr_cycle_count_t when, void *data)
{
    SimBoard *board = data;

    /* simavr counts eleven bits a byte. */
    board->uart->cycles_per_byte =
        (avr_cycle_count_t)avr->frequency * BITS_A_BYTE / firmware_baud(board);
    if (board->n_input_sent < board->input->len && sim_board_now_us(board) >= board->input_due_us) {
        guint8 byte = across_line(board, board->input->data[board->n_input_sent++]);
        if (board->n_received == sizeof board->received) {
            board->report.overruns++;
        } else if (is_listening(board)) {
            board->received[board->n_received++] = byte;
            avr_raise_interrupt(avr, &board->uart->rxc);
        }
    }
    return when + (avr_cycle_count_t)avr->frequency * BITS_A_BYTE / board->baud;
}

static void on_output(avr_irq_t *irq G_GNUC_UNUSED, uint32_t value, void *data)
{
    SimBoard *board = data;
    guint8 byte = across_line(board, (guint8)value);

    if (board->options.buffer_bytes == 0 || ++board->reply_bytes <= board->options.buffer_bytes)
        g_byte_array_append(board->output, &byte, 1);
    if (value == 0)
        board->reply_bytes = 0;
}

static void take_over_read(SimBoard *board, avr_io_addr_t address, avr_io_read_t read)
{
    board->avr->io[AVR_DATA_TO_IO(address)].r.c = read;
    board->avr->io[AVR_DATA_TO_IO(address)].r.param = board;
}

static void wire_up(SimBoard *board)
{
    avr_t *avr = board->avr;

    for (avr_io_t *io = avr->io_port; io; io = io->next)
        if (g_str_equal(io->kind, "uart"))
            board->uart = (avr_uart_t *)io;
    g_assert(board->uart);
    board->uart->flags = 0;
    take_over_read(board, UDR0, read_uart);
    take_over_read(board, PINB, read_pins);
    take_over_read(board, PIND, read_pins);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            on_output, board);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), IOPORT_IRQ_REG_PORT),
                            on_port_b, board);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), IOPORT_IRQ_REG_PORT),
                            on_port_d, board);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                            on_conversion, board);
    avr_cycle_timer_register(avr, 1, on_byte_time, board);
}

static void log_nothing(avr_t *avr G_GNUC_UNUSED, const int level G_GNUC_UNUSED,
                        const char *format G_GNUC_UNUSED, va_list args G_GNUC_UNUSED)
{
}

SimBoard *sim_board_new(const SimOptions *options, InkVirtualPanel *panel)
{
    SimBoard *board = g_new0(SimBoard, 1);

    avr_global_logger_set(log_nothing);
    board->options = *options;
    board->panel = panel;
    board->input = g_byte_array_new();
    board->output = g_byte_array_new();
    board->report.fastest_read_ns = board->report.fastest_write_ns = INFINITY;
    if (g_str_has_suffix(options->elf, ".hex"))
        board->firmware.flash =
            read_ihex_file(options->elf, &board->firmware.flashsize, &board->firmware.flashbase);
    else
        elf_read_firmware(options->elf, &board->firmware);
    if (!board->firmware.flash)
        g_error("cannot load %s", options->elf);
    board->avr = avr_make_mcu_by_name("atmega328p");
    avr_init(board->avr);
    avr_load_firmware(board->avr, &board->firmware);
    board->avr->frequency = options->mhz * 1000000;
    memset(board->avr->data + RAM_START, STACK_PAINT, board->avr->ramend + 1U - RAM_START);
    sim_board_set_baud(board, 1000000);
    wire_up(board);
    on_port_d(NULL, 0, board);
    return board;
}

void sim_board_free(SimBoard *board)
{
    avr_terminate(board->avr);
    g_byte_array_unref(board->input);
    g_byte_array_unref(board->output);
    g_free(board);
}

void sim_board_run(SimBoard *board, guint us)
{
    guint64 end = cycles(board) + (guint64)us * board->options.mhz;

    while (cycles(board) < end)
        if (avr_run(board->avr) != cpu_Running)
            g_error("the firmware has crashed");
}

void sim_board_reset(SimBoard *board)
{
    guint64 now = cycles(board);

    avr_reset(board->avr);
    board->cycles_before_reset = now - board->avr->cycle;
    board->n_received = 0;
    /* The pins float, and the adapter's resistors pull them down. */
    on_port_b(NULL, 0, board);
    on_port_d(NULL, 0, board);
    avr_cycle_timer_register(board->avr, 1, on_byte_time, board);
}

void sim_board_set_button(SimBoard *board, gboolean down)
{
    board->button_down = down;
}

SimReport sim_board_report(const SimBoard *board)
{
    SimReport report = board->report;
    const guint8 *ram =
        board->avr->data + RAM_START + board->firmware.datasize + board->firmware.bsssize;

    while (ram[report.free_stack_bytes] == STACK_PAINT)
        report.free_stack_bytes++;
    report.baud = firmware_baud(board);
    report.pass_lamp = board->avr->data[PORTC] & 1;
    report.fail_lamp = board->avr->data[PORTC] >> 1 & 1;
    return report;
}

void sim_board_put(SimBoard *board, const guint8 *data, gsize length)
{
    g_byte_array_remove_range(board->input, 0, board->n_input_sent);
    board->n_input_sent = 0;
    g_byte_array_append(board->input, data, (guint)length);
}

GByteArray *sim_board_output(SimBoard *board)
{
    return board->output;
}

static gboolean stream_write(InkStream *stream, const guint8 *data, gsize length,
                             GError **error G_GNUC_UNUSED)
{
    SimBoard *board = (SimBoard *)stream;

    if (board->options.latency_ms > 0 && board->n_input_sent == board->input->len)
        board->input_due_us = sim_board_now_us(board) + USB_FRAME_US;
    sim_board_put(board, data, length);
    return TRUE;
}

/* As an FT232R does: a packet goes when it is full, or else at the next tick of a timer. */
static void wait_for_bridge(SimBoard *board)
{
    guint64 period = board->options.latency_ms * 1000ULL;
    guint64 tick = (sim_board_now_us(board) / period + 1) * period;

    while (sim_board_now_us(board) < tick && board->output->len < USB_PACKET_BYTES)
        sim_board_run(board, STEP_US);
}

static gboolean stream_set_baud(InkStream *stream, guint baud)
{
    sim_board_set_baud((SimBoard *)stream, baud);
    return TRUE;
}

/* Gives whole frames, so that a slow emulator does not run the link's wall clock out. */
static gssize stream_read(InkStream *stream, guint8 *data, gsize room, guint timeout_ms,
                          GError **error G_GNUC_UNUSED)
{
    SimBoard *board = (SimBoard *)stream;
    GByteArray *output = board->output;
    guint64 end = sim_board_now_us(board) + timeout_ms * 1000ULL;

    while (sim_board_now_us(board) < end &&
           (output->len == 0 || output->data[output->len - 1] != 0))
        sim_board_run(board, STEP_US);
    if (board->options.latency_ms > 0)
        wait_for_bridge(board);

    guint count = (guint)MIN(room, output->len);
    if (count > 0)
        memcpy(data, output->data, count);
    g_byte_array_remove_range(output, 0, count);
    return count;
}

static void stream_close(InkStream *stream G_GNUC_UNUSED)
{
}

InkStream *sim_board_stream(SimBoard *board)
{
    board->stream = (InkStream){stream_write, stream_read, stream_close, stream_set_baud, NULL};
    return &board->stream;
}
