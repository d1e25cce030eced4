#include "daemon/match/candidates.h"

static int compare_candidates(const void *first, const void *second) {
    const Candidate *a = first;
    const Candidate *b = second;

    int order = CMP(a->conflicts, b->conflicts);
    if (order == 0)
        order = score_compare(a->score, b->score, a->score_length);
    if (order == 0)
        order = strcmp(a->path, b->path);
    return order;
}

void candidates_sort(Candidates *list) {
    LIST_SORT(list, compare_candidates);
}

bool candidates_tie(const Candidate *a, const Candidate *b) {
    return score_compare(a->score, b->score, a->score_length) == 0;
}

/* Returns a lasting copy of the candidate's score, or NULL. Neighbours mostly tie, and then share one copy. */
static const Score *copy_score(Arena *arena, const Candidates *list, const Candidate *candidate) {
    if (list->count > 0) {
        const Candidate *previous = &list->items[list->count - 1];
        if (candidates_tie(previous, candidate))
            return previous->score;
    }

    Score *copy = arena_alloc(arena, candidate->score_length, sizeof *copy);
    if (copy)
        memcpy(copy, candidate->score, candidate->score_length * sizeof *copy);
    return copy;
}

void candidates_add(Arena *arena, Candidates *list, const Candidate *candidate) {
    Candidate copy = *candidate;
    copy.score = copy_score(arena, list, candidate);
    if (!copy.score)
        return;

    copy.former_ids = (IccIds){0};
    FOREACH (id, &candidate->former_ids)
        LIST_PUSH(arena, &copy.former_ids, *id);

    copy.path = arena_strdup(arena, candidate->path);
    copy.created = arena_strdup(arena, candidate->created);
    LIST_PUSH(arena, list, copy);
}

void candidates_keep_best(Arena *arena, Candidates *best, const Candidate *candidate) {
    if (best->count > 0) {
        int order = score_compare(candidate->score, best->items[0].score, candidate->score_length);
        if (order > 0)
            return;
        if (order < 0)
            best->count = 0;
    }

    candidates_add(arena, best, candidate);
}

void candidates_keep_nearest(Arena *arena, Candidates *nearest, const Candidate *candidate) {
    if (nearest->count == REJECTED_MAX) {
        const Candidate *farthest = &nearest->items[REJECTED_MAX - 1];
        if (compare_candidates(candidate, farthest) >= 0)
            return;
        nearest->count--;
    }

    candidates_add(arena, nearest, candidate);
    candidates_sort(nearest);
}
