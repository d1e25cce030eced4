/* Keeps the index in step with the files, in small pieces of work.
 *
 * Changes are brought in by passes. A pass reads the files that events have named, walks all folders if that is
 * needed, and only then removes the records of files that have gone.
 *
 * A call notes the sequence number of the pass that covers all changes before it. It is answered only when that
 * has finished, and only between passes or during one that has found nothing so far. */
#pragma once

#include "daemon/catalog/catalog.h"

/* Reads inotify's events, and acts on the timers that are due. */
void catalog_process_events(Catalog *catalog);
void catalog_process_mount_change(Catalog *catalog);

/* Returns when catalog_process_events() will next find a timer due, or 0 for never. */
uint64_t catalog_next_deadline(const Catalog *catalog);

/* Returns whether changes are known that no pass has taken on yet. */
bool catalog_has_changes(const Catalog *catalog);

/* Works for a short slice of time, or for owed_usec if that is longer. Returns whether more work is waiting.
 * With hold_next_pass no pass starts, so that waiting calls have their turn first. */
bool catalog_work(Catalog *catalog, uint64_t owed_usec, bool hold_next_pass);

/* Returns the pass that covers all changes which are known now. */
SequenceNumber catalog_pass_to_await(const Catalog *catalog);

/* Asks for a pass that reads the settings and walks all folders again, and returns its number. */
SequenceNumber catalog_request_scan(Catalog *catalog);

/* Returns whether a pass is running or waiting to start. */
bool catalog_is_scanning(const Catalog *catalog);

/* Returns whether a selection would be answered from a complete and consistent index. */
bool catalog_is_ready(Catalog *catalog, SequenceNumber awaited_pass);

/* Returns whether the catalog is ready, every ID is known and every link is resolved. */
bool catalog_is_fully_indexed(Catalog *catalog, SequenceNumber awaited_pass);
