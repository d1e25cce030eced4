/* Tells a lack of authorisation from other failures, so that the window can word it in the user's language. */
#pragma once

#include <errno.h>

/* The status of a change that needed an administrator's password and did not get it. It is used for nothing
 * else, whereas -EACCES may also be about a file. */
#define ERROR_NOT_AUTHORISED (-EKEYREJECTED)

/* Translates the status of a call that changes assignments. The service refuses such a call with -EACCES if
 * polkit has not said yes. */
static inline int status_of_service_change(int status) {
    return status == -EACCES ? ERROR_NOT_AUTHORISED : status;
}
