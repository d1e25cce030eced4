#include "daemon/match/link-chain.h"

#include "base/bitmap.h"
#include "daemon/match/sequence-step.h"

typedef struct ChainLink {
    FileNumber link;
    size_t from; /* the reached profile that it starts at */
} ChainLink;

/* A profile that the breadth-first search has reached, with the links that arrive there by a shortest way. */
typedef struct ReachedProfile {
    ProfileIdentities profiles;
    size_t depth;
    LIST(ChainLink) arrivals;
} ReachedProfile;

typedef struct ChainSearch {
    Index *index;
    Arena *arena;
    bool ids_only;
    LIST(ReachedProfile) reached;
    Map reached_by_key, link_by_id;
    Buffer goals; /* the links that may end a chain */
    LIST(ChainLink) finishes;
    LinkChains chains;
} ChainSearch;

/* Where a link leads: to the installed profile or, failing that, to whatever its last step names. */
static bool destination_of(ChainSearch *search, const IndexRecord *link, ProfileIdentity *ret) {
    const SequenceStep *step = record_link_end(link, LINK_DESTINATION);
    IndexRecord installed;
    if (!step || (search->ids_only && !icc_id_is_set(step->id)) || step->candidates.count > 1)
        return false;
    if (step_load(search->index, search->arena, step, &installed))
        *ret = installed.identity;
    else
        *ret = (ProfileIdentity){.id = step->id,
                                 .colorspace = link->pcs,
                                 .description = step->description,
                                 .manufacturer = step->manufacturer,
                                 .model = step->model};
    return true;
}

static void follow(ChainSearch *search, ChainLink chain_link) {
    Arena *arena = search->arena;
    size_t position = search->reached.count, depth = search->reached.items[chain_link.from].depth + 1;
    IndexRecord link;
    ProfileIdentity next;
    if (!index_load(search->index, arena, chain_link.link, &link) || !destination_of(search, &link, &next))
        return;
    Hashes keys = terms_of_identity(arena, &next);
    if (keys.count == 0)
        return;
    const char *key = arena_printf(arena, "%jx %x", (uintmax_t)keys.items[0], next.colorspace);
    if (!map_find(&search->reached_by_key, key, &position)) {
        ReachedProfile reached = {.depth = depth};
        LIST_PUSH(arena, &reached.profiles, next);
        LIST_PUSH(arena, &search->reached, reached);
        if (!map_add(arena, &search->reached_by_key, key, position))
            return;
    }
    if (search->reached.items[position].depth == depth)
        LIST_PUSH(arena, &search->reached.items[position].arrivals, chain_link);
}

static void leave(ChainSearch *search, size_t reached) {
    Query onward = {.target = TARGET_LINKS,
                    .link_ends[LINK_SOURCE] = {"", search->reached.items[reached].profiles},
                    .ids_only = search->ids_only};
    SearchResult found = search_candidates(search->index, search->arena, &onward, SEARCH_EVERYTHING);
    FOREACH (link, &found.accepted) {
        /* Each link is taken once, which makes cycles and copies harmless. */
        if (!map_add(search->arena, &search->link_by_id, icc_id_digits(search->arena, link->id), 0))
            continue;
        if (bitmap_has(&search->goals, (uint64_t)link->number))
            LIST_PUSH(search->arena, &search->finishes, (ChainLink){link->number, reached});
        else
            follow(search, (ChainLink){link->number, reached});
    }
}

/* links has a place for each link of the chain, and is filled from its end. */
static void trace_back(ChainSearch *search, ChainLink chain_link, FileNumbers *links) {
    const ReachedProfile *reached = &search->reached.items[chain_link.from];
    if (search->chains.count == CHAINS_MAX || search->arena->failed)
        return;
    links->items[reached->depth] = chain_link.link;
    FOREACH (arrival, &reached->arrivals)
        trace_back(search, *arrival, links);
    if (reached->depth > 0)
        return;
    FileNumbers chain = {0};
    FOREACH (link, links)
        LIST_PUSH(search->arena, &chain, *link);
    LIST_PUSH(search->arena, &search->chains, chain);
}

static void trace_best(ChainSearch *search, const Candidates *goals) {
    const Candidate *best = NULL;
    FOREACH (goal, goals)
        FOREACH (finish, &search->finishes) {
            if (finish->link != goal->number || (best && !candidates_tie(best, goal)))
                continue;
            best = goal;
            FileNumbers links = {.count = search->reached.items[finish->from].depth + 1};
            links.items = arena_alloc(search->arena, links.count, sizeof *links.items);
            if (links.items)
                trace_back(search, *finish, &links);
        }
}

LinkChains link_chains_find(Index *index, Arena *arena, const Query *query) {
    ChainSearch search = {.index = index, .arena = arena, .ids_only = query->ids_only};
    Query last = *query;
    last.link_ends[LINK_SOURCE].asked = NULL;
    SearchResult goals = search_candidates(index, arena, &last, SEARCH_EVERYTHING);
    FOREACH (goal, &goals.accepted)
        bitmap_add(&search.goals, (uint64_t)goal->number);
    LIST_PUSH(arena, &search.reached, (ReachedProfile){.profiles = query->link_ends[LINK_SOURCE].profiles});

    for (size_t i = 0; i < search.reached.count && goals.accepted.count > 0 && !arena->failed; i++) {
        size_t depth = search.reached.items[i].depth;
        if (depth >= ICC_STEPS_MAX ||
            (search.finishes.count > 0 && depth > search.reached.items[search.finishes.items[0].from].depth))
            break;
        leave(&search, i);
    }
    trace_best(&search, &goals.accepted);
    arena->failed |= search.goals.failed;
    buffer_done(&search.goals);
    return search.chains;
}
