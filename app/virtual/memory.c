/* A virtual panel's one-way memory, and the faults that can befall a burn. */
#include "app/virtual/model.h"

void ink_virtual_changed(InkVirtualPanel *panel)
{
    if (panel->changed)
        panel->changed(panel, panel->changed_data);
}

static guint8 burnt(const InkVirtualPanel *panel, guint8 old, guint8 data)
{
    return panel->model->blank ? old & data : old | data;
}

void ink_virtual_store(InkVirtualPanel *panel, gsize offset, const guint8 *data, gsize length)
{
    guint8 *memory = panel->memory->data + offset;
    gboolean stuck = (panel->conditions.faults & INK_FAULT_STUCK_BIT) != 0;
    gboolean fails = (panel->conditions.faults & INK_FAULT_POWER_LOSS) != 0;
    gsize to_change = 0;

    for (gsize i = 0; i < length; i++)
        to_change += burnt(panel, memory[i], data[i]) != memory[i];
    if (fails)
        to_change = (to_change + 1) / 2;
    for (gsize i = 0; i < length && to_change > 0; i++) {
        guint changes = burnt(panel, memory[i], data[i]) ^ memory[i];
        if (changes == 0)
            continue;
        memory[i] ^= (guint8)(stuck ? changes & (changes - 1) : changes);
        stuck = FALSE;
        to_change--;
    }
    if (fails) {
        panel->conditions.faults &= ~(guint)INK_FAULT_POWER_LOSS;
        panel->supplied = FALSE;
    }
    ink_virtual_changed(panel);
}

void ink_virtual_burn(InkVirtualPanel *panel, gsize offset, const guint8 *data, gsize length,
                      double ms)
{
    int error_mv = (int)ink_virtual_panel_vpp_mv(panel) - (int)(panel->model->vpp_volts * 1000);

    ink_virtual_be_busy(panel, ms);
    if (panel->conditions.faults & INK_FAULT_STUCK_BUSY)
        panel->busy_until_us = G_MAXUINT64;
    if (ABS(error_mv) > INK_VIRTUAL_VPP_TOLERANCE_MV) {
        ink_virtual_complain(panel, "%02Xh burned nothing, since VPP was at %u mV", panel->code,
                             ink_virtual_panel_vpp_mv(panel));
        return;
    }
    ink_virtual_store(panel, offset, data, length);
}
