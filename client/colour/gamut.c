/* The surface of a gamut lies among the faces of the device's cube, where all channels but two are at an end.
 * Those faces are cut into triangles, and each triangle widens the columns that it covers. */
#include "client/colour/gamut.h"

#include <math.h>

#include "client/colour/transform.h"

#define FACE_STEPS 32
#define CHANNELS_MAX 4
#define BLACK_CHANNEL 3
#define SAMPLE_MAX 65535.0
#define EPSILON 1e-9

/* The grid of dark colours whose separations show a profile's ink limit. */
#define DARK_LIGHTNESS_MAX 60
#define DARK_LIGHTNESS_STEP 4
#define DARK_CHROMA_MAX 128
#define DARK_CHROMA_STEP 8

static const PixelLayout lab_layout = {.space = PIXEL_LAB, .sample = SAMPLE_DOUBLE};

typedef struct GamutSampler {
    Transform *to_lab;
    uint32_t channels;
    double ink_limit; /* the most for the sum of all channels, each from 0 to 1 */
    Gamut *gamut;
} GamutSampler;

/* A CMYK profile does not state how much ink it allows, but its separations show it. */
static double find_ink_limit(Span profile) {
    TransformSpec spec = {
        .input = lab_layout,
        .output = {.space = PIXEL_CMYK, .sample = SAMPLE_16},
        .destination = profile,
        .intent = INTENT_AS_RELATIVE,
        .exact = true,
    };
    _cleanup_(transform_freep) Transform *separation = NULL;
    if (transform_new(&spec, &separation, &(Error){0}) < 0)
        return CHANNELS_MAX;

    double most = 0;
    for (int l = 0; l <= DARK_LIGHTNESS_MAX; l += DARK_LIGHTNESS_STEP)
        for (int a = -DARK_CHROMA_MAX; a < DARK_CHROMA_MAX; a += DARK_CHROMA_STEP)
            for (int b = -DARK_CHROMA_MAX; b < DARK_CHROMA_MAX; b += DARK_CHROMA_STEP) {
                uint16_t inks[CHANNELS_MAX];
                transform_apply(separation, &(Lab){l, a, b}, inks, 1);
                most = fmax(most, (inks[0] + inks[1] + inks[2] + inks[3]) / SAMPLE_MAX);
            }

    return most >= 1 ? most : CHANNELS_MAX;
}

/* Returns the colour of some device values within the ink limit, and keeps the darkest as the gamut's black. */
static Lab sample_colour(const GamutSampler *sampler, const double values[static CHANNELS_MAX]) {
    double coloured_ink = values[0] + values[1] + values[2];
    double allowed_ink = sampler->ink_limit - values[BLACK_CHANNEL];
    double reduction = coloured_ink > allowed_ink ? allowed_ink / coloured_ink : 1;

    uint16_t device[CHANNELS_MAX];
    for (size_t i = 0; i < BLACK_CHANNEL; i++)
        device[i] = (uint16_t)lround(SAMPLE_MAX * values[i] * reduction);
    device[BLACK_CHANNEL] = (uint16_t)lround(SAMPLE_MAX * values[BLACK_CHANNEL]);

    Lab colour;
    transform_apply(sampler->to_lab, device, &colour, 1);
    if (colour.l < sampler->gamut->black.l)
        sampler->gamut->black = colour;
    return colour;
}

static size_t cell_of(double value) {
    return (size_t)fmin(fmax(value + GAMUT_REACH, 0), GAMUT_SIDE - 1);
}

static double middle_of(size_t cell) {
    return (double)cell - GAMUT_REACH + 0.5;
}

/* Returns twice the signed area of a triangle in the plane of a* and b*. */
static double area_between(Lab p, Lab q, Lab r) {
    return (q.a - p.a) * (r.b - p.b) - (q.b - p.b) * (r.a - p.a);
}

static void add_triangle(Gamut *gamut, Lab p, Lab q, Lab r) {
    double area = area_between(p, q, r);
    bool has_area = fabs(area) > EPSILON;
    if (!has_area)
        return;

    size_t first_a = cell_of(fmin(p.a, fmin(q.a, r.a)));
    size_t last_a = cell_of(fmax(p.a, fmax(q.a, r.a)));
    size_t first_b = cell_of(fmin(p.b, fmin(q.b, r.b)));
    size_t last_b = cell_of(fmax(p.b, fmax(q.b, r.b)));

    for (size_t i = first_a; i <= last_a; i++)
        for (size_t j = first_b; j <= last_b; j++) {
            /* These are the barycentric coordinates of the cell's middle, which are negative outside. */
            Lab middle = {0, middle_of(i), middle_of(j)};
            double u = area_between(middle, q, r) / area;
            double v = area_between(p, middle, r) / area;
            double w = 1 - u - v;
            if (fmin(u, fmin(v, w)) < -EPSILON)
                continue;

            GamutColumn *column = &gamut->columns[i][j];
            float lightness = (float)(u * p.l + v * q.l + w * r.l);
            *column = (GamutColumn){fminf(column->lowest, lightness), fmaxf(column->highest, lightness)};
        }
}

/* Two channels run across and down the face. Each of the others is 0 or 1, as its bit in `corner` says. */
static void add_face(const GamutSampler *sampler, uint32_t across, uint32_t down, uint32_t corner) {
    double values[CHANNELS_MAX];
    for (uint32_t i = 0; i < CHANNELS_MAX; i++)
        values[i] = corner >> i & 1;

    Lab rows[2][FACE_STEPS + 1];
    for (size_t y = 0; y <= FACE_STEPS; y++) {
        Lab *row = rows[y % 2];
        const Lab *above = rows[1 - y % 2];

        for (size_t x = 0; x <= FACE_STEPS; x++) {
            values[across] = (double)x / FACE_STEPS;
            values[down] = (double)y / FACE_STEPS;
            row[x] = sample_colour(sampler, values);

            if (x > 0 && y > 0) {
                add_triangle(sampler->gamut, above[x - 1], above[x], row[x]);
                add_triangle(sampler->gamut, above[x - 1], row[x], row[x - 1]);
            }
        }
    }
}

static void sample_gamut(const GamutSampler *sampler, bool is_additive) {
    Gamut *gamut = sampler->gamut;
    for (size_t i = 0; i < GAMUT_SIDE; i++)
        for (size_t j = 0; j < GAMUT_SIDE; j++)
            gamut->columns[i][j] = (GamutColumn){INFINITY, -INFINITY};

    /* A grey device has no faces, so its black is sampled here. */
    double white = is_additive ? 1 : 0;
    double black = 1 - white;
    gamut->black = (Lab){INFINITY, 0, 0};
    gamut->white = sample_colour(sampler, (double[CHANNELS_MAX]){white, white, white});
    sample_colour(sampler, (double[CHANNELS_MAX]){black, black, black});

    for (uint32_t across = 0; across < sampler->channels; across++)
        for (uint32_t down = across + 1; down < sampler->channels; down++)
            for (uint32_t corner = 0; corner < 1U << sampler->channels; corner++)
                if (!(corner & (1U << across | 1U << down)))
                    add_face(sampler, across, down, corner);
}

int gamut_measure(Span profile, Gamut **ret, Error *err) {
    PixelSpace space;
    int r = pixel_space_of_device(profile, &space, err);
    if (r < 0)
        return r;

    TransformSpec spec = {
        .input = {.space = space, .sample = SAMPLE_16},
        .output = lab_layout,
        .source = profile,
        .intent = INTENT_AS_ABSOLUTE,
        .exact = true,
    };
    _cleanup_(transform_freep) Transform *to_lab = NULL;
    r = transform_new(&spec, &to_lab, err);
    if (r < 0)
        return error_set(err, r, "the profile does not describe which colours its device can make");

    Gamut *gamut = malloc(sizeof *gamut);
    if (!gamut)
        return error_memory(err);

    GamutSampler sampler = {
        .to_lab = to_lab,
        .channels = pixel_space_channels(space),
        .ink_limit = space == PIXEL_CMYK ? find_ink_limit(profile) : CHANNELS_MAX,
        .gamut = gamut,
    };
    sample_gamut(&sampler, /* is_additive= */ space == PIXEL_RGB || space == PIXEL_GREY);

    *ret = gamut;
    return 0;
}

bool gamut_contains(const Gamut *gamut, Lab colour) {
    GamutColumn column = gamut->columns[cell_of(colour.a)][cell_of(colour.b)];
    bool is_within_reach = fmax(fabs(colour.a), fabs(colour.b)) < GAMUT_REACH;

    return is_within_reach && colour.l >= column.lowest && colour.l <= column.highest;
}

double gamut_overlap(const Gamut *first, const Gamut *second) {
    double volume = 0;

    for (size_t i = 0; i < GAMUT_SIDE; i++)
        for (size_t j = 0; j < GAMUT_SIDE; j++) {
            GamutColumn a = first->columns[i][j];
            GamutColumn b = second->columns[i][j];
            volume += fmaxf(fminf(a.highest, b.highest) - fmaxf(a.lowest, b.lowest), 0);
        }
    return volume;
}
