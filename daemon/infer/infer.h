/* What a profile's texts and file name give away. */
#pragma once

#include "daemon/registry/registry.h"
#include "icc/profile.h"

typedef struct InferredStatements {
    Statements read;
    Statements implied; /* not said, but known of what is said: a product's weight, a lab's own printer */
    Statements unread;  /* words that may name a printer or a paper, but were not understood */
} InferredStatements;

InferredStatements infer_statements(const Registry *registry, Arena *arena, const IccProfile *profile,
                                    const char *file_name);
