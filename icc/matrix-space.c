#include "icc/matrix-space.h"

#include <math.h>

#include "icc/lut.h"
#include "icc/writer.h"

/* An s15Fixed16Number holds nothing larger. */
#define FIXED_MAX 32767
#define GAMMA_MIN 0.01
#define PROFILE_VERSION_4_3 0x04300000
/* This type of parametricCurveType has the five parameters of an IccCurve. */
#define CURVE_FUNCTION_TYPE 3

typedef struct IccVector {
    double at[3];
} IccVector;

typedef struct IccMatrix {
    IccVector columns[3];
} IccMatrix;

typedef struct MatrixProfileBuilder {
    Arena *arena;
    Buffer tag;           /* the tag that is being written */
    IccReplacements tags; /* the finished tags */
    bool out_of_range;    /* whether any number describes no colour space */
} MatrixProfileBuilder;

static const IccVector d50 = {{0.9642, 1, 0.8249}};
static const IccMatrix bradford = {
    {{{0.8951, -0.7502, 0.0389}}, {{0.2664, 1.7135, -0.0685}}, {{-0.1614, 0.0367, 1.0296}}}};

static IccVector multiply(const IccMatrix *matrix, IccVector vector) {
    IccVector result = {0};
    for (size_t column = 0; column < 3; column++)
        for (size_t row = 0; row < 3; row++)
            result.at[row] += matrix->columns[column].at[row] * vector.at[column];

    return result;
}

static double determinant(const IccMatrix *matrix) {
    const double *a = matrix->columns[0].at;
    const double *b = matrix->columns[1].at;
    const double *c = matrix->columns[2].at;

    double sum = 0;
    for (size_t i = 0; i < 3; i++) {
        size_t j = (i + 1) % 3;
        size_t k = (i + 2) % 3;
        sum += a[i] * (b[j] * c[k] - b[k] * c[j]);
    }
    return sum;
}

/* Solves matrix * result = vector by Cramer's rule. A singular matrix gives numbers that are not finite. */
static IccVector solve(const IccMatrix *matrix, IccVector vector) {
    IccVector result;
    for (size_t i = 0; i < 3; i++) {
        IccMatrix replaced = *matrix;
        replaced.columns[i] = vector;
        result.at[i] = determinant(&replaced) / determinant(matrix);
    }
    return result;
}

static IccVector adapt_to_d50(IccVector colour, IccVector white) {
    IccVector white_cones = multiply(&bradford, white);
    IccVector d50_cones = multiply(&bradford, d50);

    IccVector cones = multiply(&bradford, colour);
    for (size_t i = 0; i < 3; i++)
        cones.at[i] *= d50_cones.at[i] / white_cones.at[i];

    return solve(&bradford, cones);
}

/* Returns the colour of this chromaticity whose X, Y and Z add up to the sum. */
static IccVector chromaticity_to_xyz(IccChromaticity chromaticity, double sum) {
    double z = 1 - chromaticity.x - chromaticity.y;
    return (IccVector){{chromaticity.x * sum, chromaticity.y * sum, z * sum}};
}

static uint32_t to_fixed(double number) {
    return (uint32_t)(int32_t)lround(number * ICC_FIXED_ONE);
}

static void write_number(MatrixProfileBuilder *builder, double number) {
    /* The comparison is also false for NaN. */
    if (fabs(number) < FIXED_MAX)
        buffer_add_be32(&builder->tag, to_fixed(number));
    else
        builder->out_of_range = true;
}

/* Returns the tag that was written, as a copy in the arena, and makes room for the next. */
static Span finish_tag(MatrixProfileBuilder *builder) {
    const Value *copy = value_bytes(builder->arena, buffer_span(&builder->tag));
    builder->arena->failed |= builder->tag.failed;
    buffer_clear(&builder->tag);

    return copy ? copy->bytes : (Span){0};
}

static void add_tag(MatrixProfileBuilder *builder, const char *signature, Span bytes) {
    LIST_PUSH(builder->arena, &builder->tags, (IccReplacement){fourcc(signature), bytes});
}

static int add_text_tags(MatrixProfileBuilder *builder, const char *description, Error *err) {
    IccText text = {0};
    icc_text_add(builder->arena, &text, "en-US", description);
    int r = icc_text_write(&text, &builder->tag, err);
    if (r < 0)
        return r;

    Span bytes = finish_tag(builder);
    add_tag(builder, "desc", bytes);
    add_tag(builder, "cprt", bytes);
    return 0;
}

static void add_xyz_tag(MatrixProfileBuilder *builder, const char *signature, IccVector xyz) {
    icc_type_header_write(&builder->tag, "XYZ ");
    for (size_t i = 0; i < 3; i++)
        write_number(builder, xyz.at[i]);

    add_tag(builder, signature, finish_tag(builder));
}

static void write_sampled_curve(MatrixProfileBuilder *builder, const IccCurve *curve) {
    if (curve->table_size < 2)
        builder->out_of_range = true;

    icc_type_header_write(&builder->tag, "curv");
    buffer_add_be32(&builder->tag, (uint32_t)curve->table_size);
    for (size_t i = 0; i < curve->table_size; i++) {
        const uint8_t big_endian[] = {(uint8_t)(curve->table[i] >> 8), (uint8_t)curve->table[i]};
        buffer_add(&builder->tag, big_endian, sizeof big_endian);
    }
}

static void write_parametric_curve(MatrixProfileBuilder *builder, const IccCurve *curve) {
    bool rises = curve->gamma > GAMMA_MIN && curve->a > 0;
    if (!rises)
        builder->out_of_range = true;

    /* The function's type takes two bytes, and two more are reserved. */
    icc_type_header_write(&builder->tag, "para");
    buffer_add_be32(&builder->tag, CURVE_FUNCTION_TYPE << 16);

    const double parameters[] = {curve->gamma, curve->a, curve->b, curve->c, curve->d};
    for (size_t i = 0; i < ELEMENTSOF(parameters); i++)
        write_number(builder, parameters[i]);
}

static void add_curve_tags(MatrixProfileBuilder *builder, uint32_t colorspace, const IccCurve *curve) {
    if (curve->table)
        write_sampled_curve(builder, curve);
    else
        write_parametric_curve(builder, curve);

    Span bytes = finish_tag(builder);
    for (const char *const *signature = icc_tone_curve_tags(colorspace); *signature; signature++)
        add_tag(builder, *signature, bytes);
}

static void add_colourant_tags(MatrixProfileBuilder *builder, const IccChromaticity primaries[static 3],
                               IccVector white) {
    static const char *const signatures[] = {"rXYZ", "gXYZ", "bXYZ"};

    IccMatrix unscaled;
    for (size_t i = 0; i < 3; i++)
        unscaled.columns[i] = chromaticity_to_xyz(primaries[i], 1);

    /* The primaries are scaled so that they add up to the white. */
    IccVector scales = solve(&unscaled, white);
    for (size_t i = 0; i < 3; i++) {
        bool contributes_to_white = scales.at[i] > 0;
        if (!contributes_to_white)
            builder->out_of_range = true;

        IccVector colourant = chromaticity_to_xyz(primaries[i], scales.at[i]);
        add_xyz_tag(builder, signatures[i], adapt_to_d50(colourant, white));
    }
}

static void add_adaptation_tag(MatrixProfileBuilder *builder, IccVector white) {
    IccMatrix adaptation;
    for (size_t i = 0; i < 3; i++) {
        IccVector unit = {0};
        unit.at[i] = 1;
        adaptation.columns[i] = adapt_to_d50(unit, white);
    }

    icc_type_header_write(&builder->tag, "sf32");
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            write_number(builder, adaptation.columns[column].at[row]);

    add_tag(builder, "chad", finish_tag(builder));
}

static void write_header(Buffer *out, uint32_t colorspace) {
    buffer_extend(out, ICC_HEADER_SIZE);
    buffer_set_be32(out, ICC_VERSION_OFFSET, PROFILE_VERSION_4_3);
    buffer_set_be32(out, ICC_CLASS_OFFSET, fourcc("mntr"));
    buffer_set_be32(out, ICC_COLORSPACE_OFFSET, colorspace);
    buffer_set_be32(out, ICC_PCS_OFFSET, fourcc("XYZ "));
    buffer_set_be32(out, ICC_MAGIC_OFFSET, fourcc("acsp"));

    for (size_t i = 0; i < 3; i++)
        buffer_set_be32(out, ICC_ILLUMINANT_OFFSET + ICC_FIXED_SIZE * i, to_fixed(d50.at[i]));
}

static int write_profile(MatrixProfileBuilder *builder, const IccMatrixSpace *space, const char *description,
                         Buffer *out, Error *err) {
    int r = add_text_tags(builder, description, err);
    if (r < 0)
        return r;

    uint32_t colorspace = fourcc(space->grey ? "GRAY" : "RGB ");
    add_xyz_tag(builder, "wtpt", d50);
    add_curve_tags(builder, colorspace, &space->curve);
    if (!space->grey) {
        IccVector white = chromaticity_to_xyz(space->white, 1 / space->white.y);
        add_colourant_tags(builder, space->primaries, white);
        add_adaptation_tag(builder, white);
    }
    if (builder->out_of_range)
        return error_set(err, -EDOM, "its chromaticities or its curve describe no colour space");

    _cleanup_(buffer_done) Buffer header = {0};
    write_header(&header, colorspace);
    if (header.failed || builder->arena->failed)
        return error_memory(err);

    IccProfile without_tags = {.header = buffer_span(&header)};
    return icc_profile_rewrite(&without_tags, &builder->tags, out, err);
}

int icc_matrix_profile(Arena *arena, const IccMatrixSpace *space, const char *description, IccProfile *ret,
                       Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    _cleanup_(buffer_done) Buffer bytes = {0};
    MatrixProfileBuilder builder = {.arena = &scratch};
    int r = write_profile(&builder, space, description, &bytes, err);
    buffer_done(&builder.tag);
    if (r < 0)
        return r;

    const Value *copy = value_bytes(arena, buffer_span(&bytes));
    if (!copy)
        return error_memory(err);

    return icc_profile_read(arena, icc_source_memory(copy->bytes), ret, err);
}
