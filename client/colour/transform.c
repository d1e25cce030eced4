#include "client/colour/transform.h"

#include <lcms2.h>

#include "client/colour/black-mark.h"
#include "client/colour/colour-table.h"
#include "client/colour/pixel-runs.h"

#define N_ICC_INTENTS 4
/* This is how version 4 of the ICC's format writes an a* or b* of 0. */
#define LAB_16_ZERO 0x8080

struct Transform {
    PixelLayout input;
    PixelLayout output;
    ExactStep steps[EXACT_STEPS];
    ColourTable *table; /* NULL if the transform is exact, or the identity */
    KeptBlack kept_black;
    BlackCurve black_curve;
};

static const struct {
    cmsColorSpaceSignature signature;
    cmsUInt32Number pixel_type;
} spaces[] = {
    [PIXEL_GREY] = {cmsSigGrayData, PT_GRAY}, [PIXEL_RGB] = {cmsSigRgbData, PT_RGB},
    [PIXEL_CMY] = {cmsSigCmyData, PT_CMY},    [PIXEL_CMYK] = {cmsSigCmykData, PT_CMYK},
    [PIXEL_LAB] = {cmsSigLabData, PT_Lab},
};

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

    return COLORSPACE_SH(spaces[layout->space].pixel_type) | CHANNELS_SH(pixel_space_channels(layout->space)) |
           EXTRA_SH(layout->padding) | FLAVOR_SH((cmsUInt32Number)layout->inverted) | samples[layout->sample] |
           ink_orders[layout->ink_order];
}

static cmsHTRANSFORM create_engine(const TransformSpec *spec, cmsHPROFILE chain[], size_t length,
                                   cmsUInt32Number intent, cmsUInt32Number flags) {
    return cmsCreateMultiprofileTransform(chain, (cmsUInt32Number)length, format_of(&spec->input),
                                          format_of(&spec->output), intent, flags | cmsFLAGS_NOOPTIMIZE);
}

static cmsHTRANSFORM create_through_link(const TransformSpec *spec) {
    _cleanup_(profile_closep) cmsHPROFILE link = open_profile(spec->link);
    if (!link)
        return NULL;

    return create_engine(spec, &link, 1, cmsGetHeaderRenderingIntent(link) % N_ICC_INTENTS, 0);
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
    return create_engine(spec, chain, ELEMENTSOF(chain), intent_number(spec->intent), flags);
}

static cmsHTRANSFORM create_between_profiles(const TransformSpec *spec) {
    _cleanup_(profile_closep) cmsHPROFILE source = open_or_make_profile(spec->source, &spec->input);
    _cleanup_(profile_closep) cmsHPROFILE destination = open_or_make_profile(spec->destination, &spec->output);
    if (!source || !destination)
        return NULL;

    cmsUInt32Number flags = intent_compensates(spec->intent) ? cmsFLAGS_BLACKPOINTCOMPENSATION : 0;
    if (spec->neutral)
        return create_neutral(spec, source, destination, flags);
    return create_engine(spec, (cmsHPROFILE[]){source, destination}, 2, intent_number(spec->intent), flags);
}

/* A link's white is what its maker meant, such as a paper tint in a proof. */
static bool keeps_white(const TransformSpec *spec) {
    bool is_between_devices = spec->input.space != PIXEL_LAB && spec->output.space != PIXEL_LAB;
    return spec->kind == TRANSFORM_PROFILES && spec->intent != INTENT_AS_ABSOLUTE && is_between_devices;
}

static PixelLayout layout_of_colour(PixelSpace space) {
    return (PixelLayout){
        .space = space, .sample = SAMPLE_16, .padding = CHANNELS_MAX - pixel_space_channels(space)};
}

/* A table takes its points as Colour, whatever the layout of the pixels. */
static bool make_step(TransformSpec spec, ExactStep *ret) {
    *ret = (ExactStep){.from = spec.input.space, .to = spec.output.space, .keeps_white = keeps_white(&spec)};
    if (spec.kind == TRANSFORM_IDENTITY)
        return true;

    if (!spec.exact) {
        spec.input = layout_of_colour(ret->from);
        spec.output = layout_of_colour(ret->to);
    }
    ret->engine = spec.kind == TRANSFORM_LINK ? create_through_link(&spec) : create_between_profiles(&spec);
    return ret->engine != NULL;
}

static bool make_steps(const TransformSpec *spec, ExactStep steps[static EXACT_STEPS]) {
    if (spec->press.size == 0)
        return make_step(*spec, &steps[0]);

    const PixelLayout inks = {.space = PIXEL_CMYK};
    TransformSpec to_press = {
        .input = spec->input, .output = inks, .source = spec->source, .destination = spec->press};
    TransformSpec from_press = *spec;
    from_press.input = inks;
    from_press.source = spec->press;
    return make_step(to_press, &steps[0]) && make_step(from_press, &steps[1]);
}

static int fill_transform(Transform *transform, const TransformSpec *spec, Error *err) {
    transform_set_layouts(transform, spec->input, spec->output);
    transform->kept_black = spec->kept_black;
    if (spec->black_curve)
        transform->black_curve = *spec->black_curve;

    if (!make_steps(spec, transform->steps))
        return error_set(err, -EBADMSG, "lcms2 cannot convert between these profiles");
    if (spec->exact || !transform->steps[0].engine)
        return 0;

    transform->table = colour_table_new(transform->steps);
    return transform->table ? 0 : error_memory(err);
}

int transform_new(const TransformSpec *spec, Transform **ret, Error *err) {
    Transform *transform = calloc(1, sizeof *transform);
    if (!transform)
        return error_memory(err);

    int r = fill_transform(transform, spec, err);
    if (r < 0) {
        transform_free(transform);
        return r;
    }

    *ret = transform;
    return 0;
}

void transform_free(Transform *transform) {
    if (!transform)
        return;

    colour_table_free(transform->table);
    for (size_t i = 0; i < EXACT_STEPS; i++)
        if (transform->steps[i].engine)
            cmsDeleteTransform(transform->steps[i].engine);
    free(transform);
}

void transform_set_layouts(Transform *transform, PixelLayout input, PixelLayout output) {
    transform->input = input;
    transform->output = output;
}

/* Returns 0 for a colour that is converted. */
static uint8_t darkness_to_keep(const Transform *transform, Colour colour) {
    const uint16_t *values = colour.values;
    if (transform->kept_black == KEEP_BLACK_MARKS)
        return black_mark_darkness(transform->input.space, colour);
    if (transform->input.space == PIXEL_GREY)
        return (uint8_t)(UINT8_MAX - values[0] / 257);

    return (values[0] | values[1] | values[2]) == 0 ? (uint8_t)(values[3] / 257) : 0;
}

static void convert_keeping_black(Transform *transform, Colour colours[], size_t count) {
    uint8_t darknesses[RUNS_MAX];
    for (size_t i = 0; i < count; i++)
        darknesses[i] = darkness_to_keep(transform, colours[i]);

    colour_table_apply(transform->table, colours, count);

    /* An RGB printer's black has 0 in every channel. */
    bool has_ink = transform->output.space == PIXEL_CMYK;
    for (size_t i = 0; i < count; i++)
        if (darknesses[i] > 0)
            colours[i] = (Colour){{0, 0, 0, has_ink ? transform->black_curve.ink[darknesses[i]] : 0}};
}

/* There must be no more than RUNS_MAX. The output may be the input. */
static void convert_pixels(Transform *transform, const uint8_t *input, uint8_t *output, size_t count) {
    Colour colours[RUNS_MAX];
    pixels_read(&transform->input, input, colours, count);

    if (transform->table && transform->kept_black != KEEP_NO_BLACK)
        convert_keeping_black(transform, colours, count);
    else if (transform->table)
        colour_table_apply(transform->table, colours, count);

    if (transform->output.padding > 0)
        memset(output, UINT8_MAX, count * pixel_size(&transform->output));
    pixels_write(&transform->output, colours, output, count);
}

/* Converts some of the pixels, and returns how many. */
static size_t convert_some(Transform *transform, const uint8_t *input, uint8_t *output, size_t count) {
    size_t input_size = pixel_size(&transform->input);
    if (count >= RUNS_MAX && pixels_lack_runs(input, input_size)) {
        convert_pixels(transform, input, output, RUNS_MAX);
        return RUNS_MAX;
    }

    PixelRuns runs;
    size_t taken = pixel_runs_gather(&runs, input, count, input_size);
    convert_pixels(transform, runs.pixels, runs.pixels, runs.count);
    pixel_runs_spread(&runs, output, pixel_size(&transform->output));
    return taken;
}

bool transform_prepare_more(Transform *transform) {
    return transform->table && colour_table_prepare_more(transform->table);
}

void transform_apply(Transform *transform, const void *input, void *output, size_t count) {
    bool is_exact = transform->steps[0].engine && !transform->table;
    if (is_exact) {
        cmsDoTransform(transform->steps[0].engine, input, output, (cmsUInt32Number)count);
        return;
    }

    size_t input_size = pixel_size(&transform->input);
    size_t output_size = pixel_size(&transform->output);

    for (size_t done = 0; done < count;)
        done += convert_some(transform, (const uint8_t *)input + done * input_size,
                             (uint8_t *)output + done * output_size, count - done);
}
