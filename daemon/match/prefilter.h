/* Narrows and orders a set of files by the index's terms alone, so that few have to be read and judged. */
#pragma once

#include "daemon/match/judge.h"

/* The terms under which the index has the files that fit a condition. */
typedef struct ConditionKeys {
    Hashes equal, near;
    Hashes implied; /* the terms of the finish that the condition implies */
} ConditionKeys;

ConditionKeys condition_keys(Arena *arena, const Condition *condition);

typedef struct Prefilter Prefilter;

struct Prefilter {
    Index *index;
    const Query *query;
    const ConditionKeys *keys; /* one for each condition */
    void (*on_file)(Prefilter *prefilter, FileNumber number);
    size_t files_left; /* the number of files that on_file() may still get; SIZE_MAX for no limit */
    const Score *best; /* the score that a file must be able to reach; NULL while every file is wanted */
};

typedef LIST(FileSet) FileSets;

/* Removes files that are not of the kind that the query is about. A very small set is left as it is. */
void prefilter_by_kind(const Prefilter *prefilter, Arena *arena, FileSet *set);

/* Moves files that are sure to conflict out of the set. They are grouped by their first conflicting condition.
 */
void prefilter_split_conflicts(const Prefilter *prefilter, Arena *arena, FileSet *set, FileSets *conflicting);

/* Calls on_file() for the files, the most promising first, and skips those that cannot reach the best score. No
 * file of the set may fit the device better than `device`. Returns false once files_left has run out. */
bool prefilter_by_score(Prefilter *prefilter, Arena *arena, FileSet set, Similarity device);
