#include "daemon/match/sequence-step.h"

#include "base/text.h"

#define STEP_CANDIDATES_MAX 64

const char *step_resolution_name(StepResolution resolution) {
    static const char *const names[] = {
        [RESOLVED_BY_ID] = "id",
        [RESOLVED_BY_FORMER_ID] = "former-id",
        [RESOLVED_BY_HEADER_ID] = "header-id",
        [RESOLVED_BY_COLOURS] = "colors",
        [RESOLVED_BY_DESCRIPTION] = "description",
        [RESOLVED_BY_PSEQ] = "pseq",
        [UNRESOLVED] = NULL,
    };
    return names[resolution];
}

/* Compares without regard to case and surrounding blanks. A missing or blank text matches nothing. */
static bool texts_match(Arena *arena, const char *first, const char *second) {
    if (!first || !second || isempty(text_trim(arena, first)))
        return false;

    return streq(text_fold(arena, first), text_fold(arena, second));
}

/* Returns false if the step is an end of the link, and the profile is not in that end's colour space. */
static bool spaces_agree(const IndexRecord *link, const SequenceStep *step, const ProfileIdentity *profile) {
    if (!profile->colorspace || !record_is_link(link))
        return true;

    if (step == record_link_end(link, LINK_SOURCE))
        return profile->colorspace == link->identity.colorspace;
    if (step == record_link_end(link, LINK_DESTINATION))
        return profile->colorspace == link->pcs;
    return true;
}

static StepResolution compare_ids(const IndexRecord *link, const SequenceStep *step,
                                  const ProfileIdentity *profile) {
    if (icc_id_equal(step->id, profile->id))
        return RESOLVED_BY_ID;
    if (icc_ids_contain(&profile->former_ids, step->id))
        return RESOLVED_BY_FORMER_ID;

    bool is_header_id =
        icc_id_equal(step->id, profile->header_id) || icc_id_equal(step->id, profile->former_header_id);
    if (is_header_id && spaces_agree(link, step, profile))
        return RESOLVED_BY_HEADER_ID;

    return UNRESOLVED;
}

static bool device_texts_match(Arena *arena, const SequenceStep *step, const ProfileIdentity *profile) {
    /* One writer puts the model's text into the manufacturer's place, so a lone text may be either. */
    const char *step_device = pseq_device_text(step->manufacturer, step->model);
    const char *profile_device = pseq_device_text(profile->manufacturer, profile->model);
    if (!texts_match(arena, step_device, profile_device))
        return false;

    bool has_both_texts = !isempty(step->manufacturer) && !isempty(step->model);
    return !has_both_texts || texts_match(arena, step->manufacturer, profile->manufacturer);
}

StepResolution step_compare(Arena *arena, const IndexRecord *link, const SequenceStep *step,
                            const ProfileIdentity *profile) {
    /* A description never overrides an ID that differs. */
    if (icc_id_is_set(step->id))
        return compare_ids(link, step, profile);

    if (!spaces_agree(link, step, profile))
        return UNRESOLVED;

    if (step->description)
        return texts_match(arena, step->description, profile->description) ? RESOLVED_BY_DESCRIPTION
                                                                           : UNRESOLVED;
    return device_texts_match(arena, step, profile) ? RESOLVED_BY_PSEQ : UNRESOLVED;
}

static bool can_be_candidate(const SequenceStep *step, const IndexRecord *record) {
    if (!record_is_usable(record) || !icc_id_is_set(record->identity.id))
        return false;

    /* Links copy texts from their profiles, and would be mistaken for them. */
    return !record_is_link(record) || icc_id_is_set(step->id);
}

/* Keeps only the candidates that the step names in the surest way so far. */
static void add_step_candidate(Arena *arena, SequenceStep *step, IccId id, StepResolution resolution) {
    if (resolution == UNRESOLVED || resolution > step->resolution)
        return;

    if (resolution < step->resolution) {
        step->resolution = resolution;
        step->candidates.count = 0;
    }

    if (step->candidates.count < STEP_CANDIDATES_MAX && !icc_ids_contain(&step->candidates, id))
        LIST_PUSH(arena, &step->candidates, id);
}

static void resolve_step(Index *index, Arena *arena, const IndexRecord *link, SequenceStep *step) {
    step->resolution = UNRESOLVED;
    step->candidates = (IccIds){0};

    if (index_find_id(index, step->id)) {
        add_step_candidate(arena, step, step->id, RESOLVED_BY_ID);
        return;
    }

    Hash term = term_of_step(arena, step);
    if (term == 0)
        return;

    FileNumbers numbers = index_numbers_by_term(index, arena, term);
    FOREACH (number, &numbers) {
        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        if (!index_load(index, &scratch, *number, &record) || !can_be_candidate(step, &record))
            continue;

        StepResolution resolution = step_compare(&scratch, link, step, &record.identity);
        arena->failed |= scratch.failed;
        add_step_candidate(arena, step, record.identity.id, resolution);
    }
}

void steps_resolve(Index *index, Arena *arena, IndexRecord *link) {
    FOREACH (step, record_steps(link))
        resolve_step(index, arena, link, step);
}

bool step_load(Index *index, Arena *arena, const SequenceStep *step, IndexRecord *ret) {
    if (!step || step->candidates.count != 1)
        return false;

    return index_load_id(index, arena, step->candidates.items[0], ret);
}

StepResolution link_end_compare(Arena *arena, const IndexRecord *link, LinkEnd end,
                                const ProfileIdentities *profiles) {
    const SequenceStep *step = record_link_end(link, end);
    if (!step)
        return UNRESOLVED;

    StepResolution best = UNRESOLVED;
    FOREACH (profile, profiles) {
        StepResolution resolution = step_compare(arena, link, step, profile);

        /* An edited profile keeps the header ID of its original. If that is installed, the link means it. */
        bool original_is_installed = step->resolution <= RESOLVED_BY_FORMER_ID;
        if (resolution == RESOLVED_BY_HEADER_ID && original_is_installed)
            continue;

        /* The colours of one candidate among several say nothing of the link's. */
        if (profile->by_colours && resolution < RESOLVED_BY_COLOURS)
            resolution = step_is_certain(step, resolution) ? RESOLVED_BY_COLOURS : RESOLVED_BY_DESCRIPTION;

        best = MIN(best, resolution);
    }
    return best;
}

bool step_is_certain(const SequenceStep *step, StepResolution resolution) {
    if (!step)
        return false;

    switch (resolution) {
    case RESOLVED_BY_ID:
    case RESOLVED_BY_FORMER_ID:
    case RESOLVED_BY_COLOURS:
        return true;
    case RESOLVED_BY_HEADER_ID:
        return step->candidates.count <= 1;
    default:
        return false;
    }
}
