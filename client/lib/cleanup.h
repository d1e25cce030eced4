/* Frees the library's objects at the end of a block, for use with _cleanup_(). */
#pragma once

#include "client/lib/iccmatch.h"

static inline void iccmatch_client_freep(IccmatchClient **client) {
    iccmatch_client_free(*client);
}

static inline void iccmatch_request_freep(IccmatchRequest **request) {
    iccmatch_request_free(*request);
}

static inline void iccmatch_reply_freep(IccmatchReply **reply) {
    iccmatch_reply_free(*reply);
}
