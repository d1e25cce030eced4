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

static FileSet take(const Sieve *sieve, Arena *arena, FileSet *set, const Hashes *keys) {
    return postings_take(&sieve->index->postings, arena, set, keys);
}

static bool is_few(const FileSet *set) {
    return set->count < SORTED_FROM && file_set_count(set) < SORTED_FROM;
}

static FileSet take_one(const Sieve *sieve, Arena *arena, FileSet *set, Hash key) {
    return take(sieve, arena, set, &(Hashes){&key, 1, 1});
}

void sieve_kind(const Sieve *sieve, Arena *arena, FileSet *set) {
    const Query *query = sieve->query;
    if (is_few(set))
        return;
    if (query->target != TARGET_BOTH) {
        FileSet links = take_one(sieve, arena, set, term_class(fourcc("link")));
        *set = query->target == TARGET_LINKS ? links : *set;
    }
    if (query->filters.device_class)
        *set = take_one(sieve, arena, set, term_class(query->filters.device_class));
    /* A link is filed under the space that it takes, and asked for by the one that it gives. */
    if (query->filters.colorspace && query->target == TARGET_PROFILES)
        *set = take_one(sieve, arena, set, term_colorspace(query->filters.colorspace));
}

void sieve_conflicts(const Sieve *sieve, Arena *arena, FileSet *set, FileSets *conflicting) {
    const Query *query = sieve->query;
    for (size_t i = 0; i < query->conditions.count && !is_few(set); i++) {
        const Condition *condition = &query->conditions.items[i];
        /* What is only implied may be overruled. */
        if (condition->implied || !entry_excludes_plainly(&condition->entry))
            continue;
        Hash stating[] = {term_stating(condition->entry.key, /* inferred= */ false),
                          term_stating(condition->entry.key, /* inferred= */ true)};
        FileSet stated = take(sieve, arena, set, &(Hashes){stating, query->ignore_inferred ? 1 : 2, 2}),
                equal = take(sieve, arena, &stated, &sieve->keys[i].equal),
                near = take(sieve, arena, &stated, &sieve->keys[i].near),
                fitting = file_set_union(arena, &equal, &near);
        *set = file_set_union(arena, set, &fitting);
        if (stated.count > 0)
            LIST_PUSH(arena, conflicting, stated);
    }
}

static bool pass_on(Sieve *sieve, Arena *arena, const FileSet *set) {
    FileNumbers numbers = postings_draw(&sieve->index->postings, arena, set, sieve->allowance);
    FOREACH (number, &numbers)
        sieve->pass(sieve, *number);
    if (sieve->allowance != SIZE_MAX)
        sieve->allowance -= numbers.count;
    return sieve->allowance > 0;
}

/* No file of the set scores less than bound in the first length places. */
static bool descend(Sieve *sieve, Arena *arena, FileSet set, Score bound[], size_t length) {
    const Query *query = sieve->query;
    size_t position = query->device_count + length - 1;
    if (set.count == 0 || (sieve->best && score_compare(sieve->best, bound, length) < 0))
        return true;
    if (position == query->conditions.count || is_few(&set))
        return pass_on(sieve, arena, &set);
    const Condition *condition = &query->conditions.items[position];
    const ConditionKeys *keys = &sieve->keys[position];
    bound[length] = 0;
    /* These can be equal without any term's showing it. */
    if (condition->implied || condition_is_printer_part(condition) ||
        !entry_excludes_plainly(&condition->entry))
        return descend(sieve, arena, set, bound, length + 1);
    if (!descend(sieve, arena, take(sieve, arena, &set, &keys->equal), bound, length + 1))
        return false;
    bound[length] = fit_score((Fit){OUTCOME_EQUAL, 1});
    if (sieve->best && score_compare(sieve->best, bound, length + 1) < 0)
        return true;
    FileSet near = take(sieve, arena, &set, &keys->near), implied = take(sieve, arena, &set, &keys->implied);
    if (!descend(sieve, arena, file_set_union(arena, &near, &implied), bound, length + 1))
        return false;
    bound[length] = fit_score((Fit){OUTCOME_UNSTATED, 0});
    return descend(sieve, arena, set, bound, length + 1);
}

bool sieve_by_score(Sieve *sieve, Arena *arena, FileSet set, Fit device) {
    Score bound[CONDITIONS_MAX + IMPLIED_MAX + 1];
    bound[0] = fit_score(device);
    return descend(sieve, arena, set, bound, 1);
}
