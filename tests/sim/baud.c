/* By itself, since the kernel's termios, which has rates as numbers, clashes with the C library's.
 */
#include "tests/sim/baud.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

unsigned sim_terminal_baud(int terminal)
{
    struct termios2 settings = {0};

    ioctl(terminal, TCGETS2, &settings);
    return settings.c_ospeed;
}
