#include "client/job/job-source.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "client/document/stated-space.h"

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

JobSource job_source_of_space(Arena *arena, const Document *document, const SourceSpace *space) {
    const IccProfile *profile;
    if (!space || source_profile(arena, document, space, &profile, &(Error){0}) < 0)
        return (JobSource){0};

    ColourModel model = model_of_profile(profile);
    if (model != MODEL_GREY && model != MODEL_RGB && model != MODEL_CMYK)
        return (JobSource){0};

    return (JobSource){
        .model = model,
        .profile = profile,
        .id = space->profile ? space->id : icc_profile_id(profile),
        .name = text_or(icc_text_pick(&profile->description, NULL), "its own profile"),
        .untagged = space->role == SOURCE_IMAGE || space->role == SOURCE_INTENT,
        .stated = true,
    };
}

JobSource job_source_of_profile(const LoadedProfile *profile) {
    return (JobSource){
        .model = model_of_profile(&profile->profile),
        .profile = &profile->profile,
        .id = profile->id,
        .name = text_or(icc_text_pick(&profile->profile.description, NULL), profile->path),
        .untagged = true,
        .stated = true,
    };
}

JobSource job_source_of_picture(Arena *arena, const Document *document) {
    /* CIELab is decoded to ROMM-RGB, which has room for every colour that can be printed. */
    if (document->model == MODEL_LAB && document->format == FORMAT_TIFF) {
        SourceSpace romm = {.model = MODEL_RGB, .enumerated = "CIELab", .numbers = known_space(KNOWN_ROMM)};
        return job_source_of_space(arena, document, &romm);
    }

    JobSource stated = job_source_of_space(arena, document, document_source_of_page(document, 0));
    if (stated.model)
        return stated;

    bool is_grey_or_cmyk = document->model == MODEL_GREY || document->model == MODEL_CMYK;
    return job_source_assumed(arena, is_grey_or_cmyk ? document->model : MODEL_RGB);
}
