#include "client/document/pdf-file.h"

#include "base/file.h"
#include "base/inflate.h"
#include "base/text.h"

qpdf_oh pdf_hold(Pdf *pdf, qpdf_oh object) {
    LIST_PUSH(&pdf->arena, &pdf->held, object);
    return object;
}

qpdf_oh pdf_key(Pdf *pdf, qpdf_oh dictionary, const char *key) {
    if (qpdf_oh_is_stream(pdf->qpdf, dictionary))
        dictionary = pdf_hold(pdf, qpdf_oh_get_dict(pdf->qpdf, dictionary));
    return pdf_hold(pdf, qpdf_oh_is_dictionary(pdf->qpdf, dictionary)
                             ? qpdf_oh_get_key(pdf->qpdf, dictionary, key)
                             : qpdf_oh_new_null(pdf->qpdf));
}

qpdf_oh pdf_item(Pdf *pdf, qpdf_oh array, int position) {
    return pdf_hold(pdf, qpdf_oh_get_array_item(pdf->qpdf, array, position));
}

void pdf_release(Pdf *pdf, size_t mark) {
    while (pdf->held.count > mark)
        qpdf_oh_release(pdf->qpdf, pdf->held.items[--pdf->held.count]);
}

int pdf_length(Pdf *pdf, qpdf_oh array) {
    return qpdf_oh_is_array(pdf->qpdf, array) ? qpdf_oh_get_array_n_items(pdf->qpdf, array) : 0;
}

const char *pdf_text(Pdf *pdf, Arena *arena, qpdf_oh object) {
    if (qpdf_oh_is_name(pdf->qpdf, object))
        return arena_strdup(arena, text_or(startswith(qpdf_oh_get_name(pdf->qpdf, object), "/"), ""));
    if (!qpdf_oh_is_string(pdf->qpdf, object))
        return NULL;
    /* Writers put UTF-8 into strings without its mark. Text in PDF's own encoding is hardly ever valid as that.
     */
    size_t size = 0;
    const char *raw = qpdf_oh_get_binary_string_value(pdf->qpdf, object, &size);
    bool wide = false;
    for (size_t i = 0; i < size; i++)
        wide |= (uint8_t)raw[i] > 0x7f;
    bool unmarked = wide && strlen(raw) == size && !startswith(raw, "\xef\xbb\xbf") && utf8_is_valid(raw);
    return arena_strdup(arena, unmarked ? raw : qpdf_oh_get_utf8_value(pdf->qpdf, object));
}

static int over_memory(Error *err) {
    return error_set(err, -E2BIG,
                     "reading it takes more than the memory limit for a file of its size; a stream may inflate "
                     "past the limit of %zu MiB",
                     INFLATE_MAX / MIB);
}

int pdf_check(Pdf *pdf, Error *err) {
    /* libqpdf takes an object that it has no memory for as damaged, and goes on. */
    while (qpdf_more_warnings(pdf->qpdf))
        if (strstr(qpdf_get_error_message_detail(pdf->qpdf, qpdf_next_warning(pdf->qpdf)), "bad_alloc"))
            return over_memory(err);
    if (!qpdf_has_error(pdf->qpdf))
        return arena_check(&pdf->arena, err);
    qpdf_error error = qpdf_get_error(pdf->qpdf);
    const char *detail = qpdf_get_error_message_detail(pdf->qpdf, error);
    if (qpdf_get_error_code(pdf->qpdf, error) == qpdf_e_password)
        return error_set(err, -EACCES, "it is encrypted with a password; decrypt it first");
    return strstr(detail, "bad_alloc") ? over_memory(err)
                                       : error_set(err, -EBADMSG, "the file is damaged: %s", detail);
}

/* libqpdf cannot bound what it inflates, so the usual case is inflated here. */
int pdf_read_stream(Pdf *pdf, qpdf_oh stream, Buffer *out, Error *err) {
    qpdf_oh filter = pdf_key(pdf, stream, "/Filter");
    if (pdf_length(pdf, filter) == 1)
        filter = pdf_item(pdf, filter, 0);
    bool flate = qpdf_oh_is_name_and_equals(pdf->qpdf, filter, "/FlateDecode") &&
                 qpdf_oh_is_null(pdf->qpdf, pdf_key(pdf, stream, "/DecodeParms"));
    unsigned char *data = NULL;
    size_t size = 0;
    QPDF_BOOL decoded = QPDF_FALSE;
    qpdf_oh_get_stream_data(pdf->qpdf, stream, flate ? qpdf_dl_none : qpdf_dl_specialized, &decoded, &data,
                            &size);
    int r = pdf_check(pdf, err);
    if (r >= 0 && size > INFLATE_MAX)
        r = error_set(err, -E2BIG, "it is over the limit of %zu MiB", INFLATE_MAX / MIB);
    if (r >= 0 && !flate && !decoded && size > 0 && !qpdf_oh_is_null(pdf->qpdf, filter))
        r = error_set(err, -EBADMSG, "a stream is damaged, or has an unknown filter");
    if (r >= 0 && flate && size > 0)
        r = inflate_all((Span){data, size}, out, err);
    else if (r >= 0)
        buffer_add(out, data, size);
    free(data);
    return r < 0 ? r : buffer_check(out, err);
}

/* libqpdf would rebuild what is left of a cut-off file, and pages or intents would be missing without a word.
 */
static int check_end(const Input *input, Error *err) {
    uint8_t tail[16 * KIB];
    size_t size = (size_t)MIN(sizeof tail, input->size);
    int r = file_read_at(input->fd, input->size - size, tail, size, err);
    if (r < 0)
        return r;
    const uint8_t *after = NULL;
    for (const uint8_t *mark = tail; (mark = memmem(mark, size - (size_t)(mark - tail), "%%EOF", 5));)
        after = ++mark;
    if (!after || memmem(after, size - (size_t)(after - tail), " obj", 4))
        return error_set(err, -EBADMSG, "the file is truncated: it does not end in %%%%EOF");
    return 0;
}

/* What the process has already, which in a window is much. */
static uint64_t memory_in_use(void) {
    _cleanup_(buffer_done) Buffer status = {0};
    const char *line = file_read("/proc/self/status", MIB, &status, &(Error){0}) < 0
                           ? NULL
                           : strstr(buffer_text(&status), "VmData:");
    return line ? strtoull(line + strlen("VmData:"), NULL, 10) * KIB : 0;
}

/* Object streams are inflated inside libqpdf, where only the kernel can set a bound. */
static void limit_memory(const Pdf *pdf, const Input *input, uint64_t objects) {
    uint64_t allowed =
        pdf->memory_used_before + 320 * MIB + 64 * input->size + 16 * KIB * MIN(objects, input->size / 4);
#ifdef ICCMATCH_SANITIZED
    allowed = MAX(allowed, RLIM_INFINITY);
#endif
    setrlimit(RLIMIT_DATA,
              &(struct rlimit){MIN(pdf->memory_before.rlim_cur, allowed), pdf->memory_before.rlim_max});
}

int pdf_open(const Input *input, Document *document, Pdf *pdf, Error *err) {
    *pdf = (Pdf){.qpdf = qpdf_init(), .document = document, .memory_used_before = memory_in_use()};
    getrlimit(RLIMIT_DATA, &pdf->memory_before);
    int r = check_end(input, err);
    if (r < 0)
        return r;
    qpdf_silence_errors(pdf->qpdf);
    qpdf_set_suppress_warnings(pdf->qpdf, QPDF_TRUE);
    limit_memory(pdf, input, 0);
    qpdf_read(pdf->qpdf, input->path, NULL);
    r = pdf_check(pdf, err);
    if (r < 0)
        return r;
    qpdf_oh objects = pdf_key(pdf, qpdf_get_trailer(pdf->qpdf), "/Size");
    if (qpdf_oh_is_integer(pdf->qpdf, objects))
        limit_memory(pdf, input, (uint64_t)qpdf_oh_get_int_value(pdf->qpdf, objects));
    int pages = qpdf_get_num_pages(pdf->qpdf);
    pdf->document->page_count = (uint32_t)MAX(pages, 0);
    pdf->catalog = qpdf_get_root(pdf->qpdf);
    return pdf_check(pdf, err);
}

void pdf_close(Pdf *pdf) {
    if (qpdf_has_error(pdf->qpdf))
        qpdf_get_error(pdf->qpdf);
    qpdf_cleanup(&pdf->qpdf);
    arena_done(&pdf->arena);
    setrlimit(RLIMIT_DATA, &pdf->memory_before);
}
