#include "base/encoding.h"

#include <iconv.h>

#include "base/encoding-guess.h"
#include "base/file.h"
#include "base/text.h"

#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"
/* DOS programs end a file with Ctrl-Z. */
#define DOS_END_OF_FILE "\x1a"
/* Workbooks are ZIP archives, or compound files if they are older. */
#define ZIP_MAGIC "PK\3\4"
#define COMPOUND_FILE_MAGIC "\xd0\xcf\x11\xe0"

static const struct {
    const char *name;
    size_t unit_size;
} encodings[N_ENCODINGS] = {
    [ENCODING_UTF16BE] = {"UTF-16BE", 2},          [ENCODING_UTF16LE] = {"UTF-16LE", 2},
    [ENCODING_UTF32BE] = {"UTF-32BE", 4},          [ENCODING_UTF32LE] = {"UTF-32LE", 4},
    [ENCODING_WINDOWS_1252] = {"WINDOWS-1252", 1},
};

static int open_converter(const char *to, const char *from, iconv_t *ret, Error *err) {
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) {
        if (errno == ENOMEM)
            return error_memory(err);
        return error_set(err, -ENOTSUP, "the encoding '%s' is not known", from);
    }

    *ret = converter;
    return 0;
}

/* Bad input is replaced by U+FFFD in steps of skip_size bytes. If skip_size is 0, it is an error. */
static int convert(iconv_t converter, Span bytes, size_t skip_size, Buffer *out, Error *err) {
    char *in = (char *)(uintptr_t)bytes.data; /* NOLINT(performance-no-int-to-ptr): iconv() lacks a const */
    size_t left = bytes.size;

    /* A converter that was used before must go back to its initial state. */
    iconv(converter, NULL, NULL, NULL, NULL);

    while (left > 0) {
        char chunk[1024];
        char *end = chunk;
        size_t room = sizeof chunk;
        size_t result = iconv(converter, &in, &left, &end, &room);
        bool is_bad_input = result == (size_t)-1 && errno != E2BIG;
        buffer_add(out, chunk, (size_t)(end - chunk));
        if (!is_bad_input)
            continue;

        if (skip_size == 0)
            return error_set(err, -EILSEQ, "byte %zu is not valid in the text's encoding", bytes.size - left);

        buffer_add_text(out, UTF8_REPLACEMENT);
        size_t skipped = MIN(skip_size, left);
        in += skipped;
        left -= skipped;
    }
    return buffer_check(out, err);
}

int encoding_decode(Encoding encoding, Span bytes, Buffer *out, Error *err) {
    /* The converters are kept open, because opening one costs more than decoding all of a profile's texts. */
    static _Thread_local iconv_t converters[N_ENCODINGS];
    if (!converters[encoding]) {
        int r = open_converter("UTF-8", encodings[encoding].name, &converters[encoding], err);
        if (r < 0)
            return r;
    }

    return convert(converters[encoding], bytes, encodings[encoding].unit_size, out, err);
}

static int convert_strictly(const char *to, const char *from, Span bytes, Buffer *out, Error *err) {
    iconv_t converter = NULL;
    int r = open_converter(to, from, &converter, err);
    if (r < 0)
        return r;

    r = convert(converter, bytes, /* skip_size= */ 0, out, err);
    iconv_close(converter);
    return r;
}

int encoding_decode_named(const char *name, Span bytes, Buffer *out, Error *err) {
    return convert_strictly("UTF-8", name, bytes, out, err);
}

int encoding_encode_utf16be(const char *text, Buffer *out, Error *err) {
    return convert_strictly("UTF-16BE", "UTF-8", span_of_text(text), out, err);
}

/* A text is taken to start with a byte-order mark or with a character of Latin-1. */
static bool is_likely_first_character(uint64_t character) {
    return character == UNICODE_BYTE_ORDER_MARK || (character > 0 && character <= 0xff);
}

bool encoding_detect_wide(Span bytes, Encoding *ret) {
    if (is_likely_first_character(span_number(bytes, 0, 4)))
        *ret = ENCODING_UTF32BE;
    else if (is_likely_first_character(span_number_le(bytes, 0, 4)))
        *ret = ENCODING_UTF32LE;
    else if (is_likely_first_character(span_number(bytes, 0, 2)))
        *ret = ENCODING_UTF16BE;
    else if (is_likely_first_character(span_number_le(bytes, 0, 2)))
        *ret = ENCODING_UTF16LE;
    else
        return false;

    return true;
}

static int detect_and_decode(Span bytes, Buffer *out, Error *err) {
    Encoding wide;
    if (encoding_detect_wide(bytes, &wide))
        return encoding_decode(wide, bytes, out, err);

    buffer_add(out, bytes.data, bytes.size);
    if (utf8_is_valid(buffer_text(out)))
        return buffer_check(out, err);

    uint32_t line = find_damaged_utf8_line(buffer_text(out));
    if (line > 0)
        return error_set(err, -EILSEQ, "line %u is not UTF-8, as the rest is; save the file again as UTF-8",
                         line);

    buffer_clear(out);
    int r = encoding_decode(ENCODING_WINDOWS_1252, bytes, out, err);
    if (r < 0)
        return r;

    line = find_non_western_line(bytes);
    if (line > 0)
        return error_set(err, ENCODING_DOUBTFUL,
                         "line %u is neither UTF-8 nor Western European text, and reads garbled; save the "
                         "file as UTF-8",
                         line);
    return 0;
}

/* Copies a text with '\n' for every kind of line ending, and without the marks at the start and the end of a
 * file. out must be zeroed, and as large as the text. */
static void copy_normalised(const char *in, char *out) {
    while (startswith(in, UTF8_BYTE_ORDER_MARK))
        in += strlen(UTF8_BYTE_ORDER_MARK);

    for (; *in && !streq(in, DOS_END_OF_FILE); in++) {
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
}

int encoding_decode_file(Arena *arena, Span bytes, const char *name, const char **ret, Error *err) {
    if (span_matches(bytes, 0, ZIP_MAGIC, 4) || span_matches(bytes, 0, COMPOUND_FILE_MAGIC, 4))
        return error_set(err, -EBADMSG,
                         "it is a workbook or an archive, not text; save it as CSV or plain text");

    _cleanup_(buffer_done) Buffer decoded = {0};
    int r;
    if (name)
        r = encoding_decode_named(name, bytes, &decoded, err);
    else
        r = detect_and_decode(bytes, &decoded, err);
    if (r < 0)
        return r;
    if (strlen(buffer_text(&decoded)) != decoded.size)
        return error_set(err, -EBADMSG, "it is not a text file: it holds a NUL byte");

    char *text = arena_alloc(arena, decoded.size + 1, 1);
    if (!text)
        return error_memory(err);

    copy_normalised(buffer_text(&decoded), text);
    *ret = text;
    return r;
}

int encoding_read_file_as(Arena *arena, const char *path, const char *name, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = file_read(path, TEXT_FILE_MAX, &bytes, err);
    if (r < 0)
        return r;

    r = encoding_decode_file(arena, buffer_span(&bytes), name, ret, err);
    if (r < 0 || r == ENCODING_DOUBTFUL)
        return error_set(err, r, "%s: %s", path, err->message);

    return 0;
}

const char *lines_next(Arena *arena, LineReader *lines) {
    while (*lines->rest) {
        size_t length = strcspn(lines->rest, "\n");
        const char *line = text_trim(arena, arena_strndup(arena, lines->rest, length));
        lines->rest = text_after_separator(lines->rest, length);
        lines->number++;

        bool is_comment = *line == '#' || *line == ';';
        if (*line && !is_comment)
            return line;
    }
    return NULL;
}
