/* Reads and programs the flash of a UC8159's panel, by way of R65h. */
#include <string.h>

#include "otp/burn/planner.h"
#include "otp/chips/uc8159.h"

enum { HEADER_BYTES = 4, PAGE_BYTES = 256, SECTOR_BYTES = 4096, STATUS_BUSY = 0x01 };
enum { POLL_MS = 2, WRITE_LIMIT_MS = 3000 };

#define WITH_ADDRESS(instruction, address)                                                         \
    (instruction), (guint8)((address) >> 16), (guint8)((address) >> 8), (guint8)(address)

static void wait_until_ready(InkBus *bus)
{
    for (guint ms = 0; ink_bus_ok(bus); ms += POLL_MS) {
        guint8 status = 0;
        ink_bus_flash(bus, INK_BYTES(INK_FLASH_STATUS), &status, 1);
        if (!(status & STATUS_BUSY))
            return;
        if (ms >= WRITE_LIMIT_MS)
            ink_bus_fail(bus, INK_ERROR_PANEL,
                         "the flash stays busy, or nothing answers (status %02Xh); check MFCSB and "
                         "FMSDO, and the panel's supply",
                         status);
        ink_bus_pause(bus, POLL_MS);
    }
}

static void open_flash(InkBus *bus)
{
    ink_uc8159_open_flash(bus);
    wait_until_ready(bus);
}

/* The flash answers on a wire of its own. Its ID, read last, tells a blank flash from a dead wire.
 */
static void read_flash(InkBus *bus, guint8 *bytes)
{
    guint8 id[3];

    open_flash(bus);
    ink_uc8159_read_flash(bus, 0, bytes, UC8159_FLASH_BYTES);
    ink_bus_flash(bus, INK_BYTES(INK_FLASH_READ_ID), id, sizeof id);
    if (ink_driver_is_silence(id, sizeof id) && ink_driver_is_silence(bytes, UC8159_FLASH_BYTES))
        ink_bus_fail(
            bus, INK_ERROR_PANEL,
            "no flash answers: every byte reads %02Xh, and so does its ID; check MFCSB and FMSDO",
            bytes[0]);
    ink_uc8159_close_flash(bus);
}

static gboolean was_cut_short(const InkImage *flash)
{
    return ink_image_is_blank(flash, UC8159_FLASH_VERSION, UC8159_VERSION_BYTES) &&
           !ink_image_is_blank(flash, 0, UC8159_FLASH_VERSION);
}

static void plan_burn(InkPlan *plan, const InkImage *target)
{
    ink_planner_weigh(plan, INK_BLOCK_WAVEFORMS,
                      INK_PORTION(target, 0, {0, UC8159_FLASH_TABLES_END, 0xFF},
                                  {UC8159_FLASH_RATES, UC8159_FLASH_BANDS, 0xFF}));
    ink_planner_weigh(plan, INK_BLOCK_VCOM, INK_PORTION(target, 0, {UC8159_FLASH_VCOM, 1, 0xFF}));
    ink_planner_weigh_id(plan, target, UC8159_FLASH_USER_ID, 0);
    plan->is_damaged = !plan->recipe.complete && was_cut_short(plan->before);
    if (plan->is_damaged && !plan->refusal)
        plan->refusal = g_strdup(
            "the flash has tables but no version, as after a write that was cut short, so bytes "
            "that are not ours may be lost; put its backup back with `inkbench otp restore`, or go "
            "on with `otp burn --complete`");
    if (ink_uc8159_rates_address(plan->before) == UC8159_FLASH_OTHER_RATES)
        ink_note(plan->notes,
                 "warning: this flash keeps frame rates and VCOM at %d and %d, which stay as they "
                 "are; ours go to %d and %d",
                 UC8159_FLASH_OTHER_RATES, UC8159_FLASH_OTHER_VCOMS, UC8159_FLASH_RATES,
                 UC8159_FLASH_VCOM);
    ink_planner_step(plan, "the sectors that differ, with their other bytes as they were",
                     plan->after, FALSE);
}

static void write_flash(InkBus *bus, const guint8 *request, gsize length)
{
    ink_bus_flash(bus, INK_BYTES(INK_FLASH_WRITE_ENABLE), NULL, 0);
    ink_bus_flash(bus, request, length, NULL, 0);
    wait_until_ready(bus);
}

static void program(InkBus *bus, guint address, const guint8 *data, gsize length)
{
    guint8 request[HEADER_BYTES + PAGE_BYTES] = {WITH_ADDRESS(INK_FLASH_PROGRAM, address)};

    memcpy(request + HEADER_BYTES, data, length);
    write_flash(bus, request, HEADER_BYTES + length);
}

/* The version shares its sector with bytes that are not ours. It goes last, so that a flash that
 * has one has those too. */
static void program_sector(InkBus *bus, guint sector, const guint8 *from, const guint8 *to)
{
    gboolean has_version = sector == UC8159_FLASH_VERSION / SECTOR_BYTES * SECTOR_BYTES;
    gboolean must_erase = FALSE;
    guint8 held[SECTOR_BYTES];
    guint8 wanted[SECTOR_BYTES];

    memcpy(held, from + sector, sizeof held);
    memcpy(wanted, to + sector, sizeof wanted);
    for (guint i = 0; i < SECTOR_BYTES; i++)
        must_erase |= (wanted[i] & ~held[i]) != 0;
    if (must_erase) {
        write_flash(bus, INK_BYTES(WITH_ADDRESS(INK_FLASH_ERASE_SECTOR, sector)));
        memset(held, 0xFF, sizeof held);
    }
    if (has_version)
        memcpy(wanted + UC8159_FLASH_VERSION - sector, held + UC8159_FLASH_VERSION - sector,
               UC8159_VERSION_BYTES);
    for (guint page = 0; page < SECTOR_BYTES; page += PAGE_BYTES)
        if (memcmp(held + page, wanted + page, PAGE_BYTES) != 0)
            program(bus, sector + page, wanted + page, PAGE_BYTES);
    if (memcmp(wanted, to + sector, sizeof wanted) != 0)
        program(bus, UC8159_FLASH_VERSION, to + UC8159_FLASH_VERSION, UC8159_VERSION_BYTES);
}

static void burn(InkBus *bus, const guint8 *from, const guint8 *to)
{
    open_flash(bus);
    for (guint sector = 0; sector < UC8159_FLASH_BYTES; sector += SECTOR_BYTES) {
        ink_bus_progress(bus, "Programming the flash", (double)sector / UC8159_FLASH_BYTES, NAN);
        if (memcmp(from + sector, to + sector, SECTOR_BYTES) != 0)
            program_sector(bus, sector, from, to);
    }
    ink_uc8159_close_flash(bus);
}

const InkProcedure ink_uc8159_procedure = {
    .rights = {.writes_flash = TRUE},
    .basis = "is inferred: it takes the flash for an ordinary SPI NOR flash",
    .read = read_flash,
    .plan = plan_burn,
    .burn = burn,
};
