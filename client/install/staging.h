/* The staging area is a private temporary folder. It holds checked copies of the profiles that are to be
 * installed. */
#pragma once

#include "base/map.h"
#include "base/span.h"
#include "client/install/backup.h"

#define STAGED_PROFILES_MAX 2000
#define STAGED_FILE_SIZE_MAX (256 * MIB)

typedef struct StagedFile {
    const char *source;       /* the absolute path of the download: a file, a folder or an archive */
    const char *display_path; /* the download's name and the path within it, for people */
    const char *folder_names; /* the folders of that path as words, which may name the printer */
    const char *name;         /* the file name to install it under */
    const char *id;           /* NULL if the profile is damaged */
    const char *staged_path;  /* the copy; NULL if the profile is damaged */
    const char *damage;       /* what is wrong with a damaged profile */
} StagedFile;

typedef struct StagingArea {
    Arena arena;
    const char *folder; /* NULL until the first profile is copied */
    LIST(StagedFile) files;
    Map ids;
    StagedBackup backup;

    /* The limits on unpacking hold for all downloads together, so their totals are kept here. */
    size_t entries_seen;
    uint64_t bytes_unpacked;
} StagingArea;

/* Adds a profile, unless one with its ID is there already. A damaged profile is listed, but not copied. Both
 * paths are borrowed. */
int staging_add(StagingArea *staging, const char *source, const char *display_path, Span bytes, Error *err);
/* Returns whether a file of this name is one of a backup's tables. */
bool staging_wants_table(const char *display_path);
int staging_add_table(StagingArea *staging, const char *source, const char *display_path, Span bytes,
                      Error *err);
/* Changes the name under which a profile is staged, and so will be installed. */
int staging_rename(StagingArea *staging, StagedFile *file, const char *name, Error *err);
/* Removes the copies and the folder. */
void staging_done(StagingArea *staging);
