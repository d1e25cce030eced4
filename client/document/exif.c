#include "client/document/exif.h"

#include "client/document/stated-space.h"

#define FIELDS_MAX 4096
#define TRANSFER_MAX 65536

enum {
    TAG_INTEROPERABILITY_INDEX = 1,
    TAG_TRANSFER_FUNCTION = 301,
    TAG_WHITE_POINT = 318,
    TAG_PRIMARIES = 319,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_COLOUR_SPACE = 0xa001,
    TAG_INTEROPERABILITY_DIRECTORY = 0xa005,
    TAG_GAMMA = 0xa500,
};

enum {
    TYPE_SHORT = 3,
    TYPE_RATIONAL = 5,
    TYPE_SIGNED_RATIONAL = 10
};

/* 2 is in no standard, but cameras write it. */
enum {
    SPACE_SRGB = 1,
    SPACE_ADOBE_RGB = 2
};

typedef struct Exif {
    Span bytes;
    bool little;
    size_t word; /* the size of an offset: 8 in BigTIFF */
} Exif;

typedef struct Field {
    uint64_t type, count; /* 0 if it is missing */
    size_t unit;
    Span data;
} Field;

static uint64_t number_at(const Exif *exif, Span span, uint64_t offset, size_t size) {
    return exif->little ? span_little(span, offset, size) : span_number(span, offset, size);
}

static Field find_field(const Exif *exif, uint64_t directory, unsigned tag) {
    static const uint8_t units[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    Span table = directory > 0 ? span_from(exif->bytes, directory) : (Span){0};
    size_t word = exif->word, head = word == 8 ? 8 : 2, size = 4 + 2 * word;
    uint64_t count = MIN(number_at(exif, table, 0, head), FIELDS_MAX);
    for (uint64_t i = 0; i < count; i++) {
        Span entry = span_slice(table, head + i * size, size);
        if (entry.size < size || number_at(exif, entry, 0, 2) != tag)
            continue;
        Field field = {.type = number_at(exif, entry, 2, 2), .count = number_at(exif, entry, 4, word)};
        field.unit = field.type < sizeof units ? units[field.type] : 0;
        if (field.unit == 0 || field.count > exif->bytes.size)
            break;
        uint64_t length = field.count * field.unit;
        field.data = length <= word ? span_slice(entry, 4 + word, length)
                                    : span_slice(exif->bytes, number_at(exif, entry, 4 + word, word), length);
        return field.data.size == length ? field : (Field){0};
    }
    return (Field){0};
}

static uint64_t find_integer(const Exif *exif, uint64_t directory, unsigned tag) {
    Field field = find_field(exif, directory, tag);
    return number_at(exif, field.data, 0, field.unit);
}

static double ratio_at(const Exif *exif, const Field *field, size_t position) {
    uint64_t top = number_at(exif, field->data, 8 * position, 4),
             bottom = number_at(exif, field->data, 8 * position + 4, 4);
    return bottom > 0 && (field->type == TYPE_RATIONAL || field->type == TYPE_SIGNED_RATIONAL)
               ? (double)top / (double)bottom
               : 0;
}

/* Of three tables the green one is taken, which carries most of the light. */
static bool read_transfer(Document *document, const Exif *exif, uint64_t first, IccCurve *ret) {
    Field field = find_field(exif, first, TAG_TRANSFER_FUNCTION);
    bool three = field.count % 3 == 0;
    size_t size = (size_t)(three ? field.count / 3 : field.count);
    uint16_t *table = field.type == TYPE_SHORT && size > 1 && size <= TRANSFER_MAX
                          ? arena_alloc(&document->arena, size, sizeof *table)
                          : NULL;
    if (!table)
        return false;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)number_at(exif, field.data, 2 * (three ? size + i : i), 2);
    /* Exif's tables may run to 255 only. */
    unsigned factor = table[size - 1] <= UINT8_MAX ? 257 : 1;
    for (size_t i = 0; i < size; i++)
        table[i] = (uint16_t)MIN(table[i] * factor, UINT16_MAX);
    if (table[size - 1] <= table[0])
        return false;
    *ret = (IccCurve){.table = table, .table_size = size};
    return true;
}

static void add_numbers(Document *document, const Exif *exif, uint64_t first, uint64_t private) {
    Field white = find_field(exif, first, TAG_WHITE_POINT), primaries = find_field(exif, first, TAG_PRIMARIES),
          gamma = find_field(exif, private, TAG_GAMMA);
    IccMatrixSpace numbers = *known_space(KNOWN_SRGB);
    /* 2.2 is TIFF's default. */
    numbers.curve = curve_of_gamma(ratio_at(exif, &gamma, 0) > 0 ? ratio_at(exif, &gamma, 0) : 2.2);
    bool has_table = read_transfer(document, exif, first, &numbers.curve);
    if (primaries.count != 6 && !(has_table && document->models == MODEL_GREY))
        return;
    if (white.count == 2)
        numbers.white = (IccChromaticity){ratio_at(exif, &white, 0), ratio_at(exif, &white, 1)};
    for (size_t i = 0; i < 3 && primaries.count == 6; i++)
        numbers.primaries[i] =
            (IccChromaticity){ratio_at(exif, &primaries, 2 * i), ratio_at(exif, &primaries, 2 * i + 1)};
    document_add_rounded_matrix_space(
        document, primaries.count == 6 ? "PrimaryChromaticities" : "TransferFunction", &numbers);
}

void exif_add_sources(Document *document, Span bytes) {
    Exif exif = {.bytes = span_from(bytes, span_matches(bytes, 0, "Exif", 5) ? 6 : 0)};
    exif.little = span_matches(exif.bytes, 0, "II", 2);
    uint64_t version = number_at(&exif, exif.bytes, 2, 2);
    if (version != 42 && version != 43)
        return;
    exif.word = version == 43 ? 8 : 4;
    uint64_t first = number_at(&exif, exif.bytes, exif.word, exif.word),
             private = find_integer(&exif, first, TAG_EXIF_DIRECTORY),
             space = find_integer(&exif, private, TAG_COLOUR_SPACE);
    Field index = find_field(&exif, find_integer(&exif, private, TAG_INTEROPERABILITY_DIRECTORY),
                             TAG_INTEROPERABILITY_INDEX);
    if (space == SPACE_SRGB || space == SPACE_ADOBE_RGB)
        document_add_known_space(document, "Exif", space == SPACE_SRGB ? KNOWN_SRGB : KNOWN_ADOBE_RGB);
    if (space != SPACE_ADOBE_RGB && span_matches(index.data, 0, "R03", 3))
        document_add_known_space(document, "DCF option file", KNOWN_ADOBE_RGB);
    /* Inks and Lab have no primaries, whatever a writer leaves there. */
    if (document->models == 0 || (document->models & (MODEL_RGB | MODEL_GREY)))
        add_numbers(document, &exif, first, private);
}
