#include "client/document/read.h"

#include "client/document/precedence.h"
#include "client/document/readers.h"

typedef int (*Reader)(const Input *input, Document *document, Error *err);

/* A PPML job leaves colour to the files that it refers to. */
static int read_xml(const Input *input, Document *document, Error *err) {
    (void)document;
    bool narrow = span_u8(input->bytes, 0) == '<' && span_u8(input->bytes, 1) != 0;
    if (narrow && !memmem(input->bytes.data, input->bytes.size, "PPML", 4))
        return error_set(err, -ENOEXEC, "it is XML, but its root element is not PPML");
    return 0;
}

static const Reader readers[N_FORMATS] = {
    [FORMAT_JP2] = read_jp2,
#if HAVE_JPEG
    [FORMAT_JPEG] = read_jpeg,
#endif
#if HAVE_PNG
    [FORMAT_PNG] = read_png,
#endif
#if HAVE_TIFF
    [FORMAT_TIFF] = read_tiff,
#endif
#if HAVE_QPDF
    [FORMAT_PDF] = read_pdf,
#endif
#if HAVE_WEBP
    [FORMAT_WEBP] = read_webp,
#endif
#if HAVE_HEIF
    [FORMAT_AVIF] = read_heif, [FORMAT_HEIF] = read_heif,
#endif
#if HAVE_JXL
    [FORMAT_JXL] = read_jxl,
#endif
#if HAVE_PSD
    [FORMAT_PSD] = read_psd,
#endif
    [FORMAT_BMP] = read_bmp,   [FORMAT_GIF] = read_gif,   [FORMAT_PPML] = read_xml,
};

int document_read_statements(const Input *input, Document *document, Error *err) {
    if (document->format == FORMAT_UNKNOWN)
        return error_set(err, -ENOEXEC,
                         "it is no image of a format that iccmatch reads, and no PDF or PPML file");
    if (document->format == FORMAT_FOREIGN)
        return error_set(err, -ENOTSUP, "its format is %s, which iccmatch does not read",
                         foreign_format_name(input->bytes));
    if (!readers[document->format])
        return error_set(err, -ENOTSUP, "its format is %s, which this iccmatch was built without",
                         format_name(document->format));
    return readers[document->format](input, document, err);
}

int document_finish_reading(const Input *input, int status, Document *document, Error *err) {
    document_apply_precedence(document);
    int r = document->arena.failed ? error_memory(err) : status;
    /* "No profile" would be the wrong answer for a document that has a broken one. */
    if (r >= 0 && !(input->flags & READ_LENIENTLY) && document->sources.count == 0 &&
        *document->bad_profile.message)
        r = error_set(err, -EBADMSG, "%s", document->bad_profile.message);
    return r < 0 ? error_set(err, r, "%s: %s", input->path, err->message) : 0;
}

int document_read(const char *path, ReadFlags flags, Document *document, Error *err) {
    _cleanup_(input_close) Input input;
    int r = input_open(path, flags, &input, err);
    *document = (Document){.format = document_recognize(input.bytes)};
    return r < 0 ? r
                 : document_finish_reading(&input, document_read_statements(&input, document, err), document,
                                           err);
}
