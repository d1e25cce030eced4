/* Lists the papers of a queue: those that have records, and those that are derived from facts. */
#pragma once

#include "daemon/papers/paper.h"
#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

/* The queue is NULL for all papers, and "" for those without one. The papers are sorted by queue and label, and
 * borrow from the assignments. */
Papers papers_list(Index *index, const Assignments *assignments, Arena *arena, const char *queue);

/* Returns NULL if none of the papers has that ID. */
const Paper *papers_find_id(const Papers *papers, const char *id);

/* Returns the paper that was loaded, even if it is a derived one that has been renamed since, or NULL. */
const Paper *papers_find_loaded(const Papers *papers, const PaperLoading *loading);

/* Returns the keys under which something may be stored for a profile, whether or not it is installed. */
ProfileKeys paper_profile_keys(Arena *arena, const PaperProfile *profile);
