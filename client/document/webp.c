/* Reads the colour space of a WebP file: the ICCP chunk, then Exif. */
#include <webp/demux.h>

#include "client/document/exif.h"
#include "client/document/readers.h"

#define RIFF_HEADER_SIZE 8

/* Returns the chunk's data, which points into the file, or an empty span if there is no such chunk. */
static Span find_chunk(const WebPDemuxer *demuxer, const char *name) {
    WebPChunkIterator iterator;
    Span chunk = {0};

    if (WebPDemuxGetChunk(demuxer, name, 1, &iterator))
        chunk = (Span){iterator.chunk.bytes, iterator.chunk.size};
    WebPDemuxReleaseChunkIterator(&iterator);
    return chunk;
}

int read_webp(const DocumentFile *input, Document *document, Error *err) {
    uint64_t stated_size = RIFF_HEADER_SIZE + span_number_le(input->bytes, 4, 4);
    if (stated_size > input->size)
        return error_set(err, -EBADMSG, "the file is truncated: it is shorter than its header says");

    WebPDemuxer *demuxer = WebPDemux(&(WebPData){input->bytes.data, input->bytes.size});
    if (!demuxer)
        return error_set(err, -EBADMSG, "the file is damaged: its chunks do not make an image");

    document->models = MODEL_RGB;
    Span profile = find_chunk(demuxer, "ICCP");
    if (profile.data)
        document_add_source(document, "ICCP", &profile);
    else if (WebPDemuxGetI(demuxer, WEBP_FF_FORMAT_FLAGS) & ICCP_FLAG)
        DOCUMENT_WARN(document, "announced-profile-missing",
                      "the header announces a profile, but there is none; save the image again");

    exif_add_sources(document, find_chunk(demuxer, "EXIF"));
    WebPDemuxDelete(demuxer);
    return 0;
}
