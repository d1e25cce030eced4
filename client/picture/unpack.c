#include "client/picture/unpack.h"

#include <fcntl.h>

#include "base/file.h"
#include "client/job/job-source.h"
#include "client/render/picture-guide.h"

typedef struct BareEncoder {
    Encoder base;
    int fd;
    size_t row_size;
} BareEncoder;

/* Makes the rows of one of the PNG files. */
typedef struct RowMaker RowMaker;
struct RowMaker {
    void (*make_row)(const RowMaker *maker, uint32_t y, uint8_t row[]);
    const UnpackedPicture *picture;

    /* These are for the stand-in. */
    Transform *transform; /* from the picture's own pixels to those of 8 bits */
    bool leaves_inks;     /* the transform gives CMYK, which nothing describes */
    uint8_t *gathered;
};

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of every encoder */
static int write_bare_row(Encoder *base, uint8_t *row, Error *err) {
    const BareEncoder *encoder = (BareEncoder *)base;
    int r = file_write_all(encoder->fd, (Span){row, encoder->row_size});
    return r < 0 ? error_of_encoder(err, -r, "") : 0;
}

static int finish_bare_rows(Encoder *base, Error *err) {
    (void)base, (void)err;
    return 0;
}

static int create_file(const char *path, Error *err) {
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    return fd < 0 ? error_errno(err, "create", path) : fd;
}

static int write_bare_pixels(Picture *picture, const char *path, Error *err) {
    int r = picture_flatten(picture, err);
    if (r < 0)
        return r;

    _cleanup_(closep) int fd = create_file(path, err);
    if (fd < 0)
        return fd;

    BareEncoder encoder = {
        .base = {.write_row = write_bare_row, .finish = finish_bare_rows},
        .fd = fd,
        .row_size = picture->shape.width * shape_pixel_size(&picture->shape),
    };
    return picture_write(picture, &encoder.base, err);
}

int check_picture(PictureFile *file, Error *err) {
    return write_bare_pixels(&file->picture, "/dev/null", err);
}

static void make_guide_row(const RowMaker *maker, uint32_t y, uint8_t row[]) {
    guide_make_row(&maker->picture->shape, y, row);
}

/* This is how CUPS does it. The RGB takes the place of the CMYK. */
static void turn_inks_into_rgb(uint8_t row[], size_t width) {
    for (size_t x = 0; x < width; x++) {
        int black = row[4 * x + 3];
        for (size_t channel = 0; channel < 3; channel++)
            row[3 * x + channel] = (uint8_t)MAX(UINT8_MAX - row[4 * x + channel] - black, 0);
    }
}

static void make_stand_in_row(const RowMaker *maker, uint32_t y, uint8_t row[]) {
    const UnpackedPicture *picture = maker->picture;
    size_t size = shape_pixel_size(&picture->shape);
    const uint8_t *pixels = picture->top_left + y * picture->steps[AXIS_DOWN];

    if (picture->steps[AXIS_ACROSS] != (ptrdiff_t)size) {
        for (uint32_t x = 0; x < picture->shape.width; x++)
            memcpy(maker->gathered + x * size, pixels + x * picture->steps[AXIS_ACROSS], size);
        pixels = maker->gathered;
    }

    transform_apply(maker->transform, pixels, row, picture->shape.width);
    if (maker->leaves_inks)
        turn_inks_into_rgb(row, picture->shape.width);
}

static int write_png(const char *path, const RowMaker *maker, ColourModel model, PngPacking packing,
                     Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    PictureHeader header = {.shape = maker->picture->shape};
    header.shape.model = model;
    header.shape.bits = 8;

    uint8_t *row = arena_alloc(&arena, header.shape.width, CHANNELS_MAX);
    if (!row)
        return error_memory(err);
    _cleanup_(closep) int fd = create_file(path, err);
    if (fd < 0)
        return fd;

    _cleanup_(encoder_freep) Encoder *encoder = NULL;
    int r = png_encoder_new(fd, &header, packing, &encoder, err);
    for (uint32_t y = 0; r >= 0 && y < header.shape.height; y++) {
        maker->make_row(maker, y, row);
        r = encoder->write_row(encoder, row, err);
    }
    return r < 0 ? r : encoder->finish(encoder, err);
}

static int write_stand_in(Arena *arena, const Document *document, const UnpackedPicture *picture,
                          const char *path, Error *err) {
    const PictureShape *shape = &picture->shape;
    JobSource source = job_source_of_picture(arena, document);
    bool is_in_inks = shape->model == MODEL_CMYK;

    TransformSpec spec = {.kind = TRANSFORM_IDENTITY, .input = shape_layout(shape)};
    spec.output.space = spec.input.space;
    if (is_in_inks && source.profile) {
        spec.kind = TRANSFORM_PROFILES;
        spec.source = icc_profile_bytes(source.profile);
        spec.output.space = PIXEL_RGB;
    }

    _cleanup_(transform_freep) Transform *transform = NULL;
    int r = transform_new(&spec, &transform, err);
    if (r < 0)
        return r;

    RowMaker maker = {
        .make_row = make_stand_in_row,
        .picture = picture,
        .transform = transform,
        .leaves_inks = spec.output.space == PIXEL_CMYK,
        .gathered = arena_alloc(arena, shape->width, shape_pixel_size(shape)),
    };
    if (!maker.gathered)
        return error_memory(err);
    return write_png(path, &maker, is_in_inks ? MODEL_RGB : shape->model, PNG_UNPACKED, err);
}

int unpack_picture(PictureFile *file, const char *folder, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    PictureShape *shape = &file->picture.shape;

    /* The stock filters do not turn a PNG, and its layout is to stay theirs. */
    if (file->document.format == FORMAT_PNG)
        shape->orientation = ORIENTATION_UPRIGHT;

    const char *pixels_path = path_join(&arena, folder, UNPACKED_PIXELS);
    _cleanup_(unpacked_picture_close) UnpackedPicture unpacked = {0};
    int r = write_bare_pixels(&file->picture, pixels_path, err);
    if (r >= 0)
        r = unpacked_picture_open(folder, shape, &unpacked, err);
    if (r >= 0)
        r = write_stand_in(&arena, &file->document, &unpacked, path_join(&arena, folder, UNPACKED_STAND_IN),
                           err);
    if (r >= 0 && !shape_fits_plain_png(shape))
        r = write_png(path_join(&arena, folder, UNPACKED_GUIDE),
                      &(RowMaker){make_guide_row, .picture = &unpacked}, MODEL_RGB, PNG_REPEATED_ROWS, err);

    if (r < 0 || shape_fits_plain_png(shape))
        unlink(pixels_path);
    return r;
}
