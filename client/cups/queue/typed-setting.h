/* Reads a paper's setting as a person has typed it, and checks it against the driver and the registry. */
#pragma once

#include "client/common/service.h"
#include "client/cups/queue/queue.h"

/* Adds the setting to the list, by its short name or by the keyword of the driver's option, and with its value
 * as the service stores it. Any other fact of the registry is taken too. An empty value says that there is
 * none. The queue has no PPD if the paper is for none. */
int typed_setting_add(const ServiceProxy *service, Arena *arena, const Queue *queue, Pair typed,
                      Pairs *settings, Error *err);

/* Returns whether a name from that list is a paper's setting, and not a fact of its profile. */
bool is_paper_setting(ppd_file_t *ppd, const char *name);

/* Returns whether any of the driver's choices gives that many dots to the inch. */
bool driver_has_resolution(Arena *arena, const Queue *queue, const char *dpi);
