/* The profile to which files are converted, with the intent and the link. */
#pragma once

#include "client/common/service.h"
#include "client/job/plan-input.h"

typedef struct Destination {
    Job job;
    LookupResult lookup;
} Destination;

/* Without conditions, the profile is one that has been named. What the intent and the link leave open is taken
 * from the profile's paper or facts. */
Destination destination_new(const Pairs *conditions, Intent intent, ProfileWish link);

/* One of these two sets the profile. The IDs are of the papers as which it has been chosen, and may be none. */
int destination_set_installed(Destination *destination, const ServiceProxy *service, Arena *arena,
                              const ProfileSummary *profile, Strings paper_ids, Error *err);
int destination_set_loaded(Destination *destination, const LoadedProfile *profile, Error *err);

/* The profile must have been set. */
int destination_set_link(Destination *destination, Arena *arena, const LoadedProfile *link, Error *err);

/* Gives the last profile of a link's sequence. Fails if the link names none, or that is not installed. */
int link_load_last_profile(const ServiceProxy *service, Arena *arena, const LoadedProfile *link,
                           const LoadedProfile **ret, Error *err);
/* Returns whether the link's sequence is known to end at this very profile. */
bool link_ends_at(const LoadedProfile *link, const LoadedProfile *profile);
