/* Whether cupsd can run the filter. If it could not, every job on an enabled queue would stop. */
#pragma once

#include "client/cups/queue/queue.h"

/* By the file, as this machine has it. */
int filter_check_file(const char *filter, Error *err);
/* By what cupsd says of a queue whose PPD names the filter. */
int filter_check_queue(const Queue *queue, const char *filter, Error *err);
/* The same with a temporary queue, for a server that may have other files than this machine. */
int filter_check_server(const char *filter, Error *err);
