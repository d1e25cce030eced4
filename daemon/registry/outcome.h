#pragma once

#include <stdint.h>

/* How a stated value stands to an asked one, best first. */
typedef enum Outcome {
    OUTCOME_EQUAL,
    OUTCOME_NEAR,
    OUTCOME_UNSTATED,
    OUTCOME_CONFLICT,
} Outcome;

static inline const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"equal", "near", "unstated", "conflict"};
    return names[outcome];
}

typedef struct Similarity {
    Outcome outcome;
    uint32_t distance; /* orders fits of one outcome; lower is better */
} Similarity;
