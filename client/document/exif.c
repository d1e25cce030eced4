#include "client/document/exif.h"

#include "client/document/stated-space.h"
#include "client/document/tiff-fields.h"

#define TRANSFER_TABLE_MAX 65536
#define EXIF_LABEL_SIZE 6
#define TIFF_DEFAULT_GAMMA 2.2

typedef enum ExifTag {
    TAG_INTEROPERABILITY_INDEX = 1,
    TAG_TRANSFER_FUNCTION = 301,
    TAG_WHITE_POINT = 318,
    TAG_PRIMARIES = 319,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_COLOUR_SPACE = 0xa001,
    TAG_INTEROPERABILITY_DIRECTORY = 0xa005,
    TAG_GAMMA = 0xa500,
} ExifTag;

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

void exif_add_sources(Document *document, Span bytes) {
    if (span_matches(bytes, 0, "Exif", sizeof "Exif"))
        bytes = span_from(bytes, EXIF_LABEL_SIZE);

    TiffBlock exif;
    if (!tiff_block_open(bytes, &exif))
        return;

    uint64_t image_directory = exif.first_directory;
    uint64_t exif_directory = tiff_find_integer(&exif, image_directory, TAG_EXIF_DIRECTORY);
    add_named_spaces(document, &exif, exif_directory);

    /* Inks and Lab have no primaries, whatever a writer leaves in those fields. */
    bool may_have_primaries = document->models == 0 || (document->models & (MODEL_RGB | MODEL_GREY));
    if (may_have_primaries)
        add_calibrated_space(document, &exif, image_directory, exif_directory);
}
