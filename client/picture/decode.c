#include "client/picture/decode.h"

#include <math.h>

#include "client/document/exif.h"
#include "client/document/read.h"
#include "client/document/tiff-layout.h"
#include "client/job/job-source.h"
#include "client/picture/decode-jxl.h"
#include "client/picture/decode-odd-tiff.h"
#include "client/picture/jp2-palette.h"
#include "client/render/picture-task.h"

/* In the ICC's encoding of CIELAB, an a* or b* of 0 lies at 128 steps of this size. */
#define LAB_STEP 257.0

/* The loader goes by the format that has been recognised, so that libvips tries none of its others. */
static const char *const loaders[N_FORMATS] = {
    [FORMAT_JPEG] = "jpegload_source", [FORMAT_PNG] = "pngload_source",   [FORMAT_TIFF] = "tiffload_source",
    [FORMAT_WEBP] = "webpload_source", [FORMAT_AVIF] = "heifload_source", [FORMAT_HEIF] = "heifload_source",
    [FORMAT_JP2] = "jp2kload_source",
};

static TiffLayout tiff_layout(const PictureFile *file) {
    if (file->document.format != FORMAT_TIFF)
        return (TiffLayout){.has_opacity = true};
    return tiff_layout_of(file->input.bytes);
}

static int check_kind(const PictureFile *file, Error *err) {
    const Document *document = &file->document;
    bool is_foreign_lab = document->model == MODEL_LAB && document->format != FORMAT_TIFF;

    if (tiff_layout(file).is_raw)
        return error_set(err, -ENOTSUP,
                         "it is a camera's raw file; export a TIFF or a JPEG from a raw converter");
    if (document->model == MODEL_CMYK && document->format == FORMAT_JXL)
        return error_set(err, -ENOTSUP, "it is a JPEG XL file in CMYK, which iccmatch does not decode");
    if (document->model == MODEL_OTHER || is_foreign_lab)
        return error_set(err, -ENOTSUP, "its colours are not grey, RGB or CMYK");
    return 0;
}

/* Returns NULL unless this loader has limits of its own. They would refuse a panorama, or a large compressed
 * strip, and ours on the number of pixels takes their place. */
static const char *option_to_lift_limits(GType loader) {
    GObjectClass *class = g_type_class_ref(loader);
    bool has_limits = g_object_class_find_property(class, "unlimited") != NULL;

    g_type_class_unref(class);
    return has_limits ? "unlimited" : NULL;
}

/* The format has no place for a resolution but Exif. */
static int load_jxl(PictureFile *file, Error *err) {
    int r = jxl_decode(file->input.bytes, &file->picture, err);
    if (r >= 0)
        exif_add_resolution(&file->document, picture_block(&file->picture, VIPS_META_EXIF_NAME));
    return r;
}

static int load(PictureFile *file, Error *err) {
    DocumentFormat format = file->document.format;
    if (format == FORMAT_JXL)
        return load_jxl(file, err);
    if (tiff_layout(file).has_odd_samples)
        return odd_tiff_decode(file->input.path, &file->picture, err);

    GType loader = vips_type_find("VipsOperation", loaders[format]);
    if (loader == 0)
        return error_set(err, -ENOTSUP, "its format is %s, which the installed libvips lacks",
                         format_name(format));

    /* libvips fails on a JPEG 2000 file's palette, so it gets only the indices. */
    bool has_palette = file->document.palette.size > 0;
    Span indices = span_from(file->input.bytes, file->document.codestream_offset);
    VipsSource *source = has_palette ? vips_source_new_from_memory(indices.data, indices.size)
                                     : vips_source_new_from_descriptor(file->input.fd);
    if (!source)
        return error_from_vips(err);

    /* Ordinary files have flaws that deserve only a warning, such as spare bytes in a JPEG. */
    int status = vips_call(loaders[format], source, &file->picture.image, "access", VIPS_ACCESS_SEQUENTIAL,
                           "fail_on", VIPS_FAIL_ON_ERROR, option_to_lift_limits(loader), TRUE, NULL);
    g_object_unref(source);
    if (status != 0)
        return error_from_vips(err);

    return has_palette ? jp2_apply_palette(&file->picture, &file->document, err) : 0;
}

static int header_number(VipsImage *image, const char *name) {
    int number = 0;
    if (vips_image_get_typeof(image, name) != 0)
        vips_image_get_int(image, name, &number);
    return number;
}

/* Returns the factor by which white becomes the largest sample. libvips shifts samples of other depths than 8
 * and 16 to the left, which leaves their white a little grey. */
static double gain_to_white(const PictureFile *file) {
    VipsImage *image = file->picture.image;
    double largest = image->BandFmt == VIPS_FORMAT_UCHAR ? UINT8_MAX : UINT16_MAX;
    if (vips_band_format_isfloat(image->BandFmt))
        return largest;

    int64_t stored = (int64_t)VIPS_IMAGE_SIZEOF_ELEMENT(image) * 8;
    int64_t depth = header_number(image, "heif-bitdepth");
    if (file->document.format == FORMAT_JP2 && file->document.palette.size == 0)
        depth = value_get_integer(value_at(value_get(file->document.image, "channels"), 0), "depth");
    if (depth <= 0 || depth > stored)
        depth = stored;

    return largest / (exp2((double)stored) - exp2((double)(stored - depth)));
}

/* Makes samples of 16 bits, or of 8 if they had those. Each colour has its own gain and offset, or all have
 * one. */
static int scale_samples(Picture *picture, const double gains[], const double offsets[], int count,
                         Error *err) {
    VipsBandFormat format =
        picture->image->BandFmt == VIPS_FORMAT_UCHAR ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;

    VipsImage *next;
    int r =
        picture_advance(picture, vips_linear(picture->image, &next, gains, offsets, count, NULL), &next, err);
    if (r < 0)
        return r;
    return picture_advance(picture, vips_cast(picture->image, &next, format, NULL), &next, err);
}

static int normalise_samples(PictureFile *file, Error *err) {
    VipsBandFormat format = file->picture.image->BandFmt;
    if (!vips_band_format_isuint(format) && !vips_band_format_isfloat(format))
        return error_set(err, -ENOTSUP, "its samples are signed, and so are no colours");

    double gain = gain_to_white(file);
    return gain == 1 ? 0 : scale_samples(&file->picture, &gain, &(double){0.5}, 1, err);
}

static int convert_lab(Picture *picture, const JobSource *source, Error *err) {
    static const double gains[] = {UINT16_MAX / 100.0, LAB_STEP, LAB_STEP};
    static const double offsets[] = {0.5, 128 * LAB_STEP + 0.5, 128 * LAB_STEP + 0.5};

    if (picture->image->Bands != 3 && picture->image->Coding != VIPS_CODING_LABQ)
        return error_set(err, -ENOTSUP, "it is a CIELab picture with other channels than L*, a* and b*");

    VipsImage *next;
    int r = picture_advance(picture, vips_colourspace(picture->image, &next, VIPS_INTERPRETATION_LAB, NULL),
                            &next, err);
    if (r >= 0)
        r = scale_samples(picture, gains, offsets, ELEMENTSOF(gains), err);
    if (r < 0)
        return r;

    /* White lies between the points of a table, and would get a tint. */
    TransformSpec spec = {
        .exact = true,
        .intent = INTENT_AS_RELATIVE,
        .input = {.space = PIXEL_LAB, .sample = SAMPLE_16},
        .output = {.space = PIXEL_RGB, .sample = SAMPLE_16},
        .destination = icc_profile_bytes(source->profile),
    };
    Transform *transform;
    r = transform_new(&spec, &transform, err);
    if (r < 0)
        return r;

    picture->shape = (PictureShape){.model = MODEL_RGB, .bits = 16};
    return picture_transform(picture, transform, MODEL_RGB, 16, err);
}

/* A decoder gives RGB for some grey pictures, and grey for a palette of greys. */
static int select_bands(PictureFile *file, Error *err) {
    Picture *picture = &file->picture;
    int n_bands = picture->image->Bands;
    int n_wanted = (int)shape_colours(&picture->shape);
    int n_given = n_bands <= 2 ? 1 : MAX(n_wanted, 3);
    if (n_wanted == 1 && file->document.format == FORMAT_TIFF)
        n_given = 1;
    if (n_wanted == CHANNELS_MAX && n_bands < CHANNELS_MAX)
        return error_set(err, -EBADMSG, "it says that it is CMYK, but has only %d channels", n_bands);

    picture->shape.has_alpha = n_bands > n_given && tiff_layout(file).has_opacity;
    if (n_bands > n_given + picture->shape.has_alpha)
        picture->losses |= LOST_CHANNELS;
    if (n_given == n_wanted && n_bands == n_wanted + picture->shape.has_alpha)
        return 0;

    VipsImage *bands[CHANNELS_MAX + 1] = {0};
    int count = n_wanted + picture->shape.has_alpha;
    int status = 0;
    for (int i = 0; i < count && status == 0; i++)
        status = vips_extract_band(picture->image, &bands[i], i < n_wanted ? i % n_given : n_given, NULL);

    VipsImage *joined = NULL;
    if (status == 0)
        status = vips_bandjoin(bands, &joined, count, NULL);
    for (int i = 0; i < count; i++)
        image_unrefp(&bands[i]);
    return picture_advance(picture, status, &joined, err);
}

static int normalise(PictureFile *file, Error *err) {
    Picture *picture = &file->picture;
    const Document *document = &file->document;
    uint32_t orientation = (uint32_t)vips_image_get_orientation(picture->image);

    /* What libvips calls the pages of a JPEG 2000 file are its sizes. */
    bool has_pages = document->format != FORMAT_JP2 && header_number(picture->image, VIPS_META_N_PAGES) > 1;
    if (has_pages || document->is_animated)
        picture->losses |= LOST_PAGES;

    JobSource source = job_source_of_picture(&file->document.arena, document);
    int r = document->model == MODEL_LAB ? convert_lab(picture, &source, err) : normalise_samples(file, err);
    if (r < 0)
        return r;

    picture->shape = (PictureShape){
        .width = (uint32_t)picture->image->Xsize,
        .height = (uint32_t)picture->image->Ysize,
        .orientation = orientation,
        .resolution = document->resolution,
        .model = source.model,
        .bits = picture->image->BandFmt == VIPS_FORMAT_UCHAR ? 8 : 16,
    };
    r = select_bands(file, err);
    if (r < 0 || !picture->shape.has_alpha || !document->is_premultiplied)
        return r;
    return picture_unpremultiply(picture, err);
}

static int read_statements(PictureFile *file, Error *err) {
    Document *document = &file->document;
    document->format = document_recognise(file->input.bytes);
    const char *name = document->format == FORMAT_FOREIGN ? foreign_format_name(file->input.bytes)
                                                          : format_name(document->format);
    if (!format_is_decodable(document->format))
        return error_set(err, -ENOTSUP, "its format is %s, but iccmatch decodes only " DECODABLE_FORMATS, name);

    int r = document_read_statements(&file->input, document, err);
    if (r < 0)
        return r;
    return document_finish_reading(&file->input, r, document, err);
}

int picture_file_open(const char *path, PictureFile *file, Error *err) {
    int r = input_open(path, READ_LENIENTLY, &file->input, err);
    if (r >= 0)
        r = read_statements(file, err);
    if (r >= 0)
        r = check_kind(file, err);
    if (r >= 0)
        r = load(file, err);
    if (r >= 0)
        r = check_pixel_limit((uint32_t)file->picture.image->Xsize, (uint32_t)file->picture.image->Ysize, err);
    if (r < 0)
        return r;

    return normalise(file, err);
}
