#include "client/picture/metadata.h"

#include <gexiv2/gexiv2.h>
#include <math.h>

#include "base/text.h"
#include "client/document/exif.h"
#include "client/document/source-profile.h"
#include "client/render/picture-task.h"

#define COLOUR_SPACE_SRGB "1"
#define COLOUR_SPACE_UNCALIBRATED "65535"
#define UNIT_INCH "2"
#define COMPONENTS_YCBCR "1 2 3 0"
#define CHROMA_CENTRED "1"
#define SEGMENT_LENGTH_SIZE 2
#define HEIF_BLOCKS_MAX 16
#define XMP_WRAPPER "<?xpacket"

/* A TIFF file has its pixels' layout in the first directory too, so there the fields to keep are listed. */
static const char kept_image_fields[] = "DocumentName ImageDescription Make Model Software DateTime Artist "
                                        "HostComputer Copyright Rating RatingPercent "
                                        "XPTitle XPComment XPAuthor XPKeywords XPSubject";

/* Previews have the old colours, and the data to which a gain map or a phone's container points is left behind.
 * A maker's note has both a colour space and previews, and offsets that Exiv2 cannot always move. */
static const char *const stale_prefixes[] = {
    "Exif.Photo.MakerNote",
    "Exif.Photo.InteroperabilityTag",
    "Exif.Photo.Gamma",
    "Exif.Photo.Pixel",
    "Exif.Photo.ComponentsConfiguration",
    "Exif.Photo.CompressedBitsPerPixel",
    "Xmp.photoshop.ICCProfile",
    "Xmp.photoshop.ColorMode",
    "Xmp.exif.ColorSpace",
    "Xmp.exif.Gamma",
    "Xmp.exif.ComponentsConfiguration",
    "Xmp.exifEX.Gamma",
    "Xmp.exifEX.InteroperabilityIndex",
    "Xmp.tiff.BitsPerSample",
    "Xmp.tiff.Compression",
    "Xmp.tiff.PhotometricInterpretation",
    "Xmp.tiff.SamplesPerPixel",
    "Xmp.tiff.PlanarConfiguration",
    "Xmp.tiff.WhitePoint",
    "Xmp.tiff.PrimaryChromaticities",
    "Xmp.tiff.TransferFunction",
    "Xmp.tiff.ReferenceBlackWhite",
    "Xmp.tiff.YCbCr",
    "Xmp.dc.format",
    "Xmp.xmp.Thumbnails",
    "Xmp.xmpNote.HasExtendedXMP",
    "Xmp.hdrgm.",
    "Xmp.Container.",
    "Xmp.GContainer.",
};

/* The file that the metadata is for. */
typedef struct PictureCopy {
    Arena *arena;
    const PictureShape *shape;
    DocumentFormat format;
    Span profile;
} PictureCopy;

void metadata_done(Metadata *metadata) {
    buffer_done(&metadata->exif);
    buffer_done(&metadata->xmp);
}

static bool has_any_prefix(const char *tag, const char *const prefixes[], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (startswith(tag, prefixes[i]))
            return true;
    return false;
}

static bool is_stale(const char *tag) {
    if (text_in_list(startswith(tag, "Exif.Image."), kept_image_fields))
        return false;

    bool is_in_kept_directory =
        startswith(tag, "Exif.Photo.") || startswith(tag, "Exif.GPSInfo.") || startswith(tag, "Xmp.");
    return !is_in_kept_directory || has_any_prefix(tag, stale_prefixes, ELEMENTSOF(stale_prefixes));
}

/* These are the records of a picture's editing, which can be far larger than all else. */
static bool is_history(const char *tag) {
    static const char *const prefixes[] = {"Xmp.xmpMM.", "Xmp.crs.", "Xmp.darktable.",
                                           "Xmp.photoshop.DocumentAncestors", "Xmp.photoshop.History"};
    return has_any_prefix(tag, prefixes, ELEMENTSOF(prefixes));
}

/* Takes the list over. */
static void clear_tags(GExiv2Metadata *tags, char **names, bool (*is_meant)(const char *tag)) {
    for (char **name = names; name && *name; name++)
        if (is_meant(*name))
            gexiv2_metadata_try_clear_tag(tags, *name, NULL);
    g_strfreev(names);
}

static void set_tag(GExiv2Metadata *tags, const char *name, const char *value) {
    gexiv2_metadata_try_clear_tag(tags, name, NULL);
    gexiv2_metadata_try_set_tag_string(tags, name, value, NULL);
}

static void describe_copy(GExiv2Metadata *tags, const PictureCopy *copy) {
    Arena *arena = copy->arena;
    const PictureShape *shape = copy->shape;
    IccProfile profile;
    bool is_read = icc_profile_read(arena, icc_source_memory(copy->profile), &profile, &(Error){0}) >= 0;

    set_tag(tags, "Exif.Image.Orientation", arena_printf(arena, "%u", shape->orientation));
    set_tag(tags, "Exif.Photo.ColorSpace",
            is_read && profile_is_srgb(&profile) ? COLOUR_SPACE_SRGB : COLOUR_SPACE_UNCALIBRATED);

    /* Exif demands these of a compressed picture, and forbids them in a TIFF. */
    if (copy->format != FORMAT_TIFF) {
        set_tag(tags, "Exif.Photo.PixelXDimension", arena_printf(arena, "%u", shape->width));
        set_tag(tags, "Exif.Photo.PixelYDimension", arena_printf(arena, "%u", shape->height));
    }
    if (copy->format == FORMAT_JPEG && is_read && model_of_profile(&profile) == MODEL_RGB) {
        set_tag(tags, "Exif.Photo.ComponentsConfiguration", COMPONENTS_YCBCR);
        set_tag(tags, "Exif.Image.YCbCrPositioning", CHROMA_CENTRED);
    }

    if (shape->resolution.across > 0) {
        set_tag(tags, "Exif.Image.ResolutionUnit", UNIT_INCH);
        set_tag(tags, "Exif.Image.XResolution",
                arena_printf(arena, "%ld/100", lround(shape->resolution.across * 100)));
        set_tag(tags, "Exif.Image.YResolution",
                arena_printf(arena, "%ld/100", lround(shape->resolution.down * 100)));
    }
}

/* A JPEG has one segment for each block, behind its label. */
static bool has_room(const PictureCopy *copy, size_t label_size, size_t size) {
    return copy->format != FORMAT_JPEG || label_size + size <= JPEG_SEGMENT_MAX;
}

static void write_exif(GExiv2Metadata *tags, const PictureCopy *copy, Metadata *out) {
    clear_tags(tags, gexiv2_metadata_get_exif_tags(tags), is_stale);
    if (!gexiv2_metadata_has_exif(tags) && copy->shape->orientation == ORIENTATION_UPRIGHT)
        return;

    describe_copy(tags, copy);
    g_autoptr(GBytes) block = gexiv2_metadata_get_exif_data(tags, GEXIV2_BYTE_ORDER_LITTLE, NULL);
    if (block && has_room(copy, sizeof JPEG_EXIF_LABEL, g_bytes_get_size(block)))
        buffer_add(&out->exif, g_bytes_get_data(block, NULL), g_bytes_get_size(block));
    if (out->exif.size == 0)
        out->losses |= LOST_EXIF;
}

/* Returns false if the packet does not fit. */
static bool try_xmp(GExiv2Metadata *tags, const PictureCopy *copy, Metadata *out) {
    g_autofree char *packet = gexiv2_metadata_try_generate_xmp_packet(tags, GEXIV2_USE_COMPACT_FORMAT, 1, NULL);
    if (packet && !has_room(copy, sizeof JPEG_XMP_LABEL, strlen(packet)))
        return false;

    buffer_add_text(&out->xmp, text_or(packet, ""));
    if (out->xmp.size == 0 && gexiv2_metadata_has_xmp(tags))
        out->losses |= LOST_XMP;
    return true;
}

static void write_xmp(GExiv2Metadata *tags, const PictureCopy *copy, Metadata *out) {
    if (gexiv2_metadata_try_has_tag(tags, "Xmp.xmpNote.HasExtendedXMP", NULL))
        out->losses |= LOST_EXTENDED_XMP;

    clear_tags(tags, gexiv2_metadata_get_xmp_tags(tags), is_stale);
    if (gexiv2_metadata_try_has_tag(tags, "Xmp.tiff.Orientation", NULL))
        set_tag(tags, "Xmp.tiff.Orientation", arena_printf(copy->arena, "%u", copy->shape->orientation));
    if (!gexiv2_metadata_has_xmp(tags) || try_xmp(tags, copy, out))
        return;

    clear_tags(tags, gexiv2_metadata_get_xmp_tags(tags), is_history);
    out->losses |= try_xmp(tags, copy, out) ? LOST_XMP_HISTORY : LOST_LARGE_XMP;
}

/* libvips knows a HEIF's XMP only without the usual wrapper, and otherwise numbers it among other blocks. */
static Span decoded_xmp(Arena *arena, const Picture *picture) {
    Span xmp = picture_block(picture, VIPS_META_XMP_NAME);

    for (size_t i = 0; i < HEIF_BLOCKS_MAX && xmp.size == 0; i++) {
        Span block = picture_block(picture, arena_printf(arena, "heif-mime-%zu", i));
        if (span_matches(block, 0, XMP_WRAPPER, strlen(XMP_WRAPPER)))
            xmp = block;
    }
    return xmp;
}

static void add_segment(Buffer *jpeg, Span label, Span data) {
    size_t length = SEGMENT_LENGTH_SIZE + label.size + data.size;
    if (data.size == 0 || length > UINT16_MAX)
        return;

    buffer_add(jpeg, (uint8_t[]){0xff, 0xe1, (uint8_t)(length >> 8), (uint8_t)length}, 4);
    buffer_add(jpeg, label.data, label.size);
    buffer_add(jpeg, data.data, data.size);
}

/* Exiv2 takes bare blocks only as parts of a file, so they are put into a JPEG without pixels. */
static GExiv2Metadata *open_blocks(Span exif, Span xmp, Buffer *jpeg) {
    while (span_matches(exif, 0, JPEG_EXIF_LABEL, sizeof JPEG_EXIF_LABEL))
        exif = span_from(exif, sizeof JPEG_EXIF_LABEL);

    buffer_add_text(jpeg, "\xff\xd8");
    add_segment(jpeg, (Span){(const uint8_t *)JPEG_EXIF_LABEL, sizeof JPEG_EXIF_LABEL}, exif);
    add_segment(jpeg, (Span){(const uint8_t *)JPEG_XMP_LABEL, sizeof JPEG_XMP_LABEL}, xmp);
    buffer_add_text(jpeg, "\xff\xd9");

    GExiv2Metadata *tags = gexiv2_metadata_new();
    if (!gexiv2_metadata_open_buf(tags, jpeg->data, (long)jpeg->size, NULL))
        g_clear_object(&tags);
    return tags;
}

static void take_orientation(PictureFile *original, GExiv2Metadata *tags) {
    DocumentFormat format = original->document.format;
    bool is_turned_by_decoder = format == FORMAT_HEIF || format == FORMAT_AVIF || format == FORMAT_JXL;
    long stated = gexiv2_metadata_try_get_tag_long(tags, "Exif.Image.Orientation", NULL);

    if (!is_turned_by_decoder && stated >= ORIENTATION_UPRIGHT && stated <= ORIENTATION_LAST)
        original->picture.shape.orientation = (uint32_t)stated;
}

static void take_resolution(PictureFile *original, GExiv2Metadata *tags) {
    bool has_one = gexiv2_metadata_try_has_tag(tags, "Exif.Image.XResolution", NULL);
    if (original->document.resolution.across > 0 || !has_one)
        return;

    g_autoptr(GBytes) block = gexiv2_metadata_get_exif_data(tags, GEXIV2_BYTE_ORDER_LITTLE, NULL);
    if (block)
        exif_add_resolution(&original->document,
                            (Span){g_bytes_get_data(block, NULL), g_bytes_get_size(block)});
    original->picture.shape.resolution = original->document.resolution;
}

Metadata metadata_for_copy(PictureFile *original, DocumentFormat format, Span profile) {
    _cleanup_(arena_done) Arena arena = {0};
    gexiv2_initialize();
    gexiv2_log_set_level(GEXIV2_LOG_LEVEL_MUTE);

    /* Exiv2 and the decoders each find metadata in places that the other overlooks. */
    Span exif = picture_block(&original->picture, VIPS_META_EXIF_NAME);
    Span xmp = decoded_xmp(&arena, &original->picture);
    _cleanup_(buffer_done) Buffer jpeg = {0};
    g_autoptr(GExiv2Metadata) from_blocks = open_blocks(exif, xmp, &jpeg);

    Span file = original->input.bytes;
    g_autoptr(GExiv2Metadata) from_file = gexiv2_metadata_new();
    bool is_read = gexiv2_metadata_open_buf(from_file, file.data, (long)file.size, NULL);
    GExiv2Metadata *exif_tags = is_read && gexiv2_metadata_has_exif(from_file) ? from_file : from_blocks;
    GExiv2Metadata *xmp_tags = is_read && gexiv2_metadata_has_xmp(from_file) ? from_file : from_blocks;

    Metadata metadata = {0};
    if (exif.size > 0 && !(exif_tags && gexiv2_metadata_has_exif(exif_tags)))
        metadata.losses |= LOST_EXIF;
    if (xmp.size > 0 && !(xmp_tags && gexiv2_metadata_has_xmp(xmp_tags)))
        metadata.losses |= LOST_XMP;

    PictureCopy copy = {&arena, &original->picture.shape, format, profile};
    if (exif_tags) {
        take_orientation(original, exif_tags);
        take_resolution(original, exif_tags);
        write_exif(exif_tags, &copy, &metadata);
    }
    if (xmp_tags)
        write_xmp(xmp_tags, &copy, &metadata);
    return metadata;
}
