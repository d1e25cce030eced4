#include "icc/sequence.h"

#define SEQUENCE_COUNT_OFFSET 8
#define SEQUENCE_HEADER_SIZE 12
/* A 'psid' tag has an offset and a size for each step. */
#define PSID_POSITION_SIZE 8

/* After its Unicode part, a 'desc' usually has up to a ScriptCode part and some padding. */
#define USUAL_DISTANCES (ICC_SCRIPT_CODE_SIZE + 8)
/* Writers leave at most this much more between two texts. */
#define EXTRA_DISTANCE_MAX 512

static int read_step_count(Span tag, const char *type, uint32_t *ret, Error *err) {
    if (span_be32(tag, 0) != fourcc(type) || tag.size < SEQUENCE_HEADER_SIZE)
        return error_set(err, -EBADMSG, "it is not of the type '%s'", type);

    uint32_t count = span_be32(tag, SEQUENCE_COUNT_OFFSET);
    if (count > ICC_STEPS_MAX)
        return error_set(err, -E2BIG, "%u steps are over the limit of %d", count, ICC_STEPS_MAX);

    *ret = count;
    return 0;
}

static int read_identifier(IccDecoder *decoder, Span bytes, IccIdentifier *ret, Error *err) {
    *ret = (IccIdentifier){.id = icc_id_at(bytes, 0)};

    Span description = span_from(bytes, sizeof(IccId));
    if (description.size == 0)
        return 0;

    return icc_text_read(decoder, description, &ret->description, /* ret_end= */ NULL, err);
}

int icc_psid_read(IccDecoder *decoder, Span tag, IccPsid *ret, Error *err) {
    uint32_t count;
    int r = read_step_count(tag, "psid", &count, err);
    if (r < 0)
        return r;

    IccPsid psid = {0};
    uint32_t positions_end = SEQUENCE_HEADER_SIZE + PSID_POSITION_SIZE * count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t position = SEQUENCE_HEADER_SIZE + PSID_POSITION_SIZE * i;
        uint32_t offset = span_be32(tag, position);
        uint32_t size = span_be32(tag, position + 4);
        if (offset < positions_end || size < sizeof(IccId) || !span_has(tag, offset, size))
            return error_set(err, -EBADMSG, "step %u lies outside the tag", i + 1);

        IccIdentifier step;
        r = read_identifier(decoder, span_slice(tag, offset, size), &step, err);
        if (r < 0)
            return error_set(err, r, "step %u: %s", i + 1, err->message);
        LIST_PUSH(decoder->arena, &psid, step);
    }

    *ret = psid;
    return arena_check(decoder->arena, err);
}

static bool text_starts_at(Span bytes, size_t offset) {
    return span_matches(bytes, offset, "mluc\0\0\0\0", ICC_TYPE_HEADER_SIZE) ||
           span_matches(bytes, offset, "desc\0\0\0\0", ICC_TYPE_HEADER_SIZE);
}

/* Finds the end of the text at the start of the bytes, whose content reaches to content_end.
 *
 * Embedded texts have no size, and writers disagree on it: an empty 'mluc' takes 12, 16 or 28 bytes, ScriptCode
 * parts are full or short, and padding is there or not. So the end is found by the next text's signature, which
 * follows it after bytes_to_next_text. */
static size_t find_text_end(Span bytes, size_t content_end, size_t bytes_to_next_text) {
    /* A full ScriptCode part is tried first, because its text could look like a signature. */
    size_t first_distance = span_be32(bytes, 0) == fourcc("desc") ? ICC_SCRIPT_CODE_SIZE : 0;

    for (size_t i = 0; i < USUAL_DISTANCES + EXTRA_DISTANCE_MAX; i++) {
        size_t distance = i;
        if (i < USUAL_DISTANCES)
            distance = (first_distance + i) % USUAL_DISTANCES;

        if (text_starts_at(bytes, content_end + distance + bytes_to_next_text))
            return content_end + distance;
    }
    return content_end;
}

/* Reads the text at the start of rest, and advances past it. */
static int read_embedded_text(IccDecoder *decoder, Span *rest, size_t bytes_to_next_text, IccText *ret,
                              Error *err) {
    if (!text_starts_at(*rest, 0))
        return error_set(err, -EBADMSG, "a description is missing or cut short");

    size_t content_end;
    int r = icc_text_read(decoder, *rest, ret, &content_end, err);
    if (r < 0)
        return r;

    *rest = span_from(*rest, find_text_end(*rest, content_end, bytes_to_next_text));
    return 0;
}

/* Reads the step at the start of rest, and advances past it. */
static int read_device_step(IccDecoder *decoder, Span *rest, IccDeviceStep *ret, Error *err) {
    *ret = (IccDeviceStep){0};
    for (size_t i = 0; i < ICC_DEVICE_SIZE; i++)
        ret->device[i] = span_u8(*rest, i);
    *rest = span_from(*rest, ICC_DEVICE_SIZE);

    int r = read_embedded_text(decoder, rest, /* bytes_to_next_text= */ 0, &ret->manufacturer, err);
    if (r < 0)
        return r;

    /* The next step's device fields lie between this text and the next one. */
    return read_embedded_text(decoder, rest, ICC_DEVICE_SIZE, &ret->model, err);
}

int icc_pseq_read(IccDecoder *decoder, Span tag, IccPseq *ret, Error *err) {
    uint32_t count;
    int r = read_step_count(tag, "pseq", &count, err);
    if (r < 0)
        return r;

    IccPseq pseq = {0};
    Span rest = span_from(tag, SEQUENCE_HEADER_SIZE);
    for (uint32_t i = 0; i < count; i++) {
        IccDeviceStep step;
        r = read_device_step(decoder, &rest, &step, err);
        if (r < 0)
            return error_set(err, r, "step %u: %s", i + 1, err->message);
        LIST_PUSH(decoder->arena, &pseq, step);
    }

    *ret = pseq;
    return arena_check(decoder->arena, err);
}

int icc_psid_write(const IccPsid *psid, Buffer *out, Error *err) {
    icc_type_header_write(out, "psid");
    buffer_add_be32(out, (uint32_t)psid->count);
    buffer_extend(out, PSID_POSITION_SIZE * psid->count);

    size_t position = SEQUENCE_HEADER_SIZE;
    FOREACH (step, psid) {
        size_t start = out->size;
        buffer_add(out, step->id.bytes, sizeof step->id.bytes);
        int r = icc_text_write_embedded(&step->description, out, err);
        if (r < 0)
            return r;

        buffer_set_be32(out, position, (uint32_t)start);
        buffer_set_be32(out, position + 4, (uint32_t)(out->size - start));
        buffer_align(out);
        position += PSID_POSITION_SIZE;
    }
    return buffer_check(out, err);
}

static int write_device_text(const IccText *text, uint8_t major_version, Buffer *out, Error *err) {
    if (major_version < 4)
        return icc_text_write_description(text, out, err);

    return icc_text_write_embedded(text, out, err);
}

int icc_pseq_write(const IccPseq *pseq, uint8_t major_version, Buffer *out, Error *err) {
    icc_type_header_write(out, "pseq");
    buffer_add_be32(out, (uint32_t)pseq->count);

    FOREACH (step, pseq) {
        buffer_add(out, step->device, sizeof step->device);
        int r = write_device_text(&step->manufacturer, major_version, out, err);
        if (r < 0)
            return r;

        r = write_device_text(&step->model, major_version, out, err);
        if (r < 0)
            return r;
    }
    return buffer_check(out, err);
}
