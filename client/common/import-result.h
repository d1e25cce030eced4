/* The service's report on an imported table, as structs. They borrow their strings from the reply. */
#pragma once

#include "base/value.h"

/* What a change does to one name of a profile or of a paper. */
typedef struct ImportChange {
    int64_t row;
    const char *id;
    const char *path;  /* for people; NULL if the profile's file is not known */
    const char *paper; /* the ID of the paper that is changed; NULL for the profile's own facts */
    const char *name;
    Strings before;
    Strings after;
} ImportChange;

typedef LIST(ImportChange) ImportChanges;

/* A row whose profile is not installed. Its assignments are kept for when it is. */
typedef struct ImportAbsentProfile {
    int64_t row;
    const char *id;
} ImportAbsentProfile;

typedef struct ImportResult {
    int64_t rows;
    int64_t change_count; /* including those that were cut from the list */
    bool dry_run;
    ImportChanges changes;
    LIST(ImportAbsentProfile) not_installed;
    int64_t overruled_file_row; /* the first row whose file is another profile than its ID means, or 0 */
    const char *whole_json;     /* the uncut report; NULL unless the lists were cut */
    const Value *value;         /* the whole reply, for JSON output */
} ImportResult;

ImportResult import_result_from_value(Arena *arena, const Value *reply);
