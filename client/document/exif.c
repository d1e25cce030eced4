#include "client/document/exif.h"

#include "client/document/stated-space.h"

#define FIELDS_MAX 4096
#define TRANSFER_TABLE_MAX 65536
#define EXIF_LABEL_SIZE 6
#define TIFF_DEFAULT_GAMMA 2.2

enum {
    VERSION_TIFF = 42,
    VERSION_BIG_TIFF = 43,
};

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
    TYPE_SHORT = 3,
    TYPE_RATIONAL = 5,
    TYPE_SIGNED_RATIONAL = 10,
};

enum {
    COLOUR_SPACE_SRGB = 1,
    COLOUR_SPACE_ADOBE_RGB = 2, /* This value is in no standard, but cameras write it. */
};

typedef struct ExifBlock {
    Span bytes;
    bool is_little_endian;
    size_t offset_size; /* 4 bytes, or 8 in BigTIFF */
} ExifBlock;

/* A field that is missing or unreadable is all zeros. */
typedef struct ExifField {
    uint64_t type;
    uint64_t count;
    size_t value_size;
    Span data;
} ExifField;

static uint64_t read_number(const ExifBlock *exif, Span span, uint64_t offset, size_t size) {
    if (exif->is_little_endian)
        return span_number_le(span, offset, size);
    return span_number(span, offset, size);
}

/* A directory entry holds a tag, a type, a count, and then the data or, if that is too long, its offset. */
static ExifField read_field(const ExifBlock *exif, Span entry) {
    static const uint8_t size_of_type[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

    uint64_t type = read_number(exif, entry, 2, 2);
    uint64_t count = read_number(exif, entry, 4, exif->offset_size);
    size_t value_size = type < ELEMENTSOF(size_of_type) ? size_of_type[type] : 0;
    if (value_size == 0 || count > exif->bytes.size)
        return (ExifField){0};

    uint64_t data_size = count * value_size;
    Span data = span_slice(entry, 4 + exif->offset_size, data_size);
    if (data_size > exif->offset_size) {
        uint64_t offset = read_number(exif, entry, 4 + exif->offset_size, exif->offset_size);
        data = span_slice(exif->bytes, offset, data_size);
    }
    if (data.size != data_size)
        return (ExifField){0};

    return (ExifField){.type = type, .count = count, .value_size = value_size, .data = data};
}

/* directory is the directory's offset, or 0 if the block has none of its kind. */
static ExifField find_field(const ExifBlock *exif, uint64_t directory, ExifTag tag) {
    if (directory == 0)
        return (ExifField){0};

    Span table = span_from(exif->bytes, directory);
    size_t count_size = exif->offset_size == 8 ? 8 : 2;
    size_t entry_size = 4 + 2 * exif->offset_size;
    uint64_t count = MIN(read_number(exif, table, 0, count_size), FIELDS_MAX);

    for (uint64_t i = 0; i < count; i++) {
        Span entry = span_slice(table, count_size + i * entry_size, entry_size);
        if (entry.size == entry_size && read_number(exif, entry, 0, 2) == tag)
            return read_field(exif, entry);
    }
    return (ExifField){0};
}

static uint64_t find_integer(const ExifBlock *exif, uint64_t directory, ExifTag tag) {
    ExifField field = find_field(exif, directory, tag);
    return read_number(exif, field.data, 0, field.value_size);
}

/* Returns 0 if the field has no such rational. */
static double rational_at(const ExifBlock *exif, const ExifField *field, size_t position) {
    if (field->type != TYPE_RATIONAL && field->type != TYPE_SIGNED_RATIONAL)
        return 0;

    uint64_t numerator = read_number(exif, field->data, 8 * position, 4);
    uint64_t denominator = read_number(exif, field->data, 8 * position + 4, 4);
    if (denominator == 0)
        return 0;

    return (double)numerator / (double)denominator;
}

static IccChromaticity chromaticity_at(const ExifBlock *exif, const ExifField *field, size_t position) {
    return (IccChromaticity){rational_at(exif, field, 2 * position),
                             rational_at(exif, field, 2 * position + 1)};
}

static bool read_transfer_function(Arena *arena, const ExifBlock *exif, uint64_t directory, IccCurve *ret) {
    ExifField field = find_field(exif, directory, TAG_TRANSFER_FUNCTION);
    size_t size = (size_t)field.count;
    size_t first = 0;

    /* Of three tables the green one is taken, since green carries most of the light. */
    if (field.count % 3 == 0) {
        size /= 3;
        first = size;
    }
    if (field.type != TYPE_SHORT || size < 2 || size > TRANSFER_TABLE_MAX)
        return false;

    uint16_t *table = arena_alloc(arena, size, sizeof *table);
    if (!table)
        return false;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)read_number(exif, field.data, 2 * (first + i), 2);

    /* Exif's tables may run to 255 only. */
    unsigned factor = table[size - 1] <= UINT8_MAX ? UINT16_MAX / UINT8_MAX : 1;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)MIN(table[i] * factor, UINT16_MAX);
    if (table[size - 1] <= table[0])
        return false;

    *ret = (IccCurve){.table = table, .table_size = size};
    return true;
}

static void add_calibrated_space(Document *document, const ExifBlock *exif, uint64_t image_directory,
                                 uint64_t exif_directory) {
    IccMatrixSpace space = *known_space(KNOWN_SRGB);

    ExifField gamma_field = find_field(exif, exif_directory, TAG_GAMMA);
    double gamma = rational_at(exif, &gamma_field, 0);
    space.curve = curve_of_gamma(gamma > 0 ? gamma : TIFF_DEFAULT_GAMMA);
    bool has_table = read_transfer_function(&document->arena, exif, image_directory, &space.curve);

    ExifField primaries = find_field(exif, image_directory, TAG_PRIMARIES);
    bool has_primaries = primaries.count == 6;
    bool has_grey_curve = has_table && document->models == MODEL_GREY;
    if (!has_primaries && !has_grey_curve)
        return;

    ExifField white = find_field(exif, image_directory, TAG_WHITE_POINT);
    if (white.count == 2)
        space.white = chromaticity_at(exif, &white, 0);
    if (has_primaries)
        for (size_t i = 0; i < 3; i++)
            space.primaries[i] = chromaticity_at(exif, &primaries, i);

    const char *stated_by = has_primaries ? "PrimaryChromaticities" : "TransferFunction";
    document_add_rounded_matrix_space(document, stated_by, &space);
}

static void add_named_spaces(Document *document, const ExifBlock *exif, uint64_t exif_directory) {
    uint64_t space = find_integer(exif, exif_directory, TAG_COLOUR_SPACE);
    if (space == COLOUR_SPACE_SRGB)
        document_add_known_space(document, "Exif", KNOWN_SRGB);
    if (space == COLOUR_SPACE_ADOBE_RGB) {
        document_add_known_space(document, "Exif", KNOWN_ADOBE_RGB);
        return;
    }

    uint64_t interoperability_directory = find_integer(exif, exif_directory, TAG_INTEROPERABILITY_DIRECTORY);
    ExifField index = find_field(exif, interoperability_directory, TAG_INTEROPERABILITY_INDEX);
    if (span_matches(index.data, 0, "R03", 3))
        document_add_known_space(document, "DCF option file", KNOWN_ADOBE_RGB);
}

void exif_add_sources(Document *document, Span bytes) {
    if (span_matches(bytes, 0, "Exif", sizeof "Exif"))
        bytes = span_from(bytes, EXIF_LABEL_SIZE);

    ExifBlock exif = {.bytes = bytes, .is_little_endian = span_matches(bytes, 0, "II", 2)};
    uint64_t version = read_number(&exif, bytes, 2, 2);
    if (version != VERSION_TIFF && version != VERSION_BIG_TIFF)
        return;
    exif.offset_size = version == VERSION_BIG_TIFF ? 8 : 4;

    uint64_t image_directory = read_number(&exif, bytes, exif.offset_size, exif.offset_size);
    uint64_t exif_directory = find_integer(&exif, image_directory, TAG_EXIF_DIRECTORY);
    add_named_spaces(document, &exif, exif_directory);

    /* Inks and Lab have no primaries, whatever a writer leaves in those fields. */
    bool may_have_primaries = document->models == 0 || (document->models & (MODEL_RGB | MODEL_GREY));
    if (may_have_primaries)
        add_calibrated_space(document, &exif, image_directory, exif_directory);
}
