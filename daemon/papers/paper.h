/* A paper as callers see it: a record, or what is derived from a profile's facts, with its profiles. */
#pragma once

#include "daemon/store/paper-record.h"
#include "daemon/store/record.h"

/* The driver's option that ties a paper to a tray. */
#define NAME_TRAY "InputSlot"
/* Where nothing else tells namesakes apart, so many digits of a profile's ID do. */
#define SHORT_ID_LENGTH 8

typedef struct PaperProfile {
    StoredProfile stored;
    /* This has the profile's facts as this paper. While the profile is away, it is not indexed, and has only
     * what is stored. */
    IndexRecord record;
} PaperProfile;

typedef LIST(PaperProfile) PaperProfiles;

typedef struct Paper {
    const char *queue, *keyword, *name;
    const char *label;         /* the name, and what tells the paper from others of that name */
    PaperProfiles profiles;    /* at least one; those that are installed come first */
    PaperProfiles superseded;  /* of a derived paper: older editions, which have the same facts */
    const PaperRecord *record; /* NULL for a derived paper */
    size_t load_order;         /* 0 unless it is loaded; of two papers, the later to be loaded has the higher */
} Paper;

typedef LIST(Paper) Papers;

static inline const IndexRecord *paper_first_profile(const Paper *paper) {
    return &paper->profiles.items[0].record;
}

bool paper_has_profile(const Paper *paper, const char *id);

PaperProfile paper_profile_installed(Arena *arena, const IndexRecord *record);
PaperProfile paper_profile_absent(const Registry *registry, Arena *arena, const StoredProfile *stored,
                                  const Statements *statements);

/* Returns whether a person or the profile has stated the fact. */
static inline bool fact_is_stated(const Fact *fact) {
    return !fact->derived && fact->origin != ORIGIN_INFERRED;
}

/* Returns the profile's first value for the name, stated or inferred, or "". */
const char *profile_setting(const IndexRecord *profile, const char *name);
/* Returns whether the two agree in the settings by which people tell namesakes apart. */
bool profiles_have_same_settings(const IndexRecord *first, const IndexRecord *second);

/* Labels the papers of one queue, and sorts them by their labels. */
void papers_label(Arena *arena, Papers *papers);
