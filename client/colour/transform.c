#include "client/colour/transform.h"

#include <lcms2.h>

#include "client/colour/colour-cache.h"

#define N_ICC_INTENTS 4
/* This is how version 4 of the ICC's format writes an a* or b* of 0. */
#define LAB_16_ZERO 0x8080

struct Transform {
    cmsHTRANSFORM engine;
    ColourCache *cache; /* NULL if the layouts do not suit one */
};

static const struct {
    cmsColorSpaceSignature signature;
    cmsUInt32Number pixel_type;
    uint32_t channels;
} spaces[] = {
    [PIXEL_GREY] = {cmsSigGrayData, PT_GRAY, 1}, [PIXEL_RGB] = {cmsSigRgbData, PT_RGB, 3},
    [PIXEL_CMY] = {cmsSigCmyData, PT_CMY, 3},    [PIXEL_CMYK] = {cmsSigCmykData, PT_CMYK, 4},
    [PIXEL_LAB] = {cmsSigLabData, PT_Lab, 3},
};

uint32_t pixel_space_channels(PixelSpace space) {
    return spaces[space].channels;
}

static void profile_closep(cmsHPROFILE *profile) {
    if (*profile)
        cmsCloseProfile(*profile);
}

/* Returns NULL if lcms2 cannot read it. */
static cmsHPROFILE open_profile(Span bytes) {
    if (bytes.size == 0 || bytes.size > UINT32_MAX)
        return NULL;
    return cmsOpenProfileFromMem(bytes.data, (cmsUInt32Number)bytes.size);
}

int pixel_space_of_device(Span profile, PixelSpace *ret, Error *err) {
    _cleanup_(profile_closep) cmsHPROFILE opened = open_profile(profile);
    if (!opened)
        return error_set(err, -EBADMSG, "lcms2 cannot read the profile");

    cmsProfileClassSignature class = cmsGetDeviceClass(opened);
    bool is_device = class != cmsSigLinkClass && class != cmsSigAbstractClass && class != cmsSigNamedColorClass;

    for (PixelSpace space = PIXEL_GREY; is_device && space <= PIXEL_CMYK; space++)
        if (spaces[space].signature == cmsGetColorSpace(opened)) {
            *ret = space;
            return 0;
        }
    return error_set(err, -ENOTSUP, "only a grey, RGB, CMY or CMYK device's profile has colours to show");
}

static cmsUInt32Number format_of(const PixelLayout *layout) {
    static const cmsUInt32Number samples[] = {
        [SAMPLE_8] = BYTES_SH(1),
        [SAMPLE_16] = BYTES_SH(2),
        [SAMPLE_16_SWAPPED] = BYTES_SH(2) | ENDIAN16_SH(1),
        [SAMPLE_DOUBLE] = FLOAT_SH(1),
    };
    static const cmsUInt32Number ink_orders[] = {
        [INKS_CMYK] = 0,
        [INKS_KCMY] = SWAPFIRST_SH(1),
        [INKS_YMCK] = SWAPFIRST_SH(1) | DOSWAP_SH(1),
    };

    return COLORSPACE_SH(spaces[layout->space].pixel_type) | CHANNELS_SH(spaces[layout->space].channels) |
           EXTRA_SH(layout->padding) | FLAVOR_SH((cmsUInt32Number)layout->inverted) | samples[layout->sample] |
           ink_orders[layout->ink_order];
}

static cmsHTRANSFORM create_engine(const TransformSpec *spec, cmsHPROFILE first, cmsHPROFILE second,
                                   cmsUInt32Number intent, cmsUInt32Number flags) {
    if (spec->exact)
        flags |= cmsFLAGS_NOOPTIMIZE;
    return cmsCreateTransform(first, format_of(&spec->input), second, format_of(&spec->output), intent, flags);
}

static cmsHTRANSFORM create_identity(const TransformSpec *spec) {
    cmsToneCurve *line = cmsBuildGamma(NULL, 1);
    if (!line)
        return NULL;

    cmsToneCurve *const lines[] = {line, line, line, line};
    _cleanup_(profile_closep) cmsHPROFILE link =
        cmsCreateLinearizationDeviceLink(spaces[spec->input.space].signature, lines);
    cmsFreeToneCurve(line);

    return link ? create_engine(spec, link, NULL, intent_number(spec->intent), 0) : NULL;
}

static cmsHTRANSFORM create_through_link(const TransformSpec *spec) {
    _cleanup_(profile_closep) cmsHPROFILE link = open_profile(spec->link);
    if (!link)
        return NULL;

    /* A link's white is what its maker meant, such as a paper tint in a proof, and must not be made pure. */
    cmsUInt32Number intent = cmsGetHeaderRenderingIntent(link) % N_ICC_INTENTS;
    return create_engine(spec, link, NULL, intent, cmsFLAGS_NOWHITEONWHITEFIXUP);
}

static cmsHPROFILE open_or_make_profile(Span bytes, const PixelLayout *layout) {
    if (bytes.size > 0)
        return open_profile(bytes);
    return layout->space == PIXEL_LAB ? cmsCreateLab4Profile(NULL) : cmsCreate_sRGBProfile();
}

/* Returns an abstract profile that keeps L* and sets a* and b* to 0, or NULL. */
static cmsHPROFILE make_neutralising_profile(void) {
    static const cmsUInt16Number unchanged[] = {0, UINT16_MAX};
    static const cmsUInt16Number zero[] = {LAB_16_ZERO, LAB_16_ZERO};

    _cleanup_(profile_closep) cmsHPROFILE profile = cmsCreateLab4Profile(NULL);
    cmsToneCurve *curves[] = {cmsBuildTabulatedToneCurve16(NULL, 2, unchanged),
                              cmsBuildTabulatedToneCurve16(NULL, 2, zero),
                              cmsBuildTabulatedToneCurve16(NULL, 2, zero)};
    cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 3, 3);

    bool is_made = profile && pipeline && curves[0] && curves[1] && curves[2] &&
                   cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 3, curves)) &&
                   cmsWriteTag(profile, cmsSigAToB0Tag, pipeline);
    cmsFreeToneCurveTriple(curves);
    if (pipeline)
        cmsPipelineFree(pipeline);
    return is_made ? TAKE(profile) : NULL;
}

static cmsHTRANSFORM create_neutral(const TransformSpec *spec, cmsHPROFILE source, cmsHPROFILE destination,
                                    cmsUInt32Number flags) {
    _cleanup_(profile_closep) cmsHPROFILE neutralising = make_neutralising_profile();
    if (!neutralising)
        return NULL;

    cmsHPROFILE chain[] = {source, neutralising, destination};
    return cmsCreateMultiprofileTransform(chain, ELEMENTSOF(chain), format_of(&spec->input),
                                          format_of(&spec->output), intent_number(spec->intent),
                                          spec->exact ? flags | cmsFLAGS_NOOPTIMIZE : flags);
}

static cmsHTRANSFORM create_between_profiles(const TransformSpec *spec) {
    _cleanup_(profile_closep) cmsHPROFILE source = open_or_make_profile(spec->source, &spec->input);
    _cleanup_(profile_closep) cmsHPROFILE destination = open_or_make_profile(spec->destination, &spec->output);
    if (!source || !destination)
        return NULL;

    /* lcms2 numbers its black-preserving intents in the same order as the ICC's first three. */
    cmsUInt32Number intent = intent_number(spec->intent);
    if (spec->keep_black && spec->intent != INTENT_AS_ABSOLUTE)
        intent += INTENT_PRESERVE_K_ONLY_PERCEPTUAL;

    cmsUInt32Number flags = intent_compensates(spec->intent) ? cmsFLAGS_BLACKPOINTCOMPENSATION : 0;
    if (spec->neutral)
        return create_neutral(spec, source, destination, flags);
    return create_engine(spec, source, destination, intent, flags);
}

static cmsHTRANSFORM create_for_kind(const TransformSpec *spec) {
    switch (spec->kind) {
    case TRANSFORM_IDENTITY:
        return create_identity(spec);
    case TRANSFORM_LINK:
        return create_through_link(spec);
    default:
        return create_between_profiles(spec);
    }
}

int transform_new(const TransformSpec *spec, Transform **ret, Error *err) {
    cmsHTRANSFORM engine = create_for_kind(spec);
    if (!engine)
        return error_set(err, -EBADMSG, "lcms2 cannot convert between these profiles");

    Transform *transform = calloc(1, sizeof *transform);
    if (!transform) {
        cmsDeleteTransform(engine);
        return error_memory(err);
    }

    transform->engine = engine;
    if (!spec->exact)
        transform->cache = colour_cache_new(engine);

    *ret = transform;
    return 0;
}

void transform_free(Transform *transform) {
    if (!transform)
        return;

    colour_cache_free(transform->cache);
    cmsDeleteTransform(transform->engine);
    free(transform);
}

void transform_apply(Transform *transform, const void *input, void *output, size_t count) {
    if (transform->cache)
        colour_cache_transform(transform->cache, input, output, count);
    else
        cmsDoTransform(transform->engine, input, output, (cmsUInt32Number)count);
}
