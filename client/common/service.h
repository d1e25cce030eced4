/* Calls to the service, through the library's public functions alone. */
#pragma once

#include "base/buffer.h"
#include "base/pairs.h"
#include "client/lib/cleanup.h"

IccmatchRequest *request_with_pairs(IccmatchMethod method, const Pairs *pairs);
IccmatchRequest *request_with_pair(IccmatchMethod method, const char *name, const char *value);
IccmatchRequest *request_with_text(IccmatchMethod method, const char *text);
/* An option that is a dictionary, and one that is a list of them. */
void request_set_pairs(IccmatchRequest *request, const char *option, const Pairs *pairs);
void request_set_objects(IccmatchRequest *request, const char *option, const Value *objects);

/* Takes the request over. The reply is copied into the arena; ret may be NULL. */
int question_ask(IccmatchClient *client, Arena *arena, IccmatchRequest *owned, const Value **ret, Error *err);
/* The same for all pages of a list. */
int question_ask_all(IccmatchClient *client, Arena *arena, IccmatchRequest *owned, const Value **ret,
                     Error *err);
/* Fills an empty buffer with a profile's file. No descriptor is passed, which a confined program may not take.
 */
int service_read_profile(IccmatchClient *client, const char *profile, Buffer *out, Error *err);
/* The status, once the service has looked at every file. */
int service_await(IccmatchClient *client, Arena *arena, const Value **ret, Error *err);
/* For a question that is not worth asking. */
const Value *answer_of_none(Arena *arena);
