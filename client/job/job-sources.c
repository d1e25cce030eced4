#include "client/job/job-sources.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "client/document/stated-space.h"

JobSource job_source_assumed(Arena *arena, ColourModel model) {
    JobSource assumed = {.model = model,
                         .name = model == MODEL_CMYK   ? "untagged CMYK"
                                 : model == MODEL_GREY ? "untagged grey"
                                                       : "sRGB",
                         .device = true};
    SourceSpace source = {.model = model, .enumerated = "sRGB", .numbers = known_space(KNOWN_SRGB)};
    if (model != MODEL_CMYK &&
        source_profile(arena, &(Document){0}, &source, &assumed.profile, &(Error){0}) >= 0)
        assumed.id = icc_profile_id(assumed.profile);
    return assumed;
}

static bool take_source(Arena *arena, const Document *document, const SourceSpace *source, JobSource *ret) {
    const IccProfile *profile;
    if (!source || source_profile(arena, document, source, &profile, &(Error){0}) < 0 ||
        !(model_of_profile(profile) & (MODEL_GREY | MODEL_RGB | MODEL_CMYK)))
        return false;
    *ret = (JobSource){.model = model_of_profile(profile),
                       .profile = profile,
                       .id = source->profile ? source->id : icc_profile_id(profile),
                       .name = text_or(icc_text_pick(&profile->description, NULL), "its own profile"),
                       .device = source->role == SOURCE_IMAGE || source->role == SOURCE_INTENT,
                       .stated = true};
    return true;
}

static void add_image(Arena *arena, const Document *document, JobSources *all) {
    JobSource own;
    if (!take_source(arena, document, document_source_of_page(document, 0), &own))
        own = job_source_assumed(arena,
                                 document->model & (MODEL_GREY | MODEL_CMYK) ? document->model : MODEL_RGB);
    LIST_PUSH(arena, &all->list, own);
    all->complete = all->listed = true;
}

/* The renderer can be told one meaning of device colours for the whole job. */
static const SourceSpace *common_intent(Arena *arena, const Document *document, JobSources *all) {
    const SourceSpace *first = document_source_of_page(document, document->page_count > 0);
    for (uint32_t page = 2; page <= document->page_count; page++) {
        const SourceSpace *other = document_source_of_page(document, page);
        if (other != first && (!other || !first || !icc_id_equal(other->id, first->id))) {
            LIST_PUSH(arena, &all->warnings,
                      "the pages have different output intents, so none is used; print them as separate jobs");
            all->complete = all->listed = false;
            return NULL;
        }
    }
    return first;
}

static ColourModel ground_of(const Document *document) {
    if (document->isolated_in == MODEL_OTHER)
        return MODEL_UNKNOWN;
    if (document->isolated_pages == document->page_count)
        return document->isolated_in;
    /* Cairo gives a group only to the pages that need one, and paints in nothing but these. */
    bool plain = document->contents_known && document->sources.count == 0 && document->colours.others == 0 &&
                 !(document->colours.untagged & MODEL_CMYK);
    return plain && document->isolated_in == MODEL_RGB ? MODEL_RGB : MODEL_UNKNOWN;
}

static void add_pages(Arena *arena, const Document *document, JobSources *all) {
    JobSource intent = {0}, tagged;
    all->listed = document->contents_known;
    all->complete = document->contents_known && document->colours.others == 0;
    all->blended = document->colours.blended;
    take_source(arena, document, common_intent(arena, document, all), &intent);
    all->isolated = document->isolated_pages > 0;
    ColourModel ground = ground_of(document);
    if (ground != MODEL_UNKNOWN)
        all->ground = intent.model == ground ? intent : job_source_assumed(arena, ground);
    for (ColourModel model = MODEL_GREY; model <= MODEL_CMYK; model *= 2)
        if (!document->contents_known || (document->colours.untagged & model))
            LIST_PUSH(arena, &all->list, intent.model == model ? intent : job_source_assumed(arena, model));
    FOREACH (source, &document->sources) {
        if (source->role == SOURCE_INTENT)
            continue;
        if (take_source(arena, document, source, &tagged))
            LIST_PUSH(arena, &all->list, tagged);
        else
            all->complete = false;
    }
}

JobSources job_sources_of(Arena *arena, const Document *document, bool image) {
    JobSources all = {.image = image};
    FOREACH (problem, &document->problems)
        if (problem->severity != SEVERITY_INFO)
            LIST_PUSH(arena, &all.warnings, problem->explanation.text);
    if (image)
        add_image(arena, document, &all);
    else
        add_pages(arena, document, &all);
    return all;
}
