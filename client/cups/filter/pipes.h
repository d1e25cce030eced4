/* The pipes and descriptors through which raster flows. */
#pragma once

#include "base/macro.h"

/* Makes a wide pipe, so that the programs at its ends seldom wait for each other. */
bool raster_pipe(int ends[static 2]);
/* Duplicates a descriptor, to a number above those of the backend's two channels. */
int descriptor_copy(int fd);
/* Copies all that is left, and returns how much that was. -EPIPE says that the reader has gone. */
int64_t relay(int input, int output);
