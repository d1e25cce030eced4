/* What the filter would do on a queue. */
#pragma once

#include "client/cli/cli.h"
#include "client/cups/queue/queue.h"

/* Waits for the service, checks the job options of -o, and adds what their paper sets. */
int dry_run_options(Cli *cli, const Queue *queue, const char **ret, Error *err);
int dry_run_ppd_lines(Cli *cli, const Queue *queue, Error *err);
/* From CUPS, or from the file of --ppd. */
int dry_run_open_queue(Cli *cli, const char *name, Queue *queue, Error *err);
