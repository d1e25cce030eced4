/* Finds a job's profile, and the settings that come with it. */
#pragma once

#include "client/common/proxy.h"
#include "client/job/plan-input.h"

/* Finds the profile that the job names, or else the one that fits its conditions. */
LookupResult job_find_profile(const ServiceProxy *service, Arena *arena, const Job *job);

/* Adds a profile that has been chosen already to the result, with its settings. The name is a reference as Get
 * takes it. The IDs are of the papers as which it has been chosen, and may be none. */
int job_load_profile(const ServiceProxy *service, Arena *arena, const Job *job, const char *name,
                     Strings paper_ids, LookupResult *result, Error *err);
