#include "daemon/papers/derived.h"

#include "base/map.h"
#include "base/paper-keyword.h"
#include "icc/edition.h"

static int compare_by_keyword(const void *first, const void *second) {
    const Paper *a = first;
    const Paper *b = second;

    int order = strcasecmp(a->keyword, b->keyword);
    return order != 0 ? order : strcmp(paper_first_profile(a)->path, paper_first_profile(b)->path);
}

static bool is_newer_edition(const IndexRecord *other, const IndexRecord *profile) {
    bool are_editions = streq(other->identity.description, profile->identity.description) &&
                        other->identity.colorspace == profile->identity.colorspace &&
                        profiles_have_same_settings(other, profile);

    return are_editions && icc_edition_compare((IccEdition){.created = other->created},
                                               (IccEdition){.created = profile->created}) > 0;
}

static bool has_newer_edition(const Papers *namesakes, const IndexRecord *profile) {
    FOREACH (other, namesakes)
        if (record_is_indexed(profile) && is_newer_edition(paper_first_profile(other), profile))
            return true;
    return false;
}

/* The colour space of a profile that is away is not known, so that is taken to be another one. */
static bool can_join(const Paper *paper, const IndexRecord *profile) {
    FOREACH (own, &paper->profiles)
        if (record_is_indexed(profile) && own->record.identity.colorspace == profile->identity.colorspace)
            return false;

    return profiles_have_same_settings(paper_first_profile(paper), profile);
}

static bool has_profile(const Paper *paper, const IndexRecord *profile) {
    FOREACH (own, &paper->profiles)
        if (icc_id_equal(own->record.identity.id, profile->identity.id))
            return true;
    return false;
}

/* The namesakes start at `first` in the result. */
static void add_or_join(Arena *arena, Papers *result, size_t first, const Paper *candidate) {
    const IndexRecord *profile = paper_first_profile(candidate);

    for (size_t i = first; i < result->count; i++) {
        Paper *paper = &result->items[i];
        if (has_profile(paper, profile))
            return;
        if (can_join(paper, profile)) {
            LIST_PUSH(arena, &paper->profiles, candidate->profiles.items[0]);
            return;
        }
    }
    LIST_PUSH(arena, result, *candidate);
}

/* A superseded profile must go with its paper, or it would come back in that one's place. */
static void add_superseded(Arena *arena, Papers *result, size_t first, const PaperProfile *profile) {
    for (size_t i = first; i < result->count; i++) {
        Paper *paper = &result->items[i];
        if (i + 1 == result->count ||
            profiles_have_same_settings(paper_first_profile(paper), &profile->record)) {
            LIST_PUSH(arena, &paper->superseded, *profile);
            return;
        }
    }
}

static void derive_namesakes(Arena *arena, const Papers *namesakes, const Map *tagged_originals,
                             Papers *result) {
    size_t first = result->count;
    PaperProfiles superseded = {0};

    FOREACH (candidate, namesakes) {
        const PaperProfile *profile = &candidate->profiles.items[0];
        if (map_find(tagged_originals, profile->stored.id, NULL) ||
            has_newer_edition(namesakes, &profile->record))
            LIST_PUSH(arena, &superseded, *profile);
        else
            add_or_join(arena, result, first, candidate);
    }

    FOREACH (profile, &superseded)
        add_superseded(arena, result, first, profile);
}

const char *derived_spare_keyword(Arena *arena, const Paper *paper) {
    const char *id = paper->profiles.items[0].stored.id;
    return paper_keyword(arena, arena_printf(arena, "%s (%.*s)", paper->label, SHORT_ID_LENGTH, id));
}

static void give_keywords(Arena *arena, Papers *papers) {
    Map taken = {0};

    FOREACH (paper, papers) {
        paper->keyword = paper_keyword(arena, paper->label);
        if (!map_add(arena, &taken, text_fold(arena, paper->keyword), 0))
            paper->keyword = derived_spare_keyword(arena, paper);
    }
}

void papers_derive(Arena *arena, Papers *papers) {
    Map tagged_originals = {0};
    FOREACH (paper, papers) {
        paper->keyword = paper_keyword(arena, paper->name);
        FOREACH (id, &paper_first_profile(paper)->identity.former_ids)
            map_add(arena, &tagged_originals, icc_id_digits(arena, *id), 0);
    }
    LIST_SORT(papers, compare_by_keyword);

    Papers result = {0};
    for (size_t first = 0; first < papers->count;) {
        Papers namesakes = {.items = papers->items + first, .count = 1};
        while (first + namesakes.count < papers->count &&
               strcaseeq(namesakes.items[namesakes.count].keyword, namesakes.items[0].keyword))
            namesakes.count++;

        derive_namesakes(arena, &namesakes, &tagged_originals, &result);
        first += namesakes.count;
    }

    papers_label(arena, &result);
    give_keywords(arena, &result);
    *papers = result;
}
