#include "client/document/stated-space.h"

#include <math.h>

/* Exif writers round to two or three digits. */
#define CHROMATICITY_TOLERANCE 0.0035
#define CURVE_TOLERANCE 0.011
#define TRANSFER_PQ 16
#define TRANSFER_HLG 18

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

IccCurve curve_of_gamma(double gamma) {
    return (IccCurve){.gamma = gamma, .a = 1};
}

bool curve_of_cicp(unsigned transfer, IccCurve *ret) {
    if (transfer >= ELEMENTSOF(cicp_curves) || cicp_curves[transfer].a == 0)
        return false;
    *ret = cicp_curves[transfer];
    return true;
}

static bool same_point(IccChromaticity a, IccChromaticity b) {
    return fabs(a.x - b.x) < CHROMATICITY_TOLERANCE && fabs(a.y - b.y) < CHROMATICITY_TOLERANCE;
}

static bool same_gamut(const IccMatrixSpace *a, const IccMatrixSpace *b) {
    bool same = same_point(a->white, b->white);
    for (size_t i = 0; i < 3; i++)
        same &= same_point(a->primaries[i], b->primaries[i]);
    return same || a->grey;
}

static bool same_curve(const IccCurve *a, const IccCurve *b) {
    return !a->table && fabs(a->gamma - b->gamma) < CURVE_TOLERANCE && fabs(a->b - b->b) < CURVE_TOLERANCE;
}

SourceSpace *document_add_named_space(Document *document, const char *stated_by, const char *name,
                                      ColourModel model) {
    SourceSpace *source = document_add_source(document, stated_by, NULL);
    if (source) {
        source->enumerated = name;
        source->model = model;
    }
    return source;
}

SourceSpace *document_add_known_space(Document *document, const char *stated_by, KnownSpace known) {
    SourceSpace *source = document_add_named_space(document, stated_by, known_spaces[known].name, MODEL_RGB);
    if (source)
        source->numbers = known_space(known);
    return source;
}

static void add_point(Arena *arena, Value *list, IccChromaticity point) {
    value_append(list, value_real(arena, round(point.x * 1e5) / 1e5));
    value_append(list, value_real(arena, round(point.y * 1e5) / 1e5));
}

static SourceSpace *state_calibrated(Document *document, const char *stated_by, const IccMatrixSpace *numbers) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = &document->arena;
    Error err;
    int r = icc_matrix_profile(&scratch, numbers, stated_by, &(IccProfile){0}, &err);
    arena->failed |= r == -ENOMEM;
    if (r < 0) {
        document_warn(document, "%s is ignored: %s; save the image again", stated_by, err.message);
        return NULL;
    }
    IccMatrixSpace *kept = arena_alloc(arena, 1, sizeof *kept);
    SourceSpace *source =
        document_add_named_space(document, stated_by, numbers->grey ? "calibrated grey" : "calibrated RGB",
                                 numbers->grey ? MODEL_GREY : MODEL_RGB);
    if (!kept || !source)
        return NULL;
    *kept = *numbers;
    source->numbers = kept;
    if (!numbers->curve.table && numbers->curve.d == 0)
        value_set(source->details, "gamma", value_real(arena, round(numbers->curve.gamma * 1e3) / 1e3));
    if (numbers->grey)
        return source;
    add_point(arena, value_set_list(source->details, "white"), numbers->white);
    Value *primaries = value_set_list(source->details, "primaries");
    for (size_t i = 0; i < 3; i++)
        add_point(arena, primaries, numbers->primaries[i]);
    return source;
}

SourceSpace *document_add_matrix_space(Document *document, const char *stated_by,
                                       const IccMatrixSpace *numbers) {
    IccMatrixSpace space = *numbers;
    space.grey |= document->models == MODEL_GREY;
    /* Of a grey only the curve is known, which names no space but sRGB's. */
    for (size_t i = 0; i < (space.grey ? 1 : ELEMENTSOF(known_spaces)); i++)
        if (same_gamut(&space, &known_spaces[i].numbers) &&
            same_curve(&space.curve, &known_spaces[i].numbers.curve))
            return document_add_known_space(document, stated_by, (KnownSpace)i);
    return state_calibrated(document, stated_by, &space);
}

SourceSpace *document_add_rounded_matrix_space(Document *document, const char *stated_by,
                                               const IccMatrixSpace *numbers) {
    IccCurve usual = curve_of_gamma(2.2), television = curve_of_gamma(1 / 0.45);
    if (same_gamut(numbers, known_space(KNOWN_SRGB)) &&
        (same_curve(&numbers->curve, &usual) || same_curve(&numbers->curve, &television)))
        return document_add_known_space(document, stated_by, KNOWN_SRGB);
    return document_add_matrix_space(document, stated_by, numbers);
}

SourceSpace *document_add_cicp_space(Document *document, const char *stated_by, unsigned primaries,
                                     unsigned transfer) {
    IccMatrixSpace numbers = {0};
    SourceSpace *source = NULL;
    const char *gamut = primaries < ELEMENTSOF(cicp_primaries) ? cicp_primaries[primaries].name : NULL;
    if (primaries == CICP_UNSPECIFIED && transfer == CICP_UNSPECIFIED)
        return NULL;
    if (gamut && (transfer == TRANSFER_PQ || transfer == TRANSFER_HLG)) {
        source = document_add_named_space(
            document, stated_by,
            arena_printf(&document->arena, "%s %s", gamut, transfer == TRANSFER_PQ ? "PQ" : "HLG"), MODEL_RGB);
    } else if (gamut && curve_of_cicp(transfer, &numbers.curve)) {
        numbers.white = cicp_primaries[primaries].white;
        memcpy(numbers.primaries, cicp_primaries[primaries].primaries, sizeof numbers.primaries);
        source = document_add_matrix_space(document, stated_by, &numbers);
    } else
        document_warn(document,
                      "%s is ignored: no space is known for the primaries %u with the transfer %u; save the "
                      "image with a profile",
                      stated_by, primaries, transfer);
    if (source) {
        value_set_integer(source->details, "cicp_primaries", primaries);
        value_set_integer(source->details, "cicp_transfer", transfer);
    }
    return source;
}
