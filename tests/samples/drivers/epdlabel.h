#ifndef EPDLABEL_H
#define EPDLABEL_H
#include "epdif.h"

#define EPD_WIDTH 122
#define EPD_HEIGHT 250
#define FULL 0
#define PART 1

class Epd : EpdIf {
public:
    unsigned long width;
    unsigned long height;

    Epd();
    ~Epd();
    int Init(char Mode);
    void SendCommand(unsigned char command);
    void SendData(unsigned char data);
    void WaitUntilIdle(void);
    void Display(const unsigned char *frame_buffer);

private:
    unsigned int dc_pin, busy_pin;
    void Lut(const unsigned char *lut, unsigned char border = 0x05);
};
#endif
