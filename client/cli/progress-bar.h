/* Shows on a terminal that a call is waiting for the service to scan its folders. */
#pragma once

#include "client/common/service-status.h"

/* Draws the bar on stderr, over the previous one. A NULL status erases it. This is a ProgressFunction. */
void progress_bar_draw(const ServiceStatus *status, uint64_t tick);
