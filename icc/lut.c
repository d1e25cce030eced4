#include "icc/lut.h"

/* Little CMS reads no longer curve. */
#define CURVE_SAMPLES_MAX 0x7fff
#define ELEMENTS_MAX 256

/* Every kind of table has at least this much of a header, and none has more than a lut16Type. */
#define TABLE_HEADER_SIZE_MIN 16
#define TABLE_HEADER_SIZE_MAX LUT16_HEADER_SIZE

/* These describe curveType and parametricCurveType. */
#define CURVE_COUNT_OFFSET 8
#define CURVE_FUNCTION_OFFSET 8
#define CURVE_HEADER_SIZE 12

/* These hold for all integer tables. */
#define LUT_INPUTS_OFFSET 8
#define LUT_OUTPUTS_OFFSET 9

/* These describe lut8Type and lut16Type. */
#define LUT_GRID_POINTS_OFFSET 10
#define LUT_MATRIX_OFFSET 12
#define LUT8_HEADER_SIZE 48
#define LUT8_CURVE_SAMPLES 256
#define LUT16_INPUT_SAMPLES_OFFSET 48
#define LUT16_OUTPUT_SAMPLES_OFFSET 50
#define LUT16_HEADER_SIZE 52

/* These describe lutAToBType and lutBToAType, and the header of their grid. */
#define LUT_AB_PARTS_OFFSET 12
#define LUT_AB_HEADER_SIZE 32
#define LUT_AB_MATRIX_SIZE 48
#define GRID_DIMENSIONS 16
#define GRID_PRECISION_OFFSET 16
#define GRID_HEADER_SIZE 20

/* These describe multiProcessElementsType. The tag and each of its elements give their channels alike. */
#define MPET_INPUTS_OFFSET 8
#define MPET_OUTPUTS_OFFSET 10
#define MPET_COUNT_OFFSET 12
#define MPET_HEADER_SIZE 16
#define MPET_POSITION_SIZE 8
#define MPET_ELEMENT_HEADER_SIZE 12

#define XYZ_TAG_SIZE (ICC_TYPE_HEADER_SIZE + 3 * ICC_FIXED_SIZE)

/* These are the parts of a lutAToBType or lutBToAType, in the order of their offsets in its header. */
typedef enum LutPart {
    LUT_PART_B_CURVES,
    LUT_PART_MATRIX,
    LUT_PART_M_CURVES,
    LUT_PART_GRID,
    LUT_PART_A_CURVES,
    N_LUT_PARTS,
} LutPart;

typedef struct LutReader {
    Arena *arena;
    const IccProfile *profile;
    IccTag tag;        /* the tag, extended up to the next one */
    IccTable *table;   /* the result so far */
    uint32_t channels; /* the number of channels after the stages so far; 0 if they do not fit together */
    Error *err;
} LutReader;

uint32_t icc_channel_count(uint32_t colorspace) {
    if (colorspace == fourcc("GRAY"))
        return 1;
    if (colorspace == fourcc("CMYK"))
        return 4;

    static const char *const three_channel_spaces[] = {"XYZ ", "Lab ", "Luv ", "YCbr", "Yxy ",
                                                       "RGB ", "HSV ", "HLS ", "CMY "};
    for (size_t i = 0; i < ELEMENTSOF(three_channel_spaces); i++)
        if (colorspace == fourcc(three_channel_spaces[i]))
            return 3;

    /* The other spaces have their number of channels as a hex digit: "6CLR" or "MCH6". */
    for (uint32_t count = 1; count <= ICC_CHANNELS_MAX; count++) {
        char digit = "0123456789ABCDEF"[count];
        if (colorspace == fourcc((const char[]){digit, 'C', 'L', 'R'}) ||
            colorspace == fourcc((const char[]){'M', 'C', 'H', digit}))
            return count;
    }
    return 0;
}

const char *const *icc_tone_curve_tags(uint32_t colorspace) {
    static const char *const grey_tags[] = {"kTRC", NULL};
    static const char *const rgb_tags[] = {"rTRC", "gTRC", "bTRC", NULL};
    return colorspace == fourcc("GRAY") ? grey_tags : rgb_tags;
}

const IccTag *icc_colour_tag(const IccProfile *profile, const char *signature) {
    const IccTag *tag = icc_profile_tag(profile, signature);
    if (!tag || tag->size == 0 || tag->offset == 0)
        return NULL;

    return tag;
}

double icc_fixed_at(Span bytes, uint64_t offset) {
    return (int32_t)span_be32(bytes, offset) / ICC_FIXED_ONE;
}

/* Some writers understate a tag's size, which engines forgive. The data is sound up to the next tag. */
static IccTag extend_to_next_tag(const IccProfile *profile, const IccTag *tag) {
    uint32_t end = profile->size;
    FOREACH (other, &profile->tags)
        if (other->offset > tag->offset && other->size > 0)
            end = MIN(end, other->offset);

    IccTag extended = *tag;
    if (end > tag->offset)
        extended.size = MAX(tag->size, end - tag->offset);
    return extended;
}

/* Checks that a range lies within the tag, and makes the table's size include it. */
static int use_range(LutReader *reader, uint64_t offset, uint64_t size) {
    uint64_t end = offset + size;
    if (end > reader->tag.size)
        return error_set(reader->err, -EBADMSG, "is shorter than its own sizes require");

    reader->table->size = MAX(reader->table->size, (uint32_t)end);
    return 0;
}

/* Reads the header of a structure in the tag: at least min_size bytes, and at most TABLE_HEADER_SIZE_MAX. */
static int read_header_at(LutReader *reader, uint64_t offset, size_t min_size, Span *ret) {
    int r = use_range(reader, offset, min_size);
    if (r < 0)
        return r;

    IccTag rest = {.offset = (uint32_t)(reader->tag.offset + offset),
                   .size = (uint32_t)(reader->tag.size - offset)};
    return icc_profile_tag_bytes(reader->arena, reader->profile, &rest, TABLE_HEADER_SIZE_MAX, ret,
                                 reader->err);
}

static void chain_channels(LutReader *reader, uint32_t inputs, uint32_t outputs) {
    reader->channels = reader->channels == inputs ? outputs : 0;
}

static IccStage *add_stage(LutReader *reader, IccStageKind kind, uint32_t inputs, uint32_t outputs,
                           uint64_t offset) {
    IccTable *table = reader->table;
    IccStage *stage = &table->stages[table->stage_count++];
    *stage = (IccStage){.kind = kind, .inputs = inputs, .outputs = outputs, .offset = (uint32_t)offset};

    chain_channels(reader, inputs, outputs);
    return stage;
}

/* Reads a curveType or parametricCurveType, and advances the offset past it and its padding. */
static int read_curve(LutReader *reader, uint64_t *offset, IccCurveLayout *ret) {
    static const uint32_t parameter_counts[] = {1, 3, 4, 5, 7};

    Span header;
    int r = read_header_at(reader, *offset, CURVE_HEADER_SIZE, &header);
    if (r < 0)
        return r;

    uint32_t type = span_be32(header, 0);
    uint32_t samples = span_be32(header, CURVE_COUNT_OFFSET);
    uint16_t function = span_be16(header, CURVE_FUNCTION_OFFSET);
    IccCurveLayout curve = {.offset = (uint32_t)*offset + CURVE_HEADER_SIZE};
    if (type == fourcc("curv") && samples <= CURVE_SAMPLES_MAX) {
        curve.kind = samples == 1 ? ICC_CURVE_GAMMA : ICC_CURVE_SAMPLED;
        curve.count = samples;
        curve.width = sizeof(uint16_t);
    } else if (type == fourcc("para") && function < ELEMENTSOF(parameter_counts)) {
        curve.kind = ICC_CURVE_PARAMETRIC;
        curve.count = parameter_counts[function];
        curve.width = ICC_FIXED_SIZE;
    } else {
        return error_set(reader->err, -EBADMSG, "has a curve of an unknown kind or of too many points");
    }

    uint64_t size = (uint64_t)curve.count * curve.width;
    *offset = (curve.offset + size + 3) / 4 * 4;
    *ret = curve;
    return use_range(reader, curve.offset, size);
}

static int add_curves(LutReader *reader, uint64_t offset, uint32_t channels) {
    IccStage *stage = add_stage(reader, ICC_STAGE_CURVES, channels, channels, offset);

    for (size_t i = 0; i < channels; i++) {
        int r = read_curve(reader, &offset, &stage->curves[i]);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Adds a grid whose samples start at the offset, and advances the offset past them. */
static int add_grid(LutReader *reader, uint64_t *offset, const uint8_t points[], uint32_t width) {
    IccStage *stage = add_stage(reader, ICC_STAGE_GRID, reader->table->inputs, reader->table->outputs, *offset);
    stage->width = width;

    uint64_t size = (uint64_t)width * stage->outputs;
    for (size_t i = 0; i < stage->inputs; i++) {
        if (points[i] < 2)
            return error_set(reader->err, -EBADMSG, "has a grid of fewer than two points");

        stage->points[i] = points[i];
        size = MIN(size * points[i], UINT32_MAX);
    }

    *offset += size;
    return use_range(reader, stage->offset, size);
}

/* Adds curves that are samples without a header, and advances the offset past them. */
static int add_sampled_curves(LutReader *reader, uint64_t *offset, uint32_t channels, uint32_t count,
                              uint32_t width) {
    if (count == 1 || count > CURVE_SAMPLES_MAX)
        return error_set(reader->err, -EBADMSG, "has curves of %u points", count);

    IccStage *stage = add_stage(reader, ICC_STAGE_CURVES, channels, channels, *offset);
    for (size_t i = 0; i < channels; i++) {
        stage->curves[i] = (IccCurveLayout){ICC_CURVE_SAMPLED, (uint32_t)*offset, count, width};
        *offset += (uint64_t)count * width;
    }

    return use_range(reader, *offset, 0);
}

static int read_lut8_or_lut16(LutReader *reader, Span header) {
    const IccTable *table = reader->table;
    uint32_t width = sizeof(uint8_t);
    uint64_t offset = LUT8_HEADER_SIZE;
    uint32_t input_samples = LUT8_CURVE_SAMPLES;
    uint32_t output_samples = LUT8_CURVE_SAMPLES;
    if (table->type == fourcc("mft2")) {
        width = sizeof(uint16_t);
        offset = LUT16_HEADER_SIZE;
        input_samples = span_be16(header, LUT16_INPUT_SAMPLES_OFFSET);
        output_samples = span_be16(header, LUT16_OUTPUT_SAMPLES_OFFSET);
    }

    if (table->inputs == 3)
        add_stage(reader, ICC_STAGE_MATRIX, 3, 3, LUT_MATRIX_OFFSET);

    int r = add_sampled_curves(reader, &offset, table->inputs, input_samples, width);
    if (r < 0)
        return r;

    uint8_t grid_points = span_u8(header, LUT_GRID_POINTS_OFFSET);
    if (grid_points > 0) {
        uint8_t points[ICC_CHANNELS_MAX];
        memset(points, grid_points, sizeof points);
        r = add_grid(reader, &offset, points, width);
        if (r < 0)
            return r;
    }

    return add_sampled_curves(reader, &offset, table->outputs, output_samples, width);
}

static int read_lut_ab_grid(LutReader *reader, uint64_t offset) {
    Span header;
    int r = read_header_at(reader, offset, GRID_HEADER_SIZE, &header);
    if (r < 0)
        return r;

    uint8_t width = span_u8(header, GRID_PRECISION_OFFSET);
    if (width != 1 && width != 2)
        return error_set(reader->err, -EBADMSG, "has a grid of an unknown precision");

    /* A single point is refused even in a dimension that is not used. */
    const uint8_t *points = header.data;
    if (memchr(points, 1, GRID_DIMENSIONS))
        return error_set(reader->err, -EBADMSG, "has a grid of fewer than two points");

    offset += GRID_HEADER_SIZE;
    return add_grid(reader, &offset, points, width);
}

static int read_lut_ab_part(LutReader *reader, LutPart part, uint32_t offset, bool to_device) {
    if (part == LUT_PART_GRID)
        return read_lut_ab_grid(reader, offset);

    if (part == LUT_PART_MATRIX) {
        add_stage(reader, ICC_STAGE_AFFINE, 3, 3, offset);
        return use_range(reader, offset, LUT_AB_MATRIX_SIZE);
    }

    /* The A curves are on the device's side of the grid, and the others on the side of the PCS. */
    bool is_on_device_side = part == LUT_PART_A_CURVES;
    bool is_after_grid = is_on_device_side == to_device;
    return add_curves(reader, offset, is_after_grid ? reader->table->outputs : reader->table->inputs);
}

/* Reads a lutAToBType or a lutBToAType, which applies the same parts in the opposite order. */
static int read_lut_ab(LutReader *reader, Span header, bool to_device) {
    int r = use_range(reader, 0, LUT_AB_HEADER_SIZE);
    if (r < 0)
        return r;

    for (size_t i = 0; i < N_LUT_PARTS; i++) {
        size_t part = to_device ? i : N_LUT_PARTS - 1 - i;
        uint32_t offset = span_be32(header, LUT_AB_PARTS_OFFSET + sizeof(uint32_t) * part);
        if (offset == 0)
            continue;

        r = read_lut_ab_part(reader, (LutPart)part, offset, to_device);
        if (r < 0)
            return r;
    }
    return 0;
}

static int check_process_element(LutReader *reader, uint64_t index) {
    Span position;
    int r =
        read_header_at(reader, MPET_HEADER_SIZE + MPET_POSITION_SIZE * index, MPET_POSITION_SIZE, &position);
    if (r < 0)
        return r;

    uint32_t offset = span_be32(position, 0);
    uint32_t size = span_be32(position, 4);
    r = use_range(reader, offset, size);
    if (r < 0)
        return r;

    Span element;
    r = read_header_at(reader, offset, MPET_ELEMENT_HEADER_SIZE, &element);
    if (r < 0)
        return r;

    uint32_t type = span_be32(element, 0);
    bool is_placeholder = type == fourcc("bACS") || type == fourcc("eACS");
    if (is_placeholder)
        return 0;
    if (type != fourcc("cvst") && type != fourcc("matf") && type != fourcc("clut"))
        return error_set(reader->err, -EBADMSG, "has an element of an unknown kind");

    chain_channels(reader, span_be16(element, MPET_INPUTS_OFFSET), span_be16(element, MPET_OUTPUTS_OFFSET));
    return 0;
}

/* Checks a multiProcessElementsType, which is the type of the floating-point tables. */
static int check_process_elements(LutReader *reader, Span header) {
    uint32_t count = span_be32(header, MPET_COUNT_OFFSET);
    if (count > ELEMENTS_MAX)
        return error_set(reader->err, -EBADMSG, "has more than %d elements", ELEMENTS_MAX);

    for (uint32_t i = 0; i < count; i++) {
        int r = check_process_element(reader, i);
        if (r < 0)
            return r;
    }
    return 0;
}

static LutReader start_reading(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *table,
                               Error *err) {
    /* The stages are large, so each is cleared only when it is added. */
    table->stage_count = 0;
    table->size = 0;

    return (LutReader){.arena = arena,
                       .profile = profile,
                       .tag = extend_to_next_tag(profile, tag),
                       .table = table,
                       .err = err};
}

int icc_curve_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err) {
    LutReader reader = start_reading(arena, profile, tag, ret, err);
    reader.channels = 1;
    ret->inputs = 1;
    ret->outputs = 1;

    return add_curves(&reader, /* offset= */ 0, /* channels= */ 1);
}

static bool is_lut8_or_lut16(uint32_t type) {
    return type == fourcc("mft1") || type == fourcc("mft2");
}

static bool is_allowed_type(uint32_t type, bool is_float, bool to_device) {
    if (is_float)
        return type == fourcc("mpet");

    return is_lut8_or_lut16(type) || type == fourcc(to_device ? "mBA " : "mAB ");
}

static int check_channels(const IccProfile *profile, const IccTable *table, bool to_device, Error *err) {
    uint32_t inputs = icc_channel_count(to_device ? profile->pcs : profile->colorspace);
    uint32_t outputs = icc_channel_count(to_device ? profile->colorspace : profile->pcs);
    if (table->inputs != inputs || table->outputs != outputs || inputs == 0 || outputs == 0)
        return error_set(err, -EBADMSG, "turns %u channels into %u, where the header asks for %u into %u",
                         table->inputs, table->outputs, inputs, outputs);

    return 0;
}

int icc_table_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err) {
    /* In a signature such as "A2B0", B stands for the PCS, A for the device, and D for the device in floats. */
    uint8_t from = (uint8_t)(tag->signature >> 24);
    uint8_t to = (uint8_t)(tag->signature >> 8);
    bool is_float = from == 'D' || to == 'D';
    bool to_device = from == 'B';

    LutReader reader = start_reading(arena, profile, tag, ret, err);
    Span header;
    int r = read_header_at(&reader, 0, TABLE_HEADER_SIZE_MIN, &header);
    if (r < 0)
        return r;

    ret->type = span_be32(header, 0);
    if (!is_allowed_type(ret->type, is_float, to_device))
        return error_set(err, -EBADMSG, "has a data type that is not allowed for this tag");

    if (is_float) {
        ret->inputs = span_be16(header, MPET_INPUTS_OFFSET);
        ret->outputs = span_be16(header, MPET_OUTPUTS_OFFSET);
    } else {
        ret->inputs = span_u8(header, LUT_INPUTS_OFFSET);
        ret->outputs = span_u8(header, LUT_OUTPUTS_OFFSET);
    }
    r = check_channels(profile, ret, to_device, err);
    if (r < 0)
        return r;

    reader.channels = ret->inputs;
    if (is_float)
        r = check_process_elements(&reader, header);
    else if (is_lut8_or_lut16(ret->type))
        r = read_lut8_or_lut16(&reader, header);
    else
        r = read_lut_ab(&reader, header, to_device);
    if (r < 0)
        return r;

    if (reader.channels != ret->outputs)
        return error_set(err, -EBADMSG, "has stages whose numbers of channels do not match");

    return 0;
}

static int read_colourant(Arena *arena, const IccProfile *profile, const char *signature, double ret[static 3],
                          Error *err) {
    const IccTag *tag = icc_colour_tag(profile, signature);
    if (!tag)
        return error_set(err, -EBADMSG, "the tag '%s' is missing", signature);

    IccTag extended = extend_to_next_tag(profile, tag);
    Span bytes;
    int r = icc_profile_tag_bytes(arena, profile, &extended, XYZ_TAG_SIZE, &bytes, err);
    if (r < 0)
        return r;
    if (bytes.size < XYZ_TAG_SIZE || span_be32(bytes, 0) != fourcc("XYZ "))
        return error_set(err, -EBADMSG, "the tag '%s' holds no colour", signature);

    for (size_t i = 0; i < 3; i++)
        ret[i] = icc_fixed_at(bytes, ICC_TYPE_HEADER_SIZE + ICC_FIXED_SIZE * i);
    return 0;
}

int icc_colourants_read(Arena *arena, const IccProfile *profile, double ret[3][3], Error *err) {
    static const char *const signatures[] = {"rXYZ", "gXYZ", "bXYZ"};

    for (size_t i = 0; i < ELEMENTSOF(signatures); i++) {
        int r = read_colourant(arena, profile, signatures[i], ret[i], err);
        if (r < 0)
            return r;
    }
    return 0;
}
