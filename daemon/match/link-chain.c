#include "daemon/match/link-chain.h"

#include "base/bitmap.h"
#include "daemon/match/sequence-step.h"

typedef struct Hop {
    FileNumber link;
    size_t from; /* the stop that it starts at */
} Hop;

/* A profile that the breadth-first search has reached, with the links that arrive there by a shortest way. */
typedef struct Stop {
    Identities profiles;
    size_t depth;
    LIST(Hop) arrivals;
} Stop;

typedef struct Route {
    Index *index;
    Arena *arena;
    bool ids_only;
    LIST(Stop) stops;
    Map stop_by_key, link_by_id;
    Buffer goals; /* the links that may end a chain */
    LIST(Hop) finishes;
    Chains chains;
} Route;

/* Where a link leads: to the installed profile or, failing that, to whatever its last step names. */
static bool destination_of(Route *route, const Record *link, Identity *ret) {
    const Step *step = record_end(link, END_DESTINATION);
    Record installed;
    if (!step || (route->ids_only && !icc_id_is_set(step->id)) || step->candidates.count > 1)
        return false;
    if (step_load(route->index, route->arena, step, &installed))
        *ret = installed.identity;
    else
        *ret = (Identity){.id = step->id,
                          .colorspace = link->pcs,
                          .description = step->description,
                          .manufacturer = step->manufacturer,
                          .model = step->model};
    return true;
}

static void follow(Route *route, Hop hop) {
    Arena *arena = route->arena;
    size_t position = route->stops.count, depth = route->stops.items[hop.from].depth + 1;
    Record link;
    Identity next;
    if (!index_load(route->index, arena, hop.link, &link) || !destination_of(route, &link, &next))
        return;
    Hashes keys = terms_of_identity(arena, &next);
    if (keys.count == 0)
        return;
    const char *key = arena_printf(arena, "%jx %x", (uintmax_t)keys.items[0], next.colorspace);
    if (!map_find(&route->stop_by_key, key, &position)) {
        Stop stop = {.depth = depth};
        LIST_PUSH(arena, &stop.profiles, next);
        LIST_PUSH(arena, &route->stops, stop);
        if (!map_add(arena, &route->stop_by_key, key, position))
            return;
    }
    if (route->stops.items[position].depth == depth)
        LIST_PUSH(arena, &route->stops.items[position].arrivals, hop);
}

static void leave(Route *route, size_t stop) {
    Query onward = {.target = TARGET_LINKS,
                    .ends[END_SOURCE] = {"", route->stops.items[stop].profiles},
                    .ids_only = route->ids_only};
    Found found = search(route->index, route->arena, &onward, SEARCH_EVERYTHING);
    FOREACH (link, &found.accepted) {
        /* Each link is taken once, which makes cycles and copies harmless. */
        if (!map_add(route->arena, &route->link_by_id, icc_id_digits(route->arena, link->id), 0))
            continue;
        if (bitmap_has(&route->goals, (uint64_t)link->number))
            LIST_PUSH(route->arena, &route->finishes, (Hop){link->number, stop});
        else
            follow(route, (Hop){link->number, stop});
    }
}

/* links has a place for each link of the chain, and is filled from its end. */
static void trace_back(Route *route, Hop hop, FileNumbers *links) {
    const Stop *stop = &route->stops.items[hop.from];
    if (route->chains.count == CHAINS_MAX || route->arena->failed)
        return;
    links->items[stop->depth] = hop.link;
    FOREACH (arrival, &stop->arrivals)
        trace_back(route, *arrival, links);
    if (stop->depth > 0)
        return;
    FileNumbers chain = {0};
    FOREACH (link, links)
        LIST_PUSH(route->arena, &chain, *link);
    LIST_PUSH(route->arena, &route->chains, chain);
}

static void trace_best(Route *route, const Candidates *goals) {
    const Candidate *best = NULL;
    FOREACH (goal, goals)
        FOREACH (finish, &route->finishes) {
            if (finish->link != goal->number || (best && !candidates_tie(best, goal)))
                continue;
            best = goal;
            FileNumbers links = {.count = route->stops.items[finish->from].depth + 1};
            links.items = arena_alloc(route->arena, links.count, sizeof *links.items);
            if (links.items)
                trace_back(route, *finish, &links);
        }
}

Chains chains_find(Index *index, Arena *arena, const Query *query) {
    Route route = {.index = index, .arena = arena, .ids_only = query->ids_only};
    Query last = *query;
    last.ends[END_SOURCE].asked = NULL;
    Found goals = search(index, arena, &last, SEARCH_EVERYTHING);
    FOREACH (goal, &goals.accepted)
        bitmap_add(&route.goals, (uint64_t)goal->number);
    LIST_PUSH(arena, &route.stops, (Stop){.profiles = query->ends[END_SOURCE].profiles});

    for (size_t i = 0; i < route.stops.count && goals.accepted.count > 0 && !arena->failed; i++) {
        size_t depth = route.stops.items[i].depth;
        if (depth >= ICC_STEPS_MAX ||
            (route.finishes.count > 0 && depth > route.stops.items[route.finishes.items[0].from].depth))
            break;
        leave(&route, i);
    }
    trace_best(&route, &goals.accepted);
    arena->failed |= route.goals.failed;
    buffer_done(&route.goals);
    return route.chains;
}
