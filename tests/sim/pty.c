/* sim-pty ELF MHZ CHIP WIRES BOOT_MS [PANEL_FILE]: the emulated adapter behind a pseudo-terminal.
 *
 * Prints the terminal's path. A byte on standard input presses the button, and the end of input
 * stops the board and prints a report in JSON. */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "app/virtual/panel-file.h"
#include "lutformats/io/json/writer.h"
#include "tests/sim/baud.h"
#include "tests/sim/board.h"

#define STEP_US 100
#define IDLE_STEP_WALL_MS 10
#define PRESS_US 50000

typedef struct {
    SimBoard *board;
    int terminal;
    guint8 last_in;
    int unanswered;
} Bridge;

static void carry_in(Bridge *bridge)
{
    guint8 data[1024];
    ssize_t count = read(bridge->terminal, data, sizeof data);

    for (ssize_t i = 0; i < count; i++) {
        bridge->unanswered += data[i] == 0 && bridge->last_in != 0;
        bridge->last_in = data[i];
    }
    if (count <= 0)
        return;
    sim_board_set_baud(bridge->board, sim_terminal_baud(bridge->terminal));
    sim_board_put(bridge->board, data, (gsize)count);
}

static void carry_out(Bridge *bridge)
{
    GByteArray *output = sim_board_output(bridge->board);
    ssize_t count = output->len > 0 ? write(bridge->terminal, output->data, output->len) : 0;

    for (ssize_t i = 0; i < count; i++)
        bridge->unanswered -= output->data[i] == 0 && bridge->unanswered > 0;
    g_byte_array_remove_range(output, 0, (guint)MAX(count, 0));
}

static void serve(Bridge *bridge)
{
    for (;;) {
        struct pollfd inputs[] = {{bridge->terminal, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
        char key = 0;
        /* While the board waits for the host, its clock all but stops: a host that is slow to be
         * scheduled must not look like one that has died. */
        gboolean has_work = bridge->unanswered > 0 || !sim_board_has_hosts_rate(bridge->board);
        poll(inputs, G_N_ELEMENTS(inputs), has_work ? 0 : IDLE_STEP_WALL_MS);
        if (inputs[1].revents && read(STDIN_FILENO, &key, 1) <= 0)
            return;
        for (int down = 1; inputs[1].revents && down >= 0; down--) {
            sim_board_set_button(bridge->board, down);
            sim_board_run(bridge->board, PRESS_US);
        }
        carry_in(bridge);
        sim_board_run(bridge->board, STEP_US);
        carry_out(bridge);
    }
}

static void print_report(const SimBoard *board, InkVirtualPanel *panel)
{
    g_autoptr(json_object) root = json_object_new_object();
    g_autoptr(GPtrArray) complaints = ink_virtual_panel_take_complaints(panel);
    json_object *registers = ink_json_add_object(root, "registers");
    json_object *list = ink_json_add_array(root, "complaints");
    SimReport report = sim_board_report(board);

    for (guint command = 0; command <= G_MAXUINT8; command++) {
        g_autofree char *key = g_strdup_printf("%02X", command);
        gsize length = 0;
        const guint8 *data = ink_virtual_panel_register(panel, (guint8)command, &length);
        if (length > 0)
            json_object_object_add(registers, key, ink_json_new_hex(data, length));
    }
    for (guint i = 0; i < complaints->len; i++)
        json_object_array_add(list, json_object_new_string(complaints->pdata[i]));
    ink_json_add_integer(root, "refreshes", ink_virtual_panel_refresh(panel)->count);
    ink_json_add_integer(root, "frames", (gint64)ink_virtual_panel_refresh(panel)->frames);
    ink_json_add_integer(root, "overruns", report.overruns);
    ink_json_add_integer(root, "bad_pin_states", report.bad_pin_states);
    ink_json_add_integer(root, "baud", report.baud);
    ink_json_add_integer(root, "vpp_raises", report.vpp_raises);
    ink_json_add_boolean(root, "vpp", report.vpp);
    ink_json_add_boolean(root, "supply", report.supply);
    ink_json_add_boolean(root, "pass_lamp", report.pass_lamp);
    ink_json_add_boolean(root, "fail_lamp", report.fail_lamp);

    g_autofree char *text = ink_json_to_text(root);
    fputs(text, stdout);
}

/* Keeps the far end open and raw, so that it neither hangs up between hosts nor echoes. */
static int open_terminal(void)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    struct termios settings;

    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        g_error("cannot open a pseudo-terminal");

    int far_end = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    tcgetattr(far_end, &settings);
    cfmakeraw(&settings);
    tcsetattr(far_end, TCSANOW, &settings);
    return terminal;
}

int main(int argc, char **argv)
{
    g_assert(argc >= 6);

    SimOptions options = {.elf = argv[1],
                          .mhz = (guint)g_ascii_strtoull(argv[2], NULL, 10),
                          .three_wire = g_str_equal(argv[4], "3"),
                          .boot_ms = (guint)g_ascii_strtoull(argv[5], NULL, 10)};
    g_autoptr(InkVirtualPanel) panel =
        argc > 6 ? ink_virtual_panel_open(argv[6], argv[3], NULL) : ink_virtual_panel_new(argv[3]);
    g_autoptr(SimBoard) board = sim_board_new(&options, panel);
    Bridge bridge = {board, open_terminal(), 0, 0};

    sim_board_run(board, 2000);
    printf("port %s\n", ptsname(bridge.terminal));
    fflush(stdout);
    serve(&bridge);
    print_report(board, panel);
    return 0;
}
