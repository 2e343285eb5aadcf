/* The real firmware in simavr, with a virtual panel on its pins. */
#pragma once

#include "app/virtual/panel.h"
#include "core/link/stream.h"

typedef struct SimBoard SimBoard;

typedef struct {
    const char *elf;
    guint mhz;
    gboolean three_wire; /* how the panel is strapped */
    guint boot_ms;       /* for which the board is deaf, as in its bootloader */

    /* The USB bridge: */
    gboolean is_cp2102; /* asked for 1,000,000 baud, it gives 921,600 */
    guint most_baud;    /* above which it garbles; 0 for no limit */
    guint latency_ms;   /* for which it holds what does not fill a packet; 0 for no USB at all */
    guint buffer_bytes; /* of one reply, beyond which it loses bytes; 0 for no limit */
} SimOptions;

typedef struct {
    guint overruns;       /* bytes lost because the firmware read its UART too late */
    guint bad_pin_states; /* a byte cut short, DC high in 3-wire mode, a line high with no supply */
    double fastest_write_ns; /* clock periods */
    double fastest_read_ns;
    guint free_stack_bytes;
    guint vpp_raises;
    guint baud; /* the firmware's */
    gboolean vpp;
    gboolean supply;
    gboolean pass_lamp;
    gboolean fail_lamp;
} SimReport;

/* The panel must outlive the board. */
SimBoard *sim_board_new(const SimOptions *options, InkVirtualPanel *panel);
void sim_board_free(SimBoard *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SimBoard, sim_board_free)

guint64 sim_board_now_us(const SimBoard *board);
void sim_board_run(SimBoard *board, guint us);
void sim_board_reset(SimBoard *board);
void sim_board_set_button(SimBoard *board, gboolean down);
SimReport sim_board_report(const SimBoard *board);

/* What the host asks of the bridge. It starts at 1,000,000. */
void sim_board_set_baud(SimBoard *board, guint baud);

gboolean sim_board_has_hosts_rate(const SimBoard *board);

/* Queues bytes, which reach the UART at the rate of the line. */
void sim_board_put(SimBoard *board, const guint8 *data, gsize length);

/* What the firmware has sent and nobody has taken. */
GByteArray *sim_board_output(SimBoard *board);

/* The board as a stream whose timeouts run in emulated time. Closing it leaves the board. */
InkStream *sim_board_stream(SimBoard *board);
