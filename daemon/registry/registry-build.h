/* Checks the registry's merged JSON, and builds the entries, lookup tables and vocabulary from it. */
#pragma once

#include "daemon/registry/registry.h"

/* Fills an empty registry, which then borrows from the document. */
int registry_build(Registry *registry, const Value *document, Error *err);
