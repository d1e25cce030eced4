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

    return (Fingerprints){
        .header_hash = header_hash_of(arena, profile.header),
        .colour_sum = icc_colour_sum(arena, &profile),
    };
}

FormerIds former_ids_from_list(Arena *arena, const IccIds *ids) {
    FormerIds former_ids = {0};
    FOREACH (id, ids)
        LIST_PUSH(arena, &former_ids, (FormerId){.id = *id});
    return former_ids;
}

/* Adds the names that were written when the profile with this ID was tagged. Each line has an ID, a space and a
 * name. */
static void add_written_names(Arena *arena, const Strings *lines, IccId id, Strings *names) {
    const char *digits = icc_id_digits(arena, id);

    FOREACH (line, lines) {
        const char *after_id = startswith(*line, digits);
        const char *name = startswith(after_id, " ");
        if (name)
            strings_add(arena, names, name);
    }
}

/* Format 1 of tagged profiles does not record which names were written, but the original shows it. */
static void add_names_that_differ(Index *index, Arena *arena, const IccProfile *profile,
                                  const IndexRecord *original, Strings *names) {
    RecordDetails details = index_load_details(index, arena, original);

    FOREACH (entry, &profile->meta.entries)
        if (entry->value && !streq(entry->value, icc_dict_value(&details.meta, entry->name)))
            strings_add(arena, names, entry->name);
}

FormerIds former_ids_verify(Index *index, const Assignments *assignments, Arena *arena,
                            const IccProfile *profile, IccId id, Problems *problems) {
    FormerIds verified = {0};
    if (profile->former_ids.count == 0)
        return verified;

    const char *own_sum = icc_colour_sum(arena, profile);
    Strings written_lines = strings_split(arena, icc_dict_value(&profile->meta, ICC_WRITTEN), "\n");
    Strings overridden_names = {0};

    /* A claim whose colours are not known shares the result of the claim before it. The first then holds if the
     * file is as tagging left it, which the ID in its header shows. */
    bool claim_holds = icc_id_is_set(id) && icc_id_equal(id, profile->header_id);

    FOREACH (claimed_id, &profile->former_ids) {
        const char *former_sum = assignments_colour_sum(assignments, arena, *claimed_id);
        add_written_names(arena, &written_lines, *claimed_id, &overridden_names);

        IndexRecord original;
        if (index_load_id(index, arena, *claimed_id, &original)) {
            former_sum = text_or(fingerprints_of_record(arena, &original).colour_sum, former_sum);
            add_names_that_differ(index, arena, profile, &original, &overridden_names);
        }

        if (former_sum)
            claim_holds = streq(former_sum, own_sum);
        if (claim_holds)
            LIST_PUSH(arena, &verified, (FormerId){.id = *claimed_id, .overridden_names = overridden_names});
    }

    if (verified.count < profile->former_ids.count)
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "edited-after-tagging",
                    "it was edited after it was tagged, so it does not stand for the profile that it was made "
                    "from; assign its facts anew");
    return verified;
}
