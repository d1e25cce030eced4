#include "daemon/catalog/former-ids.h"

#include "base/file.h"
#include "base/text.h"
#include "icc/colour-sum.h"

const char *header_hash_of(Arena *arena, Span header) {
    return icc_id_digits(arena, icc_id_compute(span_slice(header, 0, ICC_HEADER_SIZE)));
}

Fingerprints fingerprints_of_record(Arena *arena, const IndexRecord *record) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    _cleanup_(closep) int fd = record_open(record, &scratch, &profile);
    if (fd < 0)
        return (Fingerprints){0};
    return (Fingerprints){header_hash_of(arena, profile.header), icc_colour_sum(arena, &profile)};
}

FormerIds former_ids_from_list(Arena *arena, const IccIds *ids) {
    FormerIds former_ids = {0};
    FOREACH (id, ids)
        LIST_PUSH(arena, &former_ids, (FormerId){.id = *id});
    return former_ids;
}

/* Format 1 of tagged profiles does not record what was written, but the original shows it. */
static void add_differences(Index *index, Arena *arena, const IccProfile *profile, const IndexRecord *original,
                            Strings *written) {
    RecordDetails details = index_load_details(index, arena, original);
    FOREACH (entry, &profile->meta.entries)
        if (entry->value && !streq(entry->value, icc_dict_value(&details.meta, entry->name)))
            strings_add(arena, written, entry->name);
}

FormerIds former_ids_verify(Index *index, const Assignments *assignments, Arena *arena,
                            const IccProfile *profile, IccId id, Problems *problems) {
    FormerIds former_ids = {0};
    Strings written = {0};
    if (profile->former_ids.count == 0)
        return former_ids;
    const char *own_sum = icc_colour_sum(arena, profile);
    Strings lines = strings_split(arena, icc_dict_value(&profile->meta, ICC_WRITTEN), "\n");
    /* Where nothing tells the earlier colours, a file counts as long as it is as tagging left it. */
    bool borne_out = icc_id_is_set(id) && icc_id_equal(id, profile->header_id);
    FOREACH (former, &profile->former_ids) {
        const char *digits = icc_id_digits(arena, *former),
                   *sum = assignments_colour_sum(assignments, arena, *former);
        IndexRecord original;
        FOREACH (line, &lines)
            if (startswith(startswith(*line, digits), " "))
                strings_add(arena, &written, *line + strlen(digits) + 1);
        if (index_load_id(index, arena, *former, &original)) {
            sum = text_or(fingerprints_of_record(arena, &original).colour_sum, sum);
            add_differences(index, arena, profile, &original, &written);
        }
        if (sum)
            borne_out = streq(sum, own_sum);
        if (borne_out)
            LIST_PUSH(arena, &former_ids, (FormerId){*former, written});
    }
    if (former_ids.count < profile->former_ids.count)
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "edited-after-tagging",
                    "it was edited after it was tagged, so it does not stand for the profile that it was made "
                    "from; assign its facts anew");
    return former_ids;
}
