#include "client/render/raster-converter.h"

#include "client/render/halftone.h"
#include "client/render/set-transform.h"

int raster_converter_open(RasterConverter *converter, const RenderPlan *plan, const char *folder, Error *err) {
    for (size_t set = 0; set < plan->n_sets; set++) {
        if (plan->sets[set].route == ROUTE_BY_OBJECT || converter->transforms[set])
            continue;

        int r = set_transform_new(&plan->sets[set], folder, &converter->transforms[set], err);
        if (r < 0)
            return r;
    }

    converter->plan = plan;
    return 0;
}

bool raster_converter_prepare_more(RasterConverter *converter) {
    Transform *transform = converter->transforms[0];
    return converter->plan && converter->plan->is_picture && transform && transform_prepare_more(transform);
}

void raster_converter_done(RasterConverter *converter) {
    for (size_t set = 0; set < PAGE_SETS_MAX; set++)
        transform_free(TAKE(converter->transforms[set]));
    converter->plan = NULL;
    converter->has_read_guide = false;
    picture_scaler_done(&converter->scaler);

    buffer_done(&converter->row);
    buffer_done(&converter->previous_row);
    buffer_done(&converter->converted_row);
    buffer_done(&converter->packed_row);
}

/* Other formats are first made as chunky pixels of 8 bits, and then packed or dithered. */
static bool has_whole_pixels(const RasterFormat *format) {
    return raster_format_holds(format, raster_format_model(format));
}

/* Describes a format's pixels as values of this model. Grey values in RGB raster are read from its first
 * channel. */
static PixelLayout pixel_layout_of(const RasterFormat *format, ColourModel model, RasterEncoding encoding) {
    PixelLayout layout = {.space = pixel_space_of_model(model), .inverted = format->space == RASTER_BLACK};
    layout.padding = raster_format_channels(format) - pixel_space_channels(layout.space);

    if (has_whole_pixels(format) && format->bits == 16) {
        bool is_native_order = encoding.big_endian == (BYTE_ORDER == BIG_ENDIAN);
        layout.sample = is_native_order ? SAMPLE_16 : SAMPLE_16_SWAPPED;
    }

    if (format->space == RASTER_KCMY)
        layout.ink_order = INKS_KCMY;
    else if (format->space == RASTER_YMCK)
        layout.ink_order = INKS_YMCK;
    return layout;
}

static bool resize(Buffer *buffer, size_t size) {
    buffer_clear(buffer);
    return buffer_extend(buffer, size) != NULL;
}

static int prepare_rows(RasterConverter *converter, const RasterPage *from, const RasterPage *to, Error *err) {
    size_t converted_size = MAX(to->row_size, (size_t)to->width * CHANNELS_MAX);
    if (!resize(&converter->row, from->row_size) || !resize(&converter->previous_row, from->row_size) ||
        !resize(&converter->packed_row, to->row_size) || !resize(&converter->converted_row, converted_size))
        return error_memory(err);
    return 0;
}

/* Writes the converted row so many times, from row y on. */
static bool write_converted_rows(RasterConverter *converter, const RasterPage *to, uint32_t y, uint32_t count) {
    RasterEncoding encoding = converter->reader->encoding;
    if (has_whole_pixels(&to->format))
        return raster_write_rows(converter->out, encoding, to, converter->converted_row.data, count);

    for (uint32_t i = 0; i < count; i++) {
        halftone_row(to, y + i, converter->converted_row.data, converter->packed_row.data);
        if (!raster_write_rows(converter->out, encoding, to, converter->packed_row.data, 1))
            return false;
    }
    return true;
}

/* Gets the next row, and returns how many rows are like it, or 0 if the raster ends. */
static uint32_t next_rows(RasterConverter *converter, const RasterPage *from, uint32_t y) {
    if (!converter->has_read_guide)
        return raster_read_rows(converter->reader, from, converter->row.data);

    picture_scaler_make_row(&converter->scaler, y, (uint16_t *)converter->row.data);
    return 1;
}

/* Returns whether the page was whole. */
static bool convert_rows(RasterConverter *converter, Transform *transform, const RasterPage *from,
                         const RasterPage *to) {
    TintCurve curve;
    bool lightens = !converter->plan->is_picture && tint_curve_of_ghostscript(&to->format, &curve);

    for (uint32_t y = 0; y < from->height;) {
        uint32_t count = next_rows(converter, from, y);
        if (count == 0)
            return false;

        /* Margins and enlarged pictures repeat their rows, and then the converted row is still there. */
        bool is_new = y == 0 || memcmp(converter->row.data, converter->previous_row.data, from->row_size) != 0;
        if (is_new) {
            transform_apply(transform, converter->row.data, converter->converted_row.data, from->width);
            for (size_t i = 0; lightens && i < converter->converted_row.size; i++)
                converter->converted_row.data[i] = curve.values[converter->converted_row.data[i]];

            Buffer spare = converter->previous_row;
            converter->previous_row = converter->row;
            converter->row = spare;
        }

        if (!write_converted_rows(converter, to, y, count))
            return false;
        y += count;
    }
    return true;
}

bool raster_converter_accepts(const RenderParams *params, const RasterPage *page) {
    uint64_t pixel_size = (uint64_t)raster_format_channels(&page->format) * (page->format.bits / 8);

    return params->route != ROUTE_BY_OBJECT &&
           raster_format_holds(&page->format, render_params_rendered_model(params)) &&
           page->row_size >= page->width * pixel_size && (!params->by_guide || page->format.bits == 8);
}

int raster_converter_read_guide(RasterConverter *converter, const RasterPage *page, Error *err) {
    if (!raster_converter_accepts(&converter->plan->sets[0], page))
        return error_set(err, -ENOTSUP, "the renderer makes no RGB of 8 bits");

    Placement placement;
    int r = guide_read_page(converter->reader, page, &converter->picture->shape, converter->anchor, &placement,
                            err);
    if (r >= 0)
        r = picture_scaler_start(&converter->scaler, converter->picture, &placement, page->width, err);

    converter->has_read_guide = r >= 0;
    return r;
}

static int write_by_guide(RasterConverter *converter, const RasterPage *page, bool *ret_whole, Error *err) {
    const RenderParams *params = &converter->plan->sets[0];
    RasterEncoding encoding = converter->reader->encoding;
    int r = converter->has_read_guide ? 0 : raster_converter_read_guide(converter, page, err);
    if (r < 0)
        return r;

    PixelLayout scaled = {.space = pixel_space_of_model(params->intermediate), .sample = SAMPLE_16};
    RasterPage from = {
        .width = page->width, .height = page->height, .row_size = page->width * (uint32_t)pixel_size(&scaled)};
    RasterPage to = raster_page_in(encoding, page, &params->format);
    r = prepare_rows(converter, &from, &to, err);
    if (r < 0)
        return r;

    Transform *transform = converter->transforms[0];
    transform_set_layouts(transform, scaled,
                          pixel_layout_of(&to.format, raster_format_model(&to.format), encoding));
    *ret_whole =
        raster_write_page(converter->out, encoding, &to) && convert_rows(converter, transform, &from, &to);
    converter->has_read_guide = false;
    return 0;
}

int raster_converter_write_page(RasterConverter *converter, uint32_t set, const RasterPage *page,
                                bool *ret_whole, Error *err) {
    const RenderParams *params = &converter->plan->sets[set];
    if (params->by_guide)
        return write_by_guide(converter, page, ret_whole, err);

    Transform *transform = converter->transforms[set];
    RasterEncoding encoding = converter->reader->encoding;
    bool converts = raster_converter_accepts(params, page);

    RasterPage to = *page;
    if (converts) {
        to = raster_page_in(encoding, page, &params->format);
        transform_set_layouts(transform, pixel_layout_of(&page->format, params->intermediate, encoding),
                              pixel_layout_of(&to.format, raster_format_model(&to.format), encoding));
    }

    int r = prepare_rows(converter, page, &to, err);
    if (r < 0)
        return r;

    if (!raster_write_page(converter->out, encoding, &to))
        *ret_whole = false;
    else if (converts)
        *ret_whole = convert_rows(converter, transform, page, &to);
    else
        *ret_whole = raster_copy_rows(converter->reader, page, converter->row.data, converter->out);
    return 0;
}
