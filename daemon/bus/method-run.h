/* Runs one method for a D-Bus message: reads the arguments, calls the handler, and sends the reply. */
#pragma once

#include "base/wire.h"
#include "daemon/api/method-call.h"

/* The first three each include the one before. */
typedef enum WaitCondition {
    WAIT_FOR_NOTHING,
    WAIT_UNTIL_READY,
    WAIT_UNTIL_FULLY_INDEXED,
    WAIT_FOR_ASSIGNMENTS_DB, /* until fully indexed, and no change is being written */
    WAIT_FOR_RESCAN,         /* until ready, after a scan that the call asks for */
} WaitCondition;

typedef struct BusMethod {
    const char *name;
    const char *results; /* the reply's signature */
    MethodHandler run;   /* NULL if waiting is all that the method does */
    const char *action;  /* polkit's action, for a method that changes something */
    WaitCondition wait;
    bool needs_caller; /* the reply depends on which files the caller may read */
} BusMethod;

/* Returns whether the message asks for a change that is only to be tried. */
bool method_is_dry_run(const BusMethod *method, sd_bus_message *message);

int method_run(const BusMethod *method, sd_bus_message *message, MethodCall *call, Error *err);
int method_send_reply(const BusMethod *method, sd_bus_message *message, const MethodCall *call, Error *err);
void method_send_error(sd_bus_message *message, int code, const char *text);
