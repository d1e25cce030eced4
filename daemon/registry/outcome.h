/* The result of comparing a value that a profile states with one that is asked for. */
#pragma once

#include <stdint.h>

/* The outcomes are in order, the best first. */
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
    uint32_t distance; /* the order among matches of one outcome; lower is better */
} Similarity;
