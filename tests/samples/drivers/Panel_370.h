#ifndef _Panel_370_H_
#define _Panel_370_H_
#include "../PanelBase.h"

class Sized : public PanelBase
{
  public:
    Sized(int16_t cs, int16_t dc, int16_t rst, int16_t busy) : PanelBase(cs, dc, rst, busy) {}
    uint16_t WIDTH, HEIGHT;
    void (*_busy_callback)(const void*);
};

class Panel_370 : public Sized
{
  public:
    static const uint16_t WIDTH = 240;
    static const uint16_t HEIGHT = 416;
    static const bool hasFastPartialUpdate = true;
    static const uint16_t power_on_time = 50;
    Panel_370(int16_t cs, int16_t dc, int16_t rst, int16_t busy);
    void writeImage(const uint8_t bitmap[], int16_t w, int16_t h, bool invert = false);
    void refresh(bool partial_update_mode = false);
    void refresh(int16_t w, int16_t h);
    void _PowerOn();
    void _InitDisplay();
    void _Init_Full();
    void _Init_Part();
  private:
    static const unsigned char lut_20_vcom_full[];
    static const unsigned char lut_21_ww_full[];
    static const unsigned char lut_22_bw_full[];
    static const unsigned char lut_23_wb_full[];
    static const unsigned char lut_24_bb_full[];
    static const unsigned char quick[5][8];
};
#endif
