/* The adapter's board, in the Arduino API alone. SPI is bit-banged, so that any pins will do. */
#include "Inkbench.h"

#include <Arduino.h>

extern "C" {
#include "app/adapter/engine.h"
}

#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_ESP8266)
#define SETS_BUFFER
#define BUFFER_BYTES 1024
#elif defined(SERIAL_RX_BUFFER_SIZE)
#define BUFFER_BYTES SERIAL_RX_BUFFER_SIZE
#elif defined(ARDUINO_ARCH_RP2040)
#define BUFFER_BYTES 256
#else
#define BUFFER_BYTES 64
#endif

/* USB itself has no rate, and ending Serial there would drop the connection. */
#if defined(ARDUINO_ARCH_RP2040) || defined(USBCON) ||                                             \
    (defined(ARDUINO_USB_CDC_ON_BOOT) && ARDUINO_USB_CDC_ON_BOOT)
#define IS_NATIVE_USB true
#else
#define IS_NATIVE_USB false
#endif

namespace
{

/* A ring holds one byte less than its size, and a zero may go ahead of a frame. */
const uint16_t window_bytes = BUFFER_BYTES - 2;
const uint16_t framing_bytes = INK_MAX_WIRE_FRAME - INK_MAX_PAYLOAD;

#ifdef ARDUINO_ARCH_AVR
/* Its divider has no 921,600. At 8 MHz the core's interrupt takes longer than a byte at 1,000,000.
 */
const uint32_t rates[] = {F_CPU >= 16000000UL ? 1000000UL : 500000UL, 500000UL, 115200UL};
#else
const uint32_t rates[] = {INK_PROTOCOL_RATES};
#endif

InkbenchPins wiring(0, 0, 0, 0, 0, 0);
InkEngine engine;
bool is_reading;

void start_serial(uint32_t baud)
{
#ifdef SETS_BUFFER
    Serial.setRxBufferSize(BUFFER_BYTES);
#endif
    Serial.begin(baud);
}

void drive_sda()
{
    if (is_reading)
        pinMode(wiring.sda, OUTPUT);
    is_reading = false;
}

/* A pull-up, so that a missing panel reads as all ones. */
void release_sda()
{
    if (!is_reading)
        pinMode(wiring.sda, INPUT_PULLUP);
    is_reading = true;
}

/* Three writes a bit keep the clock above 170 ns on the fastest of these processors. */
void clock_out(bool bit)
{
    digitalWrite(wiring.sda, bit ? HIGH : LOW);
    digitalWrite(wiring.sck, HIGH);
    digitalWrite(wiring.sck, LOW);
}

void set_dc(uint8_t flags)
{
    digitalWrite(wiring.dc, flags == INK_SPI_DATA ? HIGH : LOW);
}

void shift_out(uint8_t flags, uint8_t byte)
{
    if (flags & INK_SPI_THREE_WIRE)
        clock_out(flags & INK_SPI_DATA);
    for (uint8_t mask = 0x80; mask != 0; mask >>= 1)
        clock_out(byte & mask);
}

/* With no power pin the lines stay as they are: on many carriers a low RESET cuts the supply. */
void set_power(bool on)
{
    if (wiring.power == INKBENCH_NO_PIN)
        return;
    if (!on) {
        const uint8_t lines[] = {wiring.reset, wiring.dc, wiring.cs, wiring.sda};
        drive_sda();
        for (uint8_t line : lines)
            digitalWrite(line, LOW);
    }
    pinMode(wiring.busy, on ? INPUT_PULLUP : INPUT);
    digitalWrite(wiring.power, on ? HIGH : LOW);
}

void make_output(uint8_t pin, bool high)
{
    digitalWrite(pin, high ? HIGH : LOW);
    pinMode(pin, OUTPUT);
    digitalWrite(pin, high ? HIGH : LOW);
}

} // namespace

void ink_board_set(InkBoard *, InkPin pin, bool active)
{
    if (pin == INK_PIN_POWER) {
        set_power(active);
    } else if (pin == INK_PIN_RESET) {
        digitalWrite(wiring.reset, active ? LOW : HIGH);
    } else if (pin == INK_PIN_SELECT) {
        digitalWrite(wiring.cs, active ? LOW : HIGH);
    }
}

bool ink_board_busy_is_high(InkBoard *)
{
    return digitalRead(wiring.busy) == HIGH;
}

/* There is no button, VPP or flash, and the host is told so. */
bool ink_board_button_is_down(InkBoard *)
{
    return false;
}

uint16_t ink_board_sense_mv(InkBoard *, InkSense)
{
    return 0;
}

uint16_t ink_board_load_gain(InkBoard *)
{
    return 0;
}

void ink_board_store_gain(InkBoard *, uint16_t)
{
}

uint8_t ink_board_flash_transfer(InkBoard *, uint8_t)
{
    return 0xFF;
}

uint32_t ink_board_micros(InkBoard *)
{
    return micros();
}

/* yield() feeds the ESP8266's watchdog and serves the RP2040's USB. The ESP32's watchdog is fed by
 * returning from loop(), which no request holds up for more than a second. */
void ink_board_idle(InkBoard *, uint32_t)
{
    yield();
}

void ink_board_set_rate(InkBoard *, uint8_t index)
{
    Serial.end();
    start_serial(rates[index]);
}

void ink_board_send(InkBoard *, const uint8_t *bytes, uint8_t count)
{
    Serial.write(bytes, count);
}

void ink_board_spi_write(InkBoard *, uint8_t flags, const uint8_t *bytes, uint8_t count,
                         uint8_t step)
{
    drive_sda();
    set_dc(flags);
    for (; count > 0; count--, bytes += step) {
        digitalWrite(wiring.cs, LOW);
        shift_out(flags, *bytes);
        digitalWrite(wiring.cs, HIGH);
    }
    yield();
}

void ink_board_spi_put(InkBoard *, uint8_t flags, uint8_t byte)
{
    drive_sda();
    set_dc(flags);
    shift_out(flags, byte);
}

uint8_t ink_board_spi_get(InkBoard *, uint8_t flags)
{
    uint8_t byte = 0;

    set_dc(flags);
    if (flags & INK_SPI_THREE_WIRE) {
        /* The chip starts to drive as this clock falls, so SDA is let go before that. */
        drive_sda();
        digitalWrite(wiring.sda, HIGH);
        digitalWrite(wiring.sck, HIGH);
    }
    release_sda();
    digitalWrite(wiring.sck, LOW);
    for (uint8_t bit = 0; bit < 8; bit++) {
        delayMicroseconds(1);
        digitalWrite(wiring.sck, HIGH);
        delayMicroseconds(1);
        byte = (uint8_t)(byte << 1 | (digitalRead(wiring.sda) == HIGH ? 1 : 0));
        digitalWrite(wiring.sck, LOW);
    }
    return byte;
}

void inkbenchBegin(const InkbenchPins &pins, uint32_t baud)
{
    bool is_fixed = pins.power == INKBENCH_NO_PIN;
    InkBoardInfo info;

    wiring = pins;
    if (!is_fixed)
        make_output(pins.power, false);
    make_output(pins.cs, is_fixed);
    make_output(pins.reset, is_fixed);
    make_output(pins.dc, false);
    make_output(pins.sck, false);
    make_output(pins.sda, false);
    pinMode(pins.busy, INPUT_PULLUP);
    start_serial(baud != 0 ? baud : rates[0]);

    /* A whole frame fits the buffer, however slowly it is emptied. */
    info.name = pins.name;
    info.window_bytes = window_bytes;
    info.max_payload = window_bytes < INK_MAX_WIRE_FRAME ? (uint8_t)(window_bytes - framing_bytes)
                                                         : INK_MAX_PAYLOAD;
    info.capabilities = INK_CAN_THREE_WIRE | INK_CAN_PACK | INK_CAN_READ_BYTEWISE |
                        INK_HAS_SLOW_SPI | (is_fixed ? INK_HAS_FIXED_SUPPLY : 0);
    info.n_rates = baud != 0 || IS_NATIVE_USB ? 1 : sizeof rates / sizeof *rates;
    ink_engine_init(&engine, nullptr, info);
}

void inkbenchRun()
{
    /* One frame at most, so that loop() returns in time for the watchdog. */
    for (int next; (next = Serial.read()) >= 0;) {
        const uint8_t byte = (uint8_t)next;
        ink_engine_feed(&engine, &byte, &byte + 1);
        if (byte == 0)
            break;
    }
    ink_engine_poll(&engine);
}
