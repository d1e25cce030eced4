#include "icc/lut.h"

#define HEAD_SIZE 52
#define SAMPLES_MAX 0x7fff /* Little CMS reads no longer curve */
#define ELEMENTS_MAX 256

typedef struct Reader {
    Arena *arena;
    const IccProfile *profile;
    IccTag tag;
    IccTable *table;
    uint32_t channels; /* that the stages so far deliver */
    Error *err;
} Reader;

uint32_t icc_channel_count(uint32_t colorspace) {
    static const char three[] = "XYZ Lab Luv YCbrYxy RGB HSV HLS CMY ", digits[] = "123456789ABCDEF";
    for (const char *space = three; *space; space += 4)
        if (colorspace == fourcc(space))
            return 3;
    for (uint32_t i = 0; digits[i]; i++)
        if (colorspace == fourcc((const char[]){digits[i], 'C', 'L', 'R'}) ||
            colorspace == fourcc((const char[]){'M', 'C', 'H', digits[i]}))
            return i + 1;
    return colorspace == fourcc("CMYK") ? 4 : colorspace == fourcc("GRAY");
}

const IccTag *icc_colour_tag(const IccProfile *profile, const char *signature) {
    const IccTag *tag = icc_profile_tag(profile, signature);
    return tag && tag->size > 0 && tag->offset > 0 ? tag : NULL;
}

double icc_fixed_at(Span bytes, uint64_t offset) {
    return (int32_t)span_be32(bytes, offset) / 65536.0;
}

/* Some writers understate a tag's size, which engines forgive; the data is sound up to the next tag. */
static IccTag with_room(const IccProfile *profile, const IccTag *tag) {
    uint32_t end = profile->size;
    FOREACH (other, &profile->tags)
        if (other->offset > tag->offset && other->size > 0)
            end = MIN(end, other->offset);
    return (IccTag){tag->signature, tag->offset, MAX(tag->size, end > tag->offset ? end - tag->offset : 0)};
}

static int claim(Reader *r, uint64_t offset, uint64_t size) {
    if (offset + size > r->tag.size)
        return error_set(r->err, -EBADMSG, "holds less data than it says");
    r->table->size = MAX(r->table->size, (uint32_t)(offset + size));
    return 0;
}

/* At least the needed bytes. */
static int read_head(Reader *r, uint64_t offset, size_t needed, Span *ret) {
    int status = claim(r, offset, needed);
    IccTag part = {.offset = (uint32_t)(r->tag.offset + offset), .size = (uint32_t)(r->tag.size - offset)};
    return status < 0 ? status : icc_profile_tag_bytes(r->arena, r->profile, &part, HEAD_SIZE, ret, r->err);
}

static IccStage *add_stage(Reader *r, IccStageKind kind, uint32_t inputs, uint32_t outputs, uint64_t offset) {
    IccStage *stage = &r->table->stages[r->table->stage_count++];
    *stage = (IccStage){.kind = kind, .inputs = inputs, .outputs = outputs, .offset = (uint32_t)offset};
    r->channels = r->channels == inputs ? outputs : 0;
    return stage;
}

static int read_curve(Reader *r, uint64_t *offset, IccCurveLayout *ret) {
    static const uint32_t parameters[] = {1, 3, 4, 5, 7};
    Span head;
    int status = read_head(r, *offset, 12, &head);
    if (status < 0)
        return status;
    uint32_t type = span_be32(head, 0), count = span_be32(head, 8), start = (uint32_t)*offset + 12;
    if (type == fourcc("curv") && count <= SAMPLES_MAX)
        *ret = (IccCurveLayout){count == 1 ? ICC_CURVE_GAMMA : ICC_CURVE_SAMPLED, start, count, 2};
    else if (type == fourcc("para") && count >> 16 < ELEMENTSOF(parameters))
        *ret = (IccCurveLayout){ICC_CURVE_PARAMETRIC, start, parameters[count >> 16], 4};
    else
        return error_set(r->err, -EBADMSG, "has a curve of an unknown kind or of too many points");
    *offset = ((uint64_t)start + (uint64_t)ret->count * ret->width + 3) & ~(uint64_t)3;
    return claim(r, start, (uint64_t)ret->count * ret->width);
}

static int add_curves(Reader *r, uint64_t offset, uint32_t channels) {
    IccStage *stage = add_stage(r, ICC_STAGE_CURVES, channels, channels, offset);
    int status = 0;
    for (size_t i = 0; i < channels && status >= 0; i++)
        status = read_curve(r, &offset, &stage->curves[i]);
    return status;
}

static int add_grid(Reader *r, uint64_t *offset, const uint8_t points[], uint32_t width) {
    IccStage *stage = add_stage(r, ICC_STAGE_GRID, r->table->inputs, r->table->outputs, *offset);
    uint64_t size = (uint64_t)width * stage->outputs;
    stage->width = width;
    for (size_t i = 0; i < stage->inputs; i++) {
        if (points[i] < 2)
            return error_set(r->err, -EBADMSG, "has a grid of fewer than two points");
        stage->points[i] = points[i];
        size = MIN(size * points[i], UINT32_MAX);
    }
    *offset += size;
    return claim(r, stage->offset, size);
}

static int add_samples(Reader *r, uint64_t *offset, uint32_t channels, uint32_t count, uint32_t width) {
    IccStage *stage = add_stage(r, ICC_STAGE_CURVES, channels, channels, *offset);
    if (count == 1 || count > SAMPLES_MAX)
        return error_set(r->err, -EBADMSG, "has curves of %u points", count);
    for (size_t i = 0; i < channels; i++, *offset += (uint64_t)count * width)
        stage->curves[i] = (IccCurveLayout){ICC_CURVE_SAMPLED, (uint32_t)*offset, count, width};
    return claim(r, *offset, 0);
}

/* lut8Type and lut16Type. */
static int read_plain(Reader *r, Span head, uint32_t width) {
    uint8_t points[ICC_CHANNELS_MAX];
    uint64_t offset = width == 1 ? 48 : 52;
    memset(points, span_u8(head, 10), sizeof points);
    if (r->table->inputs == 3)
        add_stage(r, ICC_STAGE_MATRIX, 3, 3, 12);
    int status = add_samples(r, &offset, r->table->inputs, width == 1 ? 256 : span_be16(head, 48), width);
    if (status >= 0 && points[0] > 0)
        status = add_grid(r, &offset, points, width);
    return status < 0
               ? status
               : add_samples(r, &offset, r->table->outputs, width == 1 ? 256 : span_be16(head, 50), width);
}

static int read_grid(Reader *r, uint64_t offset) {
    Span head;
    int status = read_head(r, offset, 20, &head);
    if (status < 0)
        return status;
    if (span_u8(head, 16) != 1 && span_u8(head, 16) != 2)
        return error_set(r->err, -EBADMSG, "has a grid of an unknown precision");
    if (memchr(head.data, 1, 16))
        return error_set(r->err, -EBADMSG, "has a grid of fewer than two points");
    offset += 20;
    return add_grid(r, &offset, head.data, span_u8(head, 16));
}

/* lutAToBType and lutBToAType. */
static int read_staged(Reader *r, Span head, bool to_device) {
    enum {
        B_CURVES,
        MATRIX,
        M_CURVES,
        GRID,
        A_CURVES
    };
    const IccTable *t = r->table;
    int status = claim(r, 0, 32);
    for (size_t i = 0; i <= A_CURVES && status >= 0; i++) {
        size_t part = to_device ? i : A_CURVES - i;
        uint32_t offset = span_be32(head, 12 + 4 * part);
        if (offset == 0)
            continue;
        if (part == MATRIX)
            status = claim(r, add_stage(r, ICC_STAGE_AFFINE, 3, 3, offset)->offset, 48);
        else if (part == GRID)
            status = read_grid(r, offset);
        else
            status = add_curves(r, offset, (part == A_CURVES) == to_device ? t->outputs : t->inputs);
    }
    return status;
}

/* multiProcessElementsType. */
static int read_elements(Reader *r, Span head) {
    uint32_t count = span_be32(head, 12);
    if (count > ELEMENTS_MAX)
        return error_set(r->err, -EBADMSG, "has more than %d elements", ELEMENTS_MAX);
    for (uint64_t i = 0; i < count; i++) {
        Span position, element;
        int status = read_head(r, 16 + 8 * i, 8, &position);
        if (status >= 0)
            status = claim(r, span_be32(position, 0), span_be32(position, 4));
        if (status >= 0)
            status = read_head(r, span_be32(position, 0), 12, &element);
        if (status < 0)
            return status;
        uint32_t type = span_be32(element, 0);
        if (type == fourcc("cvst") || type == fourcc("matf") || type == fourcc("clut"))
            r->channels = r->channels == span_be16(element, 8) ? span_be16(element, 10) : 0;
        else if (type != fourcc("bACS") && type != fourcc("eACS"))
            return error_set(r->err, -EBADMSG, "has an element of an unknown kind");
    }
    return 0;
}

int icc_curve_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err) {
    Reader r = {arena, profile, with_room(profile, tag), ret, 1, err};
    ret->stage_count = ret->size = 0;
    ret->inputs = ret->outputs = 1;
    return add_curves(&r, 0, 1);
}

int icc_table_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err) {
    Reader r = {arena, profile, with_room(profile, tag), ret, 0, err};
    uint8_t from = (uint8_t)(tag->signature >> 24), to = (uint8_t)(tag->signature >> 8);
    bool floating = from == 'D' || to == 'D', to_device = from == 'B';
    Span head;
    ret->stage_count = ret->size = 0;
    int status = read_head(&r, 0, 16, &head);
    if (status < 0)
        return status;
    ret->type = span_be32(head, 0);
    ret->inputs = r.channels = floating ? span_be16(head, 8) : span_u8(head, 8);
    ret->outputs = floating ? span_be16(head, 10) : span_u8(head, 9);
    bool plain = !floating && (ret->type == fourcc("mft1") || ret->type == fourcc("mft2"));
    if (!plain && ret->type != fourcc(floating ? "mpet" : to_device ? "mBA " : "mAB "))
        return error_set(err, -EBADMSG, "is of a type that does not belong there");
    uint32_t inputs = icc_channel_count(to_device ? profile->pcs : profile->colorspace),
             outputs = icc_channel_count(to_device ? profile->colorspace : profile->pcs);
    if (ret->inputs != inputs || ret->outputs != outputs || inputs == 0 || outputs == 0)
        return error_set(err, -EBADMSG, "turns %u channels into %u, where the header asks for %u into %u",
                         ret->inputs, ret->outputs, inputs, outputs);
    status = floating ? read_elements(&r, head)
             : plain  ? read_plain(&r, head, ret->type == fourcc("mft1") ? 1 : 2)
                      : read_staged(&r, head, to_device);
    if (status >= 0 && r.channels != outputs)
        return error_set(err, -EBADMSG, "has stages that do not fit together");
    return status;
}

int icc_colourants_read(Arena *arena, const IccProfile *profile, double ret[3][3], Error *err) {
    for (size_t i = 0; i < 3; i++) {
        const char *name = (const char *[]){"rXYZ", "gXYZ", "bXYZ"}[i];
        const IccTag *tag = icc_colour_tag(profile, name);
        IccTag room = tag ? with_room(profile, tag) : (IccTag){0};
        Span bytes;
        int r = icc_profile_tag_bytes(arena, profile, &room, 20, &bytes, err);
        if (r < 0)
            return r;
        if (bytes.size < 20 || span_be32(bytes, 0) != fourcc("XYZ "))
            return error_set(err, -EBADMSG, "the tag '%s' %s", name, tag ? "holds no colour" : "is missing");
        for (size_t j = 0; j < 3; j++)
            ret[i][j] = icc_fixed_at(bytes, 8 + 4 * j);
    }
    return 0;
}
