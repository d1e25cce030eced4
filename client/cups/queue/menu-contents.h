/* What a queue's menus are to hold. */
#pragma once

#include "client/cups/ppd/menu.h"
#include "client/cups/queue/queue.h"
#include "client/lib/iccmatch.h"

/* Fills in the papers and the correction. */
int menu_gather(IccmatchClient *client, Arena *arena, const Queue *queue, Menu *menu, Error *err);
/* The job options that turn this driver's own colour correction off; "" if the registry knows none. */
int correction_of_driver(IccmatchClient *client, Arena *arena, ppd_file_t *ppd, const char **ret, Error *err);
