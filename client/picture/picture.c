#include "client/picture/picture.h"

#include "client/render/picture-task.h"

/* One step of libvips's pipeline. */
typedef struct TransformStep {
    Transform *transform;
    VipsImage *input;
} TransformStep;

typedef struct RowWriter {
    Encoder *encoder;
    int status;
    Error *err;
} RowWriter;

int check_pixel_limit(uint32_t width, uint32_t height, Error *err) {
    if ((uint64_t)width * height <= UINT64_C(1000000) * PICTURE_MEGAPIXELS_MAX)
        return 0;

    return error_set(err, -E2BIG, "it has %u by %u pixels, which is over the limit of %d megapixels", width,
                     height, PICTURE_MEGAPIXELS_MAX);
}

int error_from_vips(Error *err) {
    /* The first line has the cause, after the name of the library's part that has found it. */
    const char *message = vips_error_buffer();
    size_t length = strcspn(message, "\n");
    const char *cause = memmem(message, length, ": ", 2);
    size_t skipped = cause ? (size_t)(cause + 2 - message) : 0;

    if (length == skipped)
        return error_set(err, -EBADMSG, "its pixels cannot be decoded; the file may be truncated or damaged");
    return error_set(err, -EBADMSG, "its pixels cannot be decoded (%.*s); the file may be truncated or damaged",
                     (int)(length - skipped), message + skipped);
}

int picture_advance(Picture *picture, int status, VipsImage *const *next, Error *err) {
    if (status != 0)
        return error_from_vips(err);

    g_object_unref(picture->image);
    picture->image = *next;
    return 0;
}

static VipsBandFormat format_of_bits(uint32_t bits) {
    return bits == 8 ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;
}

static void free_pixels(VipsImage *image, uint8_t *pixels) {
    (void)image;
    free(pixels);
}

int picture_allocate(Picture *picture, uint32_t width, uint32_t height, uint32_t bands, uint32_t bits,
                     uint8_t **ret, Error *err) {
    int r = check_pixel_limit(width, height, err);
    if (r < 0)
        return r;

    size_t pixel_bytes = (size_t)bands * (bits / 8);
    uint8_t *pixels = calloc((size_t)width * height, pixel_bytes);
    if (!pixels)
        return error_memory(err);

    picture->image = vips_image_new_from_memory(pixels, (size_t)width * height * pixel_bytes, (int)width,
                                                (int)height, (int)bands, format_of_bits(bits));
    if (!picture->image) {
        free(pixels);
        return error_from_vips(err);
    }

    g_signal_connect(picture->image, "postclose", G_CALLBACK(free_pixels), pixels);
    *ret = pixels;
    return 0;
}

Span picture_block(const Picture *picture, const char *name) {
    const void *data = NULL;
    size_t size = 0;
    if (vips_image_get_typeof(picture->image, name) != 0)
        vips_image_get_blob(picture->image, name, &data, &size);
    return (Span){data, size};
}

static double highest_value(uint32_t bits) {
    return bits == 8 ? UINT8_MAX : UINT16_MAX;
}

/* Makes whole samples of an image's values times the factor. Returns libvips's status. */
static int scale_to_bits(VipsImage *image, double factor, uint32_t bits, VipsImage **ret) {
    _cleanup_(image_unrefp) VipsImage *scaled = NULL;
    return vips_linear1(image, &scaled, factor, 0.5, NULL) != 0
               ? -1
               : vips_cast(scaled, ret, format_of_bits(bits), NULL);
}

int picture_unpremultiply(Picture *picture, Error *err) {
    uint32_t bits = picture->shape.bits;
    VipsImage *next;

    int r = picture_advance(picture,
                            vips_unpremultiply(picture->image, &next, "max_alpha", highest_value(bits),
                                               "alpha_band", (int)shape_colours(&picture->shape), NULL),
                            &next, err);
    if (r < 0)
        return r;
    return picture_advance(picture, scale_to_bits(picture->image, 1, bits, &next), &next, err);
}

int picture_flatten(Picture *picture, Error *err) {
    if (!picture->shape.has_alpha)
        return 0;

    double full = highest_value(picture->shape.bits);
    VipsArrayDouble *white = vips_array_double_new(&(double){picture->shape.model == MODEL_CMYK ? 0 : full}, 1);
    VipsImage *flat;
    int status = vips_flatten(picture->image, &flat, "background", white, "max_alpha", full, NULL);
    vips_area_unref(VIPS_AREA(white));

    picture->shape.has_alpha = false;
    return picture_advance(picture, status, &flat, err);
}

/* Returns the first pixel of a row that the region holds. */
static uint8_t *row_of_region(const VipsRegion *region, int left, int y) {
    size_t rows = (size_t)(y - region->valid.top);
    size_t pixels = (size_t)(left - region->valid.left);
    return region->data + rows * (size_t)region->bpl +
           pixels * (size_t)region->im->Bands * (size_t)vips_format_sizeof(region->im->BandFmt);
}

/* libvips calls this on several threads at once. The sequence is the thread's region of the input. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the type is libvips's */
static int transform_region(VipsRegion *output, void *sequence, void *image, void *userdata, gboolean *stop) {
    (void)image, (void)stop;
    VipsRegion *input = sequence;
    const TransformStep *step = userdata;
    const VipsRect *area = &output->valid;
    if (vips_region_prepare(input, area) != 0)
        return -1;

    for (int y = area->top; y < VIPS_RECT_BOTTOM(area); y++)
        transform_apply(step->transform, row_of_region(input, area->left, y),
                        row_of_region(output, area->left, y), (size_t)area->width);
    return 0;
}

static void transform_step_free(VipsImage *image, TransformStep *step) {
    (void)image;
    transform_free(step->transform);
    g_object_unref(step->input);
    g_free(step);
}

/* The picture must have no opacity. */
static int transform_colours(Picture *picture, Transform *transform, ColourModel model, uint32_t bits,
                             Error *err) {
    PixelLayout input = shape_layout(&picture->shape);
    picture->shape.model = model;
    picture->shape.bits = bits;
    transform_set_layouts(transform, input, shape_layout(&picture->shape));

    TransformStep *step = g_new(TransformStep, 1);
    *step = (TransformStep){transform, picture->image};
    picture->image = vips_image_new();
    g_signal_connect(picture->image, "close", G_CALLBACK(transform_step_free), step);
    if (vips_image_pipelinev(picture->image, VIPS_DEMAND_STYLE_THINSTRIP, step->input, NULL) != 0)
        return error_from_vips(err);

    picture->image->Bands = (int)shape_colours(&picture->shape);
    picture->image->BandFmt = format_of_bits(bits);
    if (vips_image_generate(picture->image, vips_start_one, transform_region, vips_stop_one, step->input,
                            step) != 0)
        return error_from_vips(err);
    return 0;
}

/* Takes the opacity out of the picture, and gives it at this depth. */
static int split_alpha(Picture *picture, uint32_t bits, VipsImage **ret, Error *err) {
    int n_colours = (int)shape_colours(&picture->shape);
    _cleanup_(image_unrefp) VipsImage *alpha = NULL;
    if (vips_extract_band(picture->image, &alpha, n_colours, NULL) != 0)
        return error_from_vips(err);

    /* libvips would only shift the bits, which leaves half opacity short of what it was. */
    if (scale_to_bits(alpha, highest_value(bits) / highest_value(picture->shape.bits), bits, ret) != 0)
        return error_from_vips(err);

    VipsImage *colours;
    picture->shape.has_alpha = false;
    return picture_advance(picture, vips_extract_band(picture->image, &colours, 0, "n", n_colours, NULL),
                           &colours, err);
}

int picture_transform(Picture *picture, Transform *transform, ColourModel model, uint32_t bits, Error *err) {
    _cleanup_(image_unrefp) VipsImage *alpha = NULL;
    int r = picture->shape.has_alpha ? split_alpha(picture, bits, &alpha, err) : 0;
    if (r < 0) {
        transform_free(transform);
        return r;
    }

    r = transform_colours(picture, transform, model, bits, err);
    if (r < 0 || !alpha)
        return r;

    VipsImage *joined;
    picture->shape.has_alpha = true;
    return picture_advance(picture, vips_bandjoin2(picture->image, alpha, &joined, NULL), &joined, err);
}

/* libvips calls this for one strip after the other, while its other threads make the next. */
static int write_region(VipsRegion *region, VipsRect *area, void *userdata) {
    RowWriter *writer = userdata;

    for (int y = area->top; y < VIPS_RECT_BOTTOM(area) && writer->status >= 0; y++)
        writer->status = writer->encoder->write_row(writer->encoder, row_of_region(region, 0, y), writer->err);
    return writer->status < 0 ? -1 : 0;
}

int picture_write(const Picture *picture, Encoder *encoder, Error *err) {
    RowWriter writer = {.encoder = encoder, .err = err};
    int status = vips_sink_disc(picture->image, write_region, &writer);
    if (writer.status < 0)
        return writer.status;
    if (status != 0)
        return error_from_vips(err);

    return encoder->finish(encoder, err);
}
