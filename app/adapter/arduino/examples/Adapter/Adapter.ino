// Makes this board an adapter for Inkbench. Flash it, and then run
//     inkbench selftest --port PORT
#include <Inkbench.h>

// Choose your board. INKBENCH_USUAL is Waveshare's for the processor that you compile for.
//     INKBENCH_WAVESHARE_ESP32         e-Paper ESP32 Driver Board
//     INKBENCH_WAVESHARE_ESP8266       e-Paper ESP8266 Driver Board
//     INKBENCH_WAVESHARE_ESP8266_OLD   the older one, with BUSY on 16
//     INKBENCH_WAVESHARE_PICO          a Pico in a Pico-ePaper
//     INKBENCH_WAVESHARE_UNO           an Uno with the raw panel shield
//     INKBENCH_GOOD_DISPLAY_ESP32      ESP32-L with DESPI-C02
//     INKBENCH_GOOD_DISPLAY_ARDUINO    DEArduino-L with DESPI-C02
// Or give six pins, and a seventh if the carrier has a PWR pin:
//     InkbenchPins(BUSY, RESET, DC, CS, SCK, SDA)
const InkbenchPins pins = INKBENCH_USUAL;

void setup()
{
    inkbenchBegin(pins);
}

void loop()
{
    inkbenchRun();
}
