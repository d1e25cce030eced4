#include "client/document/read.h"

#include "client/document/precedence.h"
#include "client/document/readers.h"

typedef int (*DocumentReader)(const DocumentFile *input, Document *document, Error *err);

/* A PPML job leaves colour to the files that it refers to, so there is nothing to read. Other XML is refused,
 * if its encoding allows a search for the root element's name. */
static int check_ppml(const DocumentFile *input, Document *document, Error *err) {
    (void)document;

    bool is_ascii_compatible = span_u8(input->bytes, 0) == '<' && span_u8(input->bytes, 1) != 0;
    if (is_ascii_compatible && !memmem(input->bytes.data, input->bytes.size, "PPML", 4))
        return error_set(err, -ENOEXEC, "it is XML, but its root element is not PPML");

    return 0;
}

static const DocumentReader readers[N_FORMATS] = {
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
    [FORMAT_BMP] = read_bmp,   [FORMAT_GIF] = read_gif,   [FORMAT_PPML] = check_ppml,
};

int document_read_statements(const DocumentFile *input, Document *document, Error *err) {
    if (document->format == FORMAT_UNKNOWN)
        return error_set(err, -ENOEXEC,
                         "it is not a PDF, a PPML file, or an image in a format that iccmatch reads");
    if (document->format == FORMAT_FOREIGN)
        return error_set(err, -ENOTSUP, "its format is %s, which iccmatch does not read",
                         foreign_format_name(input->bytes));

    DocumentReader reader = readers[document->format];
    if (!reader)
        return error_set(err, -ENOTSUP, "its format is %s, which this iccmatch was built without",
                         format_name(document->format));

    return reader(input, document, err);
}

int document_finish_reading(const DocumentFile *input, int status, Document *document, Error *err) {
    document_apply_precedence(document);

    int r = status;
    if (document->arena.failed)
        r = error_memory(err);
    if (r < 0)
        return error_set(err, r, "%s: %s", input->path, err->message);

    /* "No profile" would be the wrong answer for a document that has a broken one. */
    bool has_only_broken_profile = document->sources.count == 0 && *document->bad_profile.message;
    if (has_only_broken_profile && !(input->flags & READ_LENIENTLY))
        return error_set(err, -EBADMSG, "%s: %s", input->path, document->bad_profile.message);

    return 0;
}

int document_read(const char *path, ReadFlags flags, Document *document, Error *err) {
    _cleanup_(input_close) DocumentFile input;
    int r = input_open(path, flags, &input, err);
    *document = (Document){.format = document_recognise(input.bytes)};
    if (r < 0)
        return r;

    r = document_read_statements(&input, document, err);
    return document_finish_reading(&input, r, document, err);
}
