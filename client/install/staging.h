/* The profiles in what a person has downloaded: checked, and copied to a folder of our own. */
#pragma once

#include "base/map.h"
#include "base/span.h"

typedef struct StagedFile {
    const char *source;      /* the file, folder or archive that was named, as an absolute path */
    const char *place;       /* its way from there, for people */
    const char *folders;     /* the names of those that it lay in, which may tell the printer */
    const char *name;        /* to install it under */
    const char *id, *staged; /* NULL if it is not sound */
    const char *fault;       /* then why */
} StagedFile;

typedef struct StagingArea {
    Arena arena;
    const char *folder;
    LIST(StagedFile) list; /* without copies */
    Map ids;
    size_t entries;
    uint64_t unpacked;
} StagingArea;

/* A file, a folder or an archive. Fails for one that cannot be read to its end, or has no profile. */
int staging_add(StagingArea *staging, const char *path, Error *err);
/* The archive's profiles, from memory. */
int staging_add_bytes(StagingArea *staging, const char *name, Span bytes, Error *err);
/* Stages it under another name instead. */
int staging_rename(StagingArea *staging, StagedFile *one, const char *name, Error *err);
/* Removes the copies. */
void staging_done(StagingArea *staging);

/* Its ID, if a colour engine can use it. */
int profile_verify(Arena *arena, Span bytes, const char **ret_id, Error *err);
