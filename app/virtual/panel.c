#include <math.h>
#include <string.h>

#include "app/virtual/flash.h"

#define MAX_COMPLAINTS 20
#define WAKE_MS 1.0
/* Between the 2 ms that drivers find to work, and the 10 ms that may not. */
#define SUPPLY_HOLDS_US 5000

InkVirtualPanel *ink_virtual_panel_new(const char *chip_id)
{
    const InkVirtualModel *model = ink_virtual_model_of(chip_id);

    if (!model)
        return NULL;

    InkVirtualPanel *panel = g_new0(InkVirtualPanel, 1);
    panel->model = model;
    panel->conditions = (InkVirtualConditions){
        23,   -1.6, model->vpp_volts, 0, INK_VIRTUAL_FIXTURE_DEFAULTS, ink_virtual_ink_settings(0),
        FALSE};
    panel->memory = g_byte_array_set_size(g_byte_array_new(), (guint)model->memory_bytes);
    memset(panel->memory->data, model->blank, model->memory_bytes);
    panel->complaints = g_ptr_array_new_with_free_func(g_free);
    panel->answer = g_byte_array_new();
    panel->buffer = g_byte_array_new();
    for (guint i = 0; i < G_N_ELEMENTS(panel->planes); i++)
        panel->planes[i] = g_malloc0(model->plane_bytes);
    return panel;
}

void ink_virtual_panel_free(InkVirtualPanel *panel)
{
    if (!panel)
        return;
    ink_virtual_panel_watch(panel, NULL, NULL, NULL);
    g_byte_array_unref(panel->memory);
    g_byte_array_unref(panel->answer);
    g_byte_array_unref(panel->buffer);
    g_ptr_array_unref(panel->complaints);
    g_free(panel->refresh.rows);
    ink_virtual_ink_free(panel->ink);
    for (guint i = 0; i < G_N_ELEMENTS(panel->planes); i++)
        g_free(panel->planes[i]);
    g_free(panel);
}

const char *ink_virtual_panel_chip(const InkVirtualPanel *panel)
{
    return panel->model->chip_id;
}

InkVirtualConditions *ink_virtual_panel_conditions(InkVirtualPanel *panel)
{
    return &panel->conditions;
}

GByteArray *ink_virtual_panel_memory(InkVirtualPanel *panel)
{
    return panel->memory;
}

void ink_virtual_panel_preload(InkVirtualPanel *panel)
{
    panel->model->preload(panel->model, panel->memory->data);
}

void ink_virtual_panel_watch(InkVirtualPanel *panel, void (*changed)(InkVirtualPanel *, gpointer),
                             gpointer data, GDestroyNotify free_data)
{
    if (panel->free_changed_data)
        panel->free_changed_data(panel->changed_data);
    panel->changed = changed;
    panel->changed_data = data;
    panel->free_changed_data = free_data;
}

void ink_virtual_complain(InkVirtualPanel *panel, const char *format, ...)
{
    va_list args;

    if (panel->complaints->len == MAX_COMPLAINTS)
        return;
    va_start(args, format);
    g_ptr_array_add(panel->complaints, g_strdup_vprintf(format, args));
    va_end(args);
}

GPtrArray *ink_virtual_panel_take_complaints(InkVirtualPanel *panel)
{
    GPtrArray *taken = panel->complaints;

    panel->complaints = g_ptr_array_new_with_free_func(g_free);
    return taken;
}

static gboolean is_alive(const InkVirtualPanel *panel)
{
    return panel->supplied && !panel->in_reset && !panel->browned_out &&
           !ink_virtual_has_fault(panel, INK_FAULT_NO_PANEL);
}

static gboolean is_busy(const InkVirtualPanel *panel)
{
    return panel->now_us < panel->busy_until_us;
}

void ink_virtual_panel_set_time(InkVirtualPanel *panel, guint64 now_us)
{
    panel->now_us = now_us;
}

guint64 ink_virtual_panel_next_event(const InkVirtualPanel *panel)
{
    return is_busy(panel) ? panel->busy_until_us : G_MAXUINT64;
}

void ink_virtual_be_busy(InkVirtualPanel *panel, double ms)
{
    panel->busy_until_us = panel->now_us + (guint64)llround(ms * 1000);
}

gboolean ink_virtual_panel_busy_is_high(const InkVirtualPanel *panel)
{
    if (ink_virtual_has_fault(panel, INK_FAULT_NO_PANEL))
        return TRUE; /* the adapter's pull-up */
    if (!panel->supplied || panel->browned_out)
        return FALSE;

    gboolean busy = is_busy(panel) || (panel->asleep && panel->model->busy_high);
    return (busy && !ink_virtual_has_fault(panel, INK_FAULT_DEAD_BUSY)) == panel->model->busy_high;
}

void ink_virtual_reset(InkVirtualPanel *panel)
{
    const InkVirtualModel *model = panel->model;

    panel->asleep = panel->rails_on = panel->clock_on = panel->programming = FALSE;
    panel->planes_swapped = FALSE;
    panel->command = NULL;
    memset(panel->lengths, 0, sizeof panel->lengths);
    for (guint i = 0; i < model->n_commands; i++) {
        const InkVirtualCommand *command = &model->commands[i];
        for (guint code = command->first; code <= command->last; code++) {
            memset(panel->registers[code], 0, INK_VIRTUAL_REGISTER_BYTES);
            if (command->reset)
                memcpy(panel->registers[code], command->reset, command->max_length);
        }
    }
    g_byte_array_set_size(panel->answer, 0);
    g_byte_array_set_size(panel->buffer, 0);
    if (model->reset)
        model->reset(panel);
    ink_virtual_be_busy(panel, WAKE_MS);
}

static void end_command(InkVirtualPanel *panel)
{
    const InkVirtualCommand *command = panel->command;

    if (!command)
        return;
    if (panel->count < command->min_length || panel->count > command->max_length)
        ink_virtual_complain(
            panel, "%02Xh came with %zu data bytes, and takes %s%u", panel->code, panel->count,
            command->min_length < command->max_length ? "up to " : "", command->max_length);
    panel->model->end(panel);
    panel->command = NULL;
}

void ink_virtual_panel_set_supply(InkVirtualPanel *panel, gboolean on)
{
    gboolean is_fixed = ink_virtual_has_fault(panel, INK_FAULT_FIXED_SUPPLY);

    end_command(panel);
    on |= is_fixed;
    if (on == panel->supplied)
        return;
    if (!on && panel->rails_on)
        ink_virtual_complain(panel, "the supply was cut while the rails were on");
    panel->supplied = on;
    panel->rails_on = FALSE;
    if (on)
        ink_virtual_reset(panel);
    /* Such a panel has been on all along, and is as its last user left it. */
    panel->asleep = is_fixed;
}

void ink_virtual_panel_set_reset(InkVirtualPanel *panel, gboolean active)
{
    if (ink_virtual_has_fault(panel, INK_FAULT_DEAD_RESET))
        return;
    if (active && !panel->in_reset)
        panel->reset_began_us = panel->now_us;
    if (!active && panel->in_reset)
        panel->browned_out = ink_virtual_has_fault(panel, INK_FAULT_RESET_CUTS_SUPPLY) &&
                             panel->now_us - panel->reset_began_us > SUPPLY_HOLDS_US;
    /* A reset is how a picture is abandoned, so a stream that it cuts short is no fault. */
    if (active && panel->command && panel->command->max_length != INK_VIRTUAL_STREAM)
        end_command(panel);
    if (panel->in_reset && !active && panel->supplied)
        ink_virtual_reset(panel);
    panel->in_reset = active;
}

void ink_virtual_panel_set_vpp(InkVirtualPanel *panel, gboolean on)
{
    if (on && panel->model->flash_is_open)
        ink_virtual_complain(panel, "VPP was raised on the pin that is this panel's flash output");
    else if (on && ink_virtual_panel_vpp_supply_mv(panel) >
                       panel->model->vpp_volts * 1000 + INK_VIRTUAL_VPP_TOLERANCE_MV)
        ink_virtual_complain(panel, "VPP rose to %u mV, which is more than the chip takes",
                             ink_virtual_panel_vpp_supply_mv(panel));
    panel->vpp_on = on;
}

guint ink_virtual_panel_vpp_supply_mv(const InkVirtualPanel *panel)
{
    return (guint)lround(panel->conditions.vpp_volts * 1000);
}

guint ink_virtual_panel_vpp_mv(const InkVirtualPanel *panel)
{
    return panel->vpp_on && !ink_virtual_has_fault(panel, INK_FAULT_NO_VPP)
               ? ink_virtual_panel_vpp_supply_mv(panel)
               : 0;
}

static void begin_command(InkVirtualPanel *panel, guint8 code)
{
    const InkVirtualModel *model = panel->model;

    end_command(panel);
    panel->code = code;
    panel->count = 0;
    panel->answered = 0;
    panel->answer_due_us = 0;
    g_byte_array_set_size(panel->answer, 0);
    if (panel->asleep || (is_busy(panel) && code != model->status_command)) {
        ink_virtual_complain(panel, "%02Xh was written while the chip was %s", code,
                             panel->asleep ? "asleep" : "busy");
        return;
    }
    for (guint i = 0; i < model->n_commands; i++)
        if (code >= model->commands[i].first && code <= model->commands[i].last)
            panel->command = &model->commands[i];
    if (panel->command)
        model->begin(panel);
    else
        ink_virtual_complain(panel, "%02Xh is not a command of this chip", code);
}

void ink_virtual_panel_select(InkVirtualPanel *panel)
{
    panel->just_selected = TRUE;
}

void ink_virtual_panel_write(InkVirtualPanel *panel, gboolean is_data, guint8 byte)
{
    panel->just_selected = FALSE;
    panel->line_is_high = byte & 1;
    if (!is_alive(panel))
        return;
    if (!is_data) {
        begin_command(panel, byte);
        ink_virtual_ink_follow(panel);
        return;
    }
    if (!panel->command)
        return;

    if (ink_virtual_has_fault(panel, INK_FAULT_GARBLED_WRITE)) {
        panel->conditions.faults &= ~(guint)INK_FAULT_GARBLED_WRITE;
        byte ^= 0x04;
    }

    gsize index = panel->count++;
    if (index >= panel->command->max_length)
        return;
    if (panel->command->max_length != INK_VIRTUAL_STREAM) {
        panel->registers[panel->code][index] = byte;
        panel->lengths[panel->code] = panel->count;
    }
    panel->model->data(panel, byte);
    if (index == 0)
        ink_virtual_ink_follow(panel);
}

void ink_virtual_answer(InkVirtualPanel *panel, const guint8 *data, gsize length)
{
    g_byte_array_append(panel->answer, data, (guint)length);
}

static guint8 through_data_line(const InkVirtualPanel *panel, guint8 byte)
{
    if (ink_virtual_has_fault(panel, INK_FAULT_DEAD_DATA_LINE))
        return 0x00;
    return !is_alive(panel) || ink_virtual_has_fault(panel, INK_FAULT_OPEN_DATA_LINE) ? 0xFF : byte;
}

static guint8 through_carrier(InkVirtualPanel *panel, guint8 byte)
{
    gboolean was_high = panel->line_is_high;

    panel->line_is_high = FALSE;
    panel->noise = panel->noise * 1664525U + 1013904223U;
    if (ink_virtual_has_fault(panel, INK_FAULT_NOISY_DATA_LINE))
        return (guint8)(panel->noise >> 24);
    if (ink_virtual_has_fault(panel, INK_FAULT_FADING_DATA_LINE))
        return was_high ? 0xF8 : 0x00;
    return through_data_line(panel, byte);
}

guint8 ink_virtual_panel_read(InkVirtualPanel *panel)
{
    gboolean has_answer = is_alive(panel) && panel->answered < panel->answer->len;
    guint8 byte = has_answer ? panel->answer->data[panel->answered++] : 0xFF;

    if (is_alive(panel) && is_busy(panel) && panel->code != panel->model->status_command)
        ink_virtual_complain(panel, "%02Xh was read while the chip was busy", panel->code);
    if (has_answer && panel->now_us < panel->answer_due_us) {
        ink_virtual_complain(panel, "%02Xh was read before its answer was ready", panel->code);
        byte = 0xFF;
    }
    if (has_answer && panel->model->reads_bytewise && !panel->just_selected) {
        ink_virtual_complain(panel, "a byte of %02Xh was read without raising CS first",
                             panel->code);
        byte = byte >> 1 | 0x80;
    }
    panel->just_selected = FALSE;
    return through_carrier(panel, byte);
}

static gboolean reaches_flash(const InkVirtualPanel *panel)
{
    return is_alive(panel) && panel->model->flash_is_open && panel->model->flash_is_open(panel);
}

void ink_virtual_panel_select_flash(InkVirtualPanel *panel, gboolean active)
{
    if (!active && reaches_flash(panel))
        ink_virtual_flash_deselect(panel);
}

guint8 ink_virtual_panel_peek_flash(const InkVirtualPanel *panel)
{
    return through_data_line(panel, reaches_flash(panel) ? ink_virtual_flash_peek(panel) : 0xFF);
}

void ink_virtual_panel_write_flash(InkVirtualPanel *panel, guint8 byte)
{
    if (reaches_flash(panel))
        g_byte_array_append(panel->buffer, &byte, 1);
    else if (is_alive(panel) && panel->model->flash_is_open)
        ink_virtual_complain(panel, "the flash was addressed, but the way to it is not open");
}

const guint8 *ink_virtual_panel_register(const InkVirtualPanel *panel, guint8 command,
                                         gsize *length)
{
    *length = panel->lengths[command];
    return panel->registers[command];
}

gboolean ink_virtual_has_rails(InkVirtualPanel *panel, const char *purpose)
{
    if (!panel->rails_on)
        ink_virtual_complain(panel, "%s was asked for with the power off", purpose);
    return panel->rails_on;
}

guint8 *ink_virtual_refresh(InkVirtualPanel *panel, gboolean from_registers, guint64 frames,
                            guint width, guint height)
{
    InkVirtualRefresh *refresh = &panel->refresh;
    guint8 *rows = g_realloc(refresh->rows, (gsize)width * height);

    *refresh = (InkVirtualRefresh){.count = refresh->count + 1,
                                   .from_registers = from_registers,
                                   .frames = frames,
                                   .vcom_code = panel->registers[panel->model->vcom_command][0],
                                   .began_us = panel->now_us,
                                   .width = width,
                                   .height = height,
                                   .rows = rows};
    if (ink_virtual_has_fault(panel, INK_FAULT_STUCK_BUSY))
        panel->busy_until_us = G_MAXUINT64;
    return rows;
}

const InkVirtualRefresh *ink_virtual_panel_refresh(const InkVirtualPanel *panel)
{
    return &panel->refresh;
}
