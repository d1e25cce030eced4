/* What the service says of itself, as structs. They borrow their strings from the reply. */
#pragma once

#include "base/problem.h"

typedef enum ServiceState {
    SERVICE_SCANNING, /* it is still looking for files */
    SERVICE_HASHING,  /* it has found them all, and computes their IDs */
    SERVICE_READY,
} ServiceState;

/* A file, and what is wrong with it. */
typedef struct FileProblems {
    const char *path;       /* for people: bytes that are not UTF-8 are escaped */
    const char *exact_path; /* for opening the file */
    Problems problems;
} FileProblems;

typedef struct ServiceStatus {
    const char *version;
    const char *kind; /* "system", "user" or "private" */
    ServiceState state;
    int64_t files;
    int64_t unfinished_files;
    int64_t profiles;       /* counted only in the state SERVICE_READY */
    Strings directories;    /* for people: bytes that are not UTF-8 are escaped */
    const char *index_path; /* NULL if the index is in memory */
    const char *assignments_path;
    bool assignments_available;
    Problems problems;
    LIST(FileProblems) unusable;
    const Value *value; /* the whole reply, for JSON output */
} ServiceStatus;

FileProblems file_problems_from_value(Arena *arena, const Value *object);
ServiceStatus service_status_from_value(Arena *arena, const Value *object);
const char *service_state_name(ServiceState state);
