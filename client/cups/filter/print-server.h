/* The CUPS server that this queue sends its jobs to, if it does. */
#pragma once

#include <stdbool.h>

/* By the queue's address alone. */
bool device_is_print_server(void);
/* Asks it. CUPS before 2.4.12 makes a raster job's copies, and later ones expect them in the raster. */
bool print_server_copies_raster(void);
