#pragma once

/* The rate that the far end of a pseudo-terminal has been set to. */
unsigned sim_terminal_baud(int terminal);
