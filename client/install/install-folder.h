/* Chooses and checks the folder that profiles are installed into. */
#pragma once

#include "client/common/service-status.h"

/* Returns the folder in which the users of this service keep their own profiles. If the service does not scan
 * the usual one, this is the first folder that it does scan. */
const char *install_folder_default(Arena *arena, const ServiceStatus *status);
/* Returns whether the service would find a profile in the folder, which is an absolute path. */
bool install_folder_is_scanned(Arena *arena, const ServiceStatus *status, const char *folder);
/* Returns whether this process may write in the folder, or create it if it is missing. */
bool install_folder_is_writable(Arena *arena, const char *folder);
/* Returns whether the folder would have to be created. */
bool install_folder_is_missing(const char *folder);
