#include "client/document/stated-space.h"

#include <math.h>

#include "base/text.h"

/* Exif writers round to two or three digits. */
#define CHROMATICITY_TOLERANCE 0.0035
#define CURVE_TOLERANCE 0.011

#define CICP_UNSPECIFIED 2
#define CICP_TRANSFER_SRGB 13
#define CICP_TRANSFER_PQ 16
#define CICP_TRANSFER_HLG 18

/* clang-format off */
#define D65 {0.3127, 0.3290}
#define ILLUMINANT_C {0.310, 0.316}
#define PRIMARIES_709 {{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}
#define PRIMARIES_2020 {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}}
#define PRIMARIES_P3 {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}}
#define PRIMARIES_525 {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}}
#define CURVE_SRGB {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045, NULL, 0}
#define CURVE_709 {1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081, NULL, 0}

static const struct {
    const char *name;
    IccMatrixSpace numbers;
} known_spaces[] = {
    [KNOWN_SRGB] = {"sRGB", {false, D65, PRIMARIES_709, CURVE_SRGB}},
    [KNOWN_ADOBE_RGB] = {"Adobe RGB", {false, D65, {{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}},
                                       {.gamma = 563 / 256.0, .a = 1}}},
    [KNOWN_DISPLAY_P3] = {"Display P3", {false, D65, PRIMARIES_P3, CURVE_SRGB}},
    [KNOWN_ROMM] = {"ROMM-RGB", {false, {0.3457, 0.3585}, {{0.7347, 0.2653}, {0.1596, 0.8404}, {0.0366, 0.0001}},
                                 {1.8, 1, 0, 1 / 16.0, 1 / 32.0, NULL, 0}}},
    [KNOWN_BT709] = {"BT.709", {false, D65, PRIMARIES_709, CURVE_709}},
    [KNOWN_BT2020] = {"BT.2020", {false, D65, PRIMARIES_2020, CURVE_709}},
};

/* The index is the ColourPrimaries code point of ITU-T H.273. */
static const struct {
    const char *name;
    IccChromaticity white, primaries[3];
} cicp_primaries[] = {
    [1] = {"BT.709", D65, PRIMARIES_709},
    [CICP_UNSPECIFIED] = {"BT.709", D65, PRIMARIES_709},
    [4] = {"BT.470 M", ILLUMINANT_C, {{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}}},
    [5] = {"BT.601 625", D65, {{0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}}},
    [6] = {"BT.601 525", D65, PRIMARIES_525},
    [7] = {"SMPTE 240", D65, PRIMARIES_525},
    [8] = {"film", ILLUMINANT_C, {{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}}},
    [9] = {"BT.2020", D65, PRIMARIES_2020},
    [10] = {"XYZ", {1 / 3.0, 1 / 3.0}, {{1, 0}, {0, 1}, {0, 0}}},
    [11] = {"DCI-P3", {0.314, 0.351}, PRIMARIES_P3},
    [CICP_PRIMARIES_DISPLAY_P3] = {"Display P3", D65, PRIMARIES_P3},
    [22] = {"EBU 3213", D65, {{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}}},
};

/* The index is the TransferCharacteristics code point of ITU-T H.273. */
static const IccCurve cicp_curves[] = {
    [1] = CURVE_709,
    [CICP_UNSPECIFIED] = CURVE_SRGB,
    [4] = {.gamma = 2.2, .a = 1},
    [5] = {.gamma = 2.8, .a = 1},
    [6] = CURVE_709,
    [7] = {1 / 0.45, 1 / 1.1115, 0.1115 / 1.1115, 1 / 4.0, 0.0913, NULL, 0},
    [8] = {.gamma = 1, .a = 1},
    [11] = CURVE_709,
    [12] = CURVE_709,
    [CICP_TRANSFER_SRGB] = CURVE_SRGB,
    [14] = CURVE_709,
    [15] = CURVE_709,
    [17] = {.gamma = 2.6, .a = 1},
};
/* clang-format on */

const IccMatrixSpace *known_space(KnownSpace known) {
    return &known_spaces[known].numbers;
}

const char *known_space_name(KnownSpace known) {
    return known_spaces[known].name;
}

bool known_space_parse(Arena *arena, const char *name, KnownSpace *ret) {
    for (KnownSpace known = 0; known < ELEMENTSOF(known_spaces); known++)
        if (streq(text_squash(arena, name), text_squash(arena, known_spaces[known].name))) {
            *ret = known;
            return true;
        }
    return false;
}

IccCurve curve_of_gamma(double gamma) {
    return (IccCurve){.gamma = gamma, .a = 1};
}

bool curve_of_cicp(unsigned transfer, IccCurve *ret) {
    bool is_listed = transfer < ELEMENTSOF(cicp_curves) && cicp_curves[transfer].a != 0;
    if (!is_listed)
        return false;

    *ret = cicp_curves[transfer];
    return true;
}

static bool is_same_chromaticity(IccChromaticity a, IccChromaticity b) {
    return fabs(a.x - b.x) < CHROMATICITY_TOLERANCE && fabs(a.y - b.y) < CHROMATICITY_TOLERANCE;
}

/* A grey space has no chromaticities to differ in. */
static bool has_gamut_of(const IccMatrixSpace *space, const IccMatrixSpace *known) {
    if (space->grey)
        return true;

    for (size_t i = 0; i < 3; i++)
        if (!is_same_chromaticity(space->primaries[i], known->primaries[i]))
            return false;

    return is_same_chromaticity(space->white, known->white);
}

static bool has_curve(const IccMatrixSpace *space, IccCurve known) {
    const IccCurve *curve = &space->curve;
    return !curve->table && fabs(curve->gamma - known.gamma) < CURVE_TOLERANCE &&
           fabs(curve->b - known.b) < CURVE_TOLERANCE;
}

SourceSpace *document_add_named_space(Document *document, const char *stated_by, const char *name,
                                      ColourModel model) {
    SourceSpace *source = document_add_source(document, stated_by, NULL);
    if (!source)
        return NULL;

    source->enumerated = name;
    source->model = model;
    return source;
}

SourceSpace *document_add_known_space(Document *document, const char *stated_by, KnownSpace known) {
    SourceSpace *source = document_add_named_space(document, stated_by, known_spaces[known].name, MODEL_RGB);
    if (source)
        source->numbers = known_space(known);
    return source;
}

static void append_chromaticity(Arena *arena, Value *list, IccChromaticity point) {
    value_append(list, value_real(arena, round(point.x * 1e5) / 1e5));
    value_append(list, value_real(arena, round(point.y * 1e5) / 1e5));
}

static void describe_calibration(Arena *arena, const IccMatrixSpace *space, Value *details) {
    bool is_pure_gamma = !space->curve.table && space->curve.d == 0;
    if (is_pure_gamma)
        value_set(details, "gamma", value_real(arena, round(space->curve.gamma * 1e3) / 1e3));
    if (space->grey)
        return;

    append_chromaticity(arena, value_set_list(details, "white"), space->white);
    Value *primaries = value_set_list(details, "primaries");
    for (size_t i = 0; i < 3; i++)
        append_chromaticity(arena, primaries, space->primaries[i]);
}

/* Adds a space that is none of the known ones, provided that a profile can be made from it. */
static SourceSpace *add_calibrated_space(Document *document, const char *stated_by,
                                         const IccMatrixSpace *space) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = &document->arena;

    Error err;
    int r = icc_matrix_profile(&scratch, space, stated_by, &(IccProfile){0}, &err);
    arena->failed |= r == -ENOMEM;
    if (r < 0) {
        DOCUMENT_WARN(document, "stated-space-impossible",
                      "{stated_by} is ignored: {cause}; save the image again", stated_by, err.message);
        return NULL;
    }

    IccMatrixSpace *copy = arena_alloc(arena, 1, sizeof *copy);
    const char *name = space->grey ? "calibrated grey" : "calibrated RGB";
    ColourModel model = space->grey ? MODEL_GREY : MODEL_RGB;
    SourceSpace *source = document_add_named_space(document, stated_by, name, model);
    if (!copy || !source)
        return NULL;

    *copy = *space;
    source->numbers = copy;
    describe_calibration(arena, space, source->details);
    return source;
}

SourceSpace *document_add_matrix_space(Document *document, const char *stated_by,
                                       const IccMatrixSpace *stated) {
    IccMatrixSpace space = *stated;
    space.grey |= document->models == MODEL_GREY;

    for (KnownSpace known = 0; known < ELEMENTSOF(known_spaces); known++) {
        /* A grey space has only a curve, and no curve but sRGB's is enough to name a space. */
        if (space.grey && known != KNOWN_SRGB)
            continue;

        if (has_gamut_of(&space, known_space(known)) && has_curve(&space, known_space(known)->curve))
            return document_add_known_space(document, stated_by, known);
    }
    return add_calibrated_space(document, stated_by, &space);
}

SourceSpace *document_add_rounded_matrix_space(Document *document, const char *stated_by,
                                               const IccMatrixSpace *stated) {
    /* Some writers give television's gamma of 1 / 0.45 instead of 2.2. */
    bool has_usual_gamma =
        has_curve(stated, curve_of_gamma(2.2)) || has_curve(stated, curve_of_gamma(1 / 0.45));
    if (has_usual_gamma && has_gamut_of(stated, known_space(KNOWN_SRGB)))
        return document_add_known_space(document, stated_by, KNOWN_SRGB);

    return document_add_matrix_space(document, stated_by, stated);
}

static SourceSpace *add_space_of_code_points(Document *document, const char *stated_by, unsigned primaries,
                                             unsigned transfer) {
    Arena *arena = &document->arena;
    const char *gamut = primaries < ELEMENTSOF(cicp_primaries) ? cicp_primaries[primaries].name : NULL;

    bool is_hdr = transfer == CICP_TRANSFER_PQ || transfer == CICP_TRANSFER_HLG;
    if (gamut && is_hdr) {
        const char *name = arena_printf(arena, "%s %s", gamut, transfer == CICP_TRANSFER_PQ ? "PQ" : "HLG");
        return document_add_named_space(document, stated_by, name, MODEL_RGB);
    }

    IccMatrixSpace space = {0};
    if (gamut && curve_of_cicp(transfer, &space.curve)) {
        space.white = cicp_primaries[primaries].white;
        memcpy(space.primaries, cicp_primaries[primaries].primaries, sizeof space.primaries);
        return document_add_matrix_space(document, stated_by, &space);
    }

    DOCUMENT_WARN(document, "code-points-unknown",
                  "{stated_by} is ignored: no space is known for the primaries {primaries} with the transfer "
                  "{transfer}; save the image with a profile",
                  stated_by, arena_printf(arena, "%u", primaries), arena_printf(arena, "%u", transfer));
    return NULL;
}

SourceSpace *document_add_cicp_space(Document *document, const char *stated_by, unsigned primaries,
                                     unsigned transfer) {
    if (primaries == CICP_UNSPECIFIED && transfer == CICP_UNSPECIFIED)
        return NULL;

    SourceSpace *source = add_space_of_code_points(document, stated_by, primaries, transfer);
    if (!source)
        return NULL;

    value_set_integer(source->details, "cicp_primaries", primaries);
    value_set_integer(source->details, "cicp_transfer", transfer);
    return source;
}
