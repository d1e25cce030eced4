/* The methods Select and FindLinks. */
#include "base/text.h"
#include "daemon/api/access.h"
#include "daemon/api/link-ends.h"
#include "daemon/api/render-reply.h"
#include "daemon/match/choose.h"
#include "daemon/match/link-chain.h"

#define HASHING_ATTEMPTS_MAX 16
/* Hashing more files than this within a call would hold up other callers. */
#define HASHED_AT_ONCE_MAX 32

/* Returns why another answer may be the right one, or an explanation without a code. */
static Explanation find_caveat(MethodCall *call) {
    Catalog *catalog = call->catalog;
    const char *half_written = indexer_half_written(&catalog->indexer, call->arena);

    if (!assignments_are_available(&catalog->assignments))
        return catalog->assignments.availability.unavailable_reason;
    if (half_written)
        return EXPLAIN(call->arena, "profile-being-written", "{path} is still being written", half_written);

    FOREACH (problem, &catalog->registry->problems)
        if (problem->severity == SEVERITY_ERROR && call_flag(call, "ignore-unknown"))
            return EXPLAIN(
                call->arena, "condition-maybe-ignored",
                "a registry drop-in is faulty, so a condition may have been ignored; see 'iccmatch status'");

    return (Explanation){0};
}

/* Chooses profiles, and computes the IDs that the choice depends on. */
static int choose_and_identify(MethodCall *call, const Query *query, SelectionPolicy policy, Selection *ret,
                               Error *err) {
    for (size_t attempt = 0; attempt < HASHING_ATTEMPTS_MAX; attempt++) {
        int r = choose_profiles(&call->catalog->index, call->arena, query, policy, ret, err);
        if (ret->unidentified.count == 0)
            return r;
        if (ret->unidentified.count > HASHED_AT_ONCE_MAX)
            break;

        FOREACH (number, &ret->unidentified)
            indexer_identify(&call->catalog->indexer, *number);
    }
    return call_retry_when_fully_indexed(call, err);
}

static Value *add_match(MethodCall *call, const Query *query, FileNumber number, Value *list) {
    IndexRecord record;
    if (!index_load(&call->catalog->index, call->arena, number, &record))
        return NULL;

    Value *match = value_append_object(list);
    render_match(call, query, &record, match);
    return match;
}

static void render_selection(MethodCall *call, const Query *query, const Selection *selection) {
    value_append(call->results, value_string(call->arena, verdict_name(selection->verdict)));

    Explanation caveat = find_caveat(call);
    Value *matches = value_set_list(call->results, NULL);
    for (size_t i = call_offset(call); i < selection->matches.count && !call_page_is_full(call, matches); i++) {
        Value *match = add_match(call, query, selection->matches.items[i].number, matches);
        if (caveat.code)
            value_set_explanation(match, "caveat", &caveat);
    }

    Value *rejected = value_set_list(call->results, NULL);
    size_t size = 0;
    for (size_t i = 0; i < MIN(selection->rejected.count, PAGE_MAX) && size < REPLY_MAX / 2; i++) {
        Value *match = add_match(call, query, selection->rejected.items[i].number, rejected);
        if (selection->refusal.code)
            value_set_explanation(match, "refusal", &selection->refusal);
        size += value_size(match);
    }
}

/* Returns whether the user in the option "reader" can read the best file, or a copy that then replaces it. */
static bool find_readable_copy(MethodCall *call, Candidate *best) {
    const Value *option = value_get(call->options, "reader");
    uid_t reader = (uid_t)value_as_integer(option);
    if (!option || user_may_read(reader, best->path))
        return true;

    Index *index = &call->catalog->index;
    FileNumbers copies = index_numbers_by_id(index, call->arena, best->id);
    FOREACH (number, &copies) {
        IndexRecord copy;
        if (index_load(index, call->arena, *number, &copy) && user_may_read(reader, copy.path)) {
            best->number = *number;
            return true;
        }
    }
    return false;
}

static void refuse_as_unreadable(Arena *arena, Selection *selection) {
    Candidates only_best = selection->matches;
    only_best.count = 1;

    *selection = (Selection){
        .rejected = only_best,
        .refusal =
            EXPLAIN(arena, "not-readable",
                    "the print filter may not read it; make it readable for everyone, as with 'chmod 644'"),
    };
}

/* Returns how many matches the page that is asked for needs. Without a limit, that is the best and its ties. */
static size_t matches_wanted(const MethodCall *call) {
    return call_limit(call) > 0 ? call_offset(call) + call_limit(call) : 1;
}

static int answer_query(MethodCall *call, const Query *query, size_t wanted, Error *err) {
    SelectionPolicy policy = {
        .wanted = wanted,
        .unattended = call_flag(call, "unattended"),
        .allow_inferred = call->catalog->settings.allow_inferred,
        .caveat = find_caveat(call),
        .program = call_command_prefix(call),
    };
    Selection selection = {0};
    int r = choose_and_identify(call, query, policy, &selection, err);
    if (r < 0)
        return r;

    if (selection.best_count == 1 && !find_readable_copy(call, &selection.matches.items[0]))
        refuse_as_unreadable(call->arena, &selection);

    IndexRecord best;
    if (selection.best_count > 0 &&
        index_load(&call->catalog->index, call->arena, selection.matches.items[0].number, &best)) {
        r = call_require_fresh(call, &best, err);
        if (r < 0)
            return r;
    }

    render_selection(call, query, &selection);
    return 0;
}

/* Reads the option "among", which has IDs with '+' between them. */
static int read_among(MethodCall *call, IccIds *ids, Error *err) {
    Strings texts = strings_split(call->arena, value_get_string(call->options, "among"), "+");
    if (texts.count > CONDITIONS_MAX)
        return error_set(err, -E2BIG, "the option among is over the limit of %d IDs", CONDITIONS_MAX);

    FOREACH (text, &texts) {
        IccId id;
        if (!icc_id_parse(*text, &id))
            return error_set(err, -EINVAL, "the option among takes IDs, not '%s'",
                             text_excerpt(call->arena, *text));
        LIST_PUSH(call->arena, ids, id);
    }
    return 0;
}

/* Reads the option "paper". Returns 0 if that paper has no installed profile, so that nothing can match. */
static int read_paper(MethodCall *call, Query *query, Error *err) {
    const char *id = value_get_string(call->options, "paper");
    if (!id)
        return 1;

    int r = call_require_fully_indexed(call, err);
    if (r < 0)
        return r;

    PaperRecord parts = {.queue = ""};
    paper_id_parse(call->arena, id, &parts);
    const PapersCache *cache = catalog_papers(call->catalog, parts.queue);
    if (!cache)
        return error_memory(err);

    const Paper *paper = papers_find_id(&cache->papers, id);
    if (!paper)
        return error_set(err, -ENOENT, "no paper has the ID '%s'", text_excerpt(call->arena, id));

    query->paper = (AskedPaper){.is_set = true, .record_id = paper->record ? id : NULL};
    query->among = (IccIds){0};
    FOREACH (profile, &paper->profiles)
        if (record_is_indexed(&profile->record))
            LIST_PUSH(call->arena, &query->among, profile->record.identity.id);
    return query->among.count > 0;
}

int api_select(MethodCall *call, Error *err) {
    Query query;
    int r = call_parse_query(call, value_at(call->arguments, 0), &query, err);
    if (r < 0)
        return r;

    r = read_among(call, &query.among, err);
    if (r < 0)
        return r;

    int has_candidates = read_paper(call, &query, err);
    if (has_candidates < 0)
        return has_candidates;

    /* If nothing is asked for, no profile is the right one. */
    bool asks_nothing = query.conditions.count == 0 && !filters_are_set(&query.filters) && !query.paper.is_set;
    if (asks_nothing || !has_candidates) {
        render_selection(call, &query, &(Selection){0});
        return 0;
    }

    return answer_query(call, &query, matches_wanted(call), err);
}

/* A chain's first link answers for the source, and its last for the destination and the conditions. */
static Query query_for_chain_link(const Query *query, size_t position, size_t chain_length) {
    Query part = {.target = TARGET_LINKS};
    if (position + 1 == chain_length)
        part = *query;

    part.link_ends[LINK_SOURCE] = query->link_ends[LINK_SOURCE];
    if (position > 0)
        part.link_ends[LINK_SOURCE].asked = NULL;
    return part;
}

static void render_chains(MethodCall *call, const Query *query, const LinkChains *chains) {
    Verdict verdict = VERDICT_CLOSEST;
    Explanation doubt = find_caveat(call);
    if (chains->count > 1) {
        verdict = VERDICT_AMBIGUOUS;
        doubt = EXPLAIN(call->arena, "several-chains", "several chains are equally short");
    }

    bool is_refused = doubt.code && call_flag(call, "unattended");
    if (is_refused)
        verdict = VERDICT_NONE;

    value_append(call->results, value_string(call->arena, verdict_name(verdict)));
    Value *matches = value_set_list(call->results, NULL);
    Value *rejected = value_set_list(call->results, NULL);

    FOREACH (chain, chains)
        for (size_t i = 0; i < chain->count; i++) {
            Query part = query_for_chain_link(query, i, chain->count);
            Value *match = add_match(call, &part, chain->items[i], is_refused ? rejected : matches);
            value_set_integer(match, "chain", chain - chains->items + 1);
            value_set_integer(match, "position", (int64_t)i + 1);
            if (is_refused)
                value_set_explanation(match, "refusal", &doubt);
        }
}

/* Gives the shortest chains of links, or none if a single link will do. */
static int find_chains(MethodCall *call, const Query *query, LinkChains *ret, Error *err) {
    bool conditions_stand_for_destination = query->conditions.count > 0 && !query->ids_only;
    bool has_destination = query->link_ends[LINK_DESTINATION].asked || conditions_stand_for_destination;
    if (!query->link_ends[LINK_SOURCE].asked || !has_destination)
        return error_set(err, -EINVAL,
                         "a chain needs a source and a destination; conditions can stand for the destination, "
                         "but not unattended");

    Index *index = &call->catalog->index;
    *ret = (LinkChains){0};
    if (search_candidates(index, call->arena, query, 1).accepted.count == 0)
        *ret = link_chains_find(index, call->arena, query);
    return 0;
}

int api_find_links(MethodCall *call, Error *err) {
    Query query;
    int r = call_parse_query(call, value_at(call->arguments, 2), &query, err);
    if (r < 0)
        return r;

    for (LinkEnd end = 0; end < N_LINK_ENDS; end++) {
        r = link_end_parse(call, end, &query, err);
        if (r < 0)
            return r;
    }
    query.target = TARGET_LINKS;
    query.ids_only = call_flag(call, "unattended");

    if (call_flag(call, "chain")) {
        LinkChains chains;
        r = find_chains(call, &query, &chains, err);
        if (r < 0)
            return r;

        if (chains.count > 0) {
            render_chains(call, &query, &chains);
            return 0;
        }
    }

    /* Without conditions, every link between the two ends is listed. */
    size_t wanted = query.conditions.count == 0 ? SEARCH_EVERYTHING : matches_wanted(call);
    return answer_query(call, &query, wanted, err);
}
