/* Reads the colour space of a JPEG file: the profile in its APP2 segments, then Exif. */
#include "client/document/readers.h"

#include <jerror.h>
#include <jpeglib.h>
#include <setjmp.h>

#include "base/buffer.h"
#include "client/document/exif.h"

#define LENGTH_FIELD_SIZE 2U
#define DENSITY_PER_INCH 1

/* A profile's segment begins with "ICC_PROFILE\0", its sequence number and the number of segments. */
#define PROFILE_LABEL "ICC_PROFILE"
#define SEQUENCE_NUMBER_OFFSET 12
#define SEGMENT_COUNT_OFFSET 13
#define PROFILE_DATA_OFFSET 14
#define SEGMENTS_MAX 255
#define EXIF_MAX (256 * KIB)

typedef struct JpegReader {
    struct jpeg_decompress_struct decoder;
    struct jpeg_error_mgr errors;
    jmp_buf error_jump;
    bool is_truncated;

    Buffer current_segment;
    Buffer exif;                               /* the Exif segments, one after the other */
    Buffer profile_segments[SEGMENTS_MAX + 1]; /* indexed by sequence number, which starts at 1 */
    size_t segments_announced;
    size_t segments_found;
    bool has_second_profile; /* whether two segments have the same number and differ */
} JpegReader;

static void on_error(j_common_ptr common) {
    JpegReader *reader = common->client_data;
    longjmp(reader->error_jump, 1);
}

static void on_message(j_common_ptr common, int level) {
    (void)level;
    if (common->err->msg_code != JWRN_JPEG_EOF)
        return;

    JpegReader *reader = common->client_data;
    reader->is_truncated = true;
    on_error(common);
}

static void read_bytes(j_decompress_ptr decoder, size_t size, Buffer *out) {
    struct jpeg_source_mgr *source = decoder->src;

    while (size > 0) {
        if (source->bytes_in_buffer == 0)
            source->fill_input_buffer(decoder);

        size_t piece = MIN(size, source->bytes_in_buffer);
        buffer_add(out, source->next_input_byte, piece);
        source->next_input_byte += piece;
        source->bytes_in_buffer -= piece;
        size -= piece;
    }
}

/* Returns the next segment's data, which lasts until the next call. jpeg_save_markers() is not used, because it
 * would keep every APP2 segment of a file of any size. */
static Span read_segment(JpegReader *reader) {
    Buffer *segment = &reader->current_segment;
    buffer_clear(segment);

    read_bytes(&reader->decoder, LENGTH_FIELD_SIZE, segment);
    size_t length = span_be16(buffer_span(segment), 0);
    if (length > LENGTH_FIELD_SIZE)
        read_bytes(&reader->decoder, length - LENGTH_FIELD_SIZE, segment);

    return span_from(buffer_span(segment), LENGTH_FIELD_SIZE);
}

static boolean on_app1_segment(j_decompress_ptr decoder) {
    JpegReader *reader = decoder->client_data;
    Span segment = read_segment(reader);

    if (reader->exif.size < EXIF_MAX && span_matches(segment, 0, "Exif", sizeof "Exif"))
        buffer_add(&reader->exif, segment.data, segment.size);
    return TRUE;
}

static boolean on_app2_segment(j_decompress_ptr decoder) {
    JpegReader *reader = decoder->client_data;
    Span segment = read_segment(reader);
    if (segment.size < PROFILE_DATA_OFFSET || !span_matches(segment, 0, PROFILE_LABEL, sizeof PROFILE_LABEL))
        return TRUE;

    size_t sequence_number = MAX(segment.data[SEQUENCE_NUMBER_OFFSET], 1);
    Buffer *stored = &reader->profile_segments[sequence_number];
    if (stored->data) {
        reader->has_second_profile |=
            !span_matches(segment, PROFILE_DATA_OFFSET, buffer_text(stored), stored->size);
        return TRUE;
    }

    size_t announced = MAX(sequence_number, segment.data[SEGMENT_COUNT_OFFSET]);
    reader->segments_announced = MAX(reader->segments_announced, announced);
    reader->segments_found++;
    buffer_add(stored, segment.data + PROFILE_DATA_OFFSET, segment.size - PROFILE_DATA_OFFSET);
    return TRUE;
}

static int handle_libjpeg_error(JpegReader *reader, Error *err) {
    if (reader->is_truncated)
        return error_set(err, -EBADMSG, "the file is truncated within its header");

    /* A coding process that libjpeg lacks does no harm, since it is announced after the profile. */
    if (reader->errors.msg_code == JERR_SOF_UNSUPPORTED || reader->errors.msg_code == JERR_BAD_PRECISION)
        return 0;

    char message[JMSG_LENGTH_MAX];
    reader->errors.format_message((j_common_ptr)&reader->decoder, message);
    return error_set(err, -EBADMSG, "the file is damaged: %s", message);
}

static int read_header(JpegReader *reader, Span file, Error *err) {
    reader->decoder.err = jpeg_std_error(&reader->errors);
    reader->decoder.client_data = reader;
    reader->errors.error_exit = on_error;
    reader->errors.emit_message = on_message;
    if (setjmp(reader->error_jump))
        return handle_libjpeg_error(reader, err);

    jpeg_create_decompress(&reader->decoder);
    jpeg_mem_src(&reader->decoder, file.data, file.size);
    jpeg_set_marker_processor(&reader->decoder, JPEG_APP0 + 1, on_app1_segment);
    jpeg_set_marker_processor(&reader->decoder, JPEG_APP0 + 2, on_app2_segment);
    jpeg_read_header(&reader->decoder, TRUE);
    return 0;
}

/* Adobe's APP14 segment is not needed. It only tells RGB from YCbCr and CMYK from YCCK, which are decoded
 * alike. */
static ColourModel model_of_components(int count) {
    static const ColourModel models[] = {MODEL_UNKNOWN, MODEL_GREY, MODEL_OTHER, MODEL_RGB, MODEL_CMYK};
    return (size_t)count < ELEMENTSOF(models) ? models[count] : MODEL_OTHER;
}

/* Moves the profile's segments into one buffer, which also takes over any lack of memory. */
static void join_profile_segments(JpegReader *reader, Buffer *profile) {
    for (size_t i = 1; i <= SEGMENTS_MAX; i++) {
        Buffer *segment = &reader->profile_segments[i];
        buffer_add(profile, segment->data, segment->size);
        profile->failed |= segment->failed;
        buffer_done(segment);
    }

    profile->failed |= reader->current_segment.failed;
    buffer_done(&reader->current_segment);
}

static void add_profile(const JpegReader *reader, Span profile, Document *document) {
    if (reader->segments_found < reader->segments_announced) {
        const char *cause = arena_printf(&document->arena, "it is incomplete, with %zu of its %zu segments",
                                         reader->segments_found, reader->segments_announced);
        document_reject_profile(document, cause);
        return;
    }

    SourceSpace *source = document_add_source(document, "APP2", &profile);
    if (source)
        value_set_integer(source->details, "segments", (int64_t)reader->segments_found);

    if (reader->has_second_profile)
        DOCUMENT_WARN(document, "several-profiles-embedded",
                      "the file has more than one profile, and the first is used; save it again");
}

int read_jpeg(const DocumentFile *input, Document *document, Error *err) {
    JpegReader *reader = arena_alloc(&document->arena, 1, sizeof *reader);
    if (!reader)
        return error_memory(err);

    int r = read_header(reader, input->bytes, err);
    document->models = model_of_components(reader->decoder.num_components);
    jpeg_destroy_decompress(&reader->decoder);

    _cleanup_(buffer_done) Buffer exif = reader->exif;
    _cleanup_(buffer_done) Buffer profile = {0};
    join_profile_segments(reader, &profile);
    if (r < 0)
        return r;
    if (profile.failed || exif.failed)
        return error_memory(err);

    if (reader->segments_found > 0)
        add_profile(reader, buffer_span(&profile), document);
    exif_add_sources(document, buffer_span(&exif));

    /* Exif's resolution comes first, as it does for CUPS. */
    const struct jpeg_decompress_struct *jfif = &reader->decoder;
    if (jfif->density_unit > 0)
        document_add_resolution(document, jfif->X_density, jfif->Y_density,
                                jfif->density_unit == DENSITY_PER_INCH ? 1 : INCHES_PER_CENTIMETRE);
    return 0;
}
