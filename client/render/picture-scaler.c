#include "client/render/picture-scaler.h"

#include <math.h>

#define WHOLE_WEIGHT (UINT32_C(1) << 16)

static PictureSample sample_at(const UnpackedPicture *picture, const PlacedAxis *placed, uint32_t position) {
    double last = shape_length(&picture->shape, placed->axis) - 1;
    double coordinate = fmin(fmax(placed->start + placed->step * position, 0), last);
    double before = floor(coordinate);
    ptrdiff_t step = picture->steps[placed->axis];

    return (PictureSample){
        .offsets = {(ptrdiff_t)before * step, (ptrdiff_t)fmin(before + 1, last) * step},
        .weight = (uint32_t)lround((coordinate - before) * WHOLE_WEIGHT),
    };
}

int picture_scaler_start(PictureScaler *scaler, const UnpackedPicture *picture, const Placement *placement,
                         uint32_t page_width, Error *err) {
    picture_scaler_done(scaler);
    *scaler = (PictureScaler){.picture = picture, .placement = *placement, .page_width = page_width};

    size_t width = placement->across.count;
    scaler->columns = arena_alloc(&scaler->arena, width + 1, sizeof *scaler->columns);
    for (size_t i = 0; i < ELEMENTSOF(scaler->lines); i++)
        scaler->lines[i].values = arena_alloc(&scaler->arena, width + 1, sizeof(Colour));
    if (scaler->arena.failed || !scaler->columns)
        return error_memory(err);

    for (uint32_t x = 0; x < width; x++)
        scaler->columns[x] = sample_at(picture, &placement->across, x);
    return 0;
}

void picture_scaler_done(PictureScaler *scaler) {
    arena_done(&scaler->arena);
}

static uint16_t blend(uint32_t first, uint32_t second, uint32_t weight) {
    return (uint16_t)((first * (WHOLE_WEIGHT - weight) + second * weight + WHOLE_WEIGHT / 2) >> 16);
}

static uint32_t read_value(const uint8_t *pixel, size_t channel, bool is_deep) {
    if (!is_deep)
        return pixel[channel] * 257U;

    uint16_t value;
    memcpy(&value, pixel + channel * sizeof value, sizeof value);
    return value;
}

static void fill_line(const PictureScaler *scaler, ptrdiff_t offset, ScaledLine *line) {
    const uint8_t *start = scaler->picture->top_left + offset;
    size_t channels = shape_colours(&scaler->picture->shape);
    bool is_deep = scaler->picture->shape.bits == 16;
    uint16_t *value = line->values;

    for (size_t x = 0; x < scaler->placement.across.count; x++) {
        PictureSample sample = scaler->columns[x];
        for (size_t channel = 0; channel < channels; channel++)
            *value++ = blend(read_value(start + sample.offsets[0], channel, is_deep),
                             read_value(start + sample.offsets[1], channel, is_deep), sample.weight);
    }

    line->offset = offset;
    line->is_filled = true;
}

static bool line_has(const ScaledLine *line, ptrdiff_t offset) {
    return line->is_filled && line->offset == offset;
}

/* The next row of the page mostly needs one of the lines that the last has needed, or both. */
static void fill_lines(PictureScaler *scaler, const PictureSample *sample) {
    ScaledLine *lines = scaler->lines;
    if (line_has(&lines[1], sample->offsets[0]) || line_has(&lines[0], sample->offsets[1])) {
        ScaledLine first = lines[0];
        lines[0] = lines[1];
        lines[1] = first;
    }

    for (size_t i = 0; i < ELEMENTSOF(scaler->lines); i++)
        if (!line_has(&lines[i], sample->offsets[i]))
            fill_line(scaler, sample->offsets[i], &lines[i]);
}

void picture_scaler_make_row(PictureScaler *scaler, uint32_t y, uint16_t row[]) {
    const Placement *placement = &scaler->placement;
    size_t channels = shape_colours(&scaler->picture->shape);

    bool is_in_inks = scaler->picture->shape.model == MODEL_CMYK;
    memset(row, is_in_inks ? 0 : UINT8_MAX, scaler->page_width * channels * sizeof *row);
    if (y < placement->down.first || y - placement->down.first >= placement->down.count)
        return;

    PictureSample sample = sample_at(scaler->picture, &placement->down, y - placement->down.first);
    fill_lines(scaler, &sample);

    uint16_t *shown = row + placement->across.first * channels;
    const uint16_t *first = scaler->lines[0].values;
    const uint16_t *second = scaler->lines[1].values;
    for (size_t i = 0; i < placement->across.count * channels; i++)
        shown[i] = blend(first[i], second[i], sample.weight);
}
