#include "client/colour/colour-table.h"

#include <stdatomic.h>
#include <sys/mman.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* Points are stored with these bits flipped, which makes signed numbers of their values. Zeroed memory means
 * "not worked out yet", so a colour that happens to be stored as that is merely worked out each time. */
#define SIGN_BITS UINT64_C(0x8000800080008000)
#define HUGE_PAGE_SIZE (2 * MIB)

/* A float holds a place between points with so many bits to spare that a colour on a point stays on it. */
#define WEIGHT_BITS 14
#define WHOLE_WEIGHT (1 << WEIGHT_BITS)

/* The compiler uses the processor's vector instructions for these, where it has any. */
#define LANES 4
typedef int32_t Integers __attribute__((vector_size(LANES * sizeof(int32_t))));
typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int16_t Values __attribute__((vector_size(sizeof(Colour))));

#define BATCH_SIZE 64
#define POINTS_AT_ONCE 128
#define INLINE static inline __attribute__((always_inline))

/* Where the points lie along each channel. The darkest values may have points that are closer together. */
typedef struct Grid {
    uint32_t n_points;
    uint32_t n_dark_intervals;
    float dark_spacing, spacing;
} Grid;

/* RGB has a point on every third value of 8 bits. It has one on each of the darkest too, because those of a
 * linear space are far apart to the eye. */
static const Grid grids[CHANNELS_MAX + 1] = {
    [1] = {.n_points = 256, .dark_spacing = 257, .spacing = 257},
    [3] = {.n_points = 96, .n_dark_intervals = 15, .dark_spacing = 257, .spacing = 3 * 257},
    [4] = {.n_points = 33, .dark_spacing = UINT16_MAX / 32.0F, .spacing = UINT16_MAX / 32.0F},
};

struct ColourTable {
    ExactStep steps[EXACT_STEPS];
    uint32_t channels;
    uint16_t value_of_point[256];

    uint32_t size;
    uint32_t n_prepared; /* the first so many points have been worked out */
    _Atomic uint64_t *points;
};

/* The way from a cell's lowest corner to its highest takes one channel at a time, first that in which the
 * colour lies furthest along. The colour is a weighted mean of the corners on that way. */
typedef struct Corners {
    Integers positions[CHANNELS_MAX + 1];
    Integers weight_pairs[CHANNELS_MAX / 2 + 1]; /* those of two corners in each number */
} Corners;

static size_t mapped_size(const ColourTable *table) {
    size_t size = table->size * sizeof *table->points;
    return size < HUGE_PAGE_SIZE ? size : (size / HUGE_PAGE_SIZE + 1) * HUGE_PAGE_SIZE;
}

/* A vivid picture jumps all over the table, which is much quicker on huge pages. */
static bool map_points(ColourTable *table) {
    void *memory = mmap(NULL, mapped_size(table), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return false;

    madvise(memory, mapped_size(table), MADV_HUGEPAGE);
    table->points = memory;
    return true;
}

ColourTable *colour_table_new(const ExactStep steps[static EXACT_STEPS]) {
    ColourTable *table = calloc(1, sizeof *table);
    if (!table)
        return NULL;

    memcpy(table->steps, steps, sizeof table->steps);
    table->channels = pixel_space_channels(steps[0].from);

    const Grid *grid = &grids[table->channels];
    for (uint32_t point = 0; point < grid->n_points; point++) {
        uint32_t dark = MIN(point, grid->n_dark_intervals);
        float value = (float)dark * grid->dark_spacing + (float)(point - dark) * grid->spacing;
        table->value_of_point[point] = (uint16_t)(value + 0.5F); /* NOLINT(bugprone-incorrect-roundings) */
    }

    table->size = 1;
    for (size_t channel = 0; channel < table->channels; channel++)
        table->size *= grid->n_points;

    if (map_points(table))
        return table;

    free(table);
    return NULL;
}

void colour_table_free(ColourTable *table) {
    if (table)
        munmap((void *)table->points, mapped_size(table));
    free(table);
}

static void take_step(const ExactStep *step, Colour colours[], uint32_t count) {
    if (!step->engine)
        return;

    Colour results[POINTS_AT_ONCE];
    memset(results, 0, count * sizeof *results);
    cmsDoTransform(step->engine, colours, results, count);

    for (uint32_t i = 0; i < count; i++) {
        bool stays_white = step->keeps_white && colour_equal(colours[i], colour_white(step->from));
        colours[i] = stays_white ? colour_white(step->to) : results[i];
    }
}

/* Threads that work out the same point store the same value. Returns the first point as it is stored. */
static __attribute__((noinline)) uint64_t work_out_points(ColourTable *table, uint32_t first, uint32_t count) {
    uint32_t n_points = grids[table->channels].n_points;
    Colour colours[POINTS_AT_ONCE];

    for (uint32_t i = 0; i < count; i++) {
        colours[i] = (Colour){0};
        for (uint32_t channel = 0, rest = first + i; channel < table->channels; channel++, rest /= n_points)
            colours[i].values[channel] = table->value_of_point[rest % n_points];
    }

    for (size_t i = 0; i < EXACT_STEPS; i++)
        take_step(&table->steps[i], colours, count);

    uint64_t stored = 0;
    for (uint32_t i = count; i-- > 0;) {
        memcpy(&stored, &colours[i], sizeof stored);
        stored ^= SIGN_BITS;
        atomic_store_explicit(&table->points[first + i], stored, memory_order_relaxed);
    }
    return stored;
}

bool colour_table_prepare_more(ColourTable *table) {
    uint32_t count = MIN(table->size - table->n_prepared, (uint32_t)POINTS_AT_ONCE);
    if (count > 0)
        work_out_points(table, table->n_prepared, count);

    table->n_prepared += count;
    return table->n_prepared < table->size;
}

/* The mask has all bits set in the lanes in which the two change places. */
INLINE void swap_where(Integers mask, Integers *first, Integers *second) {
    Integers difference = (*first ^ *second) & mask;
    *first ^= difference;
    *second ^= difference;
}

/* Returns where values lie along a channel, in points and their fractions. */
INLINE Integers place_on_grid(const Grid *grid, Integers values) {
    float dark_end = (float)grid->n_dark_intervals * grid->dark_spacing;
    float dark_gain = (float)grid->n_dark_intervals - dark_end / grid->spacing;
    Floats exact = __builtin_convertvector(values, Floats);

    Integers if_dark = __builtin_convertvector(exact * (WHOLE_WEIGHT / grid->dark_spacing) + 0.5F, Integers);
    Integers place = __builtin_convertvector(
        exact * (WHOLE_WEIGHT / grid->spacing) + (dark_gain * WHOLE_WEIGHT + 0.5F), Integers);
    swap_where(if_dark < place, &place, &if_dark);
    return place;
}

INLINE void find_corners(const Colour colours[static LANES], size_t channels, Corners *ret) {
    const Grid *grid = &grids[channels];
    Integers position = {0};
    Integers fractions[CHANNELS_MAX + 1] = {0};
    Integers strides[CHANNELS_MAX + 1] = {0};

    int32_t stride = 1;
#pragma GCC unroll 4
    for (size_t channel = 0; channel < channels; channel++) {
        Integers place =
            place_on_grid(grid, (Integers){colours[0].values[channel], colours[1].values[channel],
                                           colours[2].values[channel], colours[3].values[channel]});
        position += (place >> WEIGHT_BITS) * stride;
        fractions[channel] = place & (WHOLE_WEIGHT - 1);

        /* A corner without weight is not visited. It may lie beyond the table. */
        strides[channel] = (fractions[channel] > 0) & stride;
        stride *= (int32_t)grid->n_points;
    }

#pragma GCC unroll 4
    for (size_t sorted = 1; sorted < channels; sorted++)
#pragma GCC unroll 4
        for (size_t i = sorted; i > 0; i--) {
            Integers is_greater = fractions[i] > fractions[i - 1];
            swap_where(is_greater, &fractions[i - 1], &fractions[i]);
            swap_where(is_greater, &strides[i - 1], &strides[i]);
        }

    Integers weight_left = (Integers){0} + WHOLE_WEIGHT;
#pragma GCC unroll 5
    for (size_t i = 0; i <= channels; i++) {
        ret->positions[i] = position;
        Integers weight = weight_left - fractions[i];
        ret->weight_pairs[i / 2] = i % 2 == 0 ? weight : ret->weight_pairs[i / 2] | weight << 16;
        weight_left = fractions[i];
        position += strides[i];
    }
}

INLINE uint64_t point_at(ColourTable *table, _Atomic uint64_t points[], int32_t position) {
    uint64_t point = atomic_load_explicit(&points[(uint32_t)position], memory_order_relaxed);
    return __builtin_expect(point != 0, true) ? point : work_out_points(table, (uint32_t)position, 1);
}

/* Returns the sum of two stored points, each times its weight. The first's is in the lower half of the number.
 */
INLINE Integers weigh_points(uint64_t first, uint64_t second, int32_t weights) {
#ifdef __SSE2__
    __m128i both = _mm_unpacklo_epi16(_mm_set_epi64x(0, (int64_t)first), _mm_set_epi64x(0, (int64_t)second));
    return (Integers)_mm_madd_epi16(both, _mm_set1_epi32(weights));
#else
    return __builtin_convertvector((Values)first, Integers) * (weights & UINT16_MAX) +
           __builtin_convertvector((Values)second, Integers) * (weights >> 16);
#endif
}

INLINE Colour colour_of_sum(Integers sum) {
    Integers rounded = (sum + WHOLE_WEIGHT / 2) >> WEIGHT_BITS;
#ifdef __SSE2__
    uint64_t stored = (uint64_t)_mm_packs_epi32((__m128i)rounded, (__m128i)rounded)[0];
#else
    uint64_t stored = (uint64_t) __builtin_convertvector(rounded, Values);
#endif

    Colour colour;
    memcpy(&colour, &(uint64_t){stored ^ SIGN_BITS}, sizeof colour);
    return colour;
}

INLINE void blend_corners(ColourTable *table, const Corners *corners, size_t channels,
                          Colour ret[static LANES]) {
    _Atomic uint64_t *points = table->points;

#pragma GCC unroll 4
    for (size_t lane = 0; lane < LANES; lane++) {
        Integers sum = {0};
#pragma GCC unroll 3
        for (size_t i = 0; i <= channels; i += 2) {
            uint64_t first = point_at(table, points, corners->positions[i][lane]);
            uint64_t second = i < channels ? point_at(table, points, corners->positions[i + 1][lane]) : 0;
            sum += weigh_points(first, second, corners->weight_pairs[i / 2][lane]);
        }
        ret[lane] = colour_of_sum(sum);
    }
}

/* All corners of a batch are found first, so that their points can be fetched from memory meanwhile. The count
 * must be a multiple of LANES. */
INLINE void interpolate(ColourTable *table, Colour colours[], size_t count, size_t channels) {
    Corners corners[BATCH_SIZE / LANES];

    for (size_t i = 0; i < count / LANES; i++) {
        find_corners(&colours[i * LANES], channels, &corners[i]);
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane++) {
            __builtin_prefetch((const void *)&table->points[corners[i].positions[0][lane]]);
            __builtin_prefetch((const void *)&table->points[corners[i].positions[channels][lane]]);
        }
    }

    for (size_t i = 0; i < count / LANES; i++)
        blend_corners(table, &corners[i], channels, &colours[i * LANES]);
}

/* With a constant number of channels, the compiler unrolls every loop of the interpolation. */
static void interpolate_batch(ColourTable *table, Colour colours[], size_t count) {
    if (table->channels == 3)
        interpolate(table, colours, count, 3);
    else if (table->channels == 4)
        interpolate(table, colours, count, 4);
    else
        interpolate(table, colours, count, 1);
}

void colour_table_apply(ColourTable *table, Colour colours[], size_t count) {
    size_t n_left = count % LANES;
    size_t n_whole = count - n_left;
    for (size_t done = 0; done < n_whole; done += BATCH_SIZE)
        interpolate_batch(table, &colours[done], MIN(n_whole - done, (size_t)BATCH_SIZE));
    if (n_left == 0)
        return;

    Colour rest[LANES] = {0};
    memcpy(rest, &colours[n_whole], n_left * sizeof *rest);
    interpolate_batch(table, rest, LANES);
    memcpy(&colours[n_whole], rest, n_left * sizeof *rest);
}
