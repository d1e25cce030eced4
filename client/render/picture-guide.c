#include "client/render/picture-guide.h"

#include <math.h>

#include "base/buffer.h"

#define LEVELS 256
#define CHANNELS 3
/* The blue of the whole guide tells it from the paper, and shows whether its colours have been changed. */
#define BLUE 2
#define GUIDE_BLUE 128

/* One row or column of a page, as far as it is not blank. */
typedef struct GuideLine {
    uint32_t first;
    Buffer pixels;
} GuideLine;

/* The guide gets a new level at this coordinate of the picture, and the page shows that at this position. */
typedef struct Crossing {
    double position, coordinate;
} Crossing;

typedef LIST(Crossing) Crossings;

/* What stays the same while one page is measured. */
typedef struct GuideReading {
    Arena *arena;
    const PictureShape *upright;
    PixelAnchor anchor;
} GuideReading;

static uint32_t count_levels(uint32_t length) {
    return MIN(length, (uint32_t)LEVELS);
}

static uint8_t level_at(uint32_t coordinate, uint32_t length) {
    return (uint8_t)((uint64_t)coordinate * count_levels(length) / length);
}

/* Returns the first coordinate that has this level. */
static double start_of_level(uint32_t level, uint32_t length) {
    return ceil((double)level * length / count_levels(length));
}

void guide_make_row(const PictureShape *upright, uint32_t y, uint8_t row[]) {
    uint8_t down = level_at(y, upright->height);

    for (uint32_t x = 0; x < upright->width; x++, row += CHANNELS) {
        row[AXIS_ACROSS] = level_at(x, upright->width);
        row[AXIS_DOWN] = down;
        row[BLUE] = GUIDE_BLUE;
    }
}

static bool is_blank(const uint8_t *pixel) {
    return (pixel[0] & pixel[1] & pixel[2]) == UINT8_MAX;
}

static bool is_of_guide(const uint8_t *pixel) {
    return abs(pixel[BLUE] - GUIDE_BLUE) <= 1;
}

static uint32_t line_length(const GuideLine *line) {
    return (uint32_t)(line->pixels.size / CHANNELS);
}

static void guide_line_done(GuideLine *line) {
    buffer_done(&line->pixels);
}

/* Adds one of the page's rows to the column through the picture's middle. The first row that is not blank is
 * kept. Returns false if the rows so far do not make one rectangle. */
static bool add_row(const RasterPage *page, const uint8_t *pixels, uint32_t y, GuideLine *row,
                    GuideLine *column) {
    size_t size = raster_format_channels(&page->format);
    uint32_t first = 0;
    uint32_t end = page->width;
    while (first < end && is_blank(pixels + first * size))
        first++;
    while (first < end && is_blank(pixels + (end - 1) * size))
        end--;
    if (first == end)
        return true;

    if (line_length(row) == 0) {
        row->first = first;
        column->first = y;
        for (size_t x = first; x < end; x++)
            buffer_add(&row->pixels, pixels + x * size, CHANNELS);
    }

    bool continues =
        first == row->first && end - first == line_length(row) && y == column->first + line_length(column);
    buffer_add(&column->pixels, pixels + (first + end) / 2 * size, CHANNELS);
    return continues;
}

/* A few pixels at an edge may be spoilt, because cups-filters blends them with what lies beyond its rows. */
static bool shows_guide(const GuideLine *line) {
    uint32_t count = 0;
    for (size_t i = 0; i < line_length(line); i++) {
        if (is_blank(line->pixels.data + i * CHANNELS))
            return false;
        count += is_of_guide(line->pixels.data + i * CHANNELS);
    }
    return 2 * count >= line_length(line);
}

static Crossings find_crossings(const GuideReading *reading, const GuideLine *line, PictureAxis axis) {
    uint32_t length = shape_length(reading->upright, axis);
    Crossings crossings = {0};

    for (uint32_t i = 1; i < line_length(line); i++) {
        const uint8_t *pixel = line->pixels.data + (size_t)i * CHANNELS;
        const uint8_t *before = pixel - CHANNELS;
        if (!is_of_guide(before) || !is_of_guide(pixel) || before[axis] == pixel[axis])
            continue;

        /* A picture that is scaled down may cross several levels at once. */
        double lowest = start_of_level(MIN(before[axis], pixel[axis]) + 1U, length);
        double highest = start_of_level(MAX(before[axis], pixel[axis]), length);
        LIST_PUSH(reading->arena, &crossings, (Crossing){i - 0.5, (lowest + highest) / 2});
    }
    return crossings;
}

/* Returns the crossings that lie at least so far from both ends of the line, or all if those are too few. */
static Crossings inner_crossings(Crossings crossings, double margin, uint32_t count) {
    Crossings inner = crossings;
    while (inner.count > 0 && inner.items[0].position < margin) {
        inner.items++;
        inner.count--;
    }
    while (inner.count > 0 && inner.items[inner.count - 1].position > count - margin)
        inner.count--;

    return inner.count >= 2 ? inner : crossings;
}

/* Draws the straight line that comes nearest to the crossings, and returns how far the worst is off. */
static double fit_line(const Crossings *crossings, PlacedAxis *placed) {
    Crossing mean = {0};
    FOREACH (crossing, crossings) {
        mean.position += crossing->position / (double)crossings->count;
        mean.coordinate += crossing->coordinate / (double)crossings->count;
    }

    double covariance = 0, variance = 0;
    FOREACH (crossing, crossings) {
        covariance += (crossing->position - mean.position) * (crossing->coordinate - mean.coordinate);
        variance += (crossing->position - mean.position) * (crossing->position - mean.position);
    }
    placed->step = covariance / variance;
    placed->start = mean.coordinate - placed->step * mean.position;

    double worst = 0;
    FOREACH (crossing, crossings)
        worst = fmax(worst, fabs(placed->start + placed->step * crossing->position - crossing->coordinate));
    return worst;
}

/* cups-filters shows whole pixels of the picture. Where the page has exactly as many, the line comes out
 * half a pixel too high, so halves are rounded down. */
static void round_ends(PlacedAxis *placed) {
    double start = round(placed->start - 0.25);
    double end = round(placed->start + placed->step * placed->count - 0.25);

    placed->start = start;
    placed->step = (end - start) / placed->count;
}

/* With at most one crossing, the line is taken to show the whole of its one or two levels. */
static void span_levels(const GuideLine *line, uint32_t length, PlacedAxis *placed) {
    uint32_t first = UINT32_MAX, last = 0;
    for (size_t i = 0; i < line_length(line); i++)
        if (is_of_guide(line->pixels.data + i * CHANNELS)) {
            last = line->pixels.data[i * CHANNELS + placed->axis];
            first = first == UINT32_MAX ? last : first;
        }

    bool runs_backwards = first > last;
    placed->start = start_of_level(first + runs_backwards, length);
    placed->step = (start_of_level(last + !runs_backwards, length) - placed->start) / placed->count;
}

/* Returns false if the line does not run evenly along this axis of the picture. */
static bool place_line(const GuideReading *reading, const GuideLine *line, PictureAxis axis, PlacedAxis *ret) {
    uint32_t length = shape_length(reading->upright, axis);
    Crossings crossings = find_crossings(reading, line, axis);
    *ret = (PlacedAxis){.first = line->first, .count = line_length(line), .axis = axis};

    if (crossings.count < 2) {
        span_levels(line, length, ret);
        return true;
    }

    /* One of the picture's pixels at each end may be spoilt. The middle of the line tells how wide that is. */
    Crossings middle = inner_crossings(crossings, ret->count / 4.0, ret->count);
    fit_line(&middle, ret);
    Crossings sound = inner_crossings(crossings, fmin(1 / fabs(ret->step) + 2, ret->count / 4.0), ret->count);

    double worst = fit_line(&sound, ret);
    if (reading->anchor == ANCHOR_AT_CENTRE)
        ret->start -= 0.5;
    else
        round_ends(ret);
    return worst <= 2 * fmax(fabs(ret->step), 1) + start_of_level(1, length);
}

static bool place_picture(const GuideReading *reading, const GuideLine *row, const GuideLine *column,
                          Placement *ret) {
    size_t if_upright =
        find_crossings(reading, row, AXIS_ACROSS).count + find_crossings(reading, column, AXIS_DOWN).count;
    size_t if_turned =
        find_crossings(reading, row, AXIS_DOWN).count + find_crossings(reading, column, AXIS_ACROSS).count;
    bool is_turned = if_turned > if_upright;

    return shows_guide(row) && shows_guide(column) &&
           place_line(reading, row, is_turned ? AXIS_DOWN : AXIS_ACROSS, &ret->across) &&
           place_line(reading, column, is_turned ? AXIS_ACROSS : AXIS_DOWN, &ret->down);
}

int guide_read_page(RasterReader *reader, const RasterPage *page, const PictureShape *upright,
                    PixelAnchor anchor, Placement *ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(guide_line_done) GuideLine row = {0};
    _cleanup_(guide_line_done) GuideLine column = {0};
    uint8_t *pixels = arena_alloc(&arena, page->row_size, 1);
    if (!pixels)
        return error_memory(err);

    bool is_rectangle = true;
    for (uint32_t y = 0; y < page->height;) {
        uint32_t count = raster_read_rows(reader, page, pixels);
        if (count == 0)
            return error_set(err, -EBADMSG, "the renderer's page is cut short");
        for (; count > 0 && y < page->height; count--)
            is_rectangle &= add_row(page, pixels, y++, &row, &column);
    }

    GuideReading reading = {&arena, upright, anchor};
    *ret = (Placement){0};
    bool is_placed = is_rectangle && (line_length(&row) == 0 || place_picture(&reading, &row, &column, ret));
    if (arena.failed || row.pixels.failed || column.pixels.failed)
        return error_memory(err);
    if (!is_placed)
        return error_set(err, -ENOTSUP, "the job's options change the picture's colours, or add to its page");
    return 0;
}
