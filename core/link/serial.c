#include "core/link/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <linux/serial.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define USB_PREFIX "usb:"
#define BY_PATH "/dev/serial/by-path"
#define WRITE_TIMEOUT_MS 2000

typedef struct {
    InkStream stream;
    struct sp_port *port;
    int fd; /* libserialport's, once open */
    char *path;
    gboolean is_exclusive;
} Serial;

static void port_info_free(gpointer data)
{
    InkPortInfo *info = data;

    g_free(info->path);
    g_free(info->description);
    g_free(info->usb_serial);
    g_free(info->by_path);
    g_free(info);
}

static int by_path(gconstpointer a, gconstpointer b)
{
    return strcmp((*(InkPortInfo *const *)a)->path, (*(InkPortInfo *const *)b)->path);
}

static char *clean(const char *text)
{
    return text && *text ? ink_text_one_line(text) : NULL;
}

/* Newer systems give a port two such links. The first by name is taken, so that it stays the same.
 */
static char *find_by_path(const char *port)
{
    g_autoptr(GDir) links = g_dir_open(BY_PATH, 0, NULL);
    g_autofree char *device = realpath(port, NULL);
    char *found = NULL;

    for (const char *name; device && links && (name = g_dir_read_name(links));) {
        g_autofree char *link = g_build_filename(BY_PATH, name, NULL);
        g_autofree char *target = realpath(link, NULL);
        if (g_strcmp0(target, device) == 0 && (!found || strcmp(link, found) < 0)) {
            g_free(found);
            found = g_steal_pointer(&link);
        }
    }
    return found;
}

char *ink_serial_why_missing(void)
{
    const InkBridge *bridge = ink_bridge_without_port();

    return bridge ? g_strdup_printf("a %s USB bridge is plugged in and has no port, most likely "
                                    "because brltty has taken it for a braille display; if you use "
                                    "none, remove the package brltty and plug the adapter in again",
                                    bridge->name)
                  : NULL;
}

/* Fails with `problem`, and with brltty as its cause if that is likely, or else with `remedy`. */
static gboolean fail_missing(char *problem, const char *remedy, GError **error)
{
    g_autofree char *cause = ink_serial_why_missing();

    ink_fail(error, INK_ERROR_ADAPTER, "%s; %s", problem, cause ? cause : remedy);
    g_free(problem);
    return FALSE;
}

GPtrArray *ink_serial_list(GError **error)
{
    struct sp_port **ports = NULL;

    g_autoptr(GDir) terminals = g_dir_open("/sys/class/tty", 0, NULL);

    /* As in a container. libserialport 0.1.2 takes that for an error. */
    if (!terminals)
        return g_ptr_array_new_with_free_func(port_info_free);
    if (sp_list_ports(&ports) != SP_OK) {
        ink_fail(error, INK_ERROR_ADAPTER, "cannot list the serial ports: %s",
                 g_strerror(sp_last_error_code()));
        return NULL;
    }

    GPtrArray *list = g_ptr_array_new_with_free_func(port_info_free);
    for (struct sp_port **port = ports; *port; port++) {
        InkPortInfo *info = g_new0(InkPortInfo, 1);
        int vendor = 0;
        int product = 0;
        info->path = g_strdup(sp_get_port_name(*port));
        info->by_path = find_by_path(info->path);
        info->description = clean(sp_get_port_description(*port));
        if (sp_get_port_usb_vid_pid(*port, &vendor, &product) == SP_OK) {
            info->usb_vendor = (guint)vendor;
            info->usb_product = (guint)product;
            info->usb_serial = clean(sp_get_port_usb_serial(*port));
        }
        g_ptr_array_add(list, info);
    }
    sp_free_port_list(ports);
    g_ptr_array_sort(list, by_path);
    return list;
}

static char *find_usb_port(const char *serial_number, GError **error)
{
    g_autoptr(GPtrArray) ports = ink_serial_list(error);
    g_autoptr(GString) paths = g_string_new(NULL);
    const InkPortInfo *match = NULL;
    guint matches = 0;

    for (guint i = 0; ports && i < ports->len; i++) {
        const InkPortInfo *info = ports->pdata[i];
        if (g_strcmp0(info->usb_serial, serial_number) == 0) {
            ink_text_append_item(paths, info->by_path ? info->by_path : info->path);
            match = info;
            matches++;
        }
    }
    if (matches == 1)
        return g_strdup(match->path);
    if (matches > 1)
        ink_fail(error, INK_ERROR_ADAPTER,
                 "several ports have the USB serial number %s (%s); give the path instead",
                 serial_number, paths->str);
    else if (ports)
        fail_missing(
            g_strdup_printf("no such port: no USB device has the serial number %s", serial_number),
            "`inkbench ports` lists them", error);
    return NULL;
}

static gboolean fail_unplugged(const Serial *serial, const char *cause, GError **error)
{
    return fail_missing(
        g_strdup_printf("%s was unplugged or lost midway (%s)", serial->path, cause),
        "plug it in and connect again", error);
}

static gboolean serial_write(InkStream *stream, const guint8 *data, gsize length, GError **error)
{
    Serial *serial = (Serial *)stream;
    int written = sp_blocking_write(serial->port, data, length, WRITE_TIMEOUT_MS);

    if (written < 0)
        return fail_unplugged(serial, g_strerror(sp_last_error_code()), error);
    return (gsize)written == length || fail_unplugged(serial, "it takes no more data", error);
}

static gssize serial_read(InkStream *stream, guint8 *data, gsize room, guint timeout_ms,
                          GError **error)
{
    Serial *serial = (Serial *)stream;
    int count = sp_blocking_read_next(serial->port, data, room, MAX(timeout_ms, 1));
    struct pollfd state = {.fd = serial->fd};

    /* libserialport takes the end of file of an unplugged device for a silence. */
    if (count == 0 && poll(&state, 1, 0) > 0)
        return fail_unplugged(serial, "it hung up", error) - 1;
    if (count < 0)
        return fail_unplugged(serial, g_strerror(sp_last_error_code()), error) - 1;
    return count;
}

static void serial_close(InkStream *stream)
{
    Serial *serial = (Serial *)stream;

    if (serial->port) {
        if (serial->is_exclusive)
            ioctl(serial->fd, TIOCNXCL);
        if (serial->fd >= 0)
            sp_close(serial->port);
        sp_free_port(serial->port);
    }
    g_free(serial->path);
    g_free(serial);
}

static gboolean fail_to_open(const char *path, int code, GError **error)
{
    if (code == ENOENT || code == ENODEV || code == ENXIO)
        return fail_missing(g_strdup_printf("no such port: %s", path),
                            "plug the adapter in, and see `inkbench ports`", error);
    if (code == EACCES || code == EPERM)
        return ink_fail(error, INK_ERROR_ADAPTER,
                        "no permission to open %s; join its group (usually `sudo usermod -aG "
                        "dialout $USER`) and log in again",
                        path);
    if (code == EBUSY || code == EWOULDBLOCK)
        return ink_fail(error, INK_ERROR_ADAPTER,
                        "%s is in use by another program; close that, or disconnect it there",
                        path);
    return ink_fail(error, INK_ERROR_ADAPTER,
                    "%s is not a serial port that can be used (%s); see `inkbench ports`", path,
                    g_strerror(code));
}

/* libserialport opens before anyone could lock, and changes the line's settings as it does. A look
 * at the lock beforehand keeps it from disturbing a port that is in use. */
static gboolean is_free(const char *path, GError **error)
{
    int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    int code = fd < 0 || !isatty(fd) || flock(fd, LOCK_EX | LOCK_NB) != 0 ? errno : 0;

    if (fd >= 0)
        close(fd);
    return code == 0 || fail_to_open(path, code, error);
}

static gboolean open_and_lock(Serial *serial, GError **error)
{
    /* libserialport knows a port only by its own name, not by a link in /dev/serial. */
    g_autofree char *device = realpath(serial->path, NULL);

    if (!device)
        return fail_to_open(serial->path, errno, error);
    if (!is_free(device, error))
        return FALSE;
    if (sp_get_port_by_name(device, &serial->port) != SP_OK)
        return fail_to_open(serial->path, ENOTTY, error);
    if (sp_open(serial->port, SP_MODE_READ_WRITE) != SP_OK)
        return fail_to_open(serial->path, sp_last_error_code(), error);
    sp_get_port_handle(serial->port, &serial->fd);
    if (flock(serial->fd, LOCK_EX | LOCK_NB) != 0)
        return fail_to_open(serial->path, errno, error);
    /* Other programs heed no lock, and opening the port resets many a board. */
    serial->is_exclusive = ioctl(serial->fd, TIOCEXCL) == 0;
    return TRUE;
}

/* An FT232R otherwise holds each short reply for 16 ms. Other drivers may refuse, and need not. */
static void ask_for_low_latency(const Serial *serial)
{
    struct serial_struct settings;

    if (ioctl(serial->fd, TIOCGSERIAL, &settings) != 0)
        return;
    settings.flags |= (int)ASYNC_LOW_LATENCY;
    ioctl(serial->fd, TIOCSSERIAL, &settings);
}

static gboolean serial_set_baud(InkStream *stream, guint baud)
{
    struct sp_port *port = ((Serial *)stream)->port;

    return sp_set_baudrate(port, (int)baud) == SP_OK && sp_flush(port, SP_BUF_BOTH) == SP_OK;
}

static gboolean configure(Serial *serial, GError **error)
{
    struct sp_port *port = serial->port;
    int vendor = 0;
    int product = 0;

    if (sp_get_port_usb_vid_pid(port, &vendor, &product) == SP_OK)
        serial->stream.bridge = ink_bridge_find((guint)vendor, (guint)product);
    ask_for_low_latency(serial);
    if (sp_set_bits(port, 8) == SP_OK && sp_set_parity(port, SP_PARITY_NONE) == SP_OK &&
        sp_set_stopbits(port, 1) == SP_OK && sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) == SP_OK)
        return TRUE;
    return ink_fail(error, INK_ERROR_ADAPTER,
                    "%s cannot be set to 8N1; choose the adapter's USB port", serial->path);
}

char *ink_serial_path(const char *port, GError **error)
{
    return g_str_has_prefix(port, USB_PREFIX) ? find_usb_port(port + strlen(USB_PREFIX), error)
                                              : g_strdup(port);
}

InkStream *ink_serial_open(const char *port, GError **error)
{
    char *path = ink_serial_path(port, error);
    if (!path)
        return NULL;

    Serial *serial = g_new(Serial, 1);
    *serial = (Serial){
        {serial_write, serial_read, serial_close, serial_set_baud, NULL}, NULL, -1, path, FALSE};
    if (open_and_lock(serial, error) && configure(serial, error))
        return &serial->stream;
    serial_close(&serial->stream);
    return NULL;
}
