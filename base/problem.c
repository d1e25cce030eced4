#include "base/problem.h"

/* A file can hold thousands of faults of one kind; nobody reads them all. Errors get extra room. */
#define PROBLEMS_MAX 100

void problems_add(Arena *arena, Problems *problems, Severity severity, const char *format, ...) {
    if (problems->count == PROBLEMS_MAX)
        LIST_PUSH(arena, problems, (Problem){SEVERITY_INFO, "further findings are left out; mend these first"});
    if (problems->count > (severity == SEVERITY_ERROR ? 2 * PROBLEMS_MAX : PROBLEMS_MAX))
        return;
    va_list ap;
    va_start(ap, format);
    LIST_PUSH(arena, problems, (Problem){severity, arena_vprintf(arena, format, ap)});
    va_end(ap);
}

void problems_render(const Problems *problems, Value *list) {
    static const char *const names[] = {
        [SEVERITY_INFO] = "info", [SEVERITY_WARNING] = "warning", [SEVERITY_ERROR] = "error"};
    FOREACH (problem, problems) {
        Value *object = value_append_object(list);
        value_set_string(object, "severity", names[MIN(problem->severity, SEVERITY_ERROR)]);
        value_set_string(object, "message", problem->message);
    }
}
