/* Shows on a terminal how far work on many files has come. Each bar is drawn on stderr, over the previous one.
 */
#pragma once

#include "client/common/service-status.h"

/* This is a ProgressFunction, for a call that waits for the service's scan. A NULL status erases the bar. */
void progress_bar_draw(const ServiceStatus *status, uint64_t tick);

void progress_bar_draw_count(const char *label, uint64_t finished, uint64_t files);
void progress_bar_erase(void);
