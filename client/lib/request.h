/* Builds requests, and turns them into D-Bus method calls. */
#pragma once

#include "base/wire.h"
#include "client/lib/iccmatch.h"

typedef struct ServiceMethod {
    const char *member;
    const char *signature;
    bool is_change; /* whether it changes something, and so may ask for a password */
} ServiceMethod;

/* A call in a form that needs no connection. */
typedef struct OutgoingCall {
    const ServiceMethod *method;
    const Value *arguments;
} OutgoingCall;

/* Checks the request, which may be NULL. The result lives in the arena and borrows from the request. */
int outgoing_call_from_request(const IccmatchRequest *request, Arena *arena, OutgoingCall *ret, Error *err);
/* Makes a call of Open, for which there is no public request. */
int outgoing_call_for_open(const char *profile, Arena *arena, OutgoingCall *ret, Error *err);
int outgoing_call_to_message(const OutgoingCall *call, sd_bus *bus, const char *destination,
                             sd_bus_message **ret);
