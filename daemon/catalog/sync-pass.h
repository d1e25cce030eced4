/* Keeps the index in step with the files, in small pieces of work.
 *
 * Changes are brought in by rounds. A call takes a ticket for the round that covers all changes before it, and
 * is answered only between rounds, or during one that has found nothing so far. */
#pragma once

#include "daemon/catalog/catalog.h"

typedef uint64_t Ticket;

/* Takes note of what inotify has to say, and of what has become due. */
void catalog_notice(Catalog *catalog);
void catalog_notice_mounts(Catalog *catalog);
/* When catalog_notice() will find something due; 0 for never. */
uint64_t catalog_due(const Catalog *catalog);
bool catalog_has_changes(const Catalog *catalog);

/* Works for a moment, or for the time that it is owed. Returns whether more is waiting. With held, no round
 * starts, because calls have their turn first. */
bool catalog_work(Catalog *catalog, uint64_t owed_usec, bool held);

Ticket catalog_ticket(const Catalog *catalog);
/* For a round that reads the settings and looks at all folders again. */
Ticket catalog_want_scan(Catalog *catalog);
/* Whether a round is running or waiting. */
bool catalog_is_scanning(const Catalog *catalog);
/* Whether a selection would be answered from a whole index. */
bool catalog_is_ready(Catalog *catalog, Ticket ticket);
/* Whether, moreover, every ID is known and every link resolved. */
bool catalog_is_settled(Catalog *catalog, Ticket ticket);
