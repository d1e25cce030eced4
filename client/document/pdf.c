/* PDF: opening it, and its output intents. */
#include "client/document/pdf.h"

#include "base/file.h"
#include "base/inflate.h"
#include "base/text.h"

#define PAGE_ORDER 10

qpdf_oh pdf_hold(Pdf *pdf, qpdf_oh object) {
    LIST_PUSH(&pdf->arena, &pdf->held, object);
    return object;
}

qpdf_oh pdf_key(Pdf *pdf, qpdf_oh dictionary, const char *key) {
    return pdf_hold(pdf, qpdf_oh_is_dictionary(pdf->file, dictionary)
                             ? qpdf_oh_get_key(pdf->file, dictionary, key)
                             : qpdf_oh_new_null(pdf->file));
}

qpdf_oh pdf_item(Pdf *pdf, qpdf_oh array, int position) {
    return pdf_hold(pdf, qpdf_oh_get_array_item(pdf->file, array, position));
}

void pdf_release(Pdf *pdf, size_t mark) {
    while (pdf->held.count > mark)
        qpdf_oh_release(pdf->file, pdf->held.items[--pdf->held.count]);
}

int pdf_length(Pdf *pdf, qpdf_oh array) {
    return qpdf_oh_is_array(pdf->file, array) ? qpdf_oh_get_array_n_items(pdf->file, array) : 0;
}

const char *pdf_text(Pdf *pdf, Arena *arena, qpdf_oh object) {
    if (qpdf_oh_is_name(pdf->file, object))
        return arena_strdup(arena, text_or(startswith(qpdf_oh_get_name(pdf->file, object), "/"), ""));
    return qpdf_oh_is_string(pdf->file, object) ? arena_strdup(arena, qpdf_oh_get_utf8_value(pdf->file, object))
                                                : NULL;
}

static int over_memory(Error *err) {
    return error_set(err, -E2BIG,
                     "reading it takes more than the memory limit for a file of its size; a stream may inflate "
                     "past the limit of %zu MiB",
                     INFLATE_MAX / MIB);
}

int pdf_check(Pdf *pdf, Error *err) {
    /* libqpdf takes an object that it has no memory for as damaged, and goes on. */
    while (qpdf_more_warnings(pdf->file))
        if (strstr(qpdf_get_error_message_detail(pdf->file, qpdf_next_warning(pdf->file)), "bad_alloc"))
            return over_memory(err);
    if (!qpdf_has_error(pdf->file))
        return arena_check(&pdf->arena, err);
    qpdf_error error = qpdf_get_error(pdf->file);
    const char *detail = qpdf_get_error_message_detail(pdf->file, error);
    if (qpdf_get_error_code(pdf->file, error) == qpdf_e_password)
        return error_set(err, -EACCES, "it is encrypted with a password; decrypt it first");
    return strstr(detail, "bad_alloc") ? over_memory(err)
                                       : error_set(err, -EBADMSG, "the file is damaged: %s", detail);
}

/* libqpdf cannot bound what it inflates, so the usual case is inflated here. */
static int read_stream(Pdf *pdf, qpdf_oh stream, Buffer *out, Error *err) {
    qpdf_oh dictionary = pdf_hold(pdf, qpdf_oh_get_dict(pdf->file, stream)),
            filter = pdf_key(pdf, dictionary, "/Filter");
    if (pdf_length(pdf, filter) == 1)
        filter = pdf_item(pdf, filter, 0);
    bool flate = qpdf_oh_is_name_and_equals(pdf->file, filter, "/FlateDecode") &&
                 qpdf_oh_is_null(pdf->file, pdf_key(pdf, dictionary, "/DecodeParms"));
    unsigned char *data = NULL;
    size_t size = 0;
    qpdf_oh_get_stream_data(pdf->file, stream, flate ? qpdf_dl_none : qpdf_dl_specialized, NULL, &data, &size);
    int r = pdf_check(pdf, err);
    if (r >= 0 && size > INFLATE_MAX)
        r = error_set(err, -E2BIG, "it is over the limit of %zu MiB", INFLATE_MAX / MIB);
    if (r >= 0 && flate)
        r = inflate_all((Span){data, size}, out, err);
    else if (r >= 0)
        buffer_add(out, data, size);
    free(data);
    return r < 0 ? error_set(err, r, "an output intent's profile: %s", err->message) : buffer_check(out, err);
}

typedef struct Intents {
    Pdf *pdf;
    Map known; /* many pages share few intents */
} Intents;

static int add_intent(Intents *intents, qpdf_oh intent, uint32_t page, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    _cleanup_(buffer_done) Buffer profile = {0};
    Pdf *pdf = intents->pdf;
    Document *document = pdf->document;
    qpdf_oh stream = pdf_key(pdf, intent, "/DestOutputProfile");
    const char *subtype = pdf_text(pdf, &scratch, pdf_key(pdf, intent, "/S")),
               *identifier = pdf_text(pdf, &scratch, pdf_key(pdf, intent, "/OutputConditionIdentifier"));
    const char *key = arena_printf(&scratch, "%d %d %s %s", page > 0, qpdf_oh_get_object_id(pdf->file, stream),
                                   text_or(subtype, ""), text_or(identifier, ""));
    size_t position = document->sources.count;
    if (!map_find(&intents->known, key, &position)) {
        bool embedded = qpdf_oh_is_stream(pdf->file, stream);
        int r = embedded ? read_stream(pdf, stream, &profile, err) : 0;
        if (r < 0)
            return r;
        SourceSpace *source =
            document_add_source(document, embedded ? &(Span){profile.data, profile.size} : NULL);
        position = source ? position : UINT32_MAX;
        map_add(&pdf->arena, &intents->known, arena_strdup(&pdf->arena, key), position);
        if (!source)
            return 0;
        source->order = (page > 0 ? PAGE_ORDER : 0) + (streq(subtype, "GTS_PDFX")    ? 0U
                                                       : streq(subtype, "GTS_PDFA1") ? 1U
                                                                                     : 2U);
        if (!embedded && text_in_list(text_squash(&scratch, text_or(identifier, "")), "srgb srgbiec6196621"))
            source->enumerated = "sRGB";
        source->order += embedded || source->enumerated ? 0 : 3;
        value_set_string(source->details, "subtype", subtype);
        value_set_string(source->details, "identifier", identifier);
    }
    if (page > 0 && position < document->sources.count)
        LIST_PUSH(&document->arena, &document->sources.items[position].pages, page);
    return arena_check(&scratch, err);
}

/* Returns how many intents the catalogue or page has. */
static int add_intents(Intents *intents, qpdf_oh owner, uint32_t page, Error *err) {
    Pdf *pdf = intents->pdf;
    qpdf_oh list = pdf_key(pdf, owner, "/OutputIntents");
    int count = 0;
    for (int i = 0; i < pdf_length(pdf, list); i++) {
        qpdf_oh intent = pdf_item(pdf, list, i);
        if (!qpdf_oh_is_dictionary(pdf->file, intent))
            continue;
        int r = add_intent(intents, intent, page, err);
        if (r < 0)
            return r;
        count++;
    }
    return count;
}

static int read_intents(Pdf *pdf, qpdf_oh catalog, Error *err) {
    Intents intents = {.pdf = pdf};
    Document *document = pdf->document;
    uint32_t overridden = 0;
    int r = add_intents(&intents, catalog, 0, err);
    for (uint32_t page = 1; page <= document->page_count && r >= 0; page++) {
        size_t mark = pdf->held.count;
        r = add_intents(&intents, pdf_hold(pdf, qpdf_get_page_n(pdf->file, page - 1)), page, err);
        overridden += r > 0;
        pdf_release(pdf, mark);
    }
    /* The catalogue's intent governs the document, unless it governs none of its pages. */
    FOREACH (source, &document->sources)
        if (overridden == document->page_count && source->pages.count == 0)
            source->order += 2 * PAGE_ORDER;
    return r < 0 ? r : 0;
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

/* Object streams are inflated inside libqpdf, where only the kernel can set a bound. */
static void limit_memory(const Pdf *pdf, const Input *input, uint64_t objects) {
    uint64_t allowed = 320 * MIB + 64 * input->size + 16 * KIB * MIN(objects, input->size / 4);
#ifdef ICCMATCH_SANITIZED
    allowed = MAX(allowed, RLIM_INFINITY);
#endif
    setrlimit(RLIMIT_DATA,
              &(struct rlimit){MIN(pdf->memory_before.rlim_cur, allowed), pdf->memory_before.rlim_max});
}

static int read_opened(Pdf *pdf, const Input *input, Error *err) {
    qpdf_silence_errors(pdf->file);
    qpdf_set_suppress_warnings(pdf->file, QPDF_TRUE);
    limit_memory(pdf, input, 0);
    qpdf_read(pdf->file, input->path, NULL);
    int r = pdf_check(pdf, err);
    if (r < 0)
        return r;
    qpdf_oh objects = pdf_key(pdf, qpdf_get_trailer(pdf->file), "/Size");
    if (qpdf_oh_is_integer(pdf->file, objects))
        limit_memory(pdf, input, (uint64_t)qpdf_oh_get_int_value(pdf->file, objects));
    int pages = qpdf_get_num_pages(pdf->file);
    pdf->document->page_count = (uint32_t)MAX(pages, 0);
    qpdf_oh catalog = qpdf_get_root(pdf->file);
    r = pdf_check(pdf, err);
    if (r >= 0)
        r = read_intents(pdf, catalog, err);
    if (r >= 0 && input->with_parts)
        r = pdf_read_parts(pdf, catalog, err);
    return r < 0 ? r : pdf_check(pdf, err);
}

int read_pdf(const Input *input, Document *document, Error *err) {
    int r = check_end(input, err);
    if (r < 0)
        return r;
    Pdf pdf = {.file = qpdf_init(), .document = document, .budget = 1000000 + 8 * input->size};
    getrlimit(RLIMIT_DATA, &pdf.memory_before);
    r = read_opened(&pdf, input, err);
    if (qpdf_has_error(pdf.file))
        qpdf_get_error(pdf.file);
    qpdf_cleanup(&pdf.file);
    arena_done(&pdf.arena);
    setrlimit(RLIMIT_DATA, &pdf.memory_before);
    return r;
}
