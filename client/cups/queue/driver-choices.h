/* Finds the choices of a driver's option that stand for a profile's facts. */
#pragma once

#include "client/common/service.h"
#include "client/cups/queue/queue.h"

/* Each of these gives keywords, and none if the option is NULL. */

Strings choices_all(Arena *arena, const ppd_option_t *option);
/* Gives the choices whose keyword, or whose black ink, is one of the values. */
Strings choices_named(Arena *arena, const ppd_option_t *option, const Strings *values);
/* Gives the choices that the service takes to mean one of the values, which are facts of that name. Those with
 * the very keyword come first, then those whose keyword means the same, and then those whose label does. */
int choices_meaning(const ServiceProxy *service, Arena *arena, const ppd_option_t *option, const char *name,
                    const Strings *values, Strings *ret, Error *err);

/* Returns whether a job with these options has that many dots to the inch, in its finer direction. */
bool job_has_resolution(Arena *arena, const Queue *queue, const char *options, const char *dpi);
