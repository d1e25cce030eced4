#include "daemon/match/prefilter.h"

/* Fewer are sooner judged than sorted. */
#define SORTED_FROM 3

ConditionKeys condition_keys(Arena *arena, const Condition *condition) {
    ConditionKeys keys = {0};
    LIST_PUSH(arena, &keys.equal, term_equal(arena, &condition->entry, condition->asked.normal));
    if (condition->label.normal)
        LIST_PUSH(arena, &keys.equal, term_equal(arena, &condition->entry, condition->label.normal));
    terms_near(arena, &condition->entry, &condition->asked, &keys.near);
    if (condition->label.normal)
        terms_near(arena, &condition->entry, &condition->label, &keys.near);
    if (condition->finish && condition->entry.comparison != COMPARE_PAPER) {
        LIST_PUSH(arena, &keys.implied, term_equal(arena, condition->finish, condition->implied_finish.normal));
        terms_near(arena, condition->finish, &condition->implied_finish, &keys.implied);
    }
    return keys;
}

static FileSet take(const Prefilter *prefilter, Arena *arena, FileSet *set, const Hashes *keys) {
    return postings_take(&prefilter->index->postings, arena, set, keys);
}

static bool is_few(const FileSet *set) {
    return set->count < SORTED_FROM && file_set_count(set) < SORTED_FROM;
}

static FileSet take_one(const Prefilter *prefilter, Arena *arena, FileSet *set, Hash key) {
    return take(prefilter, arena, set, &(Hashes){&key, 1, 1});
}

void prefilter_by_kind(const Prefilter *prefilter, Arena *arena, FileSet *set) {
    const Query *query = prefilter->query;
    if (is_few(set))
        return;
    if (query->target != TARGET_BOTH) {
        FileSet links = take_one(prefilter, arena, set, term_class(fourcc("link")));
        *set = query->target == TARGET_LINKS ? links : *set;
    }
    if (query->filters.device_class)
        *set = take_one(prefilter, arena, set, term_class(query->filters.device_class));
    /* A link is filed under the space that it takes, and asked for by the one that it gives. */
    if (query->filters.colorspace && query->target == TARGET_PROFILES)
        *set = take_one(prefilter, arena, set, term_colorspace(query->filters.colorspace));
}

void prefilter_split_conflicts(const Prefilter *prefilter, Arena *arena, FileSet *set, FileSets *conflicting) {
    const Query *query = prefilter->query;
    for (size_t i = 0; i < query->conditions.count && !is_few(set); i++) {
        const Condition *condition = &query->conditions.items[i];
        /* What is only implied may be overruled. */
        if (condition->implied || !entry_terms_prove_conflict(&condition->entry))
            continue;
        Hash stating[] = {term_has_value(condition->entry.key, /* inferred= */ false),
                          term_has_value(condition->entry.key, /* inferred= */ true)};
        FileSet stated = take(prefilter, arena, set, &(Hashes){stating, query->ignore_inferred ? 1 : 2, 2}),
                equal = take(prefilter, arena, &stated, &prefilter->keys[i].equal),
                near = take(prefilter, arena, &stated, &prefilter->keys[i].near),
                fitting = file_set_union(arena, &equal, &near);
        *set = file_set_union(arena, set, &fitting);
        if (stated.count > 0)
            LIST_PUSH(arena, conflicting, stated);
    }
}

static bool pass_on(Prefilter *prefilter, Arena *arena, const FileSet *set) {
    FileNumbers numbers = postings_sample(&prefilter->index->postings, arena, set, prefilter->files_left);
    FOREACH (number, &numbers)
        prefilter->on_file(prefilter, *number);
    if (prefilter->files_left != SIZE_MAX)
        prefilter->files_left -= numbers.count;
    return prefilter->files_left > 0;
}

/* No file of the set scores less than bound in the first length places. */
static bool descend(Prefilter *prefilter, Arena *arena, FileSet set, Score bound[], size_t length) {
    const Query *query = prefilter->query;
    size_t position = query->device_count + length - 1;
    if (set.count == 0 || (prefilter->best && score_compare(prefilter->best, bound, length) < 0))
        return true;
    if (position == query->conditions.count || is_few(&set))
        return pass_on(prefilter, arena, &set);
    const Condition *condition = &query->conditions.items[position];
    const ConditionKeys *keys = &prefilter->keys[position];
    bound[length] = 0;
    /* These can be equal without any term's showing it. */
    if (condition->implied || condition_is_printer_part(condition) ||
        !entry_terms_prove_conflict(&condition->entry))
        return descend(prefilter, arena, set, bound, length + 1);
    if (!descend(prefilter, arena, take(prefilter, arena, &set, &keys->equal), bound, length + 1))
        return false;
    bound[length] = similarity_score((Similarity){OUTCOME_EQUAL, 1});
    if (prefilter->best && score_compare(prefilter->best, bound, length + 1) < 0)
        return true;
    FileSet near = take(prefilter, arena, &set, &keys->near),
            implied = take(prefilter, arena, &set, &keys->implied);
    if (!descend(prefilter, arena, file_set_union(arena, &near, &implied), bound, length + 1))
        return false;
    bound[length] = similarity_score((Similarity){OUTCOME_UNSTATED, 0});
    return descend(prefilter, arena, set, bound, length + 1);
}

bool prefilter_by_score(Prefilter *prefilter, Arena *arena, FileSet set, Similarity device) {
    Score bound[CONDITIONS_MAX + IMPLIED_MAX + 1];
    bound[0] = similarity_score(device);
    return descend(prefilter, arena, set, bound, 1);
}
