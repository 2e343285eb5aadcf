#ifndef EPD_TAG_H
#define EPD_TAG_H
#include "DEV_Config.h"

#define EPD_TAG_WIDTH 152
#define EPD_TAG_HEIGHT 296

void EPD_TAG_Init(void);
void EPD_TAG_Display_Partial(UBYTE *Image);
#endif
