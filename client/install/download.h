/* Finds the profiles in a download, which is a file, a folder or an archive. Archives may be nested. */
#pragma once

#include "client/install/staging.h"

/* Adds the download's profiles to the staging area. Fails if it cannot be read to its end, is over a limit, or
 * has no profile. */
int download_stage(StagingArea *staging, const char *path, Error *err);
/* Does the same for an archive in memory. */
int download_stage_bytes(StagingArea *staging, const char *name, Span bytes, Error *err);
