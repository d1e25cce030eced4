/* Asks polkit without waiting for it. */
#pragma once

#include "base/wire.h"

int polkit_ask(sd_bus_message *call, const char *action, sd_bus_message_handler_t handler, void *userdata,
               sd_bus_slot **ret_slot, Error *err);
/* Fails with -EACCES unless the answer is a clear yes. */
int polkit_read_answer(sd_bus_message *reply, const char *action, Error *err);
