#include "app/virtual/port.h"

#include <string.h>

#include "app/virtual/adapter.h"
#include "app/virtual/ink.h"
#include "app/virtual/panel-file.h"
#include "app/virtual/shown.h"
#include "core/base/error.h"
#include "core/link/serial.h"

#define FILE_PREFIX INK_PORT_VIRTUAL ":"

struct InkPort {
    InkSession *session;
    InkVirtualPanel *panel;
    char *identity; /* NULL for a panel that is gone with the connection */
};

gboolean ink_port_is_transient(const char *name)
{
    return g_strcmp0(name, INK_PORT_VIRTUAL) == 0 || g_strcmp0(name, INK_PORT_VIRTUAL_FACTORY) == 0;
}

static InkVirtualPanel *make_panel(const char *name, const InkChip *chip, GError **error)
{
    if (g_str_equal(name, FILE_PREFIX)) {
        ink_fail(error, INK_ERROR_INPUT, "a file name must follow \"%s\"", FILE_PREFIX);
        return NULL;
    }
    if (!ink_port_is_transient(name))
        return ink_virtual_panel_open(name + strlen(FILE_PREFIX), chip->id, error);

    InkVirtualPanel *panel = ink_virtual_panel_new(chip->id);
    /* A calibration would not outlast the connection, so this adapter comes with one. */
    ink_virtual_panel_conditions(panel)->fixture.vpp_gain = INK_UNIT_GAIN;
    if (g_str_equal(name, INK_PORT_VIRTUAL_FACTORY))
        ink_virtual_panel_preload(panel);
    return panel;
}

InkPort *ink_port_open(const char *name, const InkProfile *profile, const InkPortOptions *options,
                       GError **error)
{
    g_autoptr(InkPort) port = g_new0(InkPort, 1);
    const char *file =
        strncmp(name, FILE_PREFIX, strlen(FILE_PREFIX)) == 0 ? name + strlen(FILE_PREFIX) : NULL;
    gboolean is_new = file && !g_file_test(file, G_FILE_TEST_EXISTS);
    InkStream *stream = NULL;

    if (!ink_link_admits_baud(options->baud, error))
        return NULL;
    if (ink_port_is_transient(name) || file) {
        port->panel = make_panel(name, profile->chip, error);
        if (port->panel) {
            ink_virtual_panel_conditions(port->panel)->has_red = profile->has_red;
            stream = ink_virtual_adapter_new(port->panel, options->real_time);
        }
    } else {
        stream = ink_serial_open(name, error);
    }

    InkLink *link = stream ? ink_link_open_at(stream, name, (guint)options->baud, error) : NULL;
    if (!link)
        return NULL;
    port->session = ink_session_new(link, profile, &options->session);
    if (!ink_port_is_transient(name))
        port->identity = file ? g_canonicalize_filename(file, NULL) : g_strdup(name);
    if (port->identity && !is_new)
        ink_shown_recall(port->session, port->identity);
    return g_steal_pointer(&port);
}

void ink_port_close(InkPort *port)
{
    if (!port)
        return;
    if (port->identity)
        ink_shown_remember(port->session, port->identity);
    g_free(port->identity);
    ink_session_close(port->session);
    ink_virtual_panel_free(port->panel);
    g_free(port);
}

InkSession *ink_port_session(const InkPort *port)
{
    return port->session;
}

InkVirtualPanel *ink_port_virtual_panel(const InkPort *port)
{
    return port->panel;
}

static void look(gpointer panel, double lab[3])
{
    ink_virtual_ink_read(panel, lab);
}

static void set_celsius(gpointer panel, double celsius)
{
    ink_virtual_panel_conditions(panel)->celsius = CLAMP(celsius, -64, 127);
}

static void feel_chamber(gpointer panel)
{
    ink_virtual_panel_reread_celsius(panel);
}

InkVirtualBench ink_port_virtual_bench(const InkPort *port)
{
    return port->panel ? (InkVirtualBench){look, set_celsius, feel_chamber, port->panel}
                       : (InkVirtualBench){0};
}

gboolean ink_port_check(InkPort *port, GError **error)
{
    if (!port->panel)
        return TRUE;

    g_autoptr(GPtrArray) complaints = ink_virtual_panel_take_complaints(port->panel);
    if (complaints->len == 0)
        return TRUE;
    g_ptr_array_add(complaints, NULL);

    g_autofree char *all = g_strjoinv("; ", (char **)complaints->pdata);
    return ink_fail(error, INK_ERROR_PANEL, "the virtual panel complains: %s", all);
}

static gpointer open_port(const char *name, const InkProfile *profile, gconstpointer options,
                          GError **error)
{
    return ink_port_open(name, profile, options, error);
}

static InkSession *session_of(gpointer port)
{
    return ink_port_session(port);
}

static void close_port(gpointer port)
{
    ink_port_close(port);
}

const InkPortOperations ink_port_operations = {open_port, session_of, close_port,
                                               ink_port_is_transient};
