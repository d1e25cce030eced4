#include "daemon/match/choose.h"

#include "base/text.h"
#include "daemon/match/sequence-step.h"
#include "icc/edition.h"

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {"none", "exact", "closest", "ambiguous"};
    return names[verdict];
}

/* A candidate's place in a list, with the key by which it is grouped. */
typedef struct GroupedCandidate {
    Hash key;
    Candidate *candidate;
} GroupedCandidate;

static int compare_grouped(const void *first, const void *second) {
    const GroupedCandidate *a = first, *b = second;
    return a->key != b->key ? CMP(a->key, b->key) : CMP(a->candidate, b->candidate);
}

static Hash id_key(IccId id) {
    return hash_bytes(HASH_SEED, id.bytes, sizeof id.bytes);
}

static GroupedCandidate *group(Arena *arena, const Candidates *list, size_t count, bool by_edition_key) {
    GroupedCandidate *grouped = count > 1 ? arena_alloc(arena, count, sizeof *grouped) : NULL;
    if (!grouped)
        return NULL;
    for (size_t i = 0; i < count; i++)
        grouped[i] = (GroupedCandidate){by_edition_key ? list->items[i].edition_key : id_key(list->items[i].id),
                                        &list->items[i]};
    qsort(grouped, count, sizeof *grouped, compare_grouped);
    return grouped;
}

static void drop_copies(Arena *arena, Candidates *list) {
    GroupedCandidate *grouped = group(arena, list, list->count, /* by_edition_key= */ false);
    size_t kept = 0;
    if (!grouped)
        return;
    for (size_t i = 1; i < list->count; i++)
        if (icc_id_equal(grouped[i].candidate->id, grouped[i - 1].candidate->id))
            grouped[i].candidate->number = 0;
    FOREACH (candidate, list)
        if (candidate->number)
            list->items[kept++] = *candidate;
    list->count = kept;
}

static int compare_editions(const Candidate *a, const Candidate *b) {
    return icc_edition_compare((IccEdition){a->created, a->generated}, (IccEdition){b->created, b->generated});
}

/* Of one thing profiled twice, the measured and then the newer wins; a tagged profile replaces its original. */
static void mark_superseded(Arena *arena, const Candidates *list, size_t tied) {
    GroupedCandidate *grouped = group(arena, list, tied, /* by_edition_key= */ true);
    for (size_t first = 0, end; grouped && first < tied; first = end) {
        const Candidate *best = grouped[first].candidate;
        for (end = first; end < tied && grouped[end].key == grouped[first].key; end++)
            if (compare_editions(grouped[end].candidate, best) > 0)
                best = grouped[end].candidate;
        for (size_t i = first; i < end && grouped[first].key != 0; i++)
            grouped[i].candidate->superseded = compare_editions(grouped[i].candidate, best) < 0;
    }
    Map former = {0};
    for (size_t i = 0; i < tied && tied > 1; i++)
        if (!list->items[i].superseded)
            FOREACH (id, &list->items[i].former_ids)
                map_add(arena, &former, icc_id_digits(arena, *id), 0);
    for (size_t i = 0; i < tied && former.count > 0; i++)
        list->items[i].superseded |= map_find(&former, icc_id_digits(arena, list->items[i].id), NULL);
}

static int compare_tied(const void *first, const void *second) {
    const Candidate *a = first, *b = second;
    return a->superseded != b->superseded ? CMP(a->superseded, b->superseded) : strcmp(a->path, b->path);
}

static void require_ids(Arena *arena, const Candidates *list, Selection *selection) {
    FOREACH (candidate, list)
        if (!icc_id_is_set(candidate->id))
            LIST_PUSH(arena, &selection->unidentified, candidate->number);
}

static int rank(Index *index, Arena *arena, const Query *query, size_t wanted, Selection *ret, Error *err) {
    SearchResult found = search_candidates(index, arena, query, wanted);
    Selection selection = {.matches = found.accepted, .rejected = found.rejected};
    Candidates *matches = &selection.matches;
    require_ids(arena, matches, &selection);
    require_ids(arena, &selection.rejected, &selection);
    *ret = (Selection){.unidentified = selection.unidentified};
    if (selection.unidentified.count > 0)
        return error_set(err, -EAGAIN, "the profiles keep changing");
    drop_copies(arena, matches);
    drop_copies(arena, &selection.rejected);

    size_t tied = 0;
    while (tied < matches->count && candidates_tie(&matches->items[0], &matches->items[tied]))
        tied++;
    mark_superseded(arena, matches, tied);
    if (tied > 1)
        qsort(matches->items, tied, sizeof *matches->items, compare_tied);
    while (selection.best < tied && !matches->items[selection.best].superseded)
        selection.best++;
    if (selection.best == 0)
        selection.best = tied;
    if (selection.best > 0)
        selection.verdict = selection.best > 1        ? VERDICT_AMBIGUOUS
                            : matches->items[0].exact ? VERDICT_EXACT
                                                      : VERDICT_CLOSEST;
    *ret = selection;
    return arena->failed ? error_memory(err) : sql_check(&index->database, err);
}

static bool states_media(const IndexRecord *record) {
    FOREACH (fact, &record->facts)
        if (fact->role == ROLE_MEDIA)
            return true;
    return false;
}

static bool link_ends_are_certain(const Query *query, const IndexRecord *link, const Judgement *judgement) {
    for (LinkEnd end = 0; end < N_LINK_ENDS; end++) {
        const SequenceStep *step = record_link_end(link, end);
        if (!step)
            return false;

        StepResolution resolution = query->link_ends[end].asked ? judgement->link_ends[end] : step->resolution;
        if (!step_is_certain(step, resolution))
            return false;
    }
    return true;
}

static bool has_equal_medium(const Query *query, const Judgement *judgement) {
    for (size_t i = 0; i < query->conditions.count; i++) {
        bool is_medium = query->conditions.items[i].entry.role == ROLE_MEDIA;
        if (is_medium && judgement->reasons[i].similarity.outcome == OUTCOME_EQUAL)
            return true;
    }
    return false;
}

/* Returns why the profile is not safe to print with unattended, or an explanation without a code. */
static Explanation find_refusal(const Query *query, Arena *arena, const IndexRecord *record,
                                const char *program) {
    Judgement judgement;
    if (!judge_profile(query, arena, record, &judgement))
        return EXPLAIN(arena, "not-indexed", "it is no longer in the index");

    if (record_is_link(record)) {
        if (!link_ends_are_certain(query, record, &judgement))
            return EXPLAIN(arena, "link-ends-uncertain",
                           "the link's ends are not known by ID; record them with 'iccmatch tag --sequence'");

        /* The caller has named the destination, or asks only by the source. */
        if (query->link_ends[LINK_DESTINATION].asked || query->conditions.count == 0)
            return (Explanation){0};
    }

    if (judgement.device.outcome != OUTCOME_EQUAL)
        return EXPLAIN(arena, "not-for-printer",
                       "it is not known to be for this printer or queue; say so with '{command}'",
                       arena_printf(arena, "%s assign", program));

    if (states_media(record) && !has_equal_medium(query, &judgement))
        return EXPLAIN(
            arena, "medium-not-given",
            "it is for a particular medium, and no condition shows that this job uses it; name the driver's "
            "medium with '{command}', or if the printer has only one, clear it with '{clear_command}'",
            arena_printf(arena, "%s assign PROFILE media-type=...", program),
            arena_printf(arena, "%s assign PROFILE finish= paper= weight=", program));

    return (Explanation){0};
}

/* An inferred fact decides if the answer would be another without it. */
static int refuse_if_inferred(Index *index, Arena *arena, const Query *query, const IndexRecord *best,
                              const char *program, Selection *selection, Error *err) {
    Query firm_query = *query;
    firm_query.ignore_inferred = true;

    Selection firm;
    int r = rank(index, arena, &firm_query, 1, &firm, err);
    selection->unidentified = firm.unidentified;
    if (r < 0)
        return r;

    bool same_answer = firm.best == 1 && icc_id_equal(firm.matches.items[0].id, best->identity.id);
    if (!same_answer || find_refusal(&firm_query, arena, best, program).code)
        selection->refusal =
            EXPLAIN(arena, "inferred-facts", "the choice rests on inferred facts; accept them with '{command}'",
                    arena_printf(arena, "%s assign --confirm PROFILE", program));
    return 0;
}

/* Sets the selection's refusal if its best match is not safe to print with unattended. */
static int check_unattended(Index *index, Arena *arena, const Query *query, SelectionPolicy policy,
                            Selection *selection, Error *err) {
    if (selection->best == 0)
        return 0;

    if (policy.caveat.code) {
        selection->refusal = policy.caveat;
        return 0;
    }

    IndexRecord best;
    if (!index_load(index, arena, selection->matches.items[0].number, &best))
        return 0;

    /* This comes before a tie, since preferring one of several that would each be refused settles nothing. */
    selection->refusal = find_refusal(query, arena, &best, policy.program);
    if (selection->refusal.code)
        return 0;

    if (selection->best > 1) {
        selection->refusal = EXPLAIN(arena, "tie", "it ties with another; settle that with '{command}'",
                                     arena_printf(arena, "%s assign --prefer PROFILE", policy.program));
        return 0;
    }

    if (policy.allow_inferred || query->conditions.count == 0)
        return 0;
    return refuse_if_inferred(index, arena, query, &best, policy.program, selection, err);
}

int choose_profiles(Index *index, Arena *arena, const Query *query, SelectionPolicy policy, Selection *ret,
                    Error *err) {
    int r = rank(index, arena, query, policy.wanted, ret, err);
    /* Copies counted towards what was wanted. */
    if (r >= 0 && policy.wanted > 1 && policy.wanted != SEARCH_EVERYTHING && ret->matches.count < policy.wanted)
        r = rank(index, arena, query, SEARCH_EVERYTHING, ret, err);
    if (r >= 0 && policy.unattended)
        r = check_unattended(index, arena, query, policy, ret, err);
    if (r < 0)
        return r;
    if (policy.wanted == 1 || policy.unattended)
        ret->matches.count = ret->best;
    if (ret->refusal.code)
        *ret = (Selection){.rejected = ret->matches, .refusal = ret->refusal};
    return arena_check(arena, err);
}
