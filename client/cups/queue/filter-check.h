/* Checks whether cupsd can run our filter. If it could not, every job on an enabled queue would stop. */
#pragma once

#include "client/cups/queue/queue.h"

/* Checks the filter's file and the folders above it, as this machine has them. */
int filter_check_file(const char *filter, Error *err);
/* Checks what cupsd says of a loaded queue whose PPD names the filter. */
int filter_check_queue(const Queue *queue, const char *filter, Error *err);
/* Checks a server that may have other files than this machine, by making a temporary queue with the filter. */
int filter_check_server(const char *filter, Error *err);
