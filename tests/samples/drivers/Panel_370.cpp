// In the style of GxEPD2: the senders and the state are in a base class that is not here.
#include "Panel_370.h"

Panel_370::Panel_370(int16_t cs, int16_t dc, int16_t rst, int16_t busy) :
  Sized(cs, dc, rst, busy)
{
}

void Panel_370::writeImage(const uint8_t bitmap[], int16_t w, int16_t h, bool invert)
{
  if ((w <= 0) || (h <= 0)) return;
  if (!_using_partial_mode) _Init_Part();
  _writeCommand(0x13);
  _startTransfer();
  for (uint32_t i = 0; i < uint32_t(w) * uint32_t(h) / 8; i++)
  {
    uint8_t data = bitmap[i];
    if (invert) data = ~data;
    _transfer(data);
  }
  _endTransfer();
}

void Panel_370::refresh(bool partial_update_mode)
{
  if (partial_update_mode) refresh(WIDTH, HEIGHT);
  else
  {
    _Init_Full();
    _writeCommand(0x12);
    _initial_refresh = false;
  }
}

void Panel_370::refresh(int16_t w, int16_t h)
{
  if (_initial_refresh) return refresh(false);
  _Init_Part();
  _writeCommand(0x12);
}

void Panel_370::_PowerOn()
{
  if (!_power_is_on)
  {
    _writeCommand(0x04);
    _waitWhileBusy("_PowerOn", power_on_time);
  }
  _power_is_on = true;
}

void Panel_370::_InitDisplay()
{
  if (_hibernating) _reset();
  _writeCommand(0x00);
  _writeData(0x3F);
  _writeData(0x0d);
  _writeCommand(0x82);
  _writeData(_power_is_on ? 0x10 : 0x12);
  _writeCommand(0x61);
  _writeData(WIDTH);
  _writeData(HEIGHT / 256);
  _writeData(HEIGHT % 256);
}

const unsigned char Panel_370::lut_20_vcom_full[] PROGMEM = {$VCOM};
const unsigned char Panel_370::lut_21_ww_full[] PROGMEM = {$WW};
const unsigned char Panel_370::lut_22_bw_full[] PROGMEM = {$BW};
const unsigned char Panel_370::lut_23_wb_full[] PROGMEM = {$WB};
const unsigned char Panel_370::lut_24_bb_full[] PROGMEM = {$BB};

#define T1 18
const unsigned char Panel_370::quick[5][8] PROGMEM =
{
  {0x20, 1, T1, 0, 0, 0, 1}, {0x21, 1, T1, 0, 0, 0, 1}, {0x22, 1, 0x80 + T1, 0, 0, 0, 1},
  {0x23, 1, 0x40 + T1, 0, 0, 0, 1}, {0x24, 1, T1, 0, 0, 0, 1},
};

void Panel_370::_Init_Full()
{
  _InitDisplay();
  _writeCommand(0x20);
  _writeDataPGM(lut_20_vcom_full, sizeof(lut_20_vcom_full), 56 - sizeof(lut_20_vcom_full));
  _writeCommand(0x21);
  _writeDataPGM(lut_21_ww_full, sizeof(lut_21_ww_full), 42 - sizeof(lut_21_ww_full));
  _writeCommand(0x22);
  _writeDataPGM(lut_22_bw_full, sizeof(lut_22_bw_full), 56 - sizeof(lut_22_bw_full));
  _writeCommand(0x23);
  _writeDataPGM(lut_23_wb_full, sizeof(lut_23_wb_full), 56 - sizeof(lut_23_wb_full));
  _writeCommand(0x24);
  _writeDataPGM(lut_24_bb_full, sizeof(lut_24_bb_full));
  _PowerOn();
  _using_partial_mode = false;
}

void Panel_370::_Init_Part()
{
  _InitDisplay();
  for (const auto &row : quick) _writeCommandDataPGM(row, sizeof(row));
  _writeCommand (0x50);
  _writeData(0x17);
  _PowerOn();
  _using_partial_mode = true;
}
