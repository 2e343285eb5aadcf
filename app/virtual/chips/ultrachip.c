/* Commands that the virtual UltraChip parts share. */
#include "app/virtual/chips/chips.h"

enum { PSR = 0x00, POF = 0x02, PON = 0x04, DSLP = 0x07, TSC = 0x40, FLG = 0x71, AMV = 0x80 };

#define POWER_MS 45.0
#define SENSOR_MS 3.0

void ink_virtual_ultrachip_begin(InkVirtualPanel *panel)
{
    if (panel->code == PON || panel->code == POF) {
        panel->rails_on = panel->code == PON;
        ink_virtual_be_busy(panel, POWER_MS);
    } else if (panel->code == TSC) {
        ink_virtual_be_busy(panel, SENSOR_MS);
    } else if (panel->code == FLG) {
        guint8 flags = (panel->rails_on ? 0x04 : 0x02) | (panel->now_us >= panel->busy_until_us);
        ink_virtual_answer(panel, &flags, 1);
    }
}

void ink_virtual_ultrachip_data(InkVirtualPanel *panel, guint8 byte)
{
    static const double sense_seconds[] = {3, 5, 8, 10};

    if (panel->code == PSR && panel->count == 1 && !(byte & 0x01)) {
        ink_virtual_reset(panel);
    } else if (panel->code == DSLP && byte == 0xA5) {
        if (panel->rails_on)
            ink_virtual_complain(panel, "deep sleep was asked for with the power still on");
        panel->asleep = TRUE;
    } else if (panel->code == AMV && (byte & 0x01) &&
               ink_virtual_has_rails(panel, "measuring VCOM")) {
        ink_virtual_be_busy(panel, sense_seconds[byte >> 4 & 3] * 1000);
    }
}
