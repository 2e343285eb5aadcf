// In the style of Good Display's sketches: pins in macros, SPI by hand, and two LUTs that trade places.
#define PAPER_DC_0 digitalWrite(9, LOW)
#define PAPER_DC_1 digitalWrite(9, HIGH)
#define PAPER_CLK_0 digitalWrite(13, LOW)
#define PAPER_CLK_1 digitalWrite(13, HIGH)
#define PAPER_MOSI_0 digitalWrite(11, LOW)
#define PAPER_MOSI_1 digitalWrite(11, HIGH)
#define isPAPER_BUSY digitalRead(7)

unsigned char HRES, VRES_byte1, VRES_byte2;
unsigned char swapped;

const unsigned char lut_R20_GC[56] PROGMEM = {$VCOM};
const unsigned char lut_R21_GC[] PROGMEM = {$WW};
const unsigned char lut_R22_GC[56] PROGMEM = {$BW};
const unsigned char lut_R23_GC[56] PROGMEM = {$WB};
const unsigned char lut_R24_GC[] PROGMEM = {$BB};

void pause_xms(unsigned long xms)
{
  for (; xms != 0; xms--)
    for (int i = 0; i < 4000; i++);
}

void SPI_Write(unsigned char value)
{
  for (unsigned char i = 0; i < 8; i++) {
    PAPER_CLK_0;
    if (value & 0x80)
      PAPER_MOSI_1;
    else
      PAPER_MOSI_0;
    value = (value << 1);
    PAPER_CLK_1;
  }
}

void PAPER_WriteCMD(unsigned char command) { PAPER_DC_0; SPI_Write(command); }
void PAPER_WriteDATA(unsigned char command) { PAPER_DC_1; SPI_Write(command); }

void lcd_chkstatus(void)
{
  unsigned char busy;
  do {
    PAPER_WriteCMD(0x71);
    busy = isPAPER_BUSY;
    busy = !(busy & 0x01);
  } while (busy);
  pause_xms(200);
}

void PAPER_init(void)
{
  HRES = 0xf0;
  VRES_byte1 = 0x01;
  VRES_byte2 = 0xA0;
  pause_xms(100);
  PAPER_WriteCMD(0x00); PAPER_WriteDATA(0xFF); PAPER_WriteDATA(0x01);
  PAPER_WriteCMD(0x01);
  PAPER_WriteDATA(0x03); PAPER_WriteDATA(0x10); PAPER_WriteDATA(0x3A); PAPER_WriteDATA(0x3A);
  PAPER_WriteDATA(0x05);
  PAPER_WriteCMD(0x04);
  lcd_chkstatus();
  PAPER_WriteCMD(0x61); PAPER_WriteDATA(HRES); PAPER_WriteDATA(VRES_byte1); PAPER_WriteDATA(VRES_byte2);
  PAPER_WriteCMD(0X82); PAPER_WriteDATA(0x0B);
  PAPER_WriteCMD(0x30); PAPER_WriteDATA(0x0D);
  PAPER_WriteCMD(0X50); PAPER_WriteDATA(0x97);
}

void lut_GC(void)
{
  unsigned int count;
  PAPER_WriteCMD(0x20);
  for (count = 0; count < 56; count++) { PAPER_WriteDATA(pgm_read_byte(&lut_R20_GC[count])); }
  PAPER_WriteCMD(0x21);
  for (count = 0; count < sizeof(lut_R21_GC); count++) { PAPER_WriteDATA(pgm_read_byte(lut_R21_GC + count)); }
  for (; count < 42; count++) { PAPER_WriteDATA(0); }
  PAPER_WriteCMD(0x24);
  for (count = 0; count < sizeof lut_R24_GC; count++) { PAPER_WriteDATA(lut_R24_GC[count]); }
  for (unsigned char second = 0; second < 2; second++) {
    const unsigned char *table = second == swapped ? lut_R22_GC : lut_R23_GC;
    PAPER_WriteCMD(0x22 + second);
    count = 56;
    while (count--) PAPER_WriteDATA(*table++);
  }
  swapped = !swapped;
}
