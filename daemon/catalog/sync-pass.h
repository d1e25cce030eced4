/* Keeps the index in step with the files, in small pieces of work.
 *
 * Changes are brought in by passes. A call notes the sequence number of the pass that covers all changes before
 * it, and is answered only between passes, or during one that has found nothing so far. */
#pragma once

#include "daemon/catalog/catalog.h"

typedef uint64_t SequenceNumber;

/* Takes note of what inotify has to say, and of what has become due. */
void catalog_process_events(Catalog *catalog);
void catalog_process_mount_change(Catalog *catalog);
/* When catalog_process_events() will find something due; 0 for never. */
uint64_t catalog_next_deadline(const Catalog *catalog);
bool catalog_has_changes(const Catalog *catalog);

/* Works for a moment, or for the time that it is owed. Returns whether more is waiting. With held, no pass
 * starts, because calls have their turn first. */
bool catalog_work(Catalog *catalog, uint64_t owed_usec, bool held);

SequenceNumber catalog_pass_to_await(const Catalog *catalog);
/* For a pass that reads the settings and looks at all folders again. */
SequenceNumber catalog_request_scan(Catalog *catalog);
/* Whether a pass is running or waiting. */
bool catalog_is_scanning(const Catalog *catalog);
/* Whether a selection would be answered from a whole index. */
bool catalog_is_ready(Catalog *catalog, SequenceNumber awaited_pass);
/* Whether, moreover, every ID is known and every link resolved. */
bool catalog_is_fully_indexed(Catalog *catalog, SequenceNumber awaited_pass);
