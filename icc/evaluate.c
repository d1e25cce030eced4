#include "icc/evaluate.h"

#include <math.h>

#define TABLE_SIZE_MAX (16 * MIB)
/* A table's largest value stands for this much of X, Y or Z. */
#define XYZ_SCALE (65535.0 / 32768)
/* In a lut16Type, 65280 and not 65535 stands for an L* of 100. */
#define LEGACY_LAB_SCALE (65535.0 / 65280)

/* These are the parameters of a parametricCurveType, in their order in the tag. */
enum {
    CURVE_GAMMA,
    CURVE_A,
    CURVE_B,
    CURVE_C,
    CURVE_D,
    CURVE_E,
    CURVE_F,
    N_CURVE_PARAMETERS,
};

static const double d50[3] = {0.9642, 1, 0.8249};

/* Limits a value to the range from 0 to 1. NaN becomes 0. */
static double clamp_to_unit(double value) {
    if (value > 0)
        return MIN(value, 1.0);

    return 0;
}

/* Reads a sample of one or two bytes as a value from 0 to 1. */
static double read_sample(Span bytes, uint64_t offset, uint32_t width) {
    if (width == 1)
        return span_u8(bytes, offset) / 255.0;

    return span_be16(bytes, offset) / 65535.0;
}

static double apply_parametric_curve(Span bytes, const IccCurveLayout *curve, double x) {
    double p[N_CURVE_PARAMETERS] = {[CURVE_A] = 1};
    for (size_t i = 0; i < curve->count; i++)
        p[i] = icc_fixed_at(bytes, curve->offset + ICC_FIXED_SIZE * i);

    double base = p[CURVE_A] * x + p[CURVE_B];
    double power = pow(MAX(base, 0.0), p[CURVE_GAMMA]);

    bool has_linear_segment = curve->count > CURVE_D;
    if (!has_linear_segment)
        return power + p[CURVE_C];
    if (x >= p[CURVE_D])
        return power + p[CURVE_E];

    return p[CURVE_C] * x + p[CURVE_F];
}

static double apply_sampled_curve(Span bytes, const IccCurveLayout *curve, double x) {
    if (curve->count == 0)
        return x;

    double position = x * (curve->count - 1);
    uint64_t below = MIN((uint64_t)position, curve->count - 2);
    uint64_t offset = curve->offset + below * curve->width;

    double low = read_sample(bytes, offset, curve->width);
    double high = read_sample(bytes, offset + curve->width, curve->width);
    return low + (high - low) * (position - (double)below);
}

static double apply_curve(Span bytes, const IccCurveLayout *curve, double x) {
    x = clamp_to_unit(x);
    if (curve->kind == ICC_CURVE_PARAMETRIC)
        return apply_parametric_curve(bytes, curve, x);
    if (curve->kind == ICC_CURVE_GAMMA)
        return pow(x, span_be16(bytes, curve->offset) / 256.0);

    return apply_sampled_curve(bytes, curve, x);
}

static IccColour apply_curves(Span bytes, const IccStage *stage, const IccColour *in) {
    IccColour out = {0};
    for (size_t i = 0; i < stage->outputs; i++)
        out.at[i] = apply_curve(bytes, &stage->curves[i], in->at[i]);

    return out;
}

static IccColour apply_matrix(Span bytes, const IccStage *stage, const IccColour *in) {
    IccColour out = {0};
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++)
            out.at[row] +=
                icc_fixed_at(bytes, stage->offset + ICC_FIXED_SIZE * (3 * row + column)) * in->at[column];

        /* The three offsets follow the nine coefficients. */
        if (stage->kind == ICC_STAGE_AFFINE)
            out.at[row] += icc_fixed_at(bytes, stage->offset + ICC_FIXED_SIZE * (9 + row));
    }
    return out;
}

/* Interpolates in a simplex, which for three channels is the tetrahedral interpolation of colour engines. */
static IccColour apply_grid(Span bytes, const IccStage *grid, const IccColour *in) {
    uint64_t strides[ICC_CHANNELS_MAX] = {0};
    double fractions[ICC_CHANNELS_MAX];

    /* Find the lowest corner of the colour's cell. The last channel varies fastest. */
    uint64_t corner = grid->offset;
    uint64_t stride = (uint64_t)grid->width * grid->outputs;
    for (size_t i = grid->inputs; i-- > 0;) {
        double position = clamp_to_unit(in->at[i]) * (grid->points[i] - 1);
        uint64_t below = MIN((uint64_t)position, grid->points[i] - 2U);
        fractions[i] = position - (double)below;
        strides[i] = stride;
        corner += below * stride;
        stride *= grid->points[i];
    }

    /* Step from corner to corner along the axes, from the largest fraction to the smallest. Each corner weighs
     * as much as the fractions before and after it differ. */
    IccColour out = {0};
    double previous_fraction = 1;
    for (;;) {
        double fraction = 0;
        size_t axis = 0;
        for (size_t i = 0; i < grid->inputs; i++) {
            if (fractions[i] > fraction) {
                fraction = fractions[i];
                axis = i;
            }
        }

        double weight = previous_fraction - fraction;
        for (size_t j = 0; j < grid->outputs; j++)
            out.at[j] += weight * read_sample(bytes, corner + j * grid->width, grid->width);
        if (fraction <= 0)
            return out;

        corner += strides[axis];
        fractions[axis] = 0;
        previous_fraction = fraction;
    }
}

static IccColour apply_stage(Span bytes, const IccStage *stage, const IccColour *in) {
    if (stage->kind == ICC_STAGE_GRID)
        return apply_grid(bytes, stage, in);
    if (stage->kind == ICC_STAGE_CURVES)
        return apply_curves(bytes, stage, in);

    return apply_matrix(bytes, stage, in);
}

/* This is the function f of the CIE's formula for Lab: a cube root, with a straight line near black. */
static double lab_function(double ratio) {
    if (ratio > 216.0 / 24389)
        return cbrt(ratio);

    return ratio * 841 / 108 + 4.0 / 29;
}

static IccColour xyz_to_lab(const double xyz[static 3], double scale) {
    double f[3];
    for (size_t i = 0; i < 3; i++)
        f[i] = lab_function(xyz[i] * scale / d50[i]);

    return (IccColour){{116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])}};
}

/* Converts a table's output, whose values go from 0 to 1, to Lab. */
static IccColour table_output_to_lab(const IccProfile *profile, const IccTable *table,
                                     const IccColour *output) {
    if (profile->pcs == fourcc("XYZ "))
        return xyz_to_lab(output->at, XYZ_SCALE);

    double scale = table->type == fourcc("mft2") ? LEGACY_LAB_SCALE : 1;
    double lightness = output->at[0] * scale * 100;
    double a = output->at[1] * scale * 255 - 128;
    double b = output->at[2] * scale * 255 - 128;
    return (IccColour){{lightness, a, b}};
}

static int load_table_bytes(Arena *arena, const IccProfile *profile, const IccTag *tag, const IccTable *table,
                            Span *ret, Error *err) {
    if (table->size > TABLE_SIZE_MAX)
        return error_set(err, -EOPNOTSUPP, "a table is over the limit of %zu MiB", TABLE_SIZE_MAX / MIB);

    IccTag used_part = {.offset = tag->offset, .size = table->size};
    return icc_profile_tag_bytes(arena, profile, &used_part, TABLE_SIZE_MAX, ret, err);
}

static int evaluate_table(Arena *arena, const IccProfile *profile, const IccTag *tag, IccColour colours[],
                          size_t count, Error *err) {
    IccTable table;
    int r = icc_table_read(arena, profile, tag, &table, err);
    if (r < 0)
        return r;

    Span bytes;
    r = load_table_bytes(arena, profile, tag, &table, &bytes, err);
    if (r < 0)
        return r;

    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < table.stage_count; j++)
            colours[i] = apply_stage(bytes, &table.stages[j], &colours[i]);
        colours[i] = table_output_to_lab(profile, &table, &colours[i]);
    }
    return 0;
}

static int apply_tone_curves(Arena *arena, const IccProfile *profile, IccColour colours[], size_t count,
                             Error *err) {
    const char *const *signatures = icc_tone_curve_tags(profile->colorspace);

    for (size_t channel = 0; signatures[channel]; channel++) {
        const IccTag *tag = icc_colour_tag(profile, signatures[channel]);
        if (!tag)
            return error_set(err, -EBADMSG, "a curve is missing");

        IccTable table;
        int r = icc_curve_read(arena, profile, tag, &table, err);
        if (r < 0)
            return r;

        Span bytes;
        r = load_table_bytes(arena, profile, tag, &table, &bytes, err);
        if (r < 0)
            return r;

        const IccCurveLayout *curve = &table.stages[0].curves[0];
        for (size_t i = 0; i < count; i++)
            colours[i].at[channel] = apply_curve(bytes, curve, colours[i].at[channel]);
    }
    return 0;
}

static int evaluate_curves_and_matrix(Arena *arena, const IccProfile *profile, IccColour colours[],
                                      size_t count, Error *err) {
    int r = apply_tone_curves(arena, profile, colours, count, err);
    if (r < 0)
        return r;

    /* A grey profile's curve gives L* if its PCS is Lab, and otherwise a fraction of the white. */
    bool is_grey = profile->colorspace == fourcc("GRAY");
    if (is_grey && profile->pcs == fourcc("Lab ")) {
        for (size_t i = 0; i < count; i++)
            colours[i] = (IccColour){{100 * colours[i].at[0]}};
        return 0;
    }

    double colourants[3][3] = {{d50[0], d50[1], d50[2]}};
    if (!is_grey) {
        r = icc_colourants_read(arena, profile, colourants, err);
        if (r < 0)
            return r;
    }

    for (size_t i = 0; i < count; i++) {
        double xyz[3] = {0};
        for (size_t channel = 0; channel < 3; channel++)
            for (size_t j = 0; j < 3; j++)
                xyz[j] += colourants[channel][j] * colours[i].at[channel];
        colours[i] = xyz_to_lab(xyz, /* scale= */ 1);
    }
    return 0;
}

int icc_evaluate(const IccProfile *profile, IccIntent intent, IccColour colours[], size_t count, Error *err) {
    bool is_perceptual = intent == ICC_INTENT_PERCEPTUAL;
    if (icc_colour_tag(profile, is_perceptual ? "D2B0" : "D2B1"))
        return error_set(err, -EOPNOTSUPP, "its tables are of floating point");

    const IccTag *tag = icc_colour_tag(profile, is_perceptual ? "A2B0" : "A2B1");
    if (!tag)
        tag = icc_colour_tag(profile, "A2B0");

    _cleanup_(arena_done) Arena arena = {0};
    if (tag)
        return evaluate_table(&arena, profile, tag, colours, count, err);

    return evaluate_curves_and_matrix(&arena, profile, colours, count, err);
}
