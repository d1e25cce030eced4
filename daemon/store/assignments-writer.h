/* Writes to an assignments database on a thread of its own, so that no other call waits for the disk. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/store/assignments-db.h"

typedef struct AssignmentsWriter {
    int fd;            /* becomes readable when a write ends; negative if there can be no thread */
    bool busy;         /* set from assignments_writer_start() until assignments_writer_finish() */
    bool joinable;     /* a thread was started and has not been joined */
    atomic_bool ended; /* the thread has set the result and the error */
    pthread_t thread;
    const char *path;
    AssignmentsData changes;
    int result;
    Error error;
} AssignmentsWriter;

void assignments_writer_open(AssignmentsWriter *writer);
void assignments_writer_done(AssignmentsWriter *writer);

/* Starts a write, or does all of it if no thread can be had. The path and the changes are borrowed until the
 * write has ended. Until then the process must not open the file, since closing it would drop the writer's
 * locks. */
void assignments_writer_start(AssignmentsWriter *writer, const char *path, const AssignmentsData *changes);
bool assignments_writer_has_ended(const AssignmentsWriter *writer);

/* Waits until no write is going on. */
void assignments_writer_wait(AssignmentsWriter *writer);

/* Waits for the write to end, and returns the result of assignments_db_write(). */
int assignments_writer_finish(AssignmentsWriter *writer, Error *err);
