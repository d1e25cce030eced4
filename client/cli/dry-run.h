/* The commands that show what the filter would do on a queue. */
#pragma once

#include "client/cli/cli.h"
#include "client/cups/queue/dry-run.h"

/* Opens the queue from CUPS, or from the file of --ppd. */
int dry_run_open_queue(Cli *cli, const char *name, Queue *queue, Error *err);

/* Waits for the service, and sets up a job with the options of -o. What is mistyped in those is an error here,
 * where the filter could only warn. Release the run even after a failure. */
int dry_run_prepare_from_command(Cli *cli, const Queue *queue, DryRunRequest request, DryRun *run, Error *err);

/* This is 'printer ppd'. */
int dry_run_ppd_lines(Cli *cli, const Queue *queue, Error *err);
