/* Declares the little of the Arduino API that the sketch may use, for compiling it where no core is
 * packaged. The names are the API's own. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { LOW, HIGH };
enum { INPUT, OUTPUT, INPUT_PULLUP };

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
unsigned long micros();
void delayMicroseconds(unsigned int us);
void yield();

extern class SerialPort
{
  public:
    void begin(unsigned long baud);
    void end();
    int read();
    size_t write(const uint8_t *bytes, size_t count);
#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_ESP8266)
    size_t setRxBufferSize(size_t bytes);
#endif
} Serial;
