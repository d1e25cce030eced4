/* Turns a driver's own colour management off, as far as a colour plan asks for that. */
#pragma once

#include "client/cups/ppd/libcups.h"
#include "client/job/colour-plan.h"

/* Returns the job options for the driver. `correction` has all those that turn its correction off, as the PPD's
 * menu lists them, and may be NULL. */
const char *driver_options_for_plan(Arena *arena, ppd_file_t *ppd, const char *correction, const Job *job,
                                    const ColourPlan *plan);
