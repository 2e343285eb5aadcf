/* Preloaded so that the real libserialport accepts a pseudo-terminal, which has neither an entry
 * in /sys/class/tty nor modem lines.
 *
 * With SHIM_SYS set, that folder stands in for /sys/class/tty, and a link in it named dev/NAME
 * stands in for /dev/NAME. Tests build USB devices there. With SHIM_LOG set, what is asked of a
 * port beyond libserialport's needs is written to that file. */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define SYS "/sys/class/tty"
#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static int starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *redirect(const char *path)
{
    static _Thread_local char moved[PATH_MAX];
    const char *root = getenv("SHIM_SYS");

    if (root && starts_with(path, SYS))
        snprintf(moved, sizeof moved, "%s%s", root, path + strlen(SYS));
    else if (root && (starts_with(path, "/dev/ttyUSB") || starts_with(path, "/dev/serial") ||
                      starts_with(path, "/sys/bus/usb")))
        snprintf(moved, sizeof moved, "%s/..%s", root, path);
    else
        return path;
    return moved;
}

static int stat_link(const char *path, struct stat *state)
{
    if (!starts_with(path, SYS "/pts/"))
        return fstatat(AT_FDCWD, redirect(path), state, AT_SYMLINK_NOFOLLOW);
    memset(state, 0, sizeof *state);
    state->st_mode = S_IFLNK;
    return 0;
}

/* Each has an assembler name, since the C library's headers rename or wrap most of them. */
#define STAND_IN(type, name, symbol, ...)                                                          \
    type name(__VA_ARGS__) __asm__(symbol);                                                        \
    type name(__VA_ARGS__)

STAND_IN(int, shim_lstat, "lstat", const char *path, struct stat *state)
{
    return stat_link(path, state);
}

STAND_IN(int, shim_lstat64, "lstat64", const char *path, struct stat *state)
{
    return stat_link(path, state);
}

STAND_IN(int, shim_lxstat, "__lxstat", int version, const char *path, struct stat *state)
{
    (void)version;
    return stat_link(path, state);
}

STAND_IN(ssize_t, shim_readlink, "readlink", const char *path, char *target, size_t room)
{
    if (starts_with(path, SYS "/pts/"))
        return snprintf(target, room, "../../devices/pty");
    return readlinkat(AT_FDCWD, redirect(path), target, room);
}

STAND_IN(DIR *, shim_opendir, "opendir", const char *path)
{
    return REAL(opendir)(redirect(path));
}

STAND_IN(FILE *, shim_fopen, "fopen", const char *path, const char *mode)
{
    return REAL(fopen)(redirect(path), mode);
}

STAND_IN(FILE *, shim_fopen64, "fopen64", const char *path, const char *mode)
{
    return REAL(fopen64)(redirect(path), mode);
}

/* libserialport 0.1.2 reads a port's facts so, where 0.1.1 used fopen. */
STAND_IN(int, shim_open_2, "__open_2", const char *path, int flags)
{
    return openat(AT_FDCWD, starts_with(path, SYS) ? redirect(path) : path, flags);
}

STAND_IN(int, shim_open, "open", const char *path, int flags, ...)
{
    va_list args;

    va_start(args, flags);
    mode_t mode = flags & O_CREAT ? va_arg(args, mode_t) : 0;
    va_end(args);
    return openat(AT_FDCWD, starts_with(path, SYS) ? redirect(path) : path, flags, mode);
}

STAND_IN(char *, shim_realpath, "realpath", const char *path, char *resolved)
{
    char found[PATH_MAX];

    if (!REAL(realpath)(redirect(path), found))
        return NULL;
    return resolved ? memcpy(resolved, found, strlen(found) + 1) : strdup(found);
}

/* libserialport 0.1.2 resolves each port's name. A real device is no link, though ours is. */
STAND_IN(char *, shim_realpath_chk, "__realpath_chk", const char *path, char *resolved, size_t room)
{
    char *found = shim_realpath(path, resolved);

    if (found && starts_with(path, "/dev/ttyUSB"))
        snprintf(resolved, room, "%s", path);
    return found;
}

static void record(const char *what)
{
    FILE *log = getenv("SHIM_LOG") ? REAL(fopen)(getenv("SHIM_LOG"), "a") : NULL;

    if (log) {
        fputs(what, log);
        fclose(log);
    }
}

STAND_IN(int, shim_ioctl, "ioctl", int fd, unsigned long request, ...)
{
    va_list args;

    va_start(args, request);
    void *argument = va_arg(args, void *);
    va_end(args);

    if (request == TIOCGSERIAL) {
        memset(argument, 0, sizeof(struct serial_struct));
        return 0;
    }
    if (request == TIOCSSERIAL &&
        (((struct serial_struct *)argument)->flags & (int)ASYNC_LOW_LATENCY))
        record("low latency\n");

    int result = REAL(ioctl)(fd, request, argument);
    if (result == 0 || errno != ENOTTY ||
        (request != TIOCMGET && request != TIOCMBIS && request != TIOCMBIC))
        return result;
    if (request == TIOCMGET)
        *(int *)argument = 0;
    return 0;
}
