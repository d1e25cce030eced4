#include "client/plan/read-parts.h"

#include "client/document/read.h"
#include "client/plan/part-readers.h"

static int read_by_format(const DocumentFile *input, PartTree *tree, Error *err) {
#if HAVE_QPDF
    if (tree->document.format == FORMAT_PDF)
        return read_pdf_parts(input, tree, err);
#endif

    if (tree->document.format != FORMAT_PPML)
        return document_read_statements(input, &tree->document, err);

#if HAVE_EXPAT
    return read_ppml(input, tree, err);
#else
    return error_set(err, -ENOTSUP, "its format is PPML, which this iccmatch was built without");
#endif
}

int part_tree_read(const char *path, ReadFlags flags, PartTree *tree, Error *err) {
    _cleanup_(input_close) DocumentFile input;
    int r = input_open(path, flags, &input, err);
    *tree = (PartTree){.document.format = document_recognise(input.bytes)};
    if (r < 0)
        return r;

    r = read_by_format(&input, tree, err);
    return document_finish_reading(&input, r, &tree->document, err);
}
