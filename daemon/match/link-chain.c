#include "daemon/match/link-chain.h"

#include "base/bitmap.h"
#include "daemon/match/sequence-step.h"

typedef struct ChainLink {
    FileNumber number;
    size_t source; /* the position of its source among the reached profiles */
} ChainLink;

/* A profile that the search has reached. */
typedef struct ReachedProfile {
    ProfileIdentities profiles;
    size_t depth;             /* the number of links between the query's source and this profile */
    LIST(ChainLink) incoming; /* the links that lead here by a shortest way */
} ReachedProfile;

typedef struct ChainSearch {
    Index *index;
    Arena *arena;
    bool ids_only;
    LIST(ReachedProfile) reached; /* the search's queue, in the order of depth */
    Map reached_by_key;           /* positions in that list */
    Map used_link_ids;
    Buffer goals;                  /* a bitmap of the links that may end a chain */
    LIST(ChainLink) reached_goals; /* the goals whose source has been reached */
    LinkChains chains;
} ChainSearch;

static size_t source_depth(const ChainSearch *search, ChainLink link) {
    return search->reached.items[link.source].depth;
}

/* Finds the installed profile that a link leads to or, failing that, whatever its last step names. */
static bool find_destination(ChainSearch *search, FileNumber number, ProfileIdentity *ret) {
    IndexRecord link;
    if (!index_load(search->index, search->arena, number, &link))
        return false;

    const SequenceStep *step = record_link_end(&link, LINK_DESTINATION);
    if (!step || step->candidates.count > 1)
        return false;
    if (search->ids_only && !icc_id_is_set(step->id))
        return false;

    IndexRecord installed;
    if (step_load(search->index, search->arena, step, &installed)) {
        *ret = installed.identity;
        return true;
    }

    *ret = (ProfileIdentity){
        .id = step->id,
        .colorspace = link.pcs,
        .description = step->description,
        .manufacturer = step->manufacturer,
        .model = step->model,
    };
    return true;
}

/* Returns the profile's entry among the reached ones, and adds it at this depth if it is new. Returns NULL if
 * no link could name the profile. */
static ReachedProfile *find_or_add_reached(ChainSearch *search, const ProfileIdentity *profile, size_t depth) {
    Arena *arena = search->arena;

    Hashes terms = terms_of_identity(arena, profile);
    if (terms.count == 0)
        return NULL;

    const char *key = arena_printf(arena, "%jx %x", (uintmax_t)terms.items[0], profile->colorspace);
    size_t position;
    if (map_find(&search->reached_by_key, key, &position))
        return &search->reached.items[position];

    ReachedProfile added = {.depth = depth};
    LIST_PUSH(arena, &added.profiles, *profile);

    position = search->reached.count;
    LIST_PUSH(arena, &search->reached, added);
    if (!map_add(arena, &search->reached_by_key, key, position))
        return NULL;
    return &search->reached.items[position];
}

static void follow_link(ChainSearch *search, ChainLink link) {
    ProfileIdentity destination;
    if (!find_destination(search, link.number, &destination))
        return;

    size_t depth = source_depth(search, link) + 1;
    ReachedProfile *reached = find_or_add_reached(search, &destination, depth);
    if (reached && reached->depth == depth)
        LIST_PUSH(search->arena, &reached->incoming, link);
}

static void follow_links_from(ChainSearch *search, size_t source) {
    Query outgoing = {
        .target = TARGET_LINKS,
        .link_ends[LINK_SOURCE] = {.asked = "", .profiles = search->reached.items[source].profiles},
        .ids_only = search->ids_only,
    };
    SearchResult found = search_candidates(search->index, search->arena, &outgoing, SEARCH_EVERYTHING);

    FOREACH (candidate, &found.accepted) {
        /* Each link is used once, which makes cycles and copies harmless. */
        const char *id = icc_id_digits(search->arena, candidate->id);
        if (!map_add(search->arena, &search->used_link_ids, id, 0))
            continue;

        ChainLink link = {.number = candidate->number, .source = source};
        if (bitmap_has(&search->goals, (uint64_t)link.number))
            LIST_PUSH(search->arena, &search->reached_goals, link);
        else
            follow_link(search, link);
    }
}

/* Follows links until it has finished the depth at which it first meets a goal. */
static void search_breadth_first(ChainSearch *search) {
    for (size_t i = 0; i < search->reached.count && !search->arena->failed; i++) {
        size_t depth = search->reached.items[i].depth;
        bool has_shorter_chain =
            search->reached_goals.count > 0 && depth > source_depth(search, search->reached_goals.items[0]);
        if (has_shorter_chain || depth >= ICC_STEPS_MAX)
            break;

        follow_links_from(search, i);
    }
}

/* Adds each chain that leads through this link. `path` has a place for each link, and is filled from its end.
 */
static void add_chains_through(ChainSearch *search, ChainLink link, FileNumbers *path) {
    if (search->chains.count == CHAINS_MAX || search->arena->failed)
        return;

    const ReachedProfile *source = &search->reached.items[link.source];
    path->items[source->depth] = link.number;

    if (source->depth > 0) {
        FOREACH (earlier, &source->incoming)
            add_chains_through(search, *earlier, path);
        return;
    }

    FileNumbers chain = {0};
    FOREACH (number, path)
        LIST_PUSH(search->arena, &chain, *number);
    LIST_PUSH(search->arena, &search->chains, chain);
}

static void add_chains_ending_in(ChainSearch *search, ChainLink last) {
    FileNumbers path = {.count = source_depth(search, last) + 1};
    path.items = arena_alloc(search->arena, path.count, sizeof *path.items);
    if (path.items)
        add_chains_through(search, last, &path);
}

/* Adds the chains to the best goal that was reached, and to those that tie with it. The goals come best first.
 */
static void add_chains_to_best_goals(ChainSearch *search, const Candidates *goals) {
    const Candidate *best = NULL;

    FOREACH (goal, goals) {
        if (best && !candidates_tie(best, goal))
            return;

        FOREACH (link, &search->reached_goals)
            if (link->number == goal->number) {
                best = goal;
                add_chains_ending_in(search, *link);
            }
    }
}

LinkChains link_chains_find(Index *index, Arena *arena, const Query *query) {
    Query any_source = *query;
    any_source.link_ends[LINK_SOURCE].asked = NULL;

    Candidates goals = search_candidates(index, arena, &any_source, SEARCH_EVERYTHING).accepted;
    if (goals.count == 0)
        return (LinkChains){0};

    ChainSearch search = {.index = index, .arena = arena, .ids_only = query->ids_only};
    FOREACH (goal, &goals)
        bitmap_add(&search.goals, (uint64_t)goal->number);
    LIST_PUSH(arena, &search.reached, (ReachedProfile){.profiles = query->link_ends[LINK_SOURCE].profiles});

    search_breadth_first(&search);
    add_chains_to_best_goals(&search, &goals);

    arena->failed |= search.goals.failed;
    buffer_done(&search.goals);
    return search.chains;
}
