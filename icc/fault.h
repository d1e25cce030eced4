/* Reports a profile's faults, which are its problems of the severity "error". The text of each is a summary, a
 * semicolon and advice. The summary is also the argument "summary", for callers that need no advice. */
#pragma once

#include "base/problem.h"

/* Takes the advice, and then what EXPLAIN() takes for the summary. The list may be NULL. If it is NULL or full,
 * no text is made. */
#define ICC_FAULT_ADD(arena, problems, advice, ...)                                                            \
    do {                                                                                                       \
        if (icc_faults_have_room(arena, problems))                                                             \
            icc_faults_append(arena, problems, EXPLAIN(arena, __VA_ARGS__), advice);                           \
    } while (0)

/* These serve ICC_FAULT_ADD(). */
bool icc_faults_have_room(Arena *arena, Problems *problems);
void icc_faults_append(Arena *arena, Problems *problems, Explanation summary, const char *advice);

/* Returns a problem's text without the advice. A problem that has no summary gives its whole text. */
const char *icc_fault_summary(const Problem *problem);
