/* printer list and printer show. */
#pragma once

#include "client/cli/cli.h"
#include "client/cups/queue/queue.h"

int printer_list(Cli *cli, Error *err);
int printer_show(Cli *cli, const Queue *queue, Error *err);
