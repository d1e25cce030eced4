/* Writes to an assignments database on a thread of its own, so that no other call waits for the disk. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/store/assignments-db.h"

typedef struct AssignmentsWriter {
    int fd;    /* becomes readable when a write ends; negative if there can be no thread */
    bool busy; /* set from assignments_writer_start() until assignments_writer_finish() */
    bool joinable;
    atomic_bool ended;
    pthread_t thread;
    const char *path;
    AssignmentEntries changes;
    int result;
    Error error;
} AssignmentsWriter;

void assignments_writer_open(AssignmentsWriter *writer);
void assignments_writer_done(AssignmentsWriter *writer);

/* The path and the changes are borrowed until the write has ended. So long, the process must not open the file:
 * closing it again would drop the writer's locks. */
void assignments_writer_start(AssignmentsWriter *writer, const char *path, const AssignmentEntries *changes);
bool assignments_writer_has_ended(const AssignmentsWriter *writer);
/* Returns once no write is going on. */
void assignments_writer_wait(AssignmentsWriter *writer);
/* Waits, and gives what assignments_db_write() did. */
int assignments_writer_finish(AssignmentsWriter *writer, Error *err);
