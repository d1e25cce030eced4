#include "client/common/service-status.h"

#include "base/text.h"
#include "client/common/profile-info.h"

static const char *const state_names[] = {
    [SERVICE_SCANNING] = "scanning",
    [SERVICE_HASHING] = "hashing",
    [SERVICE_READY] = "ready",
};

const char *service_state_name(ServiceState state) {
    return state_names[state];
}

static ServiceState service_state_parse(const char *name) {
    return (ServiceState)ENUM_PARSE(state_names, name, SERVICE_SCANNING);
}

FileProblems file_problems_from_value(Arena *arena, const Value *object) {
    return (FileProblems){
        .path = value_get_string(object, "path"),
        .exact_path = value_get_path(object),
        .problems = problems_from_value(arena, value_get(object, "problems")),
    };
}

ServiceStatus service_status_from_value(Arena *arena, const Value *object) {
    ServiceStatus status = {
        .version = value_get_string(object, "version"),
        .kind = value_get_string(object, "service"),
        .state = service_state_parse(value_get_string(object, "state")),
        .files = value_get_integer(object, "files"),
        .unfinished_files = value_get_integer(object, "unfinished"),
        .profiles = value_get_integer(object, "profiles"),
        .index_path = value_get_string(object, "index"),
        .assignments_path = value_get_string(object, "assignments"),
        .assignments_available = value_get_integer(object, "assignments_available"),
        .problems = problems_from_value(arena, value_get(object, "problems")),
        .value = object,
    };

    VALUE_FOREACH (directory, value_get(object, "directories"))
        LIST_PUSH(arena, &status.directories, text_or(value_as_string(directory->value), ""));
    VALUE_FOREACH (file, value_get(object, "unusable"))
        LIST_PUSH(arena, &status.unusable, file_problems_from_value(arena, file->value));
    return status;
}
