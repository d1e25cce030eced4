#include "base/inflate.h"

int inflater_start(Inflater *inflater, Span packed, Error *err) {
    *inflater = (Inflater){.stream = {.next_in = packed.data, .avail_in = (uInt)MIN(packed.size, UINT32_MAX)}};
    if (inflateInit(&inflater->stream) != Z_OK)
        return error_memory(err);

    inflater->started = true;
    return 0;
}

void inflater_done(Inflater *inflater) {
    if (inflater->started)
        inflateEnd(&inflater->stream);
}

int inflater_read(Inflater *inflater, Buffer *out, Error *err) {
    if (inflater->finished)
        return 0;

    uint8_t piece[32 * KIB];
    z_stream *stream = &inflater->stream;
    stream->next_out = piece;
    stream->avail_out = sizeof piece;
    int status = inflate(stream, Z_NO_FLUSH);
    stream->next_out = NULL;

    if (status == Z_MEM_ERROR)
        return error_memory(err);
    if (status == Z_BUF_ERROR)
        return error_set(err, -EBADMSG, "the compressed data is truncated");
    if (status != Z_OK && status != Z_STREAM_END)
        return error_set(err, -EBADMSG, "the compressed data is damaged");
    if (stream->total_out > INFLATE_MAX)
        return error_set(err, -E2BIG, "the compressed data inflates past the limit of %zu MiB",
                         INFLATE_MAX / MIB);

    inflater->finished = status == Z_STREAM_END;
    buffer_add(out, piece, sizeof piece - stream->avail_out);
    if (out->failed)
        return error_memory(err);

    return 1;
}

int inflate_all(Span packed, Buffer *out, Error *err) {
    _cleanup_(inflater_done) Inflater inflater;
    int r = inflater_start(&inflater, packed, err);
    if (r < 0)
        return r;

    do
        r = inflater_read(&inflater, out, err);
    while (r > 0);
    return r;
}
