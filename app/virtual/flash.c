#include "app/virtual/flash.h"

#include <string.h>

enum { PROGRAM = 0x02, READ = 0x03, WRITE_DISABLE = 0x04, STATUS = 0x05, WRITE_ENABLE = 0x06 };
enum { ERASE_SECTOR = 0x20, READ_ID = 0x9F, WAKE = 0xAB };
enum { HEADER_BYTES = 4, PAGE_BYTES = 256, SECTOR_BYTES = 4096 };

#define PROGRAM_US 1000
#define ERASE_US 45000

/* A flash ignores the address bits that it has no use for. */
static gsize wrapped(const InkVirtualPanel *panel, gsize address)
{
    return address & (panel->memory->len - 1);
}

static gsize address_of(const InkVirtualPanel *panel)
{
    const guint8 *header = panel->buffer->data;

    return wrapped(panel, (gsize)(header[1] << 16 | header[2] << 8 | header[3]));
}

static gboolean is_writing(const InkVirtualPanel *panel)
{
    return panel->now_us < panel->flash_busy_until_us;
}

guint8 ink_virtual_flash_peek(const InkVirtualPanel *panel)
{
    static const guint8 id[] = {0xC2, 0x20, 0x11};
    gsize index = panel->buffer->len;

    if (index == 0)
        return 0xFF;

    guint8 instruction = panel->buffer->data[0];
    if (instruction == STATUS)
        return (guint8)((panel->programming ? 2 : 0) | is_writing(panel));
    if (is_writing(panel))
        return 0xFF;
    if (instruction == READ_ID && index <= sizeof id)
        return id[index - 1];
    if (instruction == READ && index >= HEADER_BYTES)
        return panel->memory->data[wrapped(panel, address_of(panel) + index - HEADER_BYTES)];
    return 0xFF;
}

static void program_page(InkVirtualPanel *panel)
{
    gsize address = address_of(panel);
    guint8 page[PAGE_BYTES];

    memset(page, 0xFF, sizeof page);
    for (gsize i = HEADER_BYTES; i < panel->buffer->len; i++)
        page[(address + i - HEADER_BYTES) % PAGE_BYTES] = panel->buffer->data[i];
    ink_virtual_store(panel, address - address % PAGE_BYTES, page, sizeof page);
    panel->flash_busy_until_us = panel->now_us + PROGRAM_US;
}

static void erase_sector(InkVirtualPanel *panel)
{
    memset(panel->memory->data + address_of(panel) / SECTOR_BYTES * SECTOR_BYTES, 0xFF,
           SECTOR_BYTES);
    ink_virtual_changed(panel);
    panel->flash_busy_until_us = panel->now_us + ERASE_US;
}

static void finish(InkVirtualPanel *panel, guint8 instruction)
{
    if (is_writing(panel) && instruction != STATUS) {
        ink_virtual_complain(panel, "the flash was sent %02Xh while it was writing", instruction);
    } else if (instruction == WRITE_ENABLE || instruction == WRITE_DISABLE) {
        panel->programming = instruction == WRITE_ENABLE;
    } else if (instruction == PROGRAM || instruction == ERASE_SECTOR) {
        if (!panel->programming || panel->buffer->len < HEADER_BYTES)
            ink_virtual_complain(
                panel, "the flash was sent %02Xh without 06h or without an address", instruction);
        else if (instruction == PROGRAM)
            program_page(panel);
        else
            erase_sector(panel);
        panel->programming = FALSE;
    } else if (instruction != READ && instruction != STATUS && instruction != READ_ID &&
               instruction != WAKE) {
        ink_virtual_complain(panel, "%02Xh is not an instruction of the flash", instruction);
    }
}

void ink_virtual_flash_deselect(InkVirtualPanel *panel)
{
    if (panel->buffer->len > 0)
        finish(panel, panel->buffer->data[0]);
    g_byte_array_set_size(panel->buffer, 0);
}
