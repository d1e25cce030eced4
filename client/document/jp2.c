/* JPEG 2000: the header boxes of JP2 and JPX, and the SIZ marker of a bare codestream. */
#include <math.h>

#include "base/file.h"
#include "base/inflate.h"
#include "base/text.h"
#include "client/document/readers.h"
#include "client/document/source-profile.h"
#include "client/document/stated-space.h"
#include "icc/restricted.h"

#define BOXES_MAX 100000
#define COMPONENTS_MAX 16384
#define DEPTH_SIGNED 0x80
#define DEPTH_VARIES 0xff

typedef enum Method {
    METHOD_ENUMERATED = 1,
    METHOD_RESTRICTED = 2,
    METHOD_ANY_ICC = 3,
} Method;

typedef struct Jp2 {
    const Input *input;
    Document *document;
    size_t boxes;
    bool extended, compatible, has_codestream;    /* JPX; and readable as JP2 too */
    Span header, depths, palette, mapping, roles; /* ihdr, bpcc, pclr, cmap and cdef */
    const Value *capture, *display;
} Jp2;

static void name_space(Arena *arena, uint32_t code, SourceSpace *source) {
    static const struct {
        const char *name;
        ColourModel model;
    } spaces[] = {[12] = {"CMYK", MODEL_CMYK},      [14] = {"CIELab", MODEL_LAB}, [16] = {"sRGB", MODEL_RGB},
                  [17] = {"greyscale", MODEL_GREY}, [18] = {"sYCC", MODEL_RGB},   [20] = {"e-sRGB", MODEL_RGB},
                  [21] = {"ROMM-RGB", MODEL_RGB},   [24] = {"e-sYCC", MODEL_RGB}};
    bool known = code < ELEMENTSOF(spaces) && spaces[code].name;
    source->enumerated = known ? spaces[code].name : arena_printf(arena, "EnumCS %u", code);
    source->model = known ? spaces[code].model : MODEL_UNKNOWN;
    /* sYCC is decoded to sRGB. */
    if (text_in_list(source->enumerated, "sRGB greyscale sYCC ROMM-RGB"))
        source->numbers = known_space(streq(source->enumerated, "ROMM-RGB") ? KNOWN_ROMM : KNOWN_SRGB);
}

static int read_colour(Jp2 *jp2, Span box, Error *err) {
    Document *document = jp2->document;
    uint8_t method = span_u8(box, 0);
    Span profile = span_from(box, 3);
    if (method < METHOD_ENUMERATED || method > METHOD_ANY_ICC) {
        problems_add(&document->arena, &document->problems, SEVERITY_INFO,
                     "a colour box of the reserved method %u is skipped", method);
        return 0;
    }
    if (box.size < 7)
        return error_set(err, -EBADMSG, "a colour box is cut short");
    SourceSpace *source = document_add_source(document, "colr", method == METHOD_ENUMERATED ? NULL : &profile);
    if (!source)
        return 0;
    /* A JP2 reader knows only the first two methods, and ignores the precedence. */
    source->order =
        jp2->extended ? (unsigned)(INT8_MAX + 1 - (int8_t)span_u8(box, 1)) : method == METHOD_ANY_ICC;
    value_set_integer(source->details, "method", method);
    value_set_integer(source->details, "precedence", (int8_t)span_u8(box, 1));
    value_set_integer(source->details, "approximation", span_u8(box, 2));
    if (method != METHOD_ENUMERATED)
        return 0;
    name_space(&document->arena, span_be32(box, 3), source);
    /* Only JPX's Lab and Jab have parameters. */
    if (box.size > 7 && !(jp2->extended && (span_be32(box, 3) == 14 || span_be32(box, 3) == 19)))
        document_warn(
            document,
            "a colour box has %zu bytes after EnumCS, which must be its last field; save the image again",
            box.size - 7);
    value_set_integer(source->details, "enumcs", span_be32(box, 3));
    return 0;
}

static const Value *read_resolution(Document *document, Span box) {
    static const char *const keys[2][2] = {{"vertical_per_metre", "vertical_dpi"},
                                           {"horizontal_per_metre", "horizontal_dpi"}};
    Arena *arena = &document->arena;
    if (box.size < 10 || span_be16(box, 2) == 0 || span_be16(box, 6) == 0) {
        problems_add(arena, &document->problems, SEVERITY_WARNING,
                     "a resolution box is malformed and ignored; save the image again");
        return NULL;
    }
    Value *resolution = value_object(arena);
    for (size_t axis = 2; axis-- > 0;) {
        double per_metre = (double)span_be16(box, 4 * axis) / span_be16(box, 4 * axis + 2) *
                           pow(10, (int8_t)span_u8(box, 8 + axis));
        value_set(resolution, keys[axis][0], value_real(arena, round(per_metre * 1000) / 1000));
        value_set(resolution, keys[axis][1], value_real(arena, round(per_metre * 25.4) / 1000));
    }
    return resolution;
}

static int read_leaf(Jp2 *jp2, const char *type, uint64_t offset, uint64_t size, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    Arena *arena = &jp2->document->arena;
    bool colour = streq(type, "colr");
    if (colour && size > INFLATE_MAX)
        return error_set(err, -E2BIG, "a colour box is over the limit of %zu MiB", INFLATE_MAX / MIB);
    /* Of a palette only the head is needed. */
    if (!buffer_extend(&bytes, (size_t)(colour ? size : MIN(size, 4 * (size_t)COMPONENTS_MAX))))
        return error_memory(err);
    int r = file_read_at(jp2->input->fd, offset, bytes.data, bytes.size, err);
    Span box = buffer_span(&bytes);
    if (r < 0 || colour)
        return r < 0 ? r : read_colour(jp2, box, err);

    Span *kept = streq(type, "ihdr")   ? &jp2->header
                 : streq(type, "bpcc") ? &jp2->depths
                 : streq(type, "pclr") ? &jp2->palette
                 : streq(type, "cmap") ? &jp2->mapping
                 : streq(type, "cdef") ? &jp2->roles
                                       : NULL;
    const Value *copy = kept && !kept->data ? value_bytes(arena, box) : NULL;
    if (copy)
        *kept = copy->bytes;
    if (streq(type, "resc") && !jp2->capture)
        jp2->capture = read_resolution(jp2->document, box);
    if (streq(type, "resd") && !jp2->display)
        jp2->display = read_resolution(jp2->document, box);
    if (streq(type, "ftyp") && !value_get(jp2->document->image, "brand")) {
        jp2->extended = span_be32(box, 0) != fourcc("jp2 ");
        for (size_t at = 8; at < box.size; at += 4)
            jp2->compatible |= span_matches(box, at, "jp2 ", 4);
        value_set_string(jp2->document->image, "brand", icc_signature_text(arena, span_be32(box, 0)));
    }
    return 0;
}

static int read_boxes(Jp2 *jp2, uint64_t offset, uint64_t end, size_t depth, Error *err) {
    if (depth > NESTING_MAX)
        return error_set(err, -E2BIG, "the boxes are nested past the limit of %d levels", NESTING_MAX);
    while (offset < end) {
        uint8_t bytes[16];
        Span head = {bytes, (size_t)MIN(sizeof bytes, end - offset)};
        int r = file_read_at(jp2->input->fd, offset, bytes, head.size, err);
        if (r < 0)
            return r;
        /* Transfers pad files. */
        if (head.size < 8 && jp2->has_codestream)
            return 0;
        uint64_t size = span_be32(head, 0), head_size = size == 1 ? 16 : 8;
        size = size == 1 ? span_number(head, 8, 8) : size == 0 ? end - offset : size;
        _cleanup_(arena_done) Arena scratch = {0};
        const char *type = text_or(icc_signature_text(&scratch, span_be32(head, 4)), "");
        if (head.size < head_size || size > end - offset)
            return error_set(err, -EBADMSG, "the file is truncated: the box '%s' at byte %ju runs past the end",
                             type, (uintmax_t)offset);
        if (size < head_size)
            return error_set(err, -EBADMSG, "the box '%s' at byte %ju has an impossible size", type,
                             (uintmax_t)offset);
        if (++jp2->boxes > BOXES_MAX)
            return error_set(err, -E2BIG, "it is over the limit of %d boxes", BOXES_MAX);

        jp2->has_codestream |= text_in_list(type, "jp2c ftbl");
        if (text_in_list(type, "jp2h res jpch jplh cgrp"))
            r = read_boxes(jp2, offset + head_size, offset + size, depth + 1, err);
        else if (text_in_list(type, "ftyp ihdr bpcc pclr cmap cdef colr resc resd"))
            r = read_leaf(jp2, type, offset + head_size, size - head_size, err);
        if (r < 0)
            return r;
        offset += size;
    }
    return 0;
}

static uint8_t component_depth(const Jp2 *jp2, size_t component) {
    uint8_t common = span_u8(jp2->header, 10);
    return common == DEPTH_VARIES ? span_u8(jp2->depths, component) : common;
}

static Value *add_depth(Value *list, uint8_t field) {
    Value *item = value_append_object(list);
    value_set_integer(item, "depth", (field & 0x7f) + 1);
    value_set_boolean(item, "signed", field & DEPTH_SIGNED);
    return item;
}

static const SourceSpace *first_source(const Document *document) {
    const SourceSpace *first = NULL;
    FOREACH (source, &document->sources)
        if (!first || source->order < first->order)
            first = source;
    return first;
}

/* Where a JPX file also serves JP2 readers with a profile of the space that it names, both see the same. */
static void prefer_equal_profile(const Jp2 *jp2) {
    const SourceSpace *first = first_source(jp2->document);
    if (!jp2->extended || !jp2->compatible || !first || first->profile)
        return;
    FOREACH (source, &jp2->document->sources)
        if (source->profile && sources_compare(jp2->document, first, source) == SOURCES_ALIKE)
            source->order = 0;
}

static unsigned models_of(const Jp2 *jp2) {
    size_t channels = value_count(value_get(jp2->document->image, "channels")), colours = 0;
    for (size_t i = 0; i < span_be16(jp2->roles, 0) && span_has(jp2->roles, 2 + 6 * i, 6); i++)
        colours += span_be16(jp2->roles, 4 + 6 * i) == 0;
    /* Without a cdef box, the last channel may be opacity. */
    size_t most = colours > 0 ? MIN(colours, channels) : channels;
    unsigned three = MODEL_RGB | MODEL_LAB | MODEL_OTHER;
    return most < 3      ? MODEL_GREY
           : most == 3   ? three
           : colours > 0 ? MODEL_CMYK | MODEL_OTHER
                         : three | MODEL_CMYK;
}

/* A device value is the sample times scale. The sRGB and sYCC values run to 255, all others to 1. */
static void describe_channels(const Jp2 *jp2, size_t components) {
    Document *document = jp2->document;
    Value *list = value_set_list(document->image, "channels");
    const SourceSpace *first = first_source(document);
    double top = first && text_in_list(first->enumerated, "sRGB sYCC") ? 255 : 1;
    bool any_signed = false;
    size_t count = jp2->mapping.size > 0   ? jp2->mapping.size / 4
                   : jp2->palette.size > 0 ? span_u8(jp2->palette, 2)
                                           : components;
    for (size_t i = 0; i < count; i++) {
        bool mapped = jp2->mapping.size > 0,
             from_palette = jp2->palette.size > 0 && (!mapped || span_u8(jp2->mapping, 4 * i + 2) == 1);
        uint8_t field = from_palette
                            ? span_u8(jp2->palette, 3 + (mapped ? span_u8(jp2->mapping, 4 * i + 3) : i))
                            : component_depth(jp2, mapped ? span_be16(jp2->mapping, 4 * i) : i);
        double largest = fmax(1, pow(2, (field & 0x7f) + !(field & DEPTH_SIGNED)) - 1);
        Value *channel = add_depth(list, field);
        value_set(channel, "max_sample", value_real(&document->arena, largest));
        value_set(channel, "max_value", value_real(&document->arena, top));
        value_set(channel, "scale", value_real(&document->arena, top / largest));
        any_signed |= field & DEPTH_SIGNED;
    }
    if (any_signed)
        problems_add(&document->arena, &document->problems, SEVERITY_WARNING,
                     "the samples are signed, for which JP2 defines no colour; negative ones may be clipped to "
                     "zero, so save the image unsigned");
}

static void check_restricted(Document *document) {
    FOREACH (source, &document->sources)
        if (source->profile && value_get_integer(source->details, "method") == METHOD_RESTRICTED &&
            !icc_fits_jp2(&document->arena, source->profile, NULL))
            problems_add(&document->arena, &document->problems, SEVERITY_WARNING,
                         "a profile is embedded by the restricted method but does not qualify; 'iccmatch check "
                         "--jp2' says why");
}

static int read_codestream(const Input *input, Document *document, Error *err) {
    uint8_t bytes[42 + 3 * 256];
    Span siz = {bytes, (size_t)MIN(sizeof bytes, input->size)};
    int r = file_read_at(input->fd, 0, bytes, siz.size, err);
    if (r < 0 || siz.size < 45)
        return r < 0 ? r : error_set(err, -EBADMSG, "the codestream is truncated");
    value_set_integer(document->image, "width", (int64_t)span_be32(siz, 8) - span_be32(siz, 16));
    value_set_integer(document->image, "height", (int64_t)span_be32(siz, 12) - span_be32(siz, 20));
    Value *components = value_set_list(document->image, "components");
    for (size_t i = 0; i < span_be16(siz, 40) && span_has(siz, 42 + 3 * i, 1); i++)
        add_depth(components, span_u8(siz, 42 + 3 * i));
    problems_add(&document->arena, &document->problems, SEVERITY_WARNING,
                 "it is a bare codestream, which cannot state a colour space; save it as a JP2 file");
    return 0;
}

int read_jp2(const Input *input, Document *document, Error *err) {
    Jp2 jp2 = {.input = input, .document = document};
    uint8_t first;
    document->image = value_object(&document->arena);
    int r = file_read_at(input->fd, 0, &first, 1, err);
    if (r >= 0 && first == 0xff)
        return read_codestream(input, document, err);
    if (r >= 0)
        r = read_boxes(&jp2, 0, input->size, 0, err);
    if (r < 0)
        return r;
    size_t components = span_be16(jp2.header, 8);
    if (jp2.header.size < 14 || !jp2.has_codestream)
        return error_set(err, -EBADMSG, "the file is truncated or damaged: it has no %s",
                         jp2.header.size < 14 ? "image header" : "codestream");
    if (components > COMPONENTS_MAX)
        return error_set(err, -E2BIG, "it is over the limit of %d components", COMPONENTS_MAX);
    if (span_u8(jp2.header, 10) == DEPTH_VARIES && jp2.depths.size < components)
        return error_set(err, -EBADMSG, "the depths vary, but the 'bpcc' box is missing or cut short");
    if (jp2.palette.data && jp2.palette.size < 3U + span_u8(jp2.palette, 2))
        return error_set(err, -EBADMSG, "the 'pclr' box is cut short");

    value_set_integer(document->image, "width", span_be32(jp2.header, 4));
    value_set_integer(document->image, "height", span_be32(jp2.header, 0));
    Value *list = value_set_list(document->image, "components");
    for (size_t i = 0; i < components; i++)
        add_depth(list, component_depth(&jp2, i));
    value_set_boolean(document->image, "palette", jp2.palette.data);
    prefer_equal_profile(&jp2);
    describe_channels(&jp2, components);
    document->models = models_of(&jp2);
    value_set(document->image, "capture_resolution", jp2.capture);
    value_set(document->image, "display_resolution", jp2.display);
    check_restricted(document);
    return 0;
}
