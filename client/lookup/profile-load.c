#include "client/lookup/profile-load.h"

#include "base/file.h"
#include "base/text.h"
#include "client/document/stated-space.h"
#include "client/lookup/job-request.h"
#include "icc/fitness.h"

static int load_bytes(Arena *arena, const char *path, const Buffer *file, const LoadedProfile **ret,
                      Error *err) {
    LoadedProfile *loaded = arena_alloc(arena, 1, sizeof *loaded);
    uint8_t *bytes = arena_alloc(arena, file->size + 1, 1);
    if (!loaded || !bytes)
        return error_memory(err);
    memcpy(bytes, buffer_text(file), file->size);

    IccProfile *profile = &loaded->profile;
    bool is_sound = icc_profile_read(arena, icc_source_memory((Span){bytes, file->size}), profile, err) >= 0 &&
                    icc_profile_examine(arena, profile, err) >= 0 && !profile->damaged;
    if (!is_sound)
        return error_set(err, -EBADMSG, "%s is damaged", path);

    loaded->id = icc_profile_id(profile);
    loaded->path = path;
    *ret = loaded;
    return 0;
}

int profile_load(const ServiceProxy *service, Arena *arena, const ProfileSummary *summary,
                 const LoadedProfile **ret, Error *err) {
    _cleanup_(buffer_done) Buffer file = {0};
    const LoadedProfile *loaded;
    int r = service_read_profile(service, text_or(summary->path, ""), &file, err);
    if (r >= 0)
        r = load_bytes(arena, summary->path, &file, &loaded, err);
    if (r < 0)
        return r;

    /* A large file comes in pieces, and may have been replaced between two of them. */
    if (!streq(icc_id_digits(arena, loaded->id), summary->id))
        return error_set(err, -EIO, "%s has just changed", summary->path);

    *ret = loaded;
    return 0;
}

int profile_load_named(const ServiceProxy *service, Arena *arena, const char *name, const LoadedProfile **ret,
                       Error *err) {
    IccmatchRequest *request = job_request(ICCMATCH_GET, NULL);
    iccmatch_request_add_text(request, name);

    ProfileInfo found;
    int r = service_get_profile(service, arena, request, &found, err);
    if (r < 0)
        return r;
    return profile_load(service, arena, &found.summary, ret, err);
}

int profile_load_file(Arena *arena, const char *path, const LoadedProfile **ret, Error *err) {
    _cleanup_(buffer_done) Buffer file = {0};
    int r = icc_profile_load(arena, path, &file, &(IccProfile){0}, err);
    if (r < 0)
        return r;
    return load_bytes(arena, path, &file, ret, err);
}

int profile_load_space(Arena *arena, const char *name, const LoadedProfile **ret, Error *err) {
    KnownSpace known;
    if (!known_space_parse(arena, name, &known))
        return error_set(err, -ENOENT, "'%s' is no well-known colour space", name);

    LoadedProfile *made = arena_alloc(arena, 1, sizeof *made);
    if (!made)
        return error_memory(err);

    made->path = known_space_name(known);
    int r = icc_matrix_profile(arena, known_space(known), made->path, &made->profile, err);
    if (r < 0)
        return r;

    made->id = icc_profile_id(&made->profile);
    *ret = made;
    return 0;
}
