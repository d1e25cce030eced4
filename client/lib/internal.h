#pragma once

#include <sys/types.h>

#include "base/pairs.h"
#include "base/wire.h"
#include "client/lib/iccmatch.h"

struct IccmatchClient {
    Arena arena;
    IccmatchService service;
    const char *daemon;
    Strings daemon_arguments;
    uint64_t timeout_usec;
    sd_bus *bus;
    pid_t child;
    bool subscribed;
    IccmatchChanged on_changed;
    void *userdata;
    Error error;
};

struct IccmatchRequest {
    Arena arena;
    IccmatchMethod method;
    Value *texts, *pairs, *options;
};

struct IccmatchReply {
    Arena arena;
    const Value *value;
};

/* For the project's own programs: an option of any shape. It must outlive the request. */
void request_set_option(IccmatchRequest *request, const char *option, const Value *value);
IccmatchRequest *request_new_with(IccmatchMethod method, const Pairs *pairs);
/* For a question that is not worth asking. */
const Value *answer_of_none(Arena *arena);
int request_encode(IccmatchClient *client, const IccmatchRequest *request, sd_bus_message **ret,
                   uint64_t *ret_timeout);
/* Explains a failure of the transport or an error reply, and returns its code. error may be NULL. */
int client_fail(IccmatchClient *client, int code, const sd_bus_error *error);
/* A private daemon has no name. */
const char *client_destination(const IccmatchClient *client);

static inline void iccmatch_request_freep(IccmatchRequest **request) {
    iccmatch_request_free(*request);
}

static inline void iccmatch_reply_freep(IccmatchReply **reply) {
    iccmatch_reply_free(*reply);
}
