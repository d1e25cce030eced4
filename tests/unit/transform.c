/* The transform in client/colour/, with profiles that lcms2 makes here. */
#include <lcms2.h>
#include <math.h>

#include "base/arena.h"
#include "client/colour/transform.h"
#include "tests/unit/unit.h"

#define CURVE_POINTS 256
#define RANDOM_PIXELS 20000

static const PixelLayout rgb = {.space = PIXEL_RGB, .sample = SAMPLE_8};
static const PixelLayout cmyk = {.space = PIXEL_CMYK, .sample = SAMPLE_8};

/* Closes the profile. */
static Span bytes_of(Arena *arena, cmsHPROFILE profile) {
    cmsUInt32Number size = 0;
    assert_true(cmsSaveProfileToMem(profile, NULL, &size));

    uint8_t *bytes = arena_alloc(arena, size, 1);
    assert_true(cmsSaveProfileToMem(profile, bytes, &size));
    cmsCloseProfile(profile);
    return (Span){bytes, size};
}

/* All of these have the same primaries, so that only the curves differ. The curve starts at the given black. */
static Span rgb_profile(Arena *arena, double gamma, double black) {
    static const cmsCIExyYTRIPLE primaries = {{0.64, 0.33, 1}, {0.3, 0.6, 1}, {0.15, 0.06, 1}};

    uint16_t light[CURVE_POINTS];
    for (size_t i = 0; i < CURVE_POINTS; i++)
        light[i] =
            (uint16_t)lround(UINT16_MAX * (black + (1 - black) * pow((double)i / (CURVE_POINTS - 1), gamma)));

    cmsToneCurve *curve = cmsBuildTabulatedToneCurve16(NULL, CURVE_POINTS, light);
    cmsHPROFILE profile =
        cmsCreateRGBProfile(cmsD50_xyY(), &primaries, (cmsToneCurve *[]){curve, curve, curve});
    cmsFreeToneCurve(curve);
    return bytes_of(arena, profile);
}

static void convert(TransformSpec spec, const void *input, void *output, size_t count) {
    _cleanup_(transform_freep) Transform *transform = NULL;
    assert_int_equal(transform_new(&spec, &transform, &(Error){0}), 0);
    transform_apply(transform, input, output, count);
}

static uint8_t convert_grey(TransformSpec spec, uint8_t value) {
    uint8_t result[3];
    convert(spec, (uint8_t[]){value, value, value}, result, 1);
    return result[1];
}

static void values_go_from_one_curve_to_the_other(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    TransformSpec spec = {.input = rgb,
                          .output = rgb,
                          .source = rgb_profile(&arena, 2, 0),
                          .destination = rgb_profile(&arena, 1, 0)};
    assert_int_equal(convert_grey(spec, 255), 255);
    assert_in_range(convert_grey(spec, 128), 63, 65);

    /* Without a source the values are sRGB, whose middle grey has 21.6% of the light. */
    spec.source = (Span){0};
    assert_in_range(convert_grey(spec, 128), 54, 56);
}

static void shadows_are_lifted_only_with_black_point_compensation(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    /* The source value has 2% of the light, and the destination's black has 4%. */
    TransformSpec spec = {.input = rgb,
                          .output = rgb,
                          .source = rgb_profile(&arena, 1, 0),
                          .destination = rgb_profile(&arena, 1, 0.04),
                          .exact = true};
    spec.intent = INTENT_AS_RELATIVE;
    assert_int_equal(convert_grey(spec, 5), 0);

    spec.intent = INTENT_AS_RELATIVE_BPC;
    assert_in_range(convert_grey(spec, 5), 4, 6);
    spec.intent = INTENT_UNSET;
    assert_in_range(convert_grey(spec, 5), 4, 6);
}

static int tint_white(const cmsUInt16Number in[], cmsUInt16Number out[], void *unused) {
    (void)unused;
    for (size_t i = 0; i < 3; i++)
        out[i] = (cmsUInt16Number)(in[i] * 240 / 255);
    return TRUE;
}

static void a_links_white_stays_as_its_maker_meant(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    cmsStage *table = cmsStageAllocCLut16bit(NULL, 2, 3, 3, NULL);
    cmsStageSampleCLut16bit(table, tint_white, NULL, 0);
    cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 3, 3);
    cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 3, NULL));
    cmsPipelineInsertStage(pipeline, cmsAT_END, table);
    cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 3, NULL));

    cmsHPROFILE link = cmsCreateProfilePlaceholder(NULL);
    cmsSetProfileVersion(link, 4.3);
    cmsSetDeviceClass(link, cmsSigLinkClass);
    cmsSetColorSpace(link, cmsSigRgbData);
    cmsSetPCS(link, cmsSigRgbData);
    assert_true(cmsWriteTag(link, cmsSigAToB0Tag, pipeline));
    cmsPipelineFree(pipeline);

    TransformSpec spec = {.kind = TRANSFORM_LINK, .input = rgb, .output = rgb, .link = bytes_of(&arena, link)};
    assert_in_range(convert_grey(spec, 255), 239, 241);
}

static void the_identity_changes_only_the_layout(void **state) {
    const uint8_t inks[] = {10, 20, 30, 40};
    uint8_t result[4];
    (void)state;

    TransformSpec spec = {.kind = TRANSFORM_IDENTITY, .input = cmyk, .output = cmyk};
    spec.output.ink_order = INKS_KCMY;
    convert(spec, inks, result, 1);
    assert_memory_equal(result, ((uint8_t[]){40, 10, 20, 30}), 4);

    spec.output.ink_order = INKS_YMCK;
    convert(spec, inks, result, 1);
    assert_memory_equal(result, ((uint8_t[]){30, 20, 10, 40}), 4);

    spec.input = (PixelLayout){.space = PIXEL_GREY, .sample = SAMPLE_8, .padding = 2};
    spec.output = (PixelLayout){.space = PIXEL_GREY, .sample = SAMPLE_8, .inverted = true};
    convert(spec, (uint8_t[]){5, 0, 0, 250, 0, 0}, result, 2);
    assert_memory_equal(result, ((uint8_t[]){250, 5}), 2);

    uint16_t swapped;
    spec.input = (PixelLayout){.space = PIXEL_GREY, .sample = SAMPLE_16};
    spec.output = (PixelLayout){.space = PIXEL_GREY, .sample = SAMPLE_16_SWAPPED};
    convert(spec, &(uint16_t){0x1234}, &swapped, 1);
    assert_int_equal(swapped, 0x3412);
}

static void interpolated_colours_are_near_the_exact_ones(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    /* The squares of the values make many of them dark, where a linear space is hardest to follow. */
    static uint8_t pixels[RANDOM_PIXELS * 3];
    uint32_t seed = 1;
    for (size_t i = 0; i < sizeof pixels; i++) {
        seed = seed * 1664525 + 1013904223;
        pixels[i] = (uint8_t)((seed >> 24) * (seed >> 24) / 255);
    }

    TransformSpec spec = {.input = rgb,
                          .output = rgb,
                          .source = rgb_profile(&arena, 1, 0),
                          .destination = rgb_profile(&arena, 2.2, 0),
                          .intent = INTENT_AS_RELATIVE};
    static uint8_t interpolated[sizeof pixels];
    convert(spec, pixels, interpolated, RANDOM_PIXELS);

    spec.exact = true;
    static uint8_t exact[sizeof pixels];
    convert(spec, pixels, exact, RANDOM_PIXELS);

    for (size_t i = 0; i < sizeof pixels; i++)
        assert_in_range(interpolated[i] + 1, exact[i], exact[i] + 2);
    assert_memory_not_equal(exact, pixels, sizeof pixels);
}

static void every_value_is_rounded_to_the_nearest_byte(void **state) {
    static uint16_t deep[(UINT16_MAX + 1) * 3];
    static uint8_t bytes[ELEMENTSOF(deep)];
    (void)state;

    for (size_t i = 0; i < ELEMENTSOF(deep); i++)
        deep[i] = (uint16_t)(i / 3 + i % 3 * 999);
    TransformSpec spec = {.kind = TRANSFORM_IDENTITY, .input = {PIXEL_RGB, SAMPLE_16}, .output = rgb};
    convert(spec, deep, bytes, ELEMENTSOF(deep) / 3);

    for (size_t i = 0; i < ELEMENTSOF(deep); i++)
        assert_int_equal(bytes[i], lround(deep[i] / 257.0));
}

static void a_pixel_gets_the_same_colour_however_it_comes(void **state) {
    static uint8_t pixels[RANDOM_PIXELS * 3];
    static uint8_t together[sizeof pixels];
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    uint32_t seed = 1;
    for (size_t i = 0; i < sizeof pixels; i++) {
        seed = seed * 1664525 + 1013904223;
        pixels[i] = (uint8_t)(seed >> 24);
    }

    TransformSpec spec = {.input = rgb, .output = rgb, .destination = rgb_profile(&arena, 1.5, 0)};
    convert(spec, pixels, together, RANDOM_PIXELS);

    _cleanup_(transform_freep) Transform *prepared = NULL;
    assert_int_equal(transform_new(&spec, &prepared, &(Error){0}), 0);
    while (transform_prepare_more(prepared))
        continue;

    for (size_t i = 0; i < sizeof pixels; i += 3) {
        uint8_t alone[3];
        transform_apply(prepared, &pixels[i], alone, 1);
        assert_memory_equal(alone, &together[i], sizeof alone);
    }
}

static void unusable_profiles_are_refused(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    Transform *transform = NULL;
    PixelSpace space;
    Error err;
    (void)state;

    TransformSpec spec = {.input = rgb, .output = rgb, .destination = span_of_text("no profile")};
    assert_int_equal(transform_new(&spec, &transform, &err), -EBADMSG);

    spec = (TransformSpec){.input = cmyk, .output = rgb, .source = rgb_profile(&arena, 1, 0)};
    assert_int_equal(transform_new(&spec, &transform, &err), -EBADMSG);
    assert_null(transform);

    assert_int_equal(pixel_space_of_device(spec.source, &space, &err), 0);
    assert_int_equal(space, PIXEL_RGB);
    assert_int_equal(pixel_space_of_device(bytes_of(&arena, cmsCreateLab4Profile(NULL)), &space, &err),
                     -ENOTSUP);
}

int run_transform_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_go_from_one_curve_to_the_other),
        cmocka_unit_test(shadows_are_lifted_only_with_black_point_compensation),
        cmocka_unit_test(a_links_white_stays_as_its_maker_meant),
        cmocka_unit_test(the_identity_changes_only_the_layout),
        cmocka_unit_test(interpolated_colours_are_near_the_exact_ones),
        cmocka_unit_test(every_value_is_rounded_to_the_nearest_byte),
        cmocka_unit_test(a_pixel_gets_the_same_colour_however_it_comes),
        cmocka_unit_test(unusable_profiles_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
