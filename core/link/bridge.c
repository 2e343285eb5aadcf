#include "core/link/bridge.h"

#include <stdio.h>

#define USB_DEVICES "/sys/bus/usb/devices"

static const InkBridge bridges[] = {
    {0x10C4, 0xEA60, "CP210x",
     "a CP2102 or CP2103 cannot do 1,000,000 baud, and firmware from Inkbench's first release "
     "knows "
     "no other rate",
     TRUE},
    {0x1A86, 0x7523, "CH340", NULL, TRUE},
    {0x0403, 0x6001, "FT232R", NULL, TRUE},
    {0x2341, 0, "Arduino", NULL, FALSE},
};

const InkBridge *ink_bridge_find(guint usb_vendor, guint usb_product)
{
    for (guint i = 0; i < G_N_ELEMENTS(bridges); i++)
        if (bridges[i].usb_vendor == usb_vendor &&
            (bridges[i].usb_product == usb_product || bridges[i].usb_product == 0))
            return &bridges[i];
    return NULL;
}

static guint read_id(const char *device, const char *name)
{
    g_autofree char *path = g_build_filename(USB_DEVICES, device, name, NULL);
    FILE *file = fopen(path, "re");
    char text[8] = "";

    if (!file)
        return 0;

    gboolean has_text = fgets(text, sizeof text, file) != NULL;
    fclose(file);
    return has_text ? (guint)g_ascii_strtoull(text, NULL, 16) : 0;
}

/* Each of these bridges has one interface, in which its driver makes a folder for the port. */
static gboolean has_port(const char *device)
{
    g_autofree char *path = g_strdup_printf(USB_DEVICES "/%s:1.0", device);
    g_autoptr(GDir) interface = g_dir_open(path, 0, NULL);

    for (const char *name; interface && (name = g_dir_read_name(interface));)
        if (g_str_has_prefix(name, "tty"))
            return TRUE;
    return FALSE;
}

const InkBridge *ink_bridge_without_port(void)
{
    g_autoptr(GDir) devices = g_dir_open(USB_DEVICES, 0, NULL);

    for (const char *name; devices && (name = g_dir_read_name(devices));) {
        const InkBridge *bridge =
            ink_bridge_find(read_id(name, "idVendor"), read_id(name, "idProduct"));
        if (bridge && bridge->brltty_takes_it && !has_port(name))
            return bridge;
    }
    return NULL;
}
