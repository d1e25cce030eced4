#include "client/picture/encoder.h"

#include <jerror.h>
#include <jpeglib.h>
#include <math.h>
#include <setjmp.h>

#define QUALITY 95
#define DENSITY_PER_INCH 1
/* A profile is split into at most 255 segments. */
#define PROFILE_MAX (255 * (size_t)65519)

typedef struct JpegEncoder {
    Encoder base;
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf error_jump;
    FILE *file;
} JpegEncoder;

static void on_error(j_common_ptr common) {
    JpegEncoder *encoder = common->client_data;
    longjmp(encoder->error_jump, 1);
}

static int error_of_libjpeg(JpegEncoder *encoder, Error *err) {
    int write_errno = encoder->errors.msg_code == JERR_FILE_WRITE ? errno : 0;
    char message[JMSG_LENGTH_MAX];
    encoder->errors.format_message((j_common_ptr)&encoder->jpeg, message);
    return error_of_encoder(err, write_errno, message);
}

static int write_row(Encoder *base, uint8_t *row, Error *err) {
    JpegEncoder *encoder = (JpegEncoder *)base;
    if (setjmp(encoder->error_jump))
        return error_of_libjpeg(encoder, err);

    /* libjpeg marks CMYK as Adobe's, in which 0 is solid ink. */
    if (encoder->jpeg.in_color_space == JCS_CMYK)
        for (size_t i = 0; i < (size_t)encoder->jpeg.image_width * CHANNELS_MAX; i++)
            row[i] = UINT8_MAX - row[i];

    jpeg_write_scanlines(&encoder->jpeg, &row, 1);
    return 0;
}

static int finish(Encoder *base, Error *err) {
    JpegEncoder *encoder = (JpegEncoder *)base;
    if (setjmp(encoder->error_jump))
        return error_of_libjpeg(encoder, err);

    jpeg_finish_compress(&encoder->jpeg);
    return fclose(TAKE(encoder->file)) == 0 ? 0 : error_of_encoder(err, errno, "");
}

static void free_encoder(Encoder *base) {
    JpegEncoder *encoder = (JpegEncoder *)base;
    jpeg_destroy_compress(&encoder->jpeg);
    fclosep(&encoder->file);
    free(encoder);
}

static J_COLOR_SPACE space_of_model(ColourModel model) {
    if (model == MODEL_GREY)
        return JCS_GRAYSCALE;
    return model == MODEL_RGB ? JCS_RGB : JCS_CMYK;
}

static void describe_pixels(struct jpeg_compress_struct *jpeg, const PictureShape *shape) {
    jpeg->image_width = shape->width;
    jpeg->image_height = shape->height;
    jpeg->input_components = (int)shape_colours(shape);
    jpeg->in_color_space = space_of_model(shape->model);
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, /* force_baseline= */ TRUE);

    /* Colour keeps its full resolution. */
    jpeg->comp_info[0].h_samp_factor = 1;
    jpeg->comp_info[0].v_samp_factor = 1;

    if (shape->resolution.across > 0) {
        jpeg->write_JFIF_header = TRUE;
        jpeg->density_unit = DENSITY_PER_INCH;
        jpeg->X_density = (uint16_t)lround(shape->resolution.across);
        jpeg->Y_density = (uint16_t)lround(shape->resolution.down);
    }
}

/* The label's terminator is part of it. */
static void write_app1(struct jpeg_compress_struct *jpeg, const char *label, size_t label_size, Span data) {
    if (data.size == 0)
        return;

    jpeg_write_m_header(jpeg, JPEG_APP0 + 1, (unsigned)(label_size + data.size));
    for (size_t i = 0; i < label_size; i++)
        jpeg_write_m_byte(jpeg, label[i]);
    for (size_t i = 0; i < data.size; i++)
        jpeg_write_m_byte(jpeg, data.data[i]);
}

static int write_header(JpegEncoder *encoder, const PictureHeader *header, Error *err) {
    struct jpeg_compress_struct *jpeg = &encoder->jpeg;
    jpeg->err = jpeg_std_error(&encoder->errors);
    jpeg->client_data = encoder;
    encoder->errors.error_exit = on_error;
    if (setjmp(encoder->error_jump))
        return error_of_libjpeg(encoder, err);

    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, encoder->file);
    describe_pixels(jpeg, &header->shape);

    jpeg_start_compress(jpeg, /* write_all_tables= */ TRUE);
    write_app1(jpeg, JPEG_EXIF_LABEL, sizeof JPEG_EXIF_LABEL, header->exif);
    write_app1(jpeg, JPEG_XMP_LABEL, sizeof JPEG_XMP_LABEL, header->xmp);
    jpeg_write_icc_profile(jpeg, header->profile.data, (unsigned)header->profile.size);
    return 0;
}

int jpeg_encoder_new(int fd, const PictureHeader *header, Encoder **ret, Error *err) {
    if (MAX(header->shape.width, header->shape.height) > JPEG_MAX_DIMENSION)
        return error_set(err, -E2BIG, "a JPEG can be at most %ld pixels wide or high; write a TIFF",
                         JPEG_MAX_DIMENSION);
    if (header->profile.size > PROFILE_MAX)
        return error_set(err, -E2BIG, "the profile is too large for a JPEG; write a TIFF");

    JpegEncoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder)
        return error_memory(err);
    encoder->base = (Encoder){write_row, finish, free_encoder};
    *ret = &encoder->base;

    encoder->file = fdopen(dup(fd), "w");
    if (!encoder->file)
        return error_of_encoder(err, errno, "");
    return write_header(encoder, header, err);
}
