/* Findings about a profile or a document. */
#pragma once

#include "base/explanation.h"

typedef enum Severity {
    SEVERITY_INFO,
    SEVERITY_WARNING,
    SEVERITY_ERROR,
} Severity;

typedef struct Problem {
    Severity severity;
    Explanation explanation; /* its text gives the cause, then what to do */
} Problem;

typedef LIST(Problem) Problems;

/* Returns "info", "warning" or "error". */
const char *severity_name(Severity severity);
/* Returns SEVERITY_WARNING for any other name than those. */
Severity severity_parse(const char *name);

/* Takes a severity, and then what EXPLAIN() takes. A long list is cut short, and the text is then not made. */
#define PROBLEM_ADD(arena, problems, severity, ...)                                                            \
    (problems_have_room(arena, problems, severity)                                                             \
         ? problems_append(arena, problems, severity, EXPLAIN(arena, __VA_ARGS__))                             \
         : (void)0)

/* Returns whether the list takes another problem of this severity. When it is full, it says so in its last
 * entry. */
bool problems_have_room(Arena *arena, Problems *problems, Severity severity);
/* Adds a problem whose explanation is made already, if there is room. */
void problems_append(Arena *arena, Problems *problems, Severity severity, Explanation explanation);

/* Appends a {severity, message, code, arguments} object for each problem. */
void problems_render(const Problems *problems, Value *list);
