/* Gathers from the service what a queue's menus are to hold. */
#pragma once

#include "client/common/proxy.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/queue.h"

/* Fills in the menu's papers and its correction. The default paper gets its new keyword, if it has one. */
int menu_gather(const ServiceProxy *service, Arena *arena, const Queue *queue, Menu *menu, Error *err);
/* Gives the job options that turn this driver's own colour correction off, or "" if the registry knows none. */
int correction_of_driver(const ServiceProxy *service, Arena *arena, ppd_file_t *ppd, const char **ret,
                         Error *err);
