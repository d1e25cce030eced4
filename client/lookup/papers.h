/* A queue's papers. A paper is a profile to which somebody has given both the queue's name and a paper's. */
#pragma once

#include "client/common/service.h"

typedef struct PaperInfo {
    const char *name;
    const char *label;     /* the name, and what tells the paper from others of that name */
    const char *keyword;   /* for a PPD; it stays the same for as long as the label does */
    ProfileInfos profiles; /* at least one, and at most one for each colour space */
} PaperInfo;

typedef LIST(PaperInfo) PaperInfos;

/* Gives the papers sorted by label. Fails while some assignments are unavailable, since any list might then be
 * wrong. */
int papers_of_queue(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret, Error *err);
/* Gives the papers for showing them. While some assignments are unavailable, the list is empty. */
int papers_of_queue_if_known(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                             Error *err);

/* Finds a paper by its keyword or its label. Returns NULL if there is none. */
const PaperInfo *papers_find(Arena *arena, const PaperInfos *papers, const char *text);
const PaperInfo *papers_find_by_profile(const PaperInfos *papers, const char *id);

/* Returns the profile whose facts are the paper's settings. */
static inline const ProfileInfo *paper_profile(const PaperInfo *paper) {
    return &paper->profiles.items[0];
}

static inline const char *paper_fact(const PaperInfo *paper, const char *short_name) {
    return profile_fact(paper_profile(paper), short_name, ALL_FACTS);
}

/* Returns a positive number if the first profile is a newer edition of the second, a negative one if it is an
 * older edition, and otherwise 0. */
int profile_edition_order(const ProfileInfo *first, const ProfileInfo *second);
/* Returns the queues that a profile is stated to be for, without the given one. */
Strings profile_other_queues(Arena *arena, const ProfileInfo *profile, const char *queue);
