#include "app/cli/cli.h"
#include "core/link/serial.h"

static json_object *port_to_json(const InkPortInfo *port, const char *usb_id)
{
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "path", port->path);
    ink_json_add_string(object, "usb_id", usb_id);
    ink_json_add_string(object, "usb_serial", port->usb_serial);
    ink_json_add_string(object, "by_path", port->by_path);
    ink_json_add_string(object, "description", port->description);
    return object;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {CLI_FLAG("json", &json, "Print JSON"), CLI_END};
    g_autoptr(json_object) list = json_object_new_array();
    g_autoptr(GPtrArray) ports =
        cli_parse(command, argc, argv, entries, NULL, error) ? ink_serial_list(error) : NULL;

    if (!ports)
        return CLI_FROM_ERROR;
    for (guint i = 0; i < ports->len; i++) {
        const InkPortInfo *port = ports->pdata[i];
        g_autofree char *usb_id =
            port->usb_vendor ? g_strdup_printf("%04x:%04x", port->usb_vendor, port->usb_product)
                             : NULL;
        g_autofree char *name =
            port->usb_serial ? g_strconcat("usb:", port->usb_serial, NULL) : NULL;
        json_object_array_add(list, port_to_json(port, usb_id));
        if (!json)
            printf("%-14s %-9s %-26s %s\n", port->path, usb_id ? usb_id : "-", name ? name : "-",
                   port->description ? port->description : "");
        if (!json && port->by_path)
            printf("  %s\n", port->by_path);
    }
    g_autofree char *missing = ink_serial_why_missing();
    if (missing)
        cli_say("warning: %s", missing);
    if (json)
        cli_print_json(list);
    else if (ports->len == 0)
        cli_say("There are no serial ports. Plug the adapter in, or use --port virtual.");
    return CLI_DONE;
}

const CliCommand cli_ports = {
    .name = "ports",
    .operands = "",
    .summary = "List the serial ports, with their USB identity",
    .help =
        "No port is opened. A name such as usb:A5069RR4 stays the same whichever socket is used,\n"
        "and one in /dev/serial/by-path whichever board is in that socket.\n\n"
        "Example:\n"
        "  inkbench ports\n",
    .run = run,
};
