/* Ranking compares the conditions in order, so the profiles fall into stages, and each profile of a stage beats
 * all of any later stage. The first phase has the stages for the asked device:
 *
 *     the first other condition is equal; it is near; the second is equal; it is near; ...; only the device
 * fits
 *
 * The second phase has the same stages for profiles that name no device. Each stage takes a few look-ups in the
 * index, and the prefilter lets few of their files through. The search ends with the first stage that settles
 * the answer. */
#include "daemon/match/search.h"

#include "base/bitmap.h"
#include "base/text.h"
#include "daemon/match/judge-papers.h"
#include "daemon/match/prefilter.h"
#include "daemon/registry/printer-name.h"

/* When nothing is accepted, the nearest misses come from samples of these sizes. */
#define SAMPLE_PER_CONFLICT 8    /* from each set of files that are sure to conflict */
#define SAMPLE_OTHER_PRINTERS 12 /* from the profiles that have the asked paper for other printers */
#define SAMPLE_ANY_PROFILES 256  /* from all profiles, if the index offers nothing near */

#define N_PHASES 2
#define STAGES_PER_CONDITION 2
#define STAGES_MAX (N_PHASES * (STAGES_PER_CONDITION * (CONDITIONS_MAX + IMPLIED_MAX) + 1))

typedef struct CandidateSearch {
    Prefilter prefilter; /* the first member, so that its callback can cast it to the search */
    Index *index;
    Arena *arena;
    const Query *query;
    size_t wanted;

    const Condition *printer; /* the query's printer condition, or NULL */
    Similarity device_bound;  /* the best fit to the device that an unseen profile can have */
    bool scope_is_complete;   /* the device's terms find every profile of the asked device */

    uint32_t stage;                         /* the stage that is being searched */
    uint32_t accepted_by_stage[STAGES_MAX]; /* the number of accepted profiles that belong to each stage */
    size_t accepted_in_finished_stages;

    Buffer seen;          /* a bitmap of the files that have been judged */
    FileSets conflicting; /* unread files that are sure to conflict, kept for the nearest misses */
    SearchResult found;

    /* These describe the profile that was judged last. */
    Judgement judgement;
    Score score[SCORE_LENGTH_MAX];
} CandidateSearch;

static uint32_t stages_per_phase(const Query *query) {
    return STAGES_PER_CONDITION * (uint32_t)(query->conditions.count - query->device_count) + 1;
}

static uint32_t device_only_stage(const Query *query) {
    return stages_per_phase(query) - 1;
}

/* Returns the stage of the first condition that the profile fits, counted from the start of a phase. */
static uint32_t stage_within_phase(const Query *query, const Judgement *judgement) {
    for (size_t i = query->device_count; i < query->conditions.count; i++) {
        const ConditionResult *result = &judgement->results[i];
        if (!is_equal_or_near(result->similarity))
            continue;

        uint32_t equal_stage = STAGES_PER_CONDITION * (uint32_t)(i - query->device_count);
        bool is_directly_equal =
            result->similarity.outcome == OUTCOME_EQUAL && !streq(result->via, NAME_FINISH);
        return is_directly_equal ? equal_stage : equal_stage + 1;
    }
    return device_only_stage(query);
}

static uint32_t stage_of_judged_profile(const CandidateSearch *search) {
    const Query *query = search->query;
    const Judgement *judgement = &search->judgement;

    if (!is_equal_or_near(judgement->device))
        return stages_per_phase(query) + stage_within_phase(query, judgement);
    if (search->scope_is_complete && judgement->device.outcome == OUTCOME_EQUAL)
        return stage_within_phase(query, judgement);
    return device_only_stage(query);
}

static bool has_accepted_any(const CandidateSearch *search) {
    return search->found.accepted.count > 0;
}

static void accept_candidate(CandidateSearch *search, const Candidate *candidate) {
    Candidates *accepted = &search->found.accepted;
    bool wants_only_best = search->wanted == 1;

    search->accepted_by_stage[stage_of_judged_profile(search)]++;

    if (!wants_only_best) {
        candidates_add(search->arena, accepted, candidate);
        return;
    }

    candidates_keep_best(search->arena, accepted, candidate);
    if (accepted->count > 0)
        search->prefilter.best = accepted->items[0].score;
}

static void reject_candidate(CandidateSearch *search, const Candidate *candidate) {
    if (!has_accepted_any(search))
        candidates_keep_nearest(search->arena, &search->found.rejected, candidate);
}

static const Strings *collect_values(CandidateSearch *search, const Facts *facts) {
    Hash name = search->query->collected_name;
    if (name == 0)
        return NULL;

    Strings *values = arena_alloc(search->arena, 1, sizeof *values);
    if (!values)
        return NULL;

    FOREACH (fact, facts)
        if (fact->key == name && !strings_contain(values, fact->normal)) {
            LIST_RESERVE(search->arena, values, 1);
            LIST_PUSH(search->arena, values, arena_strdup(search->arena, fact->normal));
        }
    return values;
}

/* Scores the profile that has just been judged, and accepts or rejects it. */
static void add_judged_profile(CandidateSearch *search, const PaperFit *fit) {
    const IndexRecord *record = &fit->record;
    const Judgement *judgement = &search->judgement;

    score_fill(search->query, record, judgement, search->score);
    Candidate candidate = {
        .number = record->number,
        .path = record->path,
        .created = record->created,
        .score = search->score,
        .former_ids = record->identity.former_ids,
        .id = record->identity.id,
        .edition_key = record->edition_key,
        .score_length = (uint32_t)score_length(search->query),
        .generated = record->flags & RECORD_GENERATED,
        .exact = judgement->exact,
    };

    if (judgement_accepts(search->query, judgement)) {
        candidate.collected_values = collect_values(search, &fit->accepted);
        accept_candidate(search, &candidate);
    } else if (judgement->conflicts > 0) {
        /* A profile that fits in no point is further off than one that is wrong in one point of several. */
        candidate.conflicts = judgement->conflicts;
        if (judgement->hits == 0)
            candidate.conflicts += CONDITIONS_MAX;
        reject_candidate(search, &candidate);
    }
}

static void judge_record(CandidateSearch *search, const IndexRecord *borrowed) {
    bool is_new = bitmap_add(&search->seen, (uint64_t)borrowed->number);
    if (!is_new)
        return;

    _cleanup_(arena_done) Arena scratch = {0};
    IndexRecord record = *borrowed;
    if (search->query->target == TARGET_LINKS && record_is_link(&record))
        index_load_steps(search->index, &scratch, &record);

    PaperFit fit;
    bool is_of_asked_kind = judge_papers(search->query, &scratch, &record, &search->judgement, &fit);
    search->arena->failed |= scratch.failed;
    if (is_of_asked_kind)
        add_judged_profile(search, &fit);
}

/* Judges at most `limit` records, and closes the cursor. */
static void judge_records(CandidateSearch *search, RecordCursor cursor, size_t limit) {
    for (size_t i = 0; i < limit && !search->arena->failed; i++) {
        const IndexRecord *record = cursor_next(&cursor);
        if (!record)
            break;
        judge_record(search, record);
    }

    cursor_done(&cursor);
}

static void judge_profiles_by_path(CandidateSearch *search, size_t limit) {
    judge_records(search, index_by_path(search->index, "", /* distinct= */ false), limit);
}

static void judge_file(CandidateSearch *search, FileNumber number) {
    if (!bitmap_has(&search->seen, (uint64_t)number))
        judge_records(search, index_by_number(search->index, number), 1);
}

static void on_prefiltered_file(Prefilter *prefilter, FileNumber number) {
    judge_file((CandidateSearch *)prefilter, number);
}

static FileSet files_with_term(const CandidateSearch *search, Arena *arena, Hash term) {
    return postings_find(&search->index->postings, arena, term);
}

/* Judges the files that pass the prefilter. The set is not usable afterwards. */
static void search_set(CandidateSearch *search, Arena *scratch, FileSet set) {
    FileSets conflicting = {0};
    prefilter_by_kind(&search->prefilter, scratch, &set);
    prefilter_split_conflicts(&search->prefilter, scratch, &set, &conflicting);

    search->prefilter.files_left = SIZE_MAX;
    prefilter_by_score(&search->prefilter, scratch, set, search->device_bound);

    if (!has_accepted_any(search))
        FOREACH (files, &conflicting)
            LIST_PUSH(search->arena, &search->conflicting, file_set_copy(search->arena, files));

    search->arena->failed |= scratch->failed;
}

static void search_term(CandidateSearch *search, Hash term) {
    _cleanup_(arena_done) Arena scratch = {0};
    search_set(search, &scratch, files_with_term(search, &scratch, term));
}

static void search_term_in_scope(CandidateSearch *search, Hash term, const FileSet *scope) {
    _cleanup_(arena_done) Arena scratch = {0};

    FileSet rest = file_set_copy(&scratch, scope);
    FileSet files =
        postings_take(&search->index->postings, &scratch, &rest, &(Hashes){.items = &term, .count = 1});
    search_set(search, &scratch, files);
}

static void search_terms(CandidateSearch *search, const RegistryEntry *entry, const Hashes *terms,
                         const FileSet *scope) {
    FOREACH (term, terms) {
        if (scope && entry_is_searched_per_device(entry))
            search_term_in_scope(search, *term, scope);
        else
            search_term(search, *term);
    }
}

/* Returns whether the answer is settled. */
static bool finish_stage(CandidateSearch *search) {
    search->accepted_in_finished_stages += search->accepted_by_stage[search->stage];
    search->stage++;

    return search->accepted_in_finished_stages >= search->wanted;
}

/* Searches the two stages of each condition that is not about the device. The scope holds the files of one
 * device, and is NULL for all files. Returns whether the answer is settled. */
static bool search_conditions(CandidateSearch *search, const FileSet *scope) {
    for (size_t i = search->query->device_count; i < search->query->conditions.count; i++) {
        const Condition *condition = &search->query->conditions.items[i];
        const ConditionKeys *keys = &search->prefilter.keys[i];

        search_terms(search, &condition->entry, &keys->equal, scope);
        if (finish_stage(search))
            return true;

        search_terms(search, &condition->entry, &keys->near, scope);
        search_terms(search, condition->finish, &keys->implied, scope);
        if (finish_stage(search))
            return true;
    }
    return false;
}

/* The terms that find the profiles of the asked printer and queue. */
typedef struct DeviceTerms {
    Hashes exact; /* one for a queue, and one for a printer whose name has a model */
    Hashes words; /* the terms for a printer whose name has no model */
} DeviceTerms;

static DeviceTerms device_terms(const Query *query, Arena *arena) {
    DeviceTerms terms = {0};

    for (size_t i = 0; i < query->device_count; i++) {
        const Condition *condition = &query->conditions.items[i];
        if (!streq(condition->entry.name, NAME_PRINTER)) {
            LIST_PUSH(arena, &terms.exact, term_equal(arena, &condition->entry, condition->asked.normal));
            continue;
        }

        Hash model_key = printer_model_key(condition->asked.normal);
        if (model_key != 0)
            LIST_PUSH(arena, &terms.exact, term_printer(model_key));
        else
            terms_near(arena, &condition->entry, &condition->asked, &terms.words);
    }
    return terms;
}

/* Searches the first phase, and returns whether the answer is settled. */
static bool search_asked_device(CandidateSearch *search) {
    DeviceTerms terms = device_terms(search->query, search->arena);

    FileSet scope = {0};
    FOREACH (term, &terms.exact) {
        FileSet files = files_with_term(search, search->arena, *term);
        scope = file_set_union(search->arena, &scope, &files);
    }

    search->scope_is_complete = terms.exact.count == search->query->device_count;
    if (!search->scope_is_complete || terms.exact.count == 0)
        search->stage = device_only_stage(search->query);
    else if (search_conditions(search, &scope))
        return true;

    search_set(search, search->arena, scope);

    if (search->printer) {
        Strings aliases = printer_aliases_list(search->printer->aliases);
        FOREACH (alias, &aliases)
            search_term(search, term_printer(printer_model_key(*alias)));
    }

    FOREACH (word, &terms.words)
        search_term(search, *word);

    return finish_stage(search);
}

/* Searches the second phase. */
static void search_without_device(CandidateSearch *search) {
    /* A printer that is asked for by its parts may still turn up. */
    bool printer_is_implied = search->printer && search->printer->implied;
    if (!printer_is_implied)
        search->device_bound = (Similarity){.outcome = OUTCOME_UNSTATED};

    if (search->printer) {
        FileSet without_model = files_with_term(search, search->arena, term_printer(0));
        search_conditions(search, &without_model);
    } else {
        search_conditions(search, NULL);
    }
}

/* Looks for near misses among the files that were set aside. The sets that were found first hold the nearest.
 */
static void sample_conflicts(CandidateSearch *search) {
    _cleanup_(arena_done) Arena scratch = {0};
    const Candidates *rejected = &search->found.rejected;

    FOREACH (set, &search->conflicting) {
        if (has_accepted_any(search))
            break;

        bool has_enough_near_misses =
            rejected->count == REJECTED_MAX && rejected->items[REJECTED_MAX - 1].conflicts == 1;
        if (has_enough_near_misses && file_set_count(set) > SAMPLE_PER_CONFLICT)
            continue;

        search->prefilter.files_left = SAMPLE_PER_CONFLICT;
        prefilter_by_score(&search->prefilter, &scratch, *set, search->device_bound);
    }

    search->conflicting.count = 0;
    search->arena->failed |= scratch.failed;
}

/* Looks for profiles that have the asked paper, but are for another printer. */
static void sample_other_printers(CandidateSearch *search) {
    const Query *query = search->query;

    for (size_t i = query->device_count; i < query->conditions.count && !has_accepted_any(search); i++) {
        const Condition *condition = &query->conditions.items[i];
        if (condition->entry.comparison != COMPARE_PAPER)
            continue;

        Hash term = term_equal(search->arena, &condition->entry, condition->asked.normal);
        FileSet files = files_with_term(search, search->arena, term);
        FileNumbers numbers =
            postings_sample(&search->index->postings, search->arena, &files, SAMPLE_OTHER_PRINTERS);
        FOREACH (number, &numbers)
            judge_file(search, *number);
    }
}

static void sample_near_misses(CandidateSearch *search) {
    sample_conflicts(search);

    size_t rejected_before = search->found.rejected.count;
    if (search->printer)
        sample_other_printers(search);

    bool found_more = search->found.rejected.count != rejected_before;
    if (!has_accepted_any(search) && !found_more && rejected_before < REJECTED_MAX)
        judge_profiles_by_path(search, SAMPLE_ANY_PROFILES);
}

static void search_in_stages(CandidateSearch *search) {
    for (size_t i = 0; i < search->query->device_count; i++) {
        const Condition *condition = &search->query->conditions.items[i];
        if (streq(condition->entry.name, NAME_PRINTER))
            search->printer = condition;
    }

    if (search_asked_device(search))
        return;

    search_without_device(search);
    sample_near_misses(search);
}

static void search_by_link_end(CandidateSearch *search, LinkEnd end) {
    FOREACH (profile, &search->query->link_ends[end].profiles) {
        Hashes keys = terms_of_identity(search->arena, profile);
        FOREACH (key, &keys)
            search_term(search, term_link_end(*key, end));
    }
}

static void search_by_filters(CandidateSearch *search) {
    const HeaderFilters *filters = &search->query->filters;

    if (search->query->target == TARGET_LINKS)
        search_term(search, term_class(fourcc("link")));
    else if (filters->jp2 == TRISTATE_YES)
        search_term(search, TERM_JP2);
    else if (filters->device_class)
        search_term(search, term_class(filters->device_class));
    else if (filters->colorspace && search->query->target == TARGET_PROFILES)
        search_term(search, term_colorspace(filters->colorspace));
    else
        judge_profiles_by_path(search, SIZE_MAX);
}

static void search_among_ids(CandidateSearch *search) {
    FOREACH (id, &search->query->among) {
        IndexRecord record;
        if (index_load_id(search->index, search->arena, *id, &record))
            judge_record(search, &record);
    }
}

SearchResult search_candidates(Index *index, Arena *arena, const Query *query, size_t wanted) {
    /* The spare item keeps the array from being empty. */
    ConditionKeys *keys = arena_alloc(arena, query->conditions.count + 1, sizeof *keys);
    if (!keys)
        return (SearchResult){0};
    for (size_t i = 0; i < query->conditions.count; i++)
        keys[i] = condition_keys(arena, &query->conditions.items[i]);

    CandidateSearch search = {
        .prefilter = {.index = index, .query = query, .keys = keys, .on_file = on_prefiltered_file},
        .index = index,
        .arena = arena,
        .query = query,
        .wanted = wanted,
        .device_bound.outcome = OUTCOME_EQUAL,
    };

    if (query->among.count > 0)
        search_among_ids(&search);
    else if (query->link_ends[LINK_DESTINATION].asked)
        search_by_link_end(&search, LINK_DESTINATION);
    else if (query->conditions.count > 0)
        search_in_stages(&search);
    else if (query->link_ends[LINK_SOURCE].asked)
        search_by_link_end(&search, LINK_SOURCE);
    else
        search_by_filters(&search);
    sample_conflicts(&search);

    arena->failed |= search.seen.failed;
    buffer_done(&search.seen);

    candidates_sort(&search.found.accepted);
    if (has_accepted_any(&search))
        search.found.rejected.count = 0;
    return search.found;
}
