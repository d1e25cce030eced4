/* The service's methods for papers. */
#pragma once

#include "client/common/import-result.h"
#include "client/common/paper-info.h"
#include "client/common/service.h"

/* What SetPapers is to do to one paper. What is NULL or empty stays as it is. */
typedef struct PaperChange {
    const char *id; /* NULL to add a paper */
    const char *queue, *name, *keyword;
    Strings profiles;
    Pairs settings; /* the values of one setting are joined by line feeds */
    Strings unset;
    Pairs facts; /* for the first of the profiles */
    bool remove;
} PaperChange;

typedef LIST(PaperChange) PaperChanges;

typedef struct SetPapersResult {
    Strings ids; /* one for each change */
    ImportChanges changes;
} SetPapersResult;

/* Gives the papers sorted by label; with an empty queue, all of them. Fails with -EIO while some assignments
 * are unavailable, since any list might then be wrong. */
int service_list_papers(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                        Error *err);
/* Gives the papers for showing them. While some assignments are unavailable, the list is empty. */
int service_list_papers_if_known(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                                 Error *err);

/* Makes all changes or none. The caller has checked the names of a driver's options. ret may be NULL. */
int service_set_papers(const ServiceProxy *service, Arena *arena, const PaperChanges *changes, bool dry_run,
                       SetPapersResult *ret, Error *err);
/* With a NULL paper, all of the queue's are unloaded. */
int service_load_paper(const ServiceProxy *service, const char *queue, const char *paper_id, bool loaded,
                       Error *err);

/* Sets one of the paper's settings. An empty value removes it, and keeps it from being inferred. */
void paper_change_set(Arena *arena, PaperChange *change, Pair setting);

/* Returns the IDs of the paper's installed profiles, with the new ones in place of those for their colour
 * spaces. The paper may be NULL. */
Strings paper_profiles_with(Arena *arena, const PaperInfo *paper, const ProfileSummaries *new_profiles);
