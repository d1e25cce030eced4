/* Texts for people. */
#pragma once

#include "daemon/api/method-call.h"

/* For people, in the caller's locale. */
const char *display_of_name(MethodCall *call, const RegistryEntry *entry);
const char *display_of_value(MethodCall *call, const RegistryEntry *entry, const char *value);
/* The same, but the profile's own text goes first. NULL if that marks the value as not for display. */
const char *display_of_fact(MethodCall *call, const RecordDetails *details, const Fact *fact);
const char *display_of_meta_text(MethodCall *call, const IccDisplay *display, const char *fallback);
