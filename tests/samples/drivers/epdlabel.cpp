// In the style of Waveshare's Arduino classes: one Init for every mode.
#include "epdlabel.h"

const unsigned char lut_full_update[] = {$WAVE};
const unsigned char lut_partial_update[] = {$QUICK};

Epd::~Epd() {};

Epd::Epd()
{
    dc_pin = DC_PIN;
    busy_pin = BUSY_PIN;
    width = EPD_WIDTH;
    height = EPD_HEIGHT;
};

void Epd::SendCommand(unsigned char command) { DigitalWrite(dc_pin, LOW); SpiTransfer(command); }
void Epd::SendData(unsigned char data) { DigitalWrite(dc_pin, HIGH); SpiTransfer(data); }

void Epd::WaitUntilIdle(void)
{
    while (DigitalRead(busy_pin) == HIGH)
        DelayMs(10);
}

void Epd::Lut(const unsigned char *lut, unsigned char border)
{
    static const unsigned char parts[][2] = {{0x32, 153}, {0x3F, 1}, {0x03, 1}, {0x04, 3}, {0x2C, 1}};

    for (unsigned part = 0; part < sizeof(parts) / sizeof(parts[0]); part++) {
        SendCommand(parts[part][0]);
        for (int left = parts[part][1]; left --> 0;)
            SendData(*lut++);
    }
    SendCommand(0x3C);
    SendData(border);
}

int Epd::Init(char Mode)
{
    if (IfInit() != 0) {
        return -1;
    }
    SendCommand(0x01);
    SendData((this->height - 1) % 256);
    SendData((this->height - 1) / 256);
    SendData(0x00);
    SendCommand(0x44);
    SendData(0x00);
    SendData((width - 1) >> 3);
    if (Mode == FULL) {
        WaitUntilIdle();
        Lut(lut_full_update, 0x05);
    } else if (Mode == PART) {
        Lut(lut_partial_update, 0x80);
        SendCommand(0x22);
        SendData(0xC0);
        SendCommand(0x20);
    } else {
        return -1;
    }
    return 0;
}

void Epd::Display(const unsigned char *frame_buffer)
{
    if (frame_buffer != NULL) {
        SendCommand(0x24);
        for (unsigned long i = 0; i < 16 * height; i++)
            SendData(pgm_read_byte(&frame_buffer[i]));
    }
    SendCommand(0x22);
    SendData(0xC7);
    SendCommand(0x20);
    WaitUntilIdle();
}
