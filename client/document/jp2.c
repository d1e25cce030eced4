/* Reads JPEG 2000: the header boxes of JP2 and JPX files, and the SIZ marker of a bare codestream. */
#include <math.h>

#include "base/file.h"
#include "base/inflate.h"
#include "base/text.h"
#include "client/document/box.h"
#include "client/document/jp2-colour.h"
#include "client/document/readers.h"

#define BOXES_MAX 100000
#define COMPONENTS_MAX 16384
#define MILLIMETRES_PER_INCH 25.4

/* A depth field holds the number of bits less one, and a flag for signed samples. */
#define DEPTH_BITS 0x7f
#define DEPTH_SIGNED 0x80
#define DEPTH_VARIES 0xff

/* These are the offsets of fields within the data of their boxes. */
enum {
    IHDR_HEIGHT = 0,
    IHDR_WIDTH = 4,
    IHDR_COMPONENT_COUNT = 8,
    IHDR_DEPTH = 10,
    IHDR_SIZE = 14,

    PCLR_COLUMN_COUNT = 2,
    PCLR_DEPTHS = 3,

    FTYP_COMPATIBLE_BRANDS = 8,
};

/* These are offsets within a codestream, which begins with its SIZ marker. */
enum {
    SIZ_GRID_WIDTH = 8,
    SIZ_GRID_HEIGHT = 12,
    SIZ_IMAGE_LEFT = 16,
    SIZ_IMAGE_TOP = 20,
    SIZ_COMPONENT_COUNT = 40,
    SIZ_COMPONENTS = 42,
};

#define SIZ_COMPONENT_SIZE 3
#define SIZ_COMPONENTS_READ 256
#define MARKER_PREFIX 0xff

#define RESOLUTION_BOX_SIZE 10
#define CMAP_ENTRY_SIZE 4
#define CMAP_TYPE_PALETTE 1
#define CDEF_ENTRY_SIZE 6
#define CDEF_TYPE_COLOUR 0

typedef struct Jp2Reader {
    const DocumentFile *input;
    Document *document;
    size_t box_count;
    bool is_jpx;
    bool is_jp2_compatible;
    bool has_codestream;

    /* Of each kind of box, the first one counts. */
    Span image_header;        /* ihdr */
    Span component_depths;    /* bpcc */
    Span palette;             /* pclr */
    Span component_mapping;   /* cmap */
    Span channel_definitions; /* cdef */
    const Value *capture_resolution;
    const Value *display_resolution;
} Jp2Reader;

/* A resolution box has a fraction for each axis, and then a power of ten for each. The vertical axis is 0. */
static double samples_per_metre(Span box, size_t axis) {
    double numerator = span_be16(box, 4 * axis);
    double denominator = span_be16(box, 4 * axis + 2);
    int8_t exponent = (int8_t)span_u8(box, 8 + axis);
    return numerator / denominator * pow(10, exponent);
}

static void describe_resolution(Arena *arena, Value *object, const char *metric_key, const char *dpi_key,
                                double per_metre) {
    value_set(object, metric_key, value_real(arena, round(per_metre * 1000) / 1000));
    value_set(object, dpi_key, value_real(arena, round(per_metre * MILLIMETRES_PER_INCH) / 1000));
}

static const Value *read_resolution_box(Document *document, Span box) {
    Arena *arena = &document->arena;

    bool has_zero_denominator = span_be16(box, 2) == 0 || span_be16(box, 6) == 0;
    if (box.size < RESOLUTION_BOX_SIZE || has_zero_denominator) {
        PROBLEM_ADD(arena, &document->problems, SEVERITY_WARNING, "jp2-resolution-malformed",
                    "a resolution box is malformed and ignored; save the image again");
        return NULL;
    }

    Value *resolution = value_object(arena);
    describe_resolution(arena, resolution, "horizontal_per_metre", "horizontal_dpi", samples_per_metre(box, 1));
    describe_resolution(arena, resolution, "vertical_per_metre", "vertical_dpi", samples_per_metre(box, 0));
    return resolution;
}

static void read_file_type_box(Jp2Reader *reader, Span box) {
    Document *document = reader->document;

    uint32_t brand = span_be32(box, 0);
    reader->is_jpx = brand != fourcc("jp2 ");
    value_set_string(document->image, "brand", icc_signature_text(&document->arena, brand));

    for (size_t offset = FTYP_COMPATIBLE_BRANDS; offset < box.size; offset += 4)
        reader->is_jp2_compatible |= span_matches(box, offset, "jp2 ", 4);
}

/* Copies the box into the arena, unless one of its kind has been kept already. */
static void keep_first_box(Arena *arena, Span box, Span *kept) {
    if (kept->data)
        return;

    const Value *copy = value_bytes(arena, box);
    if (copy)
        *kept = copy->bytes;
}

static void read_header_box(Jp2Reader *reader, const char *type, Span box) {
    Document *document = reader->document;
    Arena *arena = &document->arena;

    if (streq(type, "ihdr"))
        keep_first_box(arena, box, &reader->image_header);
    else if (streq(type, "bpcc"))
        keep_first_box(arena, box, &reader->component_depths);
    else if (streq(type, "pclr"))
        keep_first_box(arena, box, &reader->palette);
    else if (streq(type, "cmap"))
        keep_first_box(arena, box, &reader->component_mapping);
    else if (streq(type, "cdef"))
        keep_first_box(arena, box, &reader->channel_definitions);
    else if (streq(type, "resc") && !reader->capture_resolution)
        reader->capture_resolution = read_resolution_box(document, box);
    else if (streq(type, "resd") && !reader->display_resolution)
        reader->display_resolution = read_resolution_box(document, box);
    else if (streq(type, "ftyp") && !value_get(document->image, "brand"))
        read_file_type_box(reader, box);
}

/* Reads a box that holds no other boxes. offset and size are those of its data. */
static int read_leaf_box(Jp2Reader *reader, const char *type, uint64_t offset, uint64_t size, Error *err) {
    bool is_colour_box = streq(type, "colr");
    if (is_colour_box && size > INFLATE_MAX)
        return error_set(err, -E2BIG, "a colour box is over the limit of %zu MiB", INFLATE_MAX / MIB);

    /* Only a palette can rightly be longer than this, and only its start is needed. */
    if (!is_colour_box)
        size = MIN(size, CMAP_ENTRY_SIZE * (size_t)COMPONENTS_MAX);

    _cleanup_(buffer_done) Buffer data = {0};
    if (!buffer_extend(&data, (size_t)size))
        return error_memory(err);

    int r = file_read_at(reader->input->fd, offset, data.data, data.size, err);
    if (r < 0)
        return r;

    if (is_colour_box)
        return jp2_read_colour_box(reader->document, reader->is_jpx, buffer_span(&data), err);

    read_header_box(reader, type, buffer_span(&data));
    return 0;
}

static int read_boxes(Jp2Reader *reader, uint64_t offset, uint64_t end, size_t depth, Error *err);

/* Reads the box at offset, which must lie before end. */
static int read_box(Jp2Reader *reader, const BoxHeader *box, uint64_t offset, uint64_t end, size_t depth,
                    Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    const char *type = text_or(icc_signature_text(&scratch, box->type), "");

    if (box->header_size > end - offset || box->size > end - offset)
        return error_set(err, -EBADMSG, "the file is truncated: the box '%s' at byte %ju runs past the end",
                         type, (uintmax_t)offset);
    if (box->size < box->header_size)
        return error_set(err, -EBADMSG, "the box '%s' at byte %ju has an impossible size", type,
                         (uintmax_t)offset);

    reader->box_count++;
    if (reader->box_count > BOXES_MAX)
        return error_set(err, -E2BIG, "it is over the limit of %d boxes", BOXES_MAX);

    uint64_t data_offset = offset + box->header_size;
    if (text_in_list(type, "jp2h res jpch jplh cgrp"))
        return read_boxes(reader, data_offset, offset + box->size, depth + 1, err);
    if (text_in_list(type, "ftyp ihdr bpcc pclr cmap cdef colr resc resd"))
        return read_leaf_box(reader, type, data_offset, box->size - box->header_size, err);

    if (streq(type, "jp2c") && !reader->has_codestream)
        reader->document->codestream_offset = data_offset;
    reader->has_codestream |= text_in_list(type, "jp2c ftbl");
    return 0;
}

static int read_boxes(Jp2Reader *reader, uint64_t offset, uint64_t end, size_t depth, Error *err) {
    if (depth > NESTING_MAX)
        return error_set(err, -E2BIG, "the boxes are nested past the limit of %d levels", NESTING_MAX);

    while (offset < end) {
        uint8_t bytes[BOX_LONG_HEADER_SIZE];
        size_t size = (size_t)MIN(sizeof bytes, end - offset);
        int r = file_read_at(reader->input->fd, offset, bytes, size, err);
        if (r < 0)
            return r;

        /* Some ways of transferring a file pad it with a few bytes. */
        if (size < BOX_HEADER_SIZE && reader->has_codestream)
            return 0;

        BoxHeader box = box_read_header((Span){bytes, size}, end - offset);
        r = read_box(reader, &box, offset, end, depth, err);
        if (r < 0)
            return r;

        offset += box.size;
    }
    return 0;
}

static size_t component_count(const Jp2Reader *reader) {
    return span_be16(reader->image_header, IHDR_COMPONENT_COUNT);
}

static uint8_t component_depth(const Jp2Reader *reader, size_t component) {
    uint8_t common = span_u8(reader->image_header, IHDR_DEPTH);
    if (common == DEPTH_VARIES)
        return span_u8(reader->component_depths, component);
    return common;
}

/* Channels are what the components become once the palette and the component mapping are applied. */
static size_t channel_count(const Jp2Reader *reader) {
    if (reader->component_mapping.size > 0)
        return reader->component_mapping.size / CMAP_ENTRY_SIZE;
    if (reader->palette.size > 0)
        return span_u8(reader->palette, PCLR_COLUMN_COUNT);
    return component_count(reader);
}

static uint8_t channel_depth(const Jp2Reader *reader, size_t channel) {
    size_t component = channel;
    size_t palette_column = channel;
    bool uses_palette = reader->palette.size > 0;

    if (reader->component_mapping.size > 0) {
        Span entry = span_slice(reader->component_mapping, CMAP_ENTRY_SIZE * channel, CMAP_ENTRY_SIZE);
        component = span_be16(entry, 0);
        uses_palette &= span_u8(entry, 2) == CMAP_TYPE_PALETTE;
        palette_column = span_u8(entry, 3);
    }

    if (uses_palette)
        return span_u8(reader->palette, PCLR_DEPTHS + palette_column);
    return component_depth(reader, component);
}

/* Appends an object that describes a depth field, and returns that object. */
static Value *append_depth(Value *list, uint8_t depth) {
    Value *item = value_append_object(list);
    value_set_integer(item, "depth", (depth & DEPTH_BITS) + 1);
    value_set_boolean(item, "signed", depth & DEPTH_SIGNED);
    return item;
}

static double largest_sample(uint8_t depth) {
    int magnitude_bits = (depth & DEPTH_BITS) + 1;
    if (depth & DEPTH_SIGNED)
        magnitude_bits--;

    return fmax(1, pow(2, magnitude_bits) - 1);
}

/* Returns how many channels the cdef box marks as colour, which is 0 if there is no such box. */
static size_t count_defined_colour_channels(Span definitions) {
    Span entries = span_from(definitions, 2);
    size_t entry_count = MIN(span_be16(definitions, 0), entries.size / CDEF_ENTRY_SIZE);

    size_t colours = 0;
    for (size_t i = 0; i < entry_count; i++)
        if (span_be16(entries, CDEF_ENTRY_SIZE * i + 2) == CDEF_TYPE_COLOUR)
            colours++;

    return colours;
}

/* Returns the ColourModel bits that the image's channels can be. */
static unsigned possible_models(const Jp2Reader *reader) {
    const unsigned three_colour_models = MODEL_RGB | MODEL_LAB | MODEL_OTHER;

    size_t defined = count_defined_colour_channels(reader->channel_definitions);
    size_t colours = channel_count(reader);
    if (defined > 0)
        colours = MIN(defined, colours);

    if (colours < 3)
        return MODEL_GREY;
    if (colours == 3)
        return three_colour_models;
    if (defined > 0)
        return MODEL_CMYK | MODEL_OTHER;

    /* Without a cdef box, the last channel may be opacity. */
    return three_colour_models | MODEL_CMYK;
}

/* A device value is the sample times "scale". The values of sRGB and sYCC run to 255, and all others to 1. */
static void describe_channels(const Jp2Reader *reader) {
    Document *document = reader->document;
    Arena *arena = &document->arena;
    const SourceSpace *preferred = jp2_preferred_source(document);
    double max_value = preferred && text_in_list(preferred->enumerated, "sRGB sYCC") ? 255 : 1;

    Value *channels = value_set_list(document->image, "channels");
    bool has_signed_samples = false;
    for (size_t i = 0; i < channel_count(reader); i++) {
        uint8_t depth = channel_depth(reader, i);
        double max_sample = largest_sample(depth);
        has_signed_samples |= depth & DEPTH_SIGNED;

        Value *channel = append_depth(channels, depth);
        value_set(channel, "max_sample", value_real(arena, max_sample));
        value_set(channel, "max_value", value_real(arena, max_value));
        value_set(channel, "scale", value_real(arena, max_value / max_sample));
    }

    if (has_signed_samples)
        PROBLEM_ADD(arena, &document->problems, SEVERITY_WARNING, "jp2-signed-samples",
                    "the samples are signed, for which JP2 defines no colour; negative ones may be clipped to "
                    "zero, so save the image unsigned");
}

static void describe_image(const Jp2Reader *reader) {
    Value *image = reader->document->image;
    value_set_integer(image, "width", span_be32(reader->image_header, IHDR_WIDTH));
    value_set_integer(image, "height", span_be32(reader->image_header, IHDR_HEIGHT));

    Value *components = value_set_list(image, "components");
    for (size_t i = 0; i < component_count(reader); i++)
        append_depth(components, component_depth(reader, i));

    reader->document->palette = reader->palette;
    value_set_boolean(image, "palette", reader->palette.data);
    describe_channels(reader);
    value_set(image, "capture_resolution", reader->capture_resolution);
    value_set(image, "display_resolution", reader->display_resolution);

    const Value *resolution =
        reader->display_resolution ? reader->display_resolution : reader->capture_resolution;
    document_add_resolution(reader->document, value_as_real(value_get(resolution, "horizontal_dpi"), 0),
                            value_as_real(value_get(resolution, "vertical_dpi"), 0), 1);
}

static int check_required_boxes(const Jp2Reader *reader, Error *err) {
    if (reader->image_header.size < IHDR_SIZE)
        return error_set(err, -EBADMSG, "the file is truncated or damaged: it has no image header");
    if (!reader->has_codestream)
        return error_set(err, -EBADMSG, "the file is truncated or damaged: it has no codestream");
    if (component_count(reader) > COMPONENTS_MAX)
        return error_set(err, -E2BIG, "it is over the limit of %d components", COMPONENTS_MAX);

    bool depths_vary = span_u8(reader->image_header, IHDR_DEPTH) == DEPTH_VARIES;
    if (depths_vary && reader->component_depths.size < component_count(reader))
        return error_set(err, -EBADMSG, "the depths vary, but the 'bpcc' box is missing or cut short");

    size_t palette_columns = span_u8(reader->palette, PCLR_COLUMN_COUNT);
    if (reader->palette.data && reader->palette.size < PCLR_DEPTHS + palette_columns)
        return error_set(err, -EBADMSG, "the 'pclr' box is cut short");

    return 0;
}

static int read_bare_codestream(const DocumentFile *input, Document *document, Error *err) {
    uint8_t bytes[SIZ_COMPONENTS + SIZ_COMPONENT_SIZE * SIZ_COMPONENTS_READ];
    Span start = {bytes, (size_t)MIN(sizeof bytes, input->size)};
    int r = file_read_at(input->fd, 0, bytes, start.size, err);
    if (r < 0)
        return r;
    if (start.size < SIZ_COMPONENTS + SIZ_COMPONENT_SIZE)
        return error_set(err, -EBADMSG, "the codestream is truncated");

    int64_t width = (int64_t)span_be32(start, SIZ_GRID_WIDTH) - span_be32(start, SIZ_IMAGE_LEFT);
    int64_t height = (int64_t)span_be32(start, SIZ_GRID_HEIGHT) - span_be32(start, SIZ_IMAGE_TOP);
    value_set_integer(document->image, "width", width);
    value_set_integer(document->image, "height", height);

    Value *components = value_set_list(document->image, "components");
    Span entries = span_from(start, SIZ_COMPONENTS);
    size_t count = span_be16(start, SIZ_COMPONENT_COUNT);
    for (size_t i = 0; i < count && span_has(entries, SIZ_COMPONENT_SIZE * i, 1); i++)
        append_depth(components, span_u8(entries, SIZ_COMPONENT_SIZE * i));

    PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_WARNING, "jp2-bare-codestream",
                "it is a bare codestream, which cannot state a colour space; save it as a JP2 file");
    return 0;
}

int read_jp2(const DocumentFile *input, Document *document, Error *err) {
    document->image = value_object(&document->arena);

    uint8_t first_byte;
    int r = file_read_at(input->fd, 0, &first_byte, 1, err);
    if (r < 0)
        return r;
    if (first_byte == MARKER_PREFIX)
        return read_bare_codestream(input, document, err);

    Jp2Reader reader = {.input = input, .document = document};
    r = read_boxes(&reader, 0, input->size, 0, err);
    if (r < 0)
        return r;

    r = check_required_boxes(&reader, err);
    if (r < 0)
        return r;

    if (reader.is_jpx && reader.is_jp2_compatible)
        jp2_prefer_equal_profile(document);

    describe_image(&reader);
    document->models = possible_models(&reader);
    jp2_check_restricted_profiles(document);
    return 0;
}
