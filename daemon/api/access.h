/* The service can read files that its callers cannot, and must not pass those on. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* Returns false in case of doubt, since group memberships and access control lists are not looked into. */
bool user_may_read(uid_t user, const char *path);
