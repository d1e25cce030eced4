#include "client/install/profile-file.h"

#include "base/text.h"
#include "icc/fitness.h"
#include "icc/profile.h"

static const char *describe_damage(const IccProfile *profile) {
    FOREACH (problem, &profile->problems)
        if (problem->severity == SEVERITY_ERROR)
            return problem->explanation.text;

    return "it is damaged";
}

int profile_verify(Arena *arena, Span bytes, const char **ret_id, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    int r = icc_profile_read(&scratch, icc_source_memory(bytes), &profile, err);
    if (r < 0)
        return r;

    r = icc_profile_examine(&scratch, &profile, err);
    if (r < 0)
        return r;
    if (profile.damaged || profile.truncated)
        return error_set(err, -EBADMSG, "%s", describe_damage(&profile));

    *ret_id = icc_id_digits(arena, icc_profile_id(&profile));
    return 0;
}

bool profile_file_has_id(const char *path, const char *id) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    if (icc_profile_load(&scratch, path, &bytes, &profile, &(Error){0}) < 0)
        return false;

    return streq(icc_id_digits(&scratch, icc_profile_id(&profile)), id);
}
