/* Writes to a ledger on a thread of its own, so that no other call waits for the disk. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/store/assignments-db.h"

typedef struct LedgerWriter {
    int fd; /* becomes readable when a write ends; negative if there can be no thread */
    bool joinable;
    atomic_bool ended;
    pthread_t thread;
    const char *path;
    LedgerEntries changes;
    int result;
    Error error;
} LedgerWriter;

void ledger_writer_open(LedgerWriter *writer);
void ledger_writer_done(LedgerWriter *writer);

/* The path and the changes are borrowed until the write has ended. So long, the process must not open the file:
 * closing it again would drop the writer's locks. */
void ledger_writer_start(LedgerWriter *writer, const char *path, const LedgerEntries *changes);
bool ledger_writer_has_ended(const LedgerWriter *writer);
/* Returns once no write is going on. */
void ledger_writer_wait(LedgerWriter *writer);
/* Waits, and gives what ledger_write() did. */
int ledger_writer_finish(LedgerWriter *writer, Error *err);
