/* Writes values into D-Bus messages, and reads them back.
 *
 * Inside a variant an object is a{sv} or a{ss}, a list of objects aa{sv}, a list of strings as, and any other
 * list av. D-Bus has no null, so null is an av without elements. */
#pragma once

#include <systemd/sd-bus.h>

#include "base/value.h"

#define BUS_NAME "org.iccmatch.Selector1"
#define BUS_INTERFACE BUS_NAME
#define BUS_PATH "/org/iccmatch/Selector1"

/* Appends the items of a list as arguments of the given signature. A text given for an h travels in a memfd. */
int wire_append(sd_bus_message *message, const char *signature, const Value *arguments);
/* Reads the remaining arguments into a list. A dictionary keeps repeated keys. */
int wire_read(sd_bus_message *message, Arena *arena, const Value **ret);

/* Reads the text from a memfd, given the value that wire_read() made of an argument of type h. */
int wire_read_text(const Value *descriptor, size_t limit, Arena *arena, const Value **ret, Error *err);

/* These translate between the interface's error names and the negative errno values that stand for them in the
 * service and in its clients. */
const char *wire_error_name(int code);
int wire_error_code(const sd_bus_error *error);
