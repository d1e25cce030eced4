/* The service can read files that its callers cannot, and must not pass those on. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* Errs on the side of no: group memberships and access control lists never grant anything. */
bool user_may_read(uid_t user, const char *path);
