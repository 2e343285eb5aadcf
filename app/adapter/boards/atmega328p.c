/* The adapter on an ATmega328P: an Arduino Uno or Nano at 16 MHz, or a 3.3 V Pro Mini at 8 MHz.
 * docs/adapter.md has the wiring. SPI is bit-banged, which gives the one-wire read and the 9-bit
 * mode that the hardware port lacks. */
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/wdt.h>
#include <stddef.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "app/adapter/engine.h"

/* Port B: D8 to D13. */
#define RESET_N _BV(PB0)
#define DC _BV(PB1)
#define CS_N _BV(PB2)
#define SDA _BV(PB3)
#define FMSDO _BV(PB4)
#define SCK _BV(PB5)
/* Port D: D2 to D7. */
#define SUPPLY_SENSE_FITTED_N _BV(PD2)
#define BUTTON_N _BV(PD3)
#define MFCSB_N _BV(PD4)
#define VPP_ENABLE _BV(PD5)
#define POWER _BV(PD6)
#define BUSY _BV(PD7)
/* Port C: A0 to A3. */
#define PASS_LAMP _BV(PC0)
#define FAIL_LAMP _BV(PC1)
#define VPP_SENSE_CHANNEL 2
#define SUPPLY_SENSE_CHANNEL 3

/* In the EEPROM: the gain, and then its complement, which another sketch's data will lack. */
#define GAIN_ADDRESS ((uint16_t *)0)
#define GAIN_CHECK_ADDRESS ((uint16_t *)2)

/* A reference of 3.3 V, behind a divider of 30k over 10k. USB's 5 V is too loose a reference to
 * tell the two chips' VPP ranges apart, so a 5 V board takes 3.3 V on its AREF pin. */
#define VPP_FULL_SCALE_MV 13200UL
#if F_CPU == 8000000UL
#define ADC_REFERENCE _BV(REFS0)
#define BOARD_NAME "ATmega328P at 8 MHz"
#else
#define ADC_REFERENCE 0
#define BOARD_NAME "ATmega328P at 16 MHz"
#endif

#define TICKS_PER_US (F_CPU / 8000000UL)
/* Slow enough for every chip's read cycle, and for a level shifter to turn round. */
#define READ_HALF_PERIOD_US 1
#define PULL_UP_RISE_US 50

/* Three full frames. With the engine and a reply on the stack, that is the RAM spent. */
#define RING_BYTES 776

static uint8_t ring[RING_BYTES];
static uint8_t *volatile ring_head = ring;
static volatile uint32_t epoch_us;
static InkEngine engine;

/* Stores UDR0 at ring_head and moves that on. A byte arrives every 160 cycles; this takes 46 of
 * them, where the compiler's version takes 65 and keeps the line from being filled.
 *
 * The host's window keeps the head from overtaking the reader. If noise makes it, the CRC notices.
 */
ISR(USART_RX_vect, ISR_NAKED)
{
    __asm__ volatile("push r24\n"
                     "in r24, __SREG__\n"
                     "push r24\n"
                     "push r30\n"
                     "push r31\n"
                     "lds r30, %[head]\n"
                     "lds r31, %[head] + 1\n"
                     "lds r24, %[udr]\n"
                     "st Z+, r24\n"
                     "ldi r24, hi8(%[end])\n"
                     "cpi r30, lo8(%[end])\n"
                     "cpc r31, r24\n"
                     "brne 1f\n"
                     "ldi r30, lo8(%[start])\n"
                     "ldi r31, hi8(%[start])\n"
                     "1: sts %[head], r30\n"
                     "sts %[head] + 1, r31\n"
                     "pop r31\n"
                     "pop r30\n"
                     "pop r24\n"
                     "out __SREG__, r24\n"
                     "pop r24\n"
                     "reti\n"
                     :
                     : [head] "i"(&ring_head), [start] "i"(ring), [end] "i"(ring + RING_BYTES),
                       [udr] "n"(_SFR_MEM_ADDR(UDR0)));
}

ISR(TIMER1_OVF_vect)
{
    epoch_us += 65536UL / TICKS_PER_US;
}

uint32_t ink_board_micros(InkBoard *board)
{
    uint32_t epoch = 0;
    uint16_t ticks = 0;

    (void)board;
    /* The engine asks the time whenever it looks at the VPP lease. If it stops, the watchdog
     * resets the board, and that drops VPP. */
    wdt_reset();
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
    {
        epoch = epoch_us;
        ticks = TCNT1;
        if ((TIFR1 & _BV(TOV1)) && ticks < 0x8000U)
            epoch += 65536UL / TICKS_PER_US;
    }
    return epoch + ticks / TICKS_PER_US;
}

void ink_board_idle(InkBoard *board, uint32_t max_us)
{
    (void)board;
    (void)max_us;
}

static void drive(volatile uint8_t *port, uint8_t mask, bool high)
{
    if (high)
        *port |= mask;
    else
        *port &= (uint8_t)~mask;
}

void ink_board_set(InkBoard *board, InkPin pin, bool active)
{
    (void)board;
    switch (pin) {
    case INK_PIN_POWER:
        if (!active) {
            PORTB = 0;
            drive(&PORTD, MFCSB_N, false);
        }
        drive(&PORTD, POWER | BUSY, active); /* BUSY's pull-up comes and goes with the supply */
        drive(&PORTB, FMSDO, active);
        break;
    case INK_PIN_RESET:
        drive(&PORTB, RESET_N, !active);
        break;
    case INK_PIN_SELECT:
        drive(&PORTB, CS_N, !active);
        /* After a read the chip drives SDA for as long as it is selected. */
        if (!active)
            DDRB |= SDA;
        break;
    case INK_PIN_FLASH_SELECT:
        drive(&PORTD, MFCSB_N, !active);
        break;
    case INK_PIN_VPP:
        drive(&PORTD, VPP_ENABLE, active);
        break;
    case INK_PIN_PASS_LAMP:
        drive(&PORTC, PASS_LAMP, active);
        break;
    case INK_PIN_FAIL_LAMP:
        drive(&PORTC, FAIL_LAMP, active);
        break;
    }
}

bool ink_board_busy_is_high(InkBoard *board)
{
    (void)board;
    return PIND & BUSY;
}

bool ink_board_button_is_down(InkBoard *board)
{
    (void)board;
    return !(PIND & BUTTON_N);
}

uint16_t ink_board_sense_mv(InkBoard *board, InkSense input)
{
    enum { SAMPLES = 4 };
    uint16_t sum = 0;

    (void)board;
    ADMUX = ADC_REFERENCE | (input == INK_SENSE_SUPPLY ? SUPPLY_SENSE_CHANNEL : VPP_SENSE_CHANNEL);
    for (uint8_t i = 0; i < (uint8_t)SAMPLES; i++) {
        ADCSRA |= _BV(ADSC);
        loop_until_bit_is_clear(ADCSRA, ADSC);
        sum += ADC;
    }
    return (uint16_t)(sum * VPP_FULL_SCALE_MV / (1024UL * SAMPLES));
}

uint16_t ink_board_load_gain(InkBoard *board)
{
    uint16_t gain = eeprom_read_word(GAIN_ADDRESS);
    bool is_ours = (gain ^ eeprom_read_word(GAIN_CHECK_ADDRESS)) == UINT16_MAX;

    (void)board;
    return is_ours && gain >= INK_LEAST_GAIN && gain <= INK_MOST_GAIN ? gain : 0;
}

void ink_board_store_gain(InkBoard *board, uint16_t gain)
{
    (void)board;
    eeprom_update_word(GAIN_ADDRESS, gain);
    eeprom_update_word(GAIN_CHECK_ADDRESS, (uint16_t)~gain);
}

/* At 8 MHz the nearest to 115,200 is 3.5% off, and at neither clock is there a 921,600. */
#define DIVISOR(baud) ((F_CPU / 8 + (baud) / 2) / (baud)-1)
#define N_RATES (F_CPU == 8000000UL ? 2 : 3)

void ink_board_set_rate(InkBoard *board, uint8_t index)
{
    (void)board;
    UBRR0 = index == 0 ? DIVISOR(1000000UL) : index == 1 ? DIVISOR(500000UL) : DIVISOR(115200UL);
}

void ink_board_send(InkBoard *board, const uint8_t *bytes, uint8_t count)
{
    (void)board;
    while (count-- > 0) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *bytes++;
    }
}

/* Four cycles a bit, two of them high: 250 ns at 16 MHz, where the chips ask for 100. `port` is
 * what port B holds while the clock is low. Writing to PINB toggles the clock. */
#define CLOCK_OUT(next_bit)                                                                        \
    "out %[portb], %[port]\n"                                                                      \
    "bst %[byte], " #next_bit "\n"                                                                 \
    "out %[pinb], %[clock]\n"                                                                      \
    "bld %[port], %[sda]\n"

static inline __attribute__((always_inline)) void shift_out(uint8_t port, uint8_t flags,
                                                            uint8_t byte)
{
    if (flags & INK_SPI_THREE_WIRE) {
        PORTB = flags & INK_SPI_DATA ? port | SDA : port;
        __asm__ volatile("nop");
        PINB = SCK;
    }
    __asm__ volatile("bst %[byte], 7\n"
                     "bld %[port], %[sda]\n" CLOCK_OUT(6) CLOCK_OUT(5) CLOCK_OUT(4) CLOCK_OUT(3)
                         CLOCK_OUT(2) CLOCK_OUT(1) CLOCK_OUT(0)
                             CLOCK_OUT(0) "out %[portb], %[port]\n"
                     : [port] "+&r"(port)
                     : [byte] "r"(byte), [clock] "r"((uint8_t)SCK), [sda] "I"(PB3),
                       [portb] "I"(_SFR_IO_ADDR(PORTB)), [pinb] "I"(_SFR_IO_ADDR(PINB)));
}

/* Sets DC, which stays low in 3-wire mode, and returns port B with the clock and SDA low. */
static uint8_t prepare(uint8_t flags)
{
    uint8_t port = PORTB & (uint8_t) ~(SCK | SDA | DC);

    if (flags == INK_SPI_DATA)
        port |= DC;
    PORTB = port;
    return port;
}

void ink_board_spi_write(InkBoard *board, uint8_t flags, const uint8_t *bytes, uint8_t count,
                         uint8_t step)
{
    uint8_t released = prepare(flags) | CS_N;
    uint8_t selected = released & (uint8_t)~CS_N;

    (void)board;
    DDRB |= SDA;
    do {
        shift_out(selected, flags, *bytes);
        bytes += step;
        PORTB = released;
    } while (--count > 0);
}

void ink_board_spi_put(InkBoard *board, uint8_t flags, uint8_t byte)
{
    (void)board;
    shift_out(prepare(flags), flags, byte);
}

/* One slow clock. Returns port B's pins as they were while it was high. */
static uint8_t clock_slowly(void)
{
    _delay_us(READ_HALF_PERIOD_US);
    PORTB |= SCK;
    _delay_us(READ_HALF_PERIOD_US);

    uint8_t pins = PINB;
    PORTB &= (uint8_t)~SCK;
    return pins;
}

uint8_t ink_board_spi_get(InkBoard *board, uint8_t flags)
{
    uint8_t byte = 0;

    (void)board;
    DDRB &= (uint8_t)~SDA;
    drive(&PORTB, SDA, true); /* a pull-up, so that a missing panel reads as all ones */
    drive(&PORTB, DC, flags == INK_SPI_DATA);
    if (flags & INK_SPI_THREE_WIRE) {
        /* The chip starts to drive as this clock falls, so SDA is let go before that. */
        DDRB |= SDA;
        _delay_us(READ_HALF_PERIOD_US);
        PORTB |= SCK;
        _delay_us(READ_HALF_PERIOD_US);
        DDRB &= (uint8_t)~SDA;
        PORTB &= (uint8_t)~SCK;
    }
    for (uint8_t bit = 0; bit < 8; bit++)
        byte = (uint8_t)(byte << 1 | ((clock_slowly() & SDA) != 0));
    return byte;
}

uint8_t ink_board_flash_transfer(InkBoard *board, uint8_t byte)
{
    (void)board;
    for (uint8_t bit = 0; bit < 8; bit++) {
        drive(&PORTB, SDA, byte & 0x80);
        byte = (uint8_t)(byte << 1 | ((clock_slowly() & FMSDO) != 0));
    }
    return byte;
}

static void start_hardware(void)
{
    MCUSR = 0;
    wdt_enable(WDTO_120MS);

    PORTD = BUTTON_N | SUPPLY_SENSE_FITTED_N;
    DDRD = MFCSB_N | VPP_ENABLE | POWER;
    DDRB = RESET_N | DC | CS_N | SDA | SCK;
    DDRC = PASS_LAMP | FAIL_LAMP;

    UCSR0A = _BV(U2X0);
    ink_board_set_rate(NULL, 0);
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);

    TCCR1A = 0;
    TCCR1B = _BV(CS11); /* the clock over 8 */
    TIMSK1 = _BV(TOIE1);

    ADMUX = ADC_REFERENCE | VPP_SENSE_CHANNEL;
    ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
    sei();
}

int main(void)
{
    InkBoardInfo info = {BOARD_NAME ", firmware " FIRMWARE_VERSION, RING_BYTES - 2,
                         INK_CAN_THREE_WIRE | INK_CAN_PACK | INK_CAN_VPP | INK_CAN_FLASH |
                             INK_CAN_JIG | INK_CAN_READ_BYTEWISE | INK_CAN_CALIBRATE,
                         INK_MAX_PAYLOAD, N_RATES};
    const uint8_t *tail = ring;

    start_hardware();
    /* An open A3 would read as anything, so a carrier that has the divider says so by a strap. */
    _delay_us(PULL_UP_RISE_US);
    if (!(PIND & SUPPLY_SENSE_FITTED_N))
        info.capabilities |= INK_CAN_SENSE_SUPPLY;
    ink_engine_init(&engine, NULL, info);
    for (;;) {
        const uint8_t *head = NULL;
        ATOMIC_BLOCK(ATOMIC_FORCEON)
        {
            head = ring_head;
        }

        const uint8_t *end = head < tail ? ring + RING_BYTES : head;
        ink_engine_feed(&engine, tail, end);
        tail = end == ring + RING_BYTES ? ring : end;
        ink_engine_poll(&engine);
    }
}
