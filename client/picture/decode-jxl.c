#include "client/picture/decode-jxl.h"

#if HAVE_JXL
#include <jxl/decode.h>
#include <jxl/thread_parallel_runner.h>
#include <jxl/version.h>
#include <lcms2.h>

#include "base/buffer.h"
#include "client/render/picture-task.h"

/* Before libjxl 0.9, an unused pixel format came before the target argument. */
#if JPEGXL_MAJOR_VERSION == 0 && JPEGXL_MINOR_VERSION < 9
#define TARGET(target) NULL, target
#else
#define TARGET(target) target
#endif

#define BOX_MAX (4 * MIB)
#define PIXELS_AT_ONCE 256

typedef struct JxlReader {
    JxlDecoder *decoder;
    void *runner;
    Picture *picture;
    cmsHTRANSFORM to_original; /* NULL if the decoder gives the original's space */
    uint8_t *pixels;           /* these belong to the picture's image */

    const char *box_name; /* libvips's name for the box that is being read, or NULL */
    Buffer box;
} JxlReader;

static void jxl_reader_done(JxlReader *reader) {
    JxlDecoderDestroy(reader->decoder);
    JxlThreadParallelRunnerDestroy(reader->runner);
    if (reader->to_original)
        cmsDeleteTransform(reader->to_original);
    buffer_done(&reader->box);
}

static int make_image(JxlReader *reader, Error *err) {
    JxlBasicInfo info;
    JxlDecoderGetBasicInfo(reader->decoder, &info);
    if (info.have_animation)
        reader->picture->losses |= LOST_PAGES;

    uint32_t bands = info.num_color_channels + (info.alpha_bits > 0);
    return picture_allocate(reader->picture, info.xsize, info.ysize, bands, info.bits_per_sample > 8 ? 16 : 8,
                            &reader->pixels, err);
}

static Span read_profile(const JxlReader *reader, JxlColorProfileTarget target, Buffer *out) {
    size_t size = 0;
    JxlDecoderGetICCProfileSize(reader->decoder, TARGET(target), &size);

    bool is_read =
        size > 0 && buffer_extend(out, size) &&
        JxlDecoderGetColorAsICCProfile(reader->decoder, TARGET(target), out->data, size) == JXL_DEC_SUCCESS;
    return is_read ? buffer_span(out) : (Span){0};
}

static int make_transform(JxlReader *reader, Error *err) {
    _cleanup_(buffer_done) Buffer decoded_bytes = {0};
    _cleanup_(buffer_done) Buffer original_bytes = {0};
    Span decoded = read_profile(reader, JXL_COLOR_PROFILE_TARGET_DATA, &decoded_bytes);
    Span original = read_profile(reader, JXL_COLOR_PROFILE_TARGET_ORIGINAL, &original_bytes);
    if (!original.data ||
        (decoded.size == original.size && span_matches(decoded, 0, (const char *)original.data, original.size)))
        return 0;

    uint32_t bands = (uint32_t)reader->picture->image->Bands;
    uint32_t n_extra = bands % 2 == 0;
    uint32_t format = (bands <= 2 ? TYPE_GRAY_FLT : TYPE_RGB_FLT) | EXTRA_SH(n_extra);
    cmsHPROFILE from = cmsOpenProfileFromMem(decoded.data, (uint32_t)decoded.size);
    cmsHPROFILE to = cmsOpenProfileFromMem(original.data, (uint32_t)original.size);
    if (from && to)
        reader->to_original = cmsCreateTransform(from, format, to, format, INTENT_RELATIVE_COLORIMETRIC, 0);

    cmsCloseProfile(from);
    cmsCloseProfile(to);
    return reader->to_original
               ? 0
               : error_set(err, -ENOTSUP, "its pixels cannot be brought back to its own profile");
}

/* The position counts samples from the start of the image. */
static void store_samples(const JxlReader *reader, size_t position, const float samples[], size_t count) {
    bool is_deep = reader->picture->image->BandFmt == VIPS_FORMAT_USHORT;
    float largest = is_deep ? UINT16_MAX : UINT8_MAX;

    for (size_t i = 0; i < count; i++) {
        float scaled = samples[i] > 0 ? MIN(samples[i], 1) * largest + 0.5F : 0;
        if (is_deep)
            memcpy(reader->pixels + 2 * (position + i), &(uint16_t){(uint16_t)scaled}, sizeof(uint16_t));
        else
            reader->pixels[position + i] = (uint8_t)scaled;
    }
}

/* libjxl calls this on several threads at once, each time for a part of a row. */
static void on_pixels(void *userdata, size_t x, size_t y, size_t count, const void *pixels) {
    const JxlReader *reader = userdata;
    const VipsImage *image = reader->picture->image;
    size_t bands = (size_t)image->Bands;

    for (size_t done = 0; done < count; done += PIXELS_AT_ONCE) {
        size_t size = MIN(count - done, (size_t)PIXELS_AT_ONCE);
        float samples[PIXELS_AT_ONCE * CHANNELS_MAX];
        memcpy(samples, (const float *)pixels + done * bands, size * bands * sizeof(float));

        if (reader->to_original)
            cmsDoTransform(reader->to_original, samples, samples, (uint32_t)size);
        store_samples(reader, (y * (size_t)image->Xsize + x + done) * bands, samples, size * bands);
    }
}

static void finish_box(JxlReader *reader) {
    if (!reader->box_name)
        return;

    Span box = {reader->box.data, BOX_MAX - JxlDecoderReleaseBoxBuffer(reader->decoder)};

    /* Exif begins with the number of further bytes to skip. */
    if (strcmp(reader->box_name, VIPS_META_EXIF_NAME) == 0)
        box = span_from(box, 4 + (uint64_t)span_be32(box, 0));
    if (box.size > 0)
        vips_image_set_blob_copy(reader->picture->image, reader->box_name, box.data, box.size);
    reader->box_name = NULL;
}

static void start_box(JxlReader *reader) {
    JxlBoxType type;
    if (JxlDecoderGetBoxType(reader->decoder, type, /* decompressed= */ JXL_TRUE) != JXL_DEC_SUCCESS)
        return;

    if (memcmp(type, "Exif", sizeof type) == 0)
        reader->box_name = VIPS_META_EXIF_NAME;
    else if (memcmp(type, "xml ", sizeof type) == 0)
        reader->box_name = VIPS_META_XMP_NAME;
    else
        return;

    JxlDecoderSetBoxBuffer(reader->decoder, reader->box.data, BOX_MAX);
}

static void start_pass(const JxlReader *reader, Span file, int events) {
    JxlDecoderReset(reader->decoder);
    JxlDecoderSubscribeEvents(reader->decoder, events);
    JxlDecoderSetInput(reader->decoder, file.data, file.size);
    JxlDecoderCloseInput(reader->decoder);
}

/* Damage here costs only the metadata. */
static void read_boxes(JxlReader *reader, Span file) {
    start_pass(reader, file, JXL_DEC_BOX);
    JxlDecoderSetDecompressBoxes(reader->decoder, JXL_TRUE);

    for (;;) {
        JxlDecoderStatus status = JxlDecoderProcessInput(reader->decoder);
        finish_box(reader);
        if (status != JXL_DEC_BOX)
            return;
        start_box(reader);
    }
}

static int read_first_frame(JxlReader *reader, Span file, Error *err) {
    start_pass(reader, file, JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
    JxlDecoderSetParallelRunner(reader->decoder, JxlThreadParallelRunner, reader->runner);
    JxlDecoderSetUnpremultiplyAlpha(reader->decoder, JXL_TRUE);

    if (JxlDecoderProcessInput(reader->decoder) != JXL_DEC_COLOR_ENCODING)
        return error_set(err, -EBADMSG, "the file is damaged within its header");

    int r = make_image(reader, err);
    if (r >= 0)
        r = make_transform(reader, err);
    if (r < 0)
        return r;

    JxlPixelFormat format = {.num_channels = (uint32_t)reader->picture->image->Bands,
                             .data_type = JXL_TYPE_FLOAT};
    bool is_decoded =
        JxlDecoderProcessInput(reader->decoder) == JXL_DEC_NEED_IMAGE_OUT_BUFFER &&
        JxlDecoderSetImageOutCallback(reader->decoder, &format, on_pixels, reader) == JXL_DEC_SUCCESS &&
        JxlDecoderProcessInput(reader->decoder) == JXL_DEC_FULL_IMAGE;
    return is_decoded
               ? 0
               : error_set(err, -EBADMSG, "its pixels cannot be decoded; the file is truncated or damaged");
}

int jxl_decode(Span file, Picture *picture, Error *err) {
    _cleanup_(jxl_reader_done) JxlReader reader = {
        .decoder = JxlDecoderCreate(NULL),
        .runner = JxlThreadParallelRunnerCreate(NULL, (size_t)vips_concurrency_get()),
        .picture = picture,
    };
    if (!reader.decoder || !reader.runner || !buffer_extend(&reader.box, BOX_MAX))
        return error_memory(err);

    int r = read_first_frame(&reader, file, err);
    if (r < 0)
        return r;

    /* libvips takes an orientation from Exif, which the decoder has applied already. */
    read_boxes(&reader, file);
    vips_image_set_int(picture->image, VIPS_META_ORIENTATION, ORIENTATION_UPRIGHT);
    return 0;
}

#else

int jxl_decode(Span file, Picture *picture, Error *err) {
    (void)file, (void)picture;
    return error_set(err, -ENOTSUP, "its format is JPEG XL, which this iccmatch was built without");
}

#endif
