/* Gets an installed profile from the service as a copy of its bytes, which cannot change under the renderer. */
#pragma once

#include "client/common/service.h"
#include "client/job/job.h"

/* Fails for a profile that is damaged, or has just been replaced. */
int profile_load(const ServiceProxy *service, Arena *arena, const ProfileSummary *summary,
                 const LoadedProfile **ret, Error *err);
/* The name is a reference as Get takes it. */
int profile_load_named(const ServiceProxy *service, Arena *arena, const char *name, const LoadedProfile **ret,
                       Error *err);
/* These two are for profiles that are not installed. */
int profile_load_file(Arena *arena, const char *path, const LoadedProfile **ret, Error *err);
/* Makes a profile for a well-known space such as sRGB. Fails with -ENOENT for another name. */
int profile_load_space(Arena *arena, const char *name, const LoadedProfile **ret, Error *err);
