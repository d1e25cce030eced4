/* Ranking compares outcomes in rank order, so the profiles fall into stages in which each beats all of any
 * later stage: this device with the first condition equal, then near, then the second condition, and so on;
 * this device with nothing more; then the same for profiles of no device. Each stage is a few seeks in the
 * index, of whose files the prefilter lets few through, and the search ends at the first that settles the
 * answer.
 */
#include "daemon/match/search.h"

#include "base/bitmap.h"
#include "base/text.h"
#include "daemon/match/prefilter.h"
#include "daemon/registry/printer-name.h"

/* When the index offers nothing near, this many profiles are looked at for examples of conflicts. */
#define SAMPLE_SIZE 256
/* Of the profiles with the asked paper, all of which are for other printers. */
#define ELSEWHERE_SAMPLED 12
/* Of those that are sure to conflict, so many of each kind are looked at, for the nearest. */
#define CONFLICTS_SAMPLED 8
#define STAGES_MAX (4 * (CONDITIONS_MAX + IMPLIED_MAX) + 2)

typedef struct CandidateSearch {
    Prefilter prefilter;  /* first, so that its function can find the rest */
    Similarity device;    /* no profile that is still unseen fits the device better */
    FileSets conflicting; /* set aside unread */
    Index *index;
    Arena *arena;
    const Query *query;
    size_t wanted;
    Buffer seen;
    SearchResult found;
    const Condition *printer;
    bool by_scope;               /* whether the scopes find every profile of the asked device */
    uint32_t stage;              /* the one being searched */
    size_t settled;              /* accepted profiles of the finished stages */
    uint32_t counts[STAGES_MAX]; /* accepted profiles, by the stage that they belong to */
    Judgement judgement;
    Score score[CONDITIONS_MAX + IMPLIED_MAX + 8];
} CandidateSearch;

static uint32_t stages_per_phase(const Query *query) {
    return 2 * (uint32_t)(query->conditions.count - query->device_count) + 1;
}

static uint32_t stage_of(const CandidateSearch *s) {
    const Query *query = s->query;
    const Judgement *j = &s->judgement;
    uint32_t last = stages_per_phase(query) - 1, stage = last;
    for (size_t i = query->conditions.count; i-- > query->device_count;) {
        const ConditionResult *reason = &j->reasons[i];
        bool direct = reason->similarity.outcome == OUTCOME_EQUAL && !streq(reason->via, NAME_FINISH);
        if (is_equal_or_near(reason->similarity))
            stage = 2 * (uint32_t)(i - query->device_count) + !direct;
    }
    if (!is_equal_or_near(j->device))
        return last + 1 + stage;
    return s->by_scope && j->device.outcome == OUTCOME_EQUAL ? stage : last;
}

static int compare_candidates(const void *first, const void *second) {
    const Candidate *a = first, *b = second;
    int order = CMP(a->conflicts, b->conflicts);
    if (order == 0)
        order = score_compare(a->score, b->score, a->score_length);
    return order != 0 ? order : strcmp(a->path, b->path);
}

bool candidates_tie(const Candidate *a, const Candidate *b) {
    return score_compare(a->score, b->score, a->score_length) == 0;
}

/* Makes the candidate independent of the cursor. Neighbours mostly tie, and then share their score. */
static void keep(CandidateSearch *s, Candidates *list, Candidate candidate) {
    const Candidate *previous = list->count > 0 ? &list->items[list->count - 1] : NULL;
    IccIds former_ids = {0};
    if (previous && candidates_tie(previous, &candidate))
        candidate.score = previous->score;
    else {
        Score *score = arena_alloc(s->arena, candidate.score_length, sizeof *score);
        if (!score)
            return;
        candidate.score = memcpy(score, candidate.score, candidate.score_length * sizeof *score);
    }
    FOREACH (id, &candidate.former_ids)
        LIST_PUSH(s->arena, &former_ids, *id);
    candidate.former_ids = former_ids;
    candidate.path = arena_strdup(s->arena, candidate.path);
    candidate.created = arena_strdup(s->arena, candidate.created);
    LIST_PUSH(s->arena, list, candidate);
}

static void accept(CandidateSearch *s, Candidate candidate) {
    Candidates *accepted = &s->found.accepted;
    uint32_t stage = stage_of(s);
    s->counts[stage]++;
    if (s->wanted == 1 && accepted->count > 0) {
        int order = score_compare(candidate.score, accepted->items[0].score, candidate.score_length);
        if (order > 0)
            return;
        if (order < 0)
            accepted->count = 0;
    }
    keep(s, accepted, candidate);
    if (s->wanted == 1 && accepted->count > 0)
        s->prefilter.best = accepted->items[0].score;
}

static void reject(CandidateSearch *s, Candidate candidate) {
    Candidates *rejected = &s->found.rejected;
    if (s->found.accepted.count > 0)
        return;
    if (rejected->count == REJECTED_MAX) {
        if (compare_candidates(&candidate, &rejected->items[REJECTED_MAX - 1]) >= 0)
            return;
        rejected->count--;
    }
    keep(s, rejected, candidate);
    LIST_SORT(rejected, compare_candidates);
}

static const Strings *collect_values(CandidateSearch *s, const IndexRecord *record) {
    Strings *values = s->query->collected_name ? arena_alloc(s->arena, 1, sizeof *values) : NULL;
    FOREACH (fact, &record->facts)
        if (values && fact->key == s->query->collected_name) {
            LIST_RESERVE(s->arena, values, 1);
            LIST_PUSH(s->arena, values, arena_strdup(s->arena, fact->normal));
        }
    return values;
}

static void consider(CandidateSearch *s, const IndexRecord *borrowed) {
    _cleanup_(arena_done) Arena scratch = {0};
    IndexRecord record = *borrowed;
    if (!bitmap_add(&s->seen, (uint64_t)record.number))
        return;
    if (s->query->target == TARGET_LINKS && record_is_link(&record))
        index_load_steps(s->index, &scratch, &record);
    bool eligible = judge_profile(s->query, &scratch, &record, &s->judgement);
    s->arena->failed |= scratch.failed;
    if (!eligible)
        return;
    score_fill(s->query, &record, &s->judgement, s->score);
    Candidate candidate = {
        .number = record.number,
        .path = record.path,
        .created = record.created,
        .score = s->score,
        .former_ids = record.identity.former_ids,
        .id = record.identity.id,
        .edition_key = record.edition_key,
        .score_length = (uint32_t)score_length(s->query),
        /* A profile that says nothing is further off than one that is wrong in one point of several. */
        .conflicts = s->judgement.conflicts + (s->judgement.hits == 0 ? CONDITIONS_MAX : 0),
        .generated = record.flags & RECORD_GENERATED,
        .exact = s->judgement.exact,
    };
    if (judgement_accepts(s->query, &s->judgement)) {
        candidate.conflicts = 0;
        candidate.collected_values = collect_values(s, &record);
        accept(s, candidate);
    } else if (s->judgement.conflicts > 0)
        reject(s, candidate);
}

static void consider_all(CandidateSearch *s, RecordCursor cursor, size_t limit) {
    for (const IndexRecord *record; limit > 0 && !s->arena->failed && (record = cursor_next(&cursor)); limit--)
        consider(s, record);
    cursor_done(&cursor);
}

static void consider_number(Prefilter *prefilter, FileNumber number) {
    CandidateSearch *s = (CandidateSearch *)prefilter;
    if (!bitmap_has(&s->seen, (uint64_t)number))
        consider_all(s, index_by_number(s->index, number), 1);
}

static FileSet files_of(const CandidateSearch *s, Arena *arena, Hash term) {
    return postings_find(&s->index->postings, arena, term);
}

/* Uses the set up. */
static void sift(CandidateSearch *s, Arena *scratch, FileSet set) {
    FileSets conflicting = {0};
    prefilter_by_kind(&s->prefilter, scratch, &set);
    prefilter_split_conflicts(&s->prefilter, scratch, &set, &conflicting);
    s->prefilter.files_left = SIZE_MAX;
    prefilter_by_score(&s->prefilter, scratch, set, s->device);
    FOREACH (aside, &conflicting)
        if (s->found.accepted.count == 0)
            LIST_PUSH(s->arena, &s->conflicting, file_set_copy(s->arena, aside));
    s->arena->failed |= scratch->failed;
}

static void look_up(CandidateSearch *s, Hash term) {
    _cleanup_(arena_done) Arena scratch = {0};
    sift(s, &scratch, files_of(s, &scratch, term));
}

static void look_up_within(CandidateSearch *s, Hash term, const FileSet *scope) {
    _cleanup_(arena_done) Arena scratch = {0};
    FileSet rest = file_set_copy(&scratch, scope);
    sift(s, &scratch, postings_take(&s->index->postings, &scratch, &rest, &(Hashes){&term, 1, 1}));
}

/* The sets that were found first hold the nearest. */
static void sample_conflicts(CandidateSearch *s) {
    _cleanup_(arena_done) Arena scratch = {0};
    FOREACH (set, &s->conflicting) {
        const Candidates *rejected = &s->found.rejected;
        if (s->found.accepted.count > 0 ||
            (rejected->count == REJECTED_MAX && rejected->items[REJECTED_MAX - 1].conflicts == 1 &&
             file_set_count(set) > CONFLICTS_SAMPLED))
            continue;
        s->prefilter.files_left = CONFLICTS_SAMPLED;
        prefilter_by_score(&s->prefilter, &scratch, *set, s->device);
    }
    s->conflicting.count = 0;
    s->arena->failed |= scratch.failed;
}

/* Returns whether the answer is settled. */
static bool finish_stage(CandidateSearch *s) {
    s->settled += s->counts[s->stage++];
    return s->settled >= s->wanted;
}

static void look_up_scoped(CandidateSearch *s, const RegistryEntry *entry, const Hashes *keys,
                           const FileSet *scope) {
    FOREACH (key, keys) {
        if (scope && entry_is_searched_per_device(entry))
            look_up_within(s, *key, scope);
        else
            look_up(s, *key);
    }
}

/* Without a scope, among all files. */
static bool search_conditions(CandidateSearch *s, const FileSet *scope) {
    for (size_t i = s->query->device_count; i < s->query->conditions.count; i++) {
        const Condition *condition = &s->query->conditions.items[i];
        const ConditionKeys *keys = &s->prefilter.keys[i];
        look_up_scoped(s, &condition->entry, &keys->equal, scope);
        if (finish_stage(s))
            return true;

        look_up_scoped(s, &condition->entry, &keys->near, scope);
        look_up_scoped(s, condition->finish, &keys->implied, scope);
        if (finish_stage(s))
            return true;
    }
    return false;
}

static bool search_device(CandidateSearch *s) {
    Hashes devices = {0}, words = {0};
    FileSet scope = {0};
    for (size_t i = 0; i < s->query->device_count; i++) {
        const Condition *condition = &s->query->conditions.items[i];
        const char *normal = condition->asked.normal;
        bool printer = streq(condition->entry.name, NAME_PRINTER);
        if (printer)
            s->printer = condition;
        if (printer && printer_model_key(normal) == 0)
            terms_near(s->arena, &condition->entry, &condition->asked, &words);
        else
            LIST_PUSH(s->arena, &devices,
                      printer ? term_printer(printer_model_key(normal))
                              : term_equal(s->arena, &condition->entry, normal));
    }
    FOREACH (device, &devices) {
        FileSet files = files_of(s, s->arena, *device);
        scope = file_set_union(s->arena, &scope, &files);
    }
    s->by_scope = devices.count == s->query->device_count;
    if (!s->by_scope || devices.count == 0)
        s->stage = stages_per_phase(s->query) - 1;
    else if (search_conditions(s, &scope))
        return true;
    sift(s, s->arena, scope);
    Strings aliases = printer_aliases_list(s->printer ? s->printer->aliases : NULL);
    FOREACH (alias, &aliases)
        look_up(s, term_printer(printer_model_key(*alias)));
    FOREACH (word, &words)
        look_up(s, *word);
    return finish_stage(s);
}

static void sample_elsewhere(CandidateSearch *s, const Condition *paper) {
    FileSet files = files_of(s, s->arena, term_equal(s->arena, &paper->entry, paper->asked.normal));
    FileNumbers numbers = postings_sample(&s->index->postings, s->arena, &files, ELSEWHERE_SAMPLED);
    FOREACH (number, &numbers)
        consider_number(&s->prefilter, *number);
}

static void search_in_stages(CandidateSearch *s) {
    if (search_device(s))
        return;
    FileSet no_printer = s->printer ? files_of(s, s->arena, term_printer(0)) : (FileSet){0};
    /* A printer that is asked for by its parts may still turn up. */
    if (!s->printer || !s->printer->implied)
        s->device = (Similarity){OUTCOME_UNSTATED, 0};
    search_conditions(s, s->printer ? &no_printer : NULL);
    sample_conflicts(s);
    size_t near_misses = s->found.rejected.count;
    /* The paper may be there for another printer. */
    for (size_t i = s->query->device_count; i < s->query->conditions.count && s->found.accepted.count == 0;
         i++) {
        const Condition *condition = &s->query->conditions.items[i];
        if (condition->entry.comparison == COMPARE_PAPER && s->printer)
            sample_elsewhere(s, condition);
    }
    if (s->found.accepted.count == 0 && s->found.rejected.count == near_misses && near_misses < REJECTED_MAX)
        consider_all(s, index_by_path(s->index, "", /* distinct= */ false), SAMPLE_SIZE);
}

static void search_end(CandidateSearch *s, LinkEnd end) {
    FOREACH (profile, &s->query->link_ends[end].profiles) {
        Hashes keys = terms_of_identity(s->arena, profile);
        FOREACH (key, &keys)
            look_up(s, term_link_end(*key, end));
    }
}

static void search_filters(CandidateSearch *s) {
    const HeaderFilters *filters = &s->query->filters;
    if (s->query->target == TARGET_LINKS)
        look_up(s, term_class(fourcc("link")));
    else if (filters->jp2 == TRISTATE_YES)
        look_up(s, TERM_JP2);
    else if (filters->device_class)
        look_up(s, term_class(filters->device_class));
    else if (filters->colorspace && s->query->target == TARGET_PROFILES)
        look_up(s, term_colorspace(filters->colorspace));
    else
        consider_all(s, index_by_path(s->index, "", /* distinct= */ false), SIZE_MAX);
}

static void search_among(CandidateSearch *s) {
    IndexRecord record;
    FOREACH (id, &s->query->among)
        if (index_load_id(s->index, s->arena, *id, &record))
            consider(s, &record);
}

SearchResult search_candidates(Index *index, Arena *arena, const Query *query, size_t wanted) {
    ConditionKeys *keys = arena_alloc(arena, query->conditions.count + 1, sizeof *keys);
    if (!keys)
        return (SearchResult){0};
    for (size_t i = 0; i < query->conditions.count; i++)
        keys[i] = condition_keys(arena, &query->conditions.items[i]);
    CandidateSearch s = {.prefilter = {index, query, keys, .on_file = consider_number},
                         .index = index,
                         .arena = arena,
                         .query = query,
                         .wanted = wanted};
    if (query->among.count > 0)
        search_among(&s);
    else if (query->link_ends[LINK_DESTINATION].asked)
        search_end(&s, LINK_DESTINATION);
    else if (query->conditions.count > 0)
        search_in_stages(&s);
    else if (query->link_ends[LINK_SOURCE].asked)
        search_end(&s, LINK_SOURCE);
    else
        search_filters(&s);
    sample_conflicts(&s);
    arena->failed |= s.seen.failed;
    buffer_done(&s.seen);
    LIST_SORT(&s.found.accepted, compare_candidates);
    if (s.found.accepted.count > 0)
        s.found.rejected.count = 0;
    return s.found;
}
