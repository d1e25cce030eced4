#include "client/lookup/job-links.h"

#include "base/text.h"
#include "client/lookup/job-request.h"
#include "client/lookup/link-source.h"
#include "client/lookup/profile-load.h"

/* Leaves *ret as it is if no link fits. */
static int find_link(const ServiceProxy *service, Arena *arena, const Job *job, const JobSource *source,
                     LookupResult *result, Strings *warnings, const LoadedProfile **ret, Error *err) {
    const LoadedProfile *destination = result->profile;

    /* A job that names its profile has set its conditions aside, for the link too. */
    IccmatchRequest *request = job_request(ICCMATCH_FIND_LINKS, job->named_profile ? NULL : job);
    if (job->is_for_file)
        iccmatch_request_set_number(request, "reader", geteuid());
    LinkEndDescription from = link_end_of_profile(arena, source->profile, source->id);

    LinkChoice choice;
    int r = link_choose(service, arena, request, &from, icc_id_digits(arena, destination->id), &choice, err);
    if (r < 0)
        return r;

    result->has_tied_links |=
        choice.is_tie || (choice.refused && streq(choice.refused->refusal.code, REFUSAL_TIE));
    if (choice.refused)
        return error_set(err, -ENOENT, "%s: %s", choice.refused->profile.path, choice.refused->refusal.text);
    if (choice.near_miss.code)
        strings_add(arena, warnings, choice.near_miss.text);
    if (!choice.link)
        return 0;

    const LoadedProfile *link;
    r = profile_load(service, arena, &choice.link->profile, &link, err);
    if (r < 0)
        return r;

    bool fits = link->profile.colorspace == source->profile->colorspace &&
                link->profile.pcs == destination->profile.colorspace;
    if (!fits)
        return error_set(err, -EINVAL, "%s does not fit the job's colour spaces", link->path);

    *ret = link;
    return 0;
}

static void add_link_from(const ServiceProxy *service, Arena *arena, const Job *job, const JobSource *source,
                          Strings *warnings, LookupResult *result) {
    if (!source->profile)
        return;
    FOREACH (known, &result->links)
        if (icc_id_equal(known->source, source->id))
            return;

    FoundLink found = {.source = source->id};
    Error err;
    if (find_link(service, arena, job, source, result, warnings, &found.link, &err) < 0)
        strings_add(arena, warnings, arena_printf(arena, "not using a device link: %s", err.message));
    LIST_PUSH(arena, &result->links, found);
}

static int check_link(Arena *arena, const LoadedProfile *link, const LoadedProfile *destination, Error *err) {
    uint32_t wanted = destination->profile.colorspace;

    if (link->profile.device_class != fourcc("link"))
        return error_set(err, -EINVAL, "%s is no device link", link->path);
    if (link->profile.pcs != wanted)
        return error_set(err, -EINVAL, "it leads to %s, but the job is printed in %s",
                         icc_signature_text(arena, link->profile.pcs), icc_signature_text(arena, wanted));
    return 0;
}

static int load_named_link(const ServiceProxy *service, Arena *arena, const char *name, LookupResult *result,
                           Error *err) {
    const LoadedProfile *link;
    int r = profile_load_named(service, arena, name, &link, err);
    if (r >= 0)
        r = check_link(arena, link, result->profile, err);
    if (r < 0)
        return r;

    result->named_link = link;
    return 0;
}

void job_find_links(const ServiceProxy *service, Arena *arena, const Job *job, JobSources *sources,
                    LookupResult *result) {
    const ProfileWish *wish = &result->press.link;
    if (result->named_link)
        return;

    Error err;
    if (wish->kind == WISH_NAMED && load_named_link(service, arena, wish->name, result, &err) < 0 &&
        !result->press_doubt.code)
        result->press_doubt = EXPLAIN(arena, "link-unusable", "not using the device link '{name}': {cause}",
                                      text_excerpt(arena, wish->name), err.message);
    if (wish->kind != WISH_AUTO || !link_leads_to(service, icc_id_digits(arena, result->profile->id)))
        return;

    FOREACH (set, &sources->sets) {
        add_link_from(service, arena, job, &set->space, &sources->warnings, result);
        if (set->composition == COMPOSED_FOR_PRESS)
            continue;

        FOREACH (source, &set->sources)
            add_link_from(service, arena, job, source, &sources->warnings, result);
    }
}
