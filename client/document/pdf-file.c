#include "client/document/pdf-file.h"

#include "base/file.h"
#include "base/inflate.h"
#include "base/text.h"

/* The memory that libqpdf may use grows with the file's size and its number of objects. */
#define MEMORY_BASE (320 * MIB)
#define MEMORY_PER_BYTE 64
#define MEMORY_PER_OBJECT (16 * KIB)
#define OBJECT_SIZE_MIN 4

#define END_MARKER "%%EOF"
#define END_SEARCH_SIZE (16 * KIB)

size_t pdf_mark(const Pdf *pdf) {
    return pdf->held.count;
}

void pdf_release(Pdf *pdf, size_t mark) {
    while (pdf->held.count > mark)
        qpdf_oh_release(pdf->qpdf, pdf->held.items[--pdf->held.count]);
}

qpdf_oh pdf_hold(Pdf *pdf, qpdf_oh object) {
    LIST_PUSH(&pdf->arena, &pdf->held, object);
    return object;
}

qpdf_oh pdf_page(Pdf *pdf, uint32_t number) {
    return pdf_hold(pdf, qpdf_get_page_n(pdf->qpdf, number - 1));
}

qpdf_oh pdf_item(Pdf *pdf, qpdf_oh array, int position) {
    return pdf_hold(pdf, qpdf_oh_get_array_item(pdf->qpdf, array, position));
}

qpdf_oh pdf_key(Pdf *pdf, qpdf_oh owner, const char *key) {
    qpdf_oh dictionary = owner;
    if (qpdf_oh_is_stream(pdf->qpdf, owner))
        dictionary = pdf_hold(pdf, qpdf_oh_get_dict(pdf->qpdf, owner));

    if (!qpdf_oh_is_dictionary(pdf->qpdf, dictionary))
        return pdf_hold(pdf, qpdf_oh_new_null(pdf->qpdf));
    return pdf_hold(pdf, qpdf_oh_get_key(pdf->qpdf, dictionary, key));
}

bool pdf_key_is_name(Pdf *pdf, qpdf_oh owner, const char *key, const char *name) {
    return qpdf_oh_is_name_and_equals(pdf->qpdf, pdf_key(pdf, owner, key), name);
}

bool pdf_key_is_true(Pdf *pdf, qpdf_oh owner, const char *key) {
    qpdf_oh value = pdf_key(pdf, owner, key);
    return qpdf_oh_is_bool(pdf->qpdf, value) && qpdf_oh_get_bool_value(pdf->qpdf, value);
}

int64_t pdf_key_integer(Pdf *pdf, qpdf_oh owner, const char *key) {
    qpdf_oh value = pdf_key(pdf, owner, key);
    if (!qpdf_oh_is_integer(pdf->qpdf, value))
        return 0;
    return qpdf_oh_get_int_value(pdf->qpdf, value);
}

Strings pdf_keys(Pdf *pdf, Arena *arena, qpdf_oh dictionary) {
    Strings keys = {0};
    if (!qpdf_oh_is_dictionary(pdf->qpdf, dictionary))
        return keys;

    qpdf_oh_begin_dict_key_iter(pdf->qpdf, dictionary);
    while (qpdf_oh_dict_more_keys(pdf->qpdf))
        LIST_PUSH(arena, &keys, arena_strdup(arena, qpdf_oh_dict_next_key(pdf->qpdf)));
    return keys;
}

int pdf_length(Pdf *pdf, qpdf_oh array) {
    if (!qpdf_oh_is_array(pdf->qpdf, array))
        return 0;
    return qpdf_oh_get_array_n_items(pdf->qpdf, array);
}

/* Writers put UTF-8 into strings without its byte order mark. Text in PDF's own encoding that goes beyond ASCII
 * is hardly ever valid UTF-8, so the two can be told apart. */
static bool is_unmarked_utf8(const char *bytes, size_t size) {
    bool is_ascii = true;
    for (size_t i = 0; i < size; i++)
        is_ascii &= (uint8_t)bytes[i] <= 0x7f;

    return !is_ascii && strlen(bytes) == size && !startswith(bytes, "\xef\xbb\xbf") && utf8_is_valid(bytes);
}

const char *pdf_text(Pdf *pdf, Arena *arena, qpdf_oh object) {
    if (qpdf_oh_is_name(pdf->qpdf, object)) {
        const char *without_slash = startswith(qpdf_oh_get_name(pdf->qpdf, object), "/");
        return arena_strdup(arena, text_or(without_slash, ""));
    }
    if (!qpdf_oh_is_string(pdf->qpdf, object))
        return NULL;

    size_t size = 0;
    const char *bytes = qpdf_oh_get_binary_string_value(pdf->qpdf, object, &size);
    if (is_unmarked_utf8(bytes, size))
        return arena_strdup(arena, bytes);

    return arena_strdup(arena, qpdf_oh_get_utf8_value(pdf->qpdf, object));
}

/* libqpdf has no error code for a failed allocation. Only the exception's name in its message tells of one. */
static bool is_out_of_memory(Pdf *pdf, qpdf_error error) {
    return strstr(qpdf_get_error_message_detail(pdf->qpdf, error), "bad_alloc");
}

static int error_over_memory_limit(Error *err) {
    return error_set(err, -E2BIG,
                     "reading it takes more than the memory limit for a file of its size; a stream may inflate "
                     "past the limit of %zu MiB",
                     INFLATE_MAX / MIB);
}

int pdf_check(Pdf *pdf, Error *err) {
    /* libqpdf takes an object that it has no memory for as damaged, and goes on with only a warning. */
    while (qpdf_more_warnings(pdf->qpdf))
        if (is_out_of_memory(pdf, qpdf_next_warning(pdf->qpdf)))
            return error_over_memory_limit(err);

    if (!qpdf_has_error(pdf->qpdf))
        return arena_check(&pdf->arena, err);

    qpdf_error error = qpdf_get_error(pdf->qpdf);
    if (qpdf_get_error_code(pdf->qpdf, error) == qpdf_e_password)
        return error_set(err, -EACCES, "it is encrypted with a password; decrypt it first");
    if (is_out_of_memory(pdf, error))
        return error_over_memory_limit(err);

    return error_set(err, -EBADMSG, "the file is damaged: %s", qpdf_get_error_message_detail(pdf->qpdf, error));
}

/* Returns the stream's Filter entry. An array of one filter is unwrapped. */
static qpdf_oh filter_of_stream(Pdf *pdf, qpdf_oh stream) {
    qpdf_oh filter = pdf_key(pdf, stream, "/Filter");
    if (pdf_length(pdf, filter) == 1)
        return pdf_item(pdf, filter, 0);
    return filter;
}

bool pdf_stream_is_jpeg(Pdf *pdf, qpdf_oh stream) {
    return qpdf_oh_is_name_and_equals(pdf->qpdf, filter_of_stream(pdf, stream), "/DCTDecode");
}

int pdf_read_stream(Pdf *pdf, qpdf_oh stream, Buffer *out, Error *err) {
    /* libqpdf cannot bound what it inflates, so the usual case is inflated here. */
    qpdf_oh filter = filter_of_stream(pdf, stream);
    bool is_plain_flate = qpdf_oh_is_name_and_equals(pdf->qpdf, filter, "/FlateDecode") &&
                          qpdf_oh_is_null(pdf->qpdf, pdf_key(pdf, stream, "/DecodeParms"));
    enum qpdf_stream_decode_level_e level = is_plain_flate ? qpdf_dl_none : qpdf_dl_specialized;

    unsigned char *data = NULL;
    size_t size = 0;
    QPDF_BOOL is_decoded = QPDF_FALSE;
    qpdf_oh_get_stream_data(pdf->qpdf, stream, level, &is_decoded, &data, &size);
    _cleanup_(freep) char *owned = (char *)data;

    int r = pdf_check(pdf, err);
    if (r < 0)
        return r;
    if (size > INFLATE_MAX)
        return error_set(err, -E2BIG, "it is over the limit of %zu MiB", INFLATE_MAX / MIB);

    if (size > 0 && is_plain_flate) {
        r = inflate_all((Span){data, size}, out, err);
        if (r < 0)
            return r;
    } else if (size > 0 && !is_decoded && !qpdf_oh_is_null(pdf->qpdf, filter)) {
        return error_set(err, -EBADMSG, "a stream is damaged, or has an unknown filter");
    } else {
        buffer_add(out, owned, size);
    }

    return buffer_check(out, err);
}

/* Returns the bytes after the last end marker. Their data is NULL if there is no marker. */
static Span after_last_end_marker(Span tail) {
    Span rest = tail;
    Span after = {0};

    while (rest.data) {
        const uint8_t *marker = memmem(rest.data, rest.size, END_MARKER, strlen(END_MARKER));
        if (!marker)
            break;

        rest = span_from(rest, (size_t)(marker - rest.data) + strlen(END_MARKER));
        after = rest;
    }
    return after;
}

/* libqpdf would rebuild what is left of a cut-off file, and silently lose pages or intents. */
static int check_not_truncated(const DocumentFile *input, Error *err) {
    uint8_t tail[END_SEARCH_SIZE];
    size_t size = (size_t)MIN(sizeof tail, input->size);
    int r = file_read_at(input->fd, input->size - size, tail, size, err);
    if (r < 0)
        return r;

    /* An object after the last marker belongs to an update that was cut off. */
    Span after = after_last_end_marker((Span){tail, size});
    if (!after.data || memmem(after.data, after.size, " obj", 4))
        return error_set(err, -EBADMSG, "the file is truncated: it does not end in %s", END_MARKER);

    return 0;
}

/* Returns the memory that the process has already, which is much in a program with a window. */
static uint64_t memory_in_use(void) {
    _cleanup_(buffer_done) Buffer status = {0};
    if (file_read("/proc/self/status", MIB, &status, &(Error){0}) < 0)
        return 0;

    const char *line = strstr(buffer_text(&status), "VmData:");
    if (!line)
        return 0;

    return strtoull(line + strlen("VmData:"), NULL, 10) * KIB;
}

/* Object streams are inflated inside libqpdf, where only the kernel can set a bound. */
static void limit_memory(const Pdf *pdf, const DocumentFile *input, uint64_t stated_objects) {
    uint64_t objects = MIN(stated_objects, input->size / OBJECT_SIZE_MIN);
    uint64_t allowed =
        pdf->memory_used_before + MEMORY_BASE + MEMORY_PER_BYTE * input->size + MEMORY_PER_OBJECT * objects;
#ifdef ICCMATCH_SANITIZED
    allowed = MAX(allowed, RLIM_INFINITY);
#endif

    struct rlimit limit = pdf->original_limit;
    limit.rlim_cur = MIN(limit.rlim_cur, allowed);
    setrlimit(RLIMIT_DATA, &limit);
}

int pdf_open(const DocumentFile *input, Document *document, Pdf *pdf, Error *err) {
    *pdf = (Pdf){.qpdf = qpdf_init(), .document = document, .memory_used_before = memory_in_use()};
    getrlimit(RLIMIT_DATA, &pdf->original_limit);

    int r = check_not_truncated(input, err);
    if (r < 0)
        return r;

    qpdf_silence_errors(pdf->qpdf);
    qpdf_set_suppress_warnings(pdf->qpdf, QPDF_TRUE);
    limit_memory(pdf, input, 0);
    qpdf_read(pdf->qpdf, input->path, NULL);
    r = pdf_check(pdf, err);
    if (r < 0)
        return r;

    /* The limit can be raised now that the number of objects is known. */
    int64_t objects = pdf_key_integer(pdf, qpdf_get_trailer(pdf->qpdf), "/Size");
    limit_memory(pdf, input, (uint64_t)objects);

    int pages = qpdf_get_num_pages(pdf->qpdf);
    document->page_count = (uint32_t)MAX(pages, 0);
    pdf->catalog = qpdf_get_root(pdf->qpdf);
    return pdf_check(pdf, err);
}

void pdf_close(Pdf *pdf) {
    /* libqpdf prints an error that nobody has fetched. */
    if (qpdf_has_error(pdf->qpdf))
        qpdf_get_error(pdf->qpdf);

    qpdf_cleanup(&pdf->qpdf);
    arena_done(&pdf->arena);
    setrlimit(RLIMIT_DATA, &pdf->original_limit);
}

qpdf_oh pdf_dictionary_at(Pdf *pdf, qpdf_oh owner, const char *key) {
    qpdf_oh dictionary = pdf_key(pdf, owner, key);
    if (qpdf_oh_is_dictionary(pdf->qpdf, dictionary))
        return dictionary;

    if (qpdf_oh_is_stream(pdf->qpdf, owner))
        owner = pdf_hold(pdf, qpdf_oh_get_dict(pdf->qpdf, owner));
    dictionary = pdf_hold(pdf, qpdf_oh_new_dictionary(pdf->qpdf));
    qpdf_oh_replace_key(pdf->qpdf, owner, key, dictionary);
    return dictionary;
}

Span pdf_keep_bytes(Pdf *pdf, Span bytes) {
    const Value *copy = value_bytes(&pdf->arena, bytes);
    return copy ? copy->bytes : (Span){0};
}

void pdf_replace_stream(Pdf *pdf, qpdf_oh stream, Span data) {
    qpdf_oh no_filter = pdf_hold(pdf, qpdf_oh_new_null(pdf->qpdf));
    qpdf_oh_replace_stream_data(pdf->qpdf, stream, data.data, data.size, no_filter, no_filter);
}

int pdf_write(Pdf *pdf, const char *path, Error *err) {
    int r = pdf_check(pdf, err);
    if (r < 0)
        return r;

    if (!(qpdf_init_write(pdf->qpdf, path) & QPDF_ERRORS)) {
        qpdf_set_stream_data_mode(pdf->qpdf, qpdf_s_preserve);
        qpdf_set_preserve_encryption(pdf->qpdf, QPDF_FALSE);
        qpdf_write(pdf->qpdf);
    }

    /* libqpdf takes no notice if the last bytes do not fit. */
    _cleanup_(input_close) DocumentFile written;
    bool is_whole = input_open(path, 0, &written, err) >= 0 && check_not_truncated(&written, err) >= 0;
    if (is_whole && !qpdf_has_error(pdf->qpdf))
        return 0;

    unlink(path);
    return error_set(err, -EIO, "cannot write %s", path);
}
