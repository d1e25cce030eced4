/* Finds the texts by which names and values are shown to people, in the caller's locale. */
#pragma once

#include "daemon/api/method-call.h"

const char *display_of_name(MethodCall *call, const RegistryEntry *entry);
const char *display_of_value(MethodCall *call, const RegistryEntry *entry, const char *value);

/* These prefer the profile's own text, and return NULL if the profile marks it as not for display. */
const char *display_of_fact(MethodCall *call, const RecordDetails *details, const Fact *fact);
const char *display_of_meta_text(MethodCall *call, const IccDisplay *display, const char *fallback);
