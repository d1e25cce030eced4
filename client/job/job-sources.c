#include "client/job/job-sources.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "client/document/stated-space.h"

static const ColourModel device_models[] = {MODEL_GREY, MODEL_RGB, MODEL_CMYK};

JobSource job_source_assumed(Arena *arena, ColourModel model) {
    if (model == MODEL_CMYK)
        return (JobSource){.model = model, .name = "untagged CMYK", .untagged = true};

    JobSource assumed = {
        .model = model, .name = model == MODEL_GREY ? "untagged grey" : "sRGB", .untagged = true};
    SourceSpace srgb = {.model = model, .enumerated = "sRGB", .numbers = known_space(KNOWN_SRGB)};
    if (source_profile(arena, &(Document){0}, &srgb, &assumed.profile, &(Error){0}) >= 0)
        assumed.id = icc_profile_id(assumed.profile);
    return assumed;
}

/* Fails if the space is NULL, or if no grey, RGB or CMYK profile stands for it. */
static bool source_from_space(Arena *arena, const Document *document, const SourceSpace *space,
                              JobSource *ret) {
    const IccProfile *profile;
    if (!space || source_profile(arena, document, space, &profile, &(Error){0}) < 0)
        return false;

    ColourModel model = model_of_profile(profile);
    if (model != MODEL_GREY && model != MODEL_RGB && model != MODEL_CMYK)
        return false;

    *ret = (JobSource){
        .model = model,
        .profile = profile,
        .id = space->profile ? space->id : icc_profile_id(profile),
        .name = text_or(icc_text_pick(&profile->description, NULL), "its own profile"),
        .untagged = space->role == SOURCE_IMAGE || space->role == SOURCE_INTENT,
        .stated = true,
    };
    return true;
}

static void add_picture_source(Arena *arena, const Document *document, JobSources *sources) {
    JobSource source;
    if (!source_from_space(arena, document, document_source_of_page(document, 0), &source)) {
        bool is_grey_or_cmyk = document->model == MODEL_GREY || document->model == MODEL_CMYK;
        source = job_source_assumed(arena, is_grey_or_cmyk ? document->model : MODEL_RGB);
    }

    LIST_PUSH(arena, &sources->list, source);
    sources->covers_all_colours = true;
    sources->all_occur = true;
}

static bool is_same_intent(const SourceSpace *a, const SourceSpace *b) {
    return a == b || (a && b && icc_id_equal(a->id, b->id));
}

/* Returns the output intent that all pages share, or NULL. A renderer can be told only one meaning of device
 * colours for the whole job. */
static const SourceSpace *common_output_intent(Arena *arena, const Document *document, JobSources *sources) {
    const SourceSpace *first = document_source_of_page(document, MIN(document->page_count, 1));

    for (uint32_t page = 2; page <= document->page_count; page++) {
        if (is_same_intent(first, document_source_of_page(document, page)))
            continue;

        LIST_PUSH(arena, &sources->warnings,
                  "the pages have different output intents, so none is used; print them as separate jobs");
        sources->covers_all_colours = false;
        sources->all_occur = false;
        return NULL;
    }
    return first;
}

/* Returns the one device model in which all pages can be composed, or MODEL_UNKNOWN. */
static ColourModel blending_model(const Document *document) {
    if (document->isolated_in == MODEL_OTHER)
        return MODEL_UNKNOWN;
    if (document->isolated_pages == document->page_count)
        return document->isolated_in;

    /* Cairo gives a group only to the pages that need one, but paints all of them in untagged RGB and grey. */
    bool is_plain_rgb = document->contents_known && document->sources.count == 0 &&
                        document->colours.others == 0 && !(document->colours.untagged & MODEL_CMYK);
    return is_plain_rgb && document->isolated_in == MODEL_RGB ? MODEL_RGB : MODEL_UNKNOWN;
}

/* Untagged values are in the output intent if that has their model. */
static JobSource untagged_source(Arena *arena, const JobSource *output_intent, ColourModel model) {
    return output_intent->model == model ? *output_intent : job_source_assumed(arena, model);
}

static void add_page_sources(Arena *arena, const Document *document, JobSources *sources) {
    sources->all_occur = document->contents_known;
    sources->covers_all_colours = document->contents_known && document->colours.others == 0;
    sources->blends_in_own_space = document->colours.blended;
    sources->has_isolated_pages = document->isolated_pages > 0;

    JobSource output_intent = {0};
    source_from_space(arena, document, common_output_intent(arena, document, sources), &output_intent);

    ColourModel blended_in = blending_model(document);
    if (blended_in != MODEL_UNKNOWN)
        sources->blending_space = untagged_source(arena, &output_intent, blended_in);

    for (size_t i = 0; i < ELEMENTSOF(device_models); i++) {
        bool may_occur = !document->contents_known || (document->colours.untagged & device_models[i]);
        if (may_occur)
            LIST_PUSH(arena, &sources->list, untagged_source(arena, &output_intent, device_models[i]));
    }

    FOREACH (space, &document->sources) {
        if (space->role == SOURCE_INTENT)
            continue;

        JobSource tagged;
        if (source_from_space(arena, document, space, &tagged))
            LIST_PUSH(arena, &sources->list, tagged);
        else
            sources->covers_all_colours = false;
    }
}

JobSources job_sources_of(Arena *arena, const Document *document, bool is_picture) {
    JobSources sources = {.is_picture = is_picture};

    FOREACH (problem, &document->problems)
        if (problem->severity != SEVERITY_INFO)
            LIST_PUSH(arena, &sources.warnings, problem->explanation.text);

    if (is_picture)
        add_picture_source(arena, document, &sources);
    else
        add_page_sources(arena, document, &sources);
    return sources;
}
