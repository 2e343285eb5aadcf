/* Makes an Arduino board with an e-paper panel an adapter for Inkbench. It takes Serial for itself.
 * The panel takes 3.3 V: a 5 V board needs a carrier that shifts the levels. */
#pragma once

#include <stdint.h>

#define INKBENCH_NO_PIN 0xFF

struct InkbenchPins {
    /* `power` is high to switch the panel's supply on. */
    constexpr InkbenchPins(uint8_t busy, uint8_t reset, uint8_t dc, uint8_t cs, uint8_t sck,
                           uint8_t sda, uint8_t power = INKBENCH_NO_PIN,
                           const char *name = "Arduino sketch")
        : busy(busy), reset(reset), dc(dc), cs(cs), sck(sck), sda(sda), power(power), name(name)
    {
    }

    uint8_t busy, reset, dc, cs, sck, sda, power;
    const char *name; /* of up to 44 characters */
};

#define INKBENCH_PRESET(name, ...) InkbenchPins(__VA_ARGS__, INKBENCH_NO_PIN, "sketch for " name)

#define INKBENCH_WAVESHARE_ESP32 INKBENCH_PRESET("Waveshare ESP32", 25, 26, 27, 15, 13, 14)
#define INKBENCH_WAVESHARE_ESP8266 INKBENCH_PRESET("Waveshare ESP8266", 5, 2, 4, 15, 14, 13)
#define INKBENCH_WAVESHARE_ESP8266_OLD                                                             \
    INKBENCH_PRESET("older Waveshare ESP8266", 16, 5, 4, 15, 14, 13)
#define INKBENCH_WAVESHARE_PICO INKBENCH_PRESET("Waveshare Pico-ePaper", 13, 12, 8, 9, 10, 11)
#define INKBENCH_WAVESHARE_UNO INKBENCH_PRESET("Waveshare Uno shield", 7, 8, 9, 10, 13, 11)
#define INKBENCH_GOOD_DISPLAY_ESP32 INKBENCH_PRESET("Good Display ESP32-L", 13, 12, 14, 27, 18, 23)
#define INKBENCH_GOOD_DISPLAY_ARDUINO                                                              \
    INKBENCH_PRESET("Good Display DEArduino-L", 4, 5, 6, 7, 13, 11)

/* On any other processor, the pins must be given. */
#if defined(ARDUINO_ARCH_ESP32)
#define INKBENCH_USUAL INKBENCH_WAVESHARE_ESP32
#elif defined(ARDUINO_ARCH_ESP8266)
#define INKBENCH_USUAL INKBENCH_WAVESHARE_ESP8266
#elif defined(ARDUINO_ARCH_RP2040)
#define INKBENCH_USUAL INKBENCH_WAVESHARE_PICO
#elif defined(ARDUINO_ARCH_AVR)
#define INKBENCH_USUAL INKBENCH_WAVESHARE_UNO
#endif

/* Call it from setup(). With `baud` 0 it follows the host's rate. */
void inkbenchBegin(const InkbenchPins &pins, uint32_t baud = 0);

/* Call it from loop(), and do nothing slow there. */
void inkbenchRun();
