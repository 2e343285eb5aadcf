/* In the style of Waveshare's C: a 159-byte table, taken apart by a counter that carries on. */
#include "EPD_tag.h"

UBYTE WS_ROOM[159] = {$WAVE};
UBYTE WF_QUICK[159] = {$QUICK};

static void EPD_TAG_Reset(void)
{
    for (int level = 1; level <= 3; level++) {
        DEV_Digital_Write(EPD_RST_PIN, level & 1);
        DEV_Delay_ms(10);
    }
}

static void EPD_TAG_SendCommand(UBYTE Reg)
{
    DEV_Digital_Write(EPD_DC_PIN, 0);
    DEV_Digital_Write(EPD_CS_PIN, 0);
    DEV_SPI_WriteByte(Reg);
    DEV_Digital_Write(EPD_CS_PIN, 1);
}

static void EPD_TAG_SendData(UBYTE Data)
{
    DEV_Digital_Write(EPD_DC_PIN, 1);
    DEV_SPI_WriteByte(Data);
}

static void EPD_TAG_SendMany(UBYTE *Data, UWORD Length)
{
    DEV_Digital_Write(EPD_DC_PIN, 1);
    DEV_SPI_Write_nByte(Data, Length);
}

void EPD_TAG_ReadBusy(void)
{
    Debug("waiting\r\n");
    while (1) {
        if (DEV_Digital_Read(EPD_BUSY_PIN) == 0)
            break;
        DEV_Delay_ms(5);
    }
}

static void EPD_TAG_Load(UBYTE *lut)
{
    UBYTE n;
    EPD_TAG_SendCommand(0x32);
    for (n = 0; n < 153; n++)
        EPD_TAG_SendData(lut[n]);
    EPD_TAG_ReadBusy();
    EPD_TAG_SendCommand(0x3f);
    EPD_TAG_SendData(lut[n++]);
    EPD_TAG_SendCommand(0x03);
    EPD_TAG_SendData(*(lut + n));
    EPD_TAG_SendCommand(0x04);
    EPD_TAG_SendMany(&lut[++n], 3);
    EPD_TAG_SendCommand(0x2c);
    EPD_TAG_SendData(*(lut + 158));
}

static void EPD_TAG_Window(UWORD Right, UWORD Bottom)
{
    EPD_TAG_SendCommand(0x44);
    EPD_TAG_SendData(0);
    EPD_TAG_SendData((Right >> 3) & 0xFF);
    EPD_TAG_SendCommand(0x45);
    EPD_TAG_SendData(0);
    EPD_TAG_SendData(0);
    EPD_TAG_SendData(Bottom);
    EPD_TAG_SendData(Bottom >> 8);
}

void EPD_TAG_Init(void)
{
    EPD_TAG_Reset();
    EPD_TAG_SendCommand(0x12);
    EPD_TAG_ReadBusy();
    EPD_TAG_SendCommand(0x01);
    EPD_TAG_SendData(0x27);
    EPD_TAG_SendData(0x01);
    EPD_TAG_SendData(0x00);
    EPD_TAG_Window(EPD_TAG_WIDTH - 1, EPD_TAG_HEIGHT - 1);
    EPD_TAG_SendCommand(0x3C);
    EPD_TAG_SendData(0x05);
    EPD_TAG_SendCommand(0x21);
    EPD_TAG_SendData(0x00);
    EPD_TAG_SendData(0x80);
    EPD_TAG_Load(WS_ROOM);
}

void EPD_TAG_Display_Partial(UBYTE *Image)
{
    UWORD Width = (EPD_TAG_WIDTH % 8 == 0) ? (EPD_TAG_WIDTH / 8) : (EPD_TAG_WIDTH / 8 + 1);

    EPD_TAG_Load(WF_QUICK);
    EPD_TAG_SendCommand(0x37);
    for (UBYTE i = 0; i < 10; i++)
        EPD_TAG_SendData(i == 5 ? 0x40 : 0x00);
    EPD_TAG_SendCommand(0x3C);
    EPD_TAG_SendData(0x80);
    EPD_TAG_SendCommand(0x24);
    for (UWORD j = 0; j < EPD_TAG_HEIGHT; j++)
        for (UWORD i = 0; i < Width; i++)
            EPD_TAG_SendData(~Image[i + j * Width]);
    EPD_TAG_SendCommand(0x22);
    EPD_TAG_SendData(0x0F);
    EPD_TAG_SendCommand(0x20);
    EPD_TAG_ReadBusy();
}
