#include "client/colour/slice.h"

#include <math.h>

#include "client/colour/transform.h"

/* The outline is searched for in steps of this many CIELAB units. */
#define SEARCH_STEP 0.5

/* Finds the slice's centre of gravity. Near white and black, the neutral axis may lie outside the gamut. */
static bool find_middle(const Gamut *gamut, double lightness, Lab *ret) {
    Lab middle = {lightness, 0, 0};
    size_t count = 0;

    for (int a = -GAMUT_REACH; a < GAMUT_REACH; a++)
        for (int b = -GAMUT_REACH; b < GAMUT_REACH; b++) {
            Lab cell = {lightness, a + 0.5, b + 0.5};
            if (!gamut_contains(gamut, cell))
                continue;

            count++;
            middle.a += (cell.a - middle.a) / (double)count;
            middle.b += (cell.b - middle.b) / (double)count;
        }

    *ret = middle;
    return count > 0;
}

/* The direction is the number of one of the outline's points. */
static Lab move_from(Lab middle, size_t direction, double distance) {
    double angle = 2 * M_PI * (double)direction / SLICE_POINTS;
    return (Lab){middle.l, middle.a + distance * cos(angle), middle.b + distance * sin(angle)};
}

static double distance_to_edge(const Gamut *gamut, Lab middle, size_t direction) {
    Lab step = move_from((Lab){0}, direction, SEARCH_STEP);
    double distance = 0;

    for (int n = 0; n * SEARCH_STEP < GAMUT_REACH; n++)
        if (gamut_contains(gamut, (Lab){middle.l, middle.a + n * step.a, middle.b + n * step.b}))
            distance = n * SEARCH_STEP;
    return distance;
}

Slice gamut_slice(const Gamut *gamut, double lightness) {
    Lab middle;
    if (!find_middle(gamut, lightness, &middle))
        return (Slice){.present = false};

    double distances[SLICE_POINTS];
    for (size_t i = 0; i < SLICE_POINTS; i++)
        distances[i] = distance_to_edge(gamut, middle, i);

    /* Each point is averaged with its neighbours, which hides the steps of the cells. */
    Slice slice = {.present = true};
    for (size_t i = 0; i < SLICE_POINTS; i++) {
        double previous = distances[(i + SLICE_POINTS - 1) % SLICE_POINTS];
        double next = distances[(i + 1) % SLICE_POINTS];
        slice.outline[i] = move_from(middle, i, (previous + 2 * distances[i] + next) / 4);
    }
    return slice;
}

int slice_colours(double lightness, SliceColours *ret, Error *err) {
    TransformSpec spec = {
        .input = {.space = PIXEL_LAB, .sample = SAMPLE_DOUBLE},
        .output = {.space = PIXEL_RGB, .sample = SAMPLE_8},
        .intent = INTENT_AS_RELATIVE,
        .exact = true,
    };
    _cleanup_(transform_freep) Transform *to_screen = NULL;
    int r = transform_new(&spec, &to_screen, err);
    if (r < 0)
        return r;

    double cell = (double)GAMUT_SIDE / SLICE_SIDE;
    for (int y = 0; y < SLICE_SIDE; y++)
        for (int x = 0; x < SLICE_SIDE; x++) {
            Lab colour = {lightness, (x + 0.5) * cell - GAMUT_REACH, (y + 0.5) * cell - GAMUT_REACH};
            uint8_t rgb[3];
            transform_apply(to_screen, &colour, rgb, 1);
            ret->pixels[y][x] = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
        }
    return 0;
}
