#include "daemon/match/sequence-step.h"

#include "base/text.h"

#define CANDIDATES_MAX 64

const char *step_resolution_name(StepResolution resolution) {
    static const char *const names[] = {"id", "former-id", "header-id", "colors", "description", "pseq", NULL};
    return names[resolution];
}

static bool same_text(Arena *arena, const char *a, const char *b) {
    return a && b && *text_trim(arena, a) && streq(text_fold(arena, a), text_fold(arena, b));
}

static bool spaces_agree(const IndexRecord *link, const SequenceStep *step, const ProfileIdentity *profile) {
    if (!profile->colorspace || !record_is_link(link))
        return true;
    if (step == record_link_end(link, LINK_SOURCE))
        return profile->colorspace == link->identity.colorspace;
    return step != record_link_end(link, LINK_DESTINATION) || profile->colorspace == link->pcs;
}

StepResolution step_compare(Arena *arena, const IndexRecord *link, const SequenceStep *step,
                            const ProfileIdentity *profile) {
    if (icc_id_is_set(step->id)) {
        if (icc_id_equal(step->id, profile->id))
            return RESOLVED_BY_ID;
        if (icc_ids_contain(&profile->former_ids, step->id))
            return RESOLVED_BY_FORMER_ID;
        /* A description never overrides an ID that differs. */
        bool in_header =
            icc_id_equal(step->id, profile->header_id) || icc_id_equal(step->id, profile->former_header_id);
        return in_header && spaces_agree(link, step, profile) ? RESOLVED_BY_HEADER_ID : UNRESOLVED;
    }
    if (!spaces_agree(link, step, profile))
        return UNRESOLVED;
    if (step->description)
        return same_text(arena, step->description, profile->description) ? RESOLVED_BY_DESCRIPTION : UNRESOLVED;
    /* One writer puts the model's text into the manufacturer's place, so a lone text may be either. */
    bool both = !isempty(step->manufacturer) && !isempty(step->model);
    return same_text(arena, pseq_device_text(step->manufacturer, step->model),
                     pseq_device_text(profile->manufacturer, profile->model)) &&
                   (!both || same_text(arena, step->manufacturer, profile->manufacturer))
               ? RESOLVED_BY_PSEQ
               : UNRESOLVED;
}

static void resolve(Index *index, Arena *arena, const IndexRecord *link, SequenceStep *step) {
    Hash key = term_of_step(arena, step);
    step->resolution = UNRESOLVED;
    step->candidates = (IccIds){0};
    if (index_find_id(index, step->id)) {
        step->resolution = RESOLVED_BY_ID;
        LIST_PUSH(arena, &step->candidates, step->id);
        return;
    }
    FileNumbers numbers = key ? index_numbers_by_term(index, arena, key) : (FileNumbers){0};
    FOREACH (number, &numbers) {
        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        if (!index_load(index, &scratch, *number, &record) || !record_is_usable(&record) ||
            !icc_id_is_set(record.identity.id))
            continue;
        /* Links copy texts from their profiles, and would be mistaken for them. */
        if (record_is_link(&record) && !icc_id_is_set(step->id))
            continue;
        StepResolution resolution = step_compare(&scratch, link, step, &record.identity);
        arena->failed |= scratch.failed;
        if (resolution == UNRESOLVED || resolution > step->resolution)
            continue;
        if (resolution < step->resolution)
            step->candidates.count = 0;
        step->resolution = resolution;
        if (step->candidates.count < CANDIDATES_MAX && !icc_ids_contain(&step->candidates, record.identity.id))
            LIST_PUSH(arena, &step->candidates, record.identity.id);
    }
}

void steps_resolve(Index *index, Arena *arena, IndexRecord *link) {
    FOREACH (step, record_steps(link))
        resolve(index, arena, link, step);
}

bool step_load(Index *index, Arena *arena, const SequenceStep *step, IndexRecord *ret) {
    return step && step->candidates.count == 1 && index_load_id(index, arena, step->candidates.items[0], ret);
}

StepResolution link_end_compare(Arena *arena, const IndexRecord *link, LinkEnd end,
                                const ProfileIdentities *profiles) {
    const SequenceStep *step = record_link_end(link, end);
    StepResolution best = UNRESOLVED;
    if (!step)
        return best;
    FOREACH (profile, profiles) {
        StepResolution resolution = step_compare(arena, link, step, profile);
        /* An edited profile keeps the header ID of the one it was made from, which is the one meant. */
        if (resolution == RESOLVED_BY_HEADER_ID && step->resolution <= RESOLVED_BY_FORMER_ID)
            continue;
        /* The colours of one candidate among several say nothing of the link's. */
        if (profile->by_colours && resolution < RESOLVED_BY_COLOURS)
            resolution = step_is_certain(step, resolution) ? RESOLVED_BY_COLOURS : RESOLVED_BY_DESCRIPTION;
        best = MIN(best, resolution);
    }
    return best;
}

bool step_is_certain(const SequenceStep *step, StepResolution resolution) {
    return step && (resolution <= RESOLVED_BY_FORMER_ID || resolution == RESOLVED_BY_COLOURS ||
                    (resolution == RESOLVED_BY_HEADER_ID && step->candidates.count <= 1));
}
