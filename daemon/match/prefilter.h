/* Sorts a set of files by what the index's terms prove of them, so that few have to be read and judged. */
#pragma once

#include "daemon/match/judge.h"

/* The keys under which the files that fit a condition are found. */
typedef struct ConditionKeys {
    Hashes equal, near;
    Hashes implied; /* of the finish that it implies */
} ConditionKeys;

ConditionKeys condition_keys(Arena *arena, const Condition *condition);

typedef struct Prefilter Prefilter;

struct Prefilter {
    Index *index;
    const Query *query;
    const ConditionKeys *keys; /* for each condition */
    void (*on_file)(Prefilter *prefilter, FileNumber number);
    size_t files_left; /* so many more may be passed; SIZE_MAX for all */
    /* The score to reach; NULL while every file is wanted. */
    const Score *best;
};

typedef LIST(FileSet) FileSets;

/* Takes out of the set what is not of the kind that the query is about. */
void prefilter_by_kind(const Prefilter *prefilter, Arena *arena, FileSet *set);
/* Takes out those that are sure to conflict, and returns them by the first condition that they do with. */
void prefilter_split_conflicts(const Prefilter *prefilter, Arena *arena, FileSet *set, FileSets *conflicting);
/* Passes the files on, the most promising first, but for those that cannot reach the best score. None of them
 * may fit the device better than that. Returns false once the allowance is used up. */
bool prefilter_by_score(Prefilter *prefilter, Arena *arena, FileSet set, Similarity device);
