/* Select and FindLinks. */
#include "base/text.h"
#include "daemon/api/access.h"
#include "daemon/api/link-ends.h"
#include "daemon/api/render-reply.h"
#include "daemon/match/choose.h"
#include "daemon/match/link-chain.h"

#define HASHING_ATTEMPTS_MAX 16

/* Returns why another answer may be the right one, or an explanation without a code. */
static Explanation find_caveat(MethodCall *call) {
    Catalog *catalog = call->catalog;
    const char *half_written = indexer_half_written(&catalog->indexer, call->arena);

    if (!assignments_are_available(&catalog->assignments))
        return catalog->assignments.availability.unavailable_reason;
    if (half_written)
        return EXPLAIN(call->arena, "profile-being-written", "{path} is just being written", half_written);

    FOREACH (problem, &catalog->registry->problems)
        if (problem->severity == SEVERITY_ERROR && call_flag(call, "ignore-unknown"))
            return EXPLAIN(
                call->arena, "condition-maybe-ignored",
                "a registry drop-in is faulty, so a condition may have been ignored; see 'iccmatch status'");

    return (Explanation){0};
}

static int choose_identified(MethodCall *call, const Query *query, SelectionPolicy policy, Selection *ret,
                             Error *err) {
    for (size_t attempt = 0; attempt < HASHING_ATTEMPTS_MAX; attempt++) {
        int r = choose_profiles(&call->catalog->index, call->arena, query, policy, ret, err);
        if (ret->unidentified.count == 0)
            return r;

        /* Many at once would hold up other callers. */
        if (ret->unidentified.count > 32)
            break;
        FOREACH (number, &ret->unidentified)
            indexer_identify(&call->catalog->indexer, *number);
    }
    return -EINPROGRESS;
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
    Explanation caveat = find_caveat(call);
    value_append(call->results, value_string(call->arena, verdict_name(selection->verdict)));
    Value *matches = value_set_list(call->results, NULL), *rejected = value_set_list(call->results, NULL);
    for (size_t i = call_offset(call); i < selection->matches.count && !call_page_is_full(call, matches); i++) {
        Value *match = add_match(call, query, selection->matches.items[i].number, matches);
        if (caveat.code)
            value_set_explanation(match, "caveat", &caveat);
    }
    for (size_t i = 0, size = 0; i < MIN(selection->rejected.count, PAGE_MAX) && size < REPLY_MAX / 2; i++) {
        Value *match = add_match(call, query, selection->rejected.items[i].number, rejected);
        if (selection->refusal.code)
            value_set_explanation(match, "refusal", &selection->refusal);
        size += value_size(match);
    }
}

/* Returns whether the user in the option "reader" can read the best file, or a copy that then replaces it. */
static bool find_readable_copy(MethodCall *call, Candidate *best) {
    const Value *reader = value_get(call->options, "reader");
    Index *index = &call->catalog->index;
    if (!reader || user_may_read((uid_t)value_as_integer(reader), best->path))
        return true;
    FileNumbers copies = index_numbers_by_id(index, call->arena, best->id);
    FOREACH (number, &copies) {
        IndexRecord copy;
        if (index_load(index, call->arena, *number, &copy) &&
            user_may_read((uid_t)value_as_integer(reader), copy.path)) {
            best->number = *number;
            return true;
        }
    }
    return false;
}

static int answer(MethodCall *call, const Query *query, bool list_all, Error *err) {
    SelectionPolicy policy = {.wanted = call_limit(call) > 0 ? call_offset(call) + call_limit(call) : 1,
                              .unattended = call_flag(call, "unattended"),
                              .allow_inferred = call->catalog->settings.allow_inferred,
                              .caveat = find_caveat(call),
                              .program = call_command_prefix(call)};
    Selection selection = {0};
    IndexRecord best;
    if (list_all)
        policy.wanted = SEARCH_EVERYTHING;
    int r = choose_identified(call, query, policy, &selection, err);
    if (r >= 0 && selection.best_count == 1 && !find_readable_copy(call, &selection.matches.items[0])) {
        Explanation refusal =
            EXPLAIN(call->arena, "not-readable",
                    "the print filter may not read it; make it readable for everyone, as with 'chmod 644'");
        selection.matches.count = 1;
        selection = (Selection){.rejected = selection.matches, .refusal = refusal};
    }
    if (r >= 0 && selection.best_count > 0 &&
        index_load(&call->catalog->index, call->arena, selection.matches.items[0].number, &best))
        r = call_require_fresh(call, &best, err);
    if (r >= 0)
        render_selection(call, query, &selection);
    return r;
}

int api_select(MethodCall *call, Error *err) {
    Query query;
    int r = query_parse(&call->catalog->index, call->arena, value_at(call->arguments, 0), call->options, &query,
                        err);
    if (r < 0)
        return r;
    Strings among = strings_split(call->arena, value_get_string(call->options, "among"), "+");
    if (among.count > CONDITIONS_MAX)
        return error_set(err, -E2BIG, "among is over the limit of %d IDs", CONDITIONS_MAX);
    FOREACH (text, &among) {
        IccId id;
        if (!icc_id_parse(*text, &id))
            return error_set(err, -EINVAL, "among takes IDs, not '%s'", text_excerpt(call->arena, *text));
        LIST_PUSH(call->arena, &query.among, id);
    }
    if (query.conditions.count > 0 || filters_are_set(&query.filters))
        return answer(call, &query, /* list_all= */ false, err);
    /* Nothing was asked, so nothing is right. */
    render_selection(call, &query, &(Selection){0});
    return 0;
}

static void answer_chains(MethodCall *call, const Query *query, const LinkChains *chains) {
    Explanation refusal = chains->count > 1
                              ? EXPLAIN(call->arena, "several-chains", "several chains are equally short")
                              : find_caveat(call);
    bool refused = refusal.code && query->ids_only;
    value_append(call->results, value_string(call->arena, verdict_name(refused             ? VERDICT_NONE
                                                                       : chains->count > 1 ? VERDICT_AMBIGUOUS
                                                                                           : VERDICT_CLOSEST)));
    Value *matches = value_set_list(call->results, NULL), *rejected = value_set_list(call->results, NULL);
    FOREACH (chain, chains)
        for (size_t i = 0; i < chain->count; i++) {
            Query part = i + 1 == chain->count ? *query : (Query){.target = TARGET_LINKS};
            part.link_ends[LINK_SOURCE] = query->link_ends[LINK_SOURCE];
            if (i > 0)
                part.link_ends[LINK_SOURCE].asked = NULL;
            Value *match = add_match(call, &part, chain->items[i], refused ? rejected : matches);
            value_set_integer(match, "chain", chain - chains->items + 1);
            value_set_integer(match, "position", (int64_t)i + 1);
            if (refused)
                value_set_explanation(match, "refusal", &refusal);
        }
}

int api_find_links(MethodCall *call, Error *err) {
    Index *index = &call->catalog->index;
    Query query;
    int r = query_parse(&call->catalog->index, call->arena, value_at(call->arguments, 2), call->options, &query,
                        err);
    for (LinkEnd end = 0; end < N_LINK_ENDS && r >= 0; end++)
        r = link_end_parse(call, end, &query, err);
    if (r < 0)
        return r;
    query.target = TARGET_LINKS;
    query.ids_only = call_flag(call, "unattended");

    if (call_flag(call, "chain")) {
        if (!query.link_ends[LINK_SOURCE].asked ||
            (!query.link_ends[LINK_DESTINATION].asked && (query.conditions.count == 0 || query.ids_only)))
            return error_set(err, -EINVAL,
                             "a chain needs a source, and a destination or (unless unattended) conditions");
        LinkChains chains = search_candidates(index, call->arena, &query, 1).accepted.count == 0
                                ? link_chains_find(index, call->arena, &query)
                                : (LinkChains){0};
        if (chains.count > 0) {
            answer_chains(call, &query, &chains);
            return 0;
        }
    }
    return answer(call, &query, /* list_all= */ query.conditions.count == 0, err);
}
