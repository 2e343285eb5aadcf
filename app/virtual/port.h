/* Connects to a panel by the name of its port, real or virtual. Both front ends come in here. */
#pragma once

#include "app/virtual/panel.h"
#include "core/measure/instruments.h"
#include "otp/jig/line.h"

#define INK_PORT_VIRTUAL "virtual"
/* A virtual panel that comes with stored waveforms, as a bought one does. */
#define INK_PORT_VIRTUAL_FACTORY "virtual-factory"

typedef struct InkPort InkPort;

typedef struct {
    InkSessionOptions session;
    int baud;           /* one of ink_link_rates; 0 to find it */
    gboolean real_time; /* for a virtual panel */
} InkPortOptions;

/* `name` is a device path, "usb:SERIAL", "virtual", "virtual-factory" or "virtual:FILE". */
InkPort *ink_port_open(const char *name, const InkProfile *profile, const InkPortOptions *options,
                       GError **error);

/* Leaves the panel asleep and unpowered. */
void ink_port_close(InkPort *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkPort, ink_port_close)

InkSession *ink_port_session(const InkPort *port);

/* NULL on a real port. */
InkVirtualPanel *ink_port_virtual_panel(const InkPort *port);

/* The virtual meter and chamber; all NULL on a real port. */
InkVirtualBench ink_port_virtual_bench(const InkPort *port);

/* Fails with whatever a virtual panel has complained of since it was last asked. */
gboolean ink_port_check(InkPort *port, GError **error);

/* Whether each connection to this port brings a new panel. */
gboolean ink_port_is_transient(const char *name);

/* The same ports for a jig, whose port options are an InkPortOptions. */
extern const InkPortOperations ink_port_operations;
