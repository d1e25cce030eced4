#include "daemon/store/record.h"

#include "base/file.h"
#include "base/text.h"

const SequenceStep *record_link_end(const IndexRecord *record, LinkEnd end) {
    const SequenceSteps *steps = record_steps(record);
    if (steps->count == 0)
        return NULL;
    if (end == LINK_SOURCE)
        return &steps->items[0];

    /* linkicc's ink limit is a step of its own, after the profile that the result is in. */
    size_t last = steps->count - 1;
    bool ends_in_ink_limit = last >= 2 && streq(steps->items[last].description, "ink-limiting built-in");
    if (ends_in_ink_limit)
        last--;
    return &steps->items[last];
}

const char *pseq_device_text(const char *manufacturer, const char *model) {
    if (!isempty(model))
        return model;
    if (!isempty(manufacturer))
        return manufacturer;
    return NULL;
}

const Fact *fact_set_at(const IndexRecord *record, const FactSet *set, size_t position) {
    uint32_t in_record;
    if ((position + 1) * sizeof in_record > set->positions.size)
        return NULL;

    memcpy(&in_record, set->positions.data + position * sizeof in_record, sizeof in_record);
    return in_record < record->facts.count ? &record->facts.items[in_record] : NULL;
}

IndexRecord record_with_fact_set(Arena *arena, const IndexRecord *record, const FactSet *set) {
    IndexRecord narrowed = *record;
    narrowed.fact_sets = (FactSets){0};
    if (record->fact_sets.count == 1)
        return narrowed;

    narrowed.facts = (Facts){0};
    LIST_RESERVE(arena, &narrowed.facts, set->positions.size / sizeof(uint32_t));
    for (size_t i = 0; fact_set_at(record, set, i); i++)
        LIST_PUSH(arena, &narrowed.facts, *fact_set_at(record, set, i));
    return narrowed;
}

static bool set_states(const IndexRecord *record, const FactSet *set, const Fact *fact) {
    for (size_t i = 0; fact_set_at(record, set, i); i++) {
        const Fact *other = fact_set_at(record, set, i);
        if (other->key == fact->key && other->origin >= fact->origin)
            return true;
    }
    return false;
}

bool record_always_states(const IndexRecord *record, const Fact *fact) {
    FOREACH (set, &record->fact_sets)
        if (!set_states(record, set, fact))
            return false;
    return true;
}

int record_open(const IndexRecord *record, Arena *arena, IccProfile *ret) {
    struct stat status;
    Error ignored;
    int fd = file_open_regular(record->path, &status, &ignored);
    if (fd < 0)
        return fd;

    if (file_stamp(&status) != record->stamp) {
        close(fd);
        return -ESTALE;
    }

    int r = icc_profile_read(arena, icc_source_file(fd, (uint64_t)status.st_size), ret, &ignored);
    if (r < 0) {
        close(fd);
        return r;
    }
    return fd;
}
