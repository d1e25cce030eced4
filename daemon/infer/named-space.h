/* Recognises the standard colour spaces, such as sRGB. A profile stands for one by its colours, not by its
 * name. */
#pragma once

#include "daemon/registry/registry.h"
#include "icc/profile.h"

/* Returns a statement for each standard space that has the profile's colours. A space for which the registry
 * gives no colours is recognised by the profile's description. */
Statements named_space_infer(const Registry *registry, Arena *arena, const IccProfile *profile);

/* Returns whether the profile is known to have other colours than the space of this code. */
bool named_space_is_refuted(const Registry *registry, Arena *arena, const IccProfile *profile,
                            const char *code);
