#include "client/document/exif.h"

#include "client/document/stated-space.h"
#include "client/document/tiff-fields.h"

#define TRANSFER_TABLE_MAX 65536
#define EXIF_LABEL "Exif"
#define EXIF_LABEL_SIZE 6
#define BLOCKS_MAX 8
#define TIFF_DEFAULT_GAMMA 2.2

typedef enum ExifTag {
    TAG_INTEROPERABILITY_INDEX = 1,
    TAG_RESOLUTION_ACROSS = 282,
    TAG_RESOLUTION_DOWN = 283,
    TAG_RESOLUTION_UNIT = 296,
    TAG_TRANSFER_FUNCTION = 301,
    TAG_WHITE_POINT = 318,
    TAG_PRIMARIES = 319,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_COLOUR_SPACE = 0xa001,
    TAG_INTEROPERABILITY_DIRECTORY = 0xa005,
    TAG_GAMMA = 0xa500,
} ExifTag;

enum {
    UNIT_NONE = 1,
    UNIT_CENTIMETRE = 3,
};

enum {
    COLOUR_SPACE_SRGB = 1,
    COLOUR_SPACE_ADOBE_RGB = 2, /* This value is in no standard, but cameras write it. */
};

static IccChromaticity chromaticity_at(const TiffBlock *exif, const TiffField *field, size_t position) {
    return (IccChromaticity){tiff_rational_at(exif, field, 2 * position),
                             tiff_rational_at(exif, field, 2 * position + 1)};
}

static bool read_transfer_function(Arena *arena, const TiffBlock *exif, uint64_t directory, IccCurve *ret) {
    TiffField field = tiff_find_field(exif, directory, TAG_TRANSFER_FUNCTION);
    size_t size = (size_t)field.count;
    size_t first = 0;

    /* Of three tables the green one is taken, since green carries most of the light. */
    if (field.count % 3 == 0) {
        size /= 3;
        first = size;
    }
    if (field.type != TIFF_TYPE_SHORT || size < 2 || size > TRANSFER_TABLE_MAX)
        return false;

    uint16_t *table = arena_alloc(arena, size, sizeof *table);
    if (!table)
        return false;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)tiff_integer_at(exif, &field, first + i);

    /* Exif's tables may run to 255 only. */
    unsigned factor = table[size - 1] <= UINT8_MAX ? UINT16_MAX / UINT8_MAX : 1;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)MIN(table[i] * factor, UINT16_MAX);
    if (table[size - 1] <= table[0])
        return false;

    *ret = (IccCurve){.table = table, .table_size = size};
    return true;
}

static void add_calibrated_space(Document *document, const TiffBlock *exif, uint64_t image_directory,
                                 uint64_t exif_directory) {
    IccMatrixSpace space = *known_space(KNOWN_SRGB);

    TiffField gamma_field = tiff_find_field(exif, exif_directory, TAG_GAMMA);
    double gamma = tiff_rational_at(exif, &gamma_field, 0);
    space.curve = curve_of_gamma(gamma > 0 ? gamma : TIFF_DEFAULT_GAMMA);
    bool has_table = read_transfer_function(&document->arena, exif, image_directory, &space.curve);

    TiffField primaries = tiff_find_field(exif, image_directory, TAG_PRIMARIES);
    bool has_primaries = primaries.count == 6;
    bool has_grey_curve = has_table && document->models == MODEL_GREY;
    if (!has_primaries && !has_grey_curve)
        return;

    TiffField white = tiff_find_field(exif, image_directory, TAG_WHITE_POINT);
    if (white.count == 2)
        space.white = chromaticity_at(exif, &white, 0);
    if (has_primaries)
        for (size_t i = 0; i < 3; i++)
            space.primaries[i] = chromaticity_at(exif, &primaries, i);

    const char *stated_by = has_primaries ? "PrimaryChromaticities" : "TransferFunction";
    document_add_rounded_matrix_space(document, stated_by, &space);
}

static void add_named_spaces(Document *document, const TiffBlock *exif, uint64_t exif_directory) {
    uint64_t space = tiff_find_integer(exif, exif_directory, TAG_COLOUR_SPACE);
    if (space == COLOUR_SPACE_SRGB)
        document_add_known_space(document, "Exif", KNOWN_SRGB);
    if (space == COLOUR_SPACE_ADOBE_RGB) {
        document_add_known_space(document, "Exif", KNOWN_ADOBE_RGB);
        return;
    }

    uint64_t interoperability_directory =
        tiff_find_integer(exif, exif_directory, TAG_INTEROPERABILITY_DIRECTORY);
    TiffField index = tiff_find_field(exif, interoperability_directory, TAG_INTEROPERABILITY_INDEX);
    if (span_matches(index.data, 0, "R03", 3))
        document_add_known_space(document, "DCF option file", KNOWN_ADOBE_RGB);
}

/* Without a unit field, the unit is the inch. */
static void add_resolution(Document *document, const TiffBlock *exif) {
    TiffField across = tiff_find_field(exif, exif->first_directory, TAG_RESOLUTION_ACROSS);
    TiffField down = tiff_find_field(exif, exif->first_directory, TAG_RESOLUTION_DOWN);
    uint64_t unit = tiff_find_integer(exif, exif->first_directory, TAG_RESOLUTION_UNIT);

    if (unit != UNIT_NONE)
        document_add_resolution(document, tiff_rational_at(exif, &across, 0), tiff_rational_at(exif, &down, 0),
                                unit == UNIT_CENTIMETRE ? INCHES_PER_CENTIMETRE : 1);
}

/* Some editors put the camera's Exif directory inside one of their own. */
static uint64_t find_exif_directory(const TiffBlock *exif) {
    uint64_t outer = tiff_find_integer(exif, exif->first_directory, TAG_EXIF_DIRECTORY);
    uint64_t inner = tiff_find_integer(exif, outer, TAG_EXIF_DIRECTORY);

    bool outer_names_space = tiff_find_field(exif, outer, TAG_COLOUR_SPACE).count > 0;
    return inner == 0 || outer_names_space ? outer : inner;
}

/* Returns whether the block says anything of colour, even if that is only "uncalibrated". */
static bool add_sources_of_block(Document *document, Span bytes) {
    TiffBlock exif;
    if (!tiff_block_open(bytes, &exif))
        return false;

    add_resolution(document, &exif);

    size_t count_before = document->sources.count;
    uint64_t exif_directory = find_exif_directory(&exif);
    add_named_spaces(document, &exif, exif_directory);

    /* Inks and Lab have no primaries, whatever a writer leaves in those fields. */
    bool may_have_primaries = document->models == 0 || (document->models & (MODEL_RGB | MODEL_GREY));
    if (may_have_primaries)
        add_calibrated_space(document, &exif, exif.first_directory, exif_directory);

    return document->sources.count > count_before ||
           tiff_find_field(&exif, exif_directory, TAG_COLOUR_SPACE).count > 0;
}

/* Returns what follows the next label. That is empty if there is none. */
static Span after_next_label(Span bytes) {
    const uint8_t *label =
        bytes.size > 0 ? memmem(bytes.data, bytes.size, EXIF_LABEL, sizeof EXIF_LABEL) : NULL;
    return label ? span_from(bytes, (size_t)(label - bytes.data) + EXIF_LABEL_SIZE) : (Span){0};
}

void exif_add_sources(Document *document, Span bytes) {
    /* A TIFF file is one block, and what looks like a label in it are pixels. */
    if (add_sources_of_block(document, bytes) || document->format == FORMAT_TIFF)
        return;

    for (size_t i = 0; i < BLOCKS_MAX; i++) {
        bytes = after_next_label(bytes);
        if (add_sources_of_block(document, bytes))
            return;
    }
}

void exif_add_resolution(Document *document, Span bytes) {
    TiffBlock exif;
    if (tiff_block_open(bytes, &exif))
        add_resolution(document, &exif);
}
