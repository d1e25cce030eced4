#include "client/convert/destination.h"

#include "base/text.h"
#include "client/document/precedence.h"
#include "client/lookup/job-profiles.h"
#include "client/lookup/profile-load.h"
#include "client/render/raster-format.h"

Destination destination_new(const Pairs *conditions, Intent intent, ProfileWish link) {
    Job job = {.conditions = *conditions, .intent = intent, .press.link = link, .is_for_file = true};
    return (Destination){.job = job, .lookup.press = job.press};
}

int destination_set_loaded(Destination *destination, const LoadedProfile *profile, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const IccProfile *icc = &profile->profile;
    ColourModel model = model_of_profile(icc);

    if (icc->device_class == fourcc("link"))
        return error_set(err, -EINVAL, "%s is a device link; name it with --link", profile->path);
    if (!model_colorspace(model) || source_profile_objection(&arena, icc, model).code)
        return error_set(err, -EINVAL, "%s is no profile of a grey, RGB or CMYK space", profile->path);

    RasterFormat format = raster_format_for_model(&(RasterFormat){0}, model);
    destination->job.output = raster_format_output(&format);
    destination->lookup.profile = profile;
    if (destination->job.conditions.count == 0)
        destination->job.named_profile = profile->path;
    return 0;
}

int destination_set_installed(Destination *destination, const ServiceProxy *service, Arena *arena,
                              const ProfileSummary *profile, Strings paper_ids, Error *err) {
    LookupResult *lookup = &destination->lookup;
    int r = job_load_profile(service, arena, &destination->job, profile->path, paper_ids, lookup, err);

    /* A profile that is not for printing has no settings, but may still describe a file. */
    if (r >= 0 && !lookup->profile)
        r = profile_load(service, arena, profile, &lookup->profile, err);
    if (r < 0)
        return r;

    return destination_set_loaded(destination, lookup->profile, err);
}

static int check_is_link(const LoadedProfile *link, Error *err) {
    if (link->profile.device_class != fourcc("link"))
        return error_set(err, -EINVAL, "%s is no device link; name a profile with --to", link->path);
    return 0;
}

int destination_set_link(Destination *destination, Arena *arena, const LoadedProfile *link, Error *err) {
    const LoadedProfile *profile = destination->lookup.profile;
    int r = check_is_link(link, err);
    if (r < 0)
        return r;

    if (link->profile.pcs != profile->profile.colorspace)
        return error_set(err, -EINVAL, "the device link %s leads to %s, but %s is %s", link->path,
                         icc_signature_text(arena, link->profile.pcs), profile->path,
                         icc_signature_text(arena, profile->profile.colorspace));

    destination->lookup.named_link = link;
    return 0;
}

static IccId last_id(const LoadedProfile *link) {
    const IccPsid *steps = &link->profile.psid;
    return steps->count > 0 ? steps->items[steps->count - 1].id : (IccId){0};
}

bool link_ends_at(const LoadedProfile *link, const LoadedProfile *profile) {
    IccId last = last_id(link);
    const IccProfile *icc = &profile->profile;

    return icc_id_is_set(last) && (icc_id_equal(last, profile->id) || icc_id_equal(last, icc->header_id) ||
                                   icc_ids_contain(&icc->former_ids, last));
}

int link_load_last_profile(const ServiceProxy *service, Arena *arena, const LoadedProfile *link,
                           const LoadedProfile **ret, Error *err) {
    int r = check_is_link(link, err);
    if (r < 0)
        return r;
    if (!icc_id_is_set(last_id(link)))
        return error_set(err, -ENODATA, "the device link %s does not record its last profile by ID",
                         link->path);

    const char *id = icc_id_digits(arena, last_id(link));
    r = profile_load_named(service, arena, id, ret, err);
    if (r == -ENOENT)
        return error_set(err, r, "the last profile of the device link %s, with the ID %s, is not installed",
                         link->path, id);
    if (r >= 0 && (*ret)->profile.colorspace != link->profile.pcs)
        return error_set(err, -EBADMSG,
                         "the last profile of the device link %s is of another colour space than "
                         "the link leads to",
                         link->path);
    return r;
}
