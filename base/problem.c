#include "base/problem.h"

#include "base/text.h"

/* A file can hold thousands of faults of one kind; nobody reads them all. Errors get extra room. */
#define PROBLEMS_MAX 100

static const char *const severity_names[] = {
    [SEVERITY_INFO] = "info",
    [SEVERITY_WARNING] = "warning",
    [SEVERITY_ERROR] = "error",
};

const char *severity_name(Severity severity) {
    return severity_names[MIN(severity, SEVERITY_ERROR)];
}

Severity severity_parse(const char *name) {
    return (Severity)ENUM_PARSE(severity_names, name, SEVERITY_WARNING);
}

bool problems_have_room(Arena *arena, Problems *problems, Severity severity) {
    if (problems->count == PROBLEMS_MAX) {
        Explanation cut =
            EXPLAIN(arena, "too-many-problems", "further problems are not listed; mend these first");
        LIST_PUSH(arena, problems, (Problem){SEVERITY_INFO, cut});
    }

    size_t limit = severity == SEVERITY_ERROR ? 2 * PROBLEMS_MAX : PROBLEMS_MAX;
    return problems->count <= limit;
}

void problems_append(Arena *arena, Problems *problems, Severity severity, Explanation explanation) {
    if (problems_have_room(arena, problems, severity))
        LIST_PUSH(arena, problems, (Problem){severity, explanation});
}

void problems_render(const Problems *problems, Value *list) {
    FOREACH (problem, problems) {
        Value *object = value_append_object(list);
        value_set_string(object, "severity", severity_name(problem->severity));
        explanation_to_keys(&problem->explanation, object, "message", "code", "arguments");
    }
}
