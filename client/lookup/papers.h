/* A queue's papers: the profiles that somebody has given both its name and a paper's. */
#pragma once

#include "base/value.h"
#include "client/lib/iccmatch.h"

typedef struct Paper {
    const char *name;
    const char *label;            /* the name, and what tells it from other papers of that name */
    const char *keyword;          /* for a PPD; it stays the same for as long as the label does */
    LIST(const Value *) profiles; /* as the service lists them; at most one for each colour space */
} Paper;

typedef LIST(Paper) Papers;

/* Sorted by label. Fails while some assignments are unavailable. */
int papers_of_queue(IccmatchClient *client, Arena *arena, const char *queue, Papers *ret, Error *err);
/* By its keyword or its label; NULL if that is none's. */
const Paper *papers_find(Arena *arena, const Papers *papers, const char *text);
const Paper *paper_with_profile(const Papers *papers, const char *id);
/* Positive if the first profile is a newer edition of the second, negative if an older, else 0. */
int edition_order(const Value *first, const Value *second);
const char *paper_keyword(Arena *arena, const char *label);

/* A letter of Latin-1 without its accent; a blank for what is beyond that. */
char plain_letter(uint32_t c);

/* A profile's values under a short name. Those that were only inferred count if guesses is set. */
Strings profile_facts(Arena *arena, const Value *profile, const char *name, bool guesses);
/* The first of them, or NULL. */
const char *profile_fact(const Value *profile, const char *name, bool guesses);
Strings profile_other_queues(Arena *arena, const Value *profile, const char *queue);

static inline const char *paper_fact(const Paper *paper, const char *name) {
    return profile_fact(paper->profiles.items[0], name, /* guesses= */ true);
}
