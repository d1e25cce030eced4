/* Findings about a profile or a document. */
#pragma once

#include "base/value.h"

typedef enum Severity {
    SEVERITY_INFO,
    SEVERITY_WARNING,
    SEVERITY_ERROR,
} Severity;

typedef struct Problem {
    Severity severity;
    const char *message; /* the cause, then what to do */
} Problem;

typedef LIST(Problem) Problems;

_printf_(4, 5) void problems_add(Arena *arena, Problems *problems, Severity severity, const char *format, ...);
/* Appends {severity, message} objects to list. */
void problems_render(const Problems *problems, Value *list);
