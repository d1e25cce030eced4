#include "base/encoding.h"

#include <iconv.h>

#include "base/encoding-guess.h"
#include "base/file.h"
#include "base/text.h"

static const struct {
    const char *name;
    size_t unit;
} encodings[N_ENCODINGS] = {
    [ENCODING_UTF16BE] = {"UTF-16BE", 2},          [ENCODING_UTF16LE] = {"UTF-16LE", 2},
    [ENCODING_UTF32BE] = {"UTF-32BE", 4},          [ENCODING_UTF32LE] = {"UTF-32LE", 4},
    [ENCODING_WINDOWS_1252] = {"WINDOWS-1252", 1},
};

static int open_converter(const char *to, const char *from, iconv_t *ret, Error *err) {
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return errno == ENOMEM ? error_memory(err)
                               : error_set(err, -ENOTSUP, "the encoding '%s' is not known", from);
    *ret = converter;
    return 0;
}

/* Bad input is skipped in steps of `unit` bytes; with 0 it is an error. */
static int convert(iconv_t converter, Span bytes, size_t unit, Buffer *out, Error *err) {
    char *in = (char *)(uintptr_t)bytes.data; /* NOLINT(performance-no-int-to-ptr): iconv() lacks a const */
    size_t left = bytes.size;
    iconv(converter, NULL, NULL, NULL, NULL);
    while (left > 0) {
        char chunk[1024], *end = chunk;
        size_t room = sizeof chunk;
        bool bad = iconv(converter, &in, &left, &end, &room) == (size_t)-1 && errno != E2BIG;
        buffer_add(out, chunk, (size_t)(end - chunk));
        if (!bad)
            continue;
        if (unit == 0)
            return error_set(err, -EILSEQ, "byte %zu is not valid in the text's encoding", bytes.size - left);
        buffer_add_text(out, UTF8_REPLACEMENT);
        in += MIN(unit, left);
        left -= MIN(unit, left);
    }
    return buffer_check(out, err);
}

int encoding_decode(Encoding encoding, Span bytes, Buffer *out, Error *err) {
    /* Kept open: opening a converter costs more than decoding all of a profile's texts. */
    static _Thread_local iconv_t converters[N_ENCODINGS];
    if (!converters[encoding]) {
        int r = open_converter("UTF-8", encodings[encoding].name, &converters[encoding], err);
        if (r < 0)
            return r;
    }
    return convert(converters[encoding], bytes, encodings[encoding].unit, out, err);
}

static int convert_once(const char *to, const char *from, Span bytes, Buffer *out, Error *err) {
    iconv_t converter = NULL;
    int r = open_converter(to, from, &converter, err);
    if (r < 0)
        return r;
    r = convert(converter, bytes, 0, out, err);
    iconv_close(converter);
    return r;
}

int encoding_encode_utf16be(const char *text, Buffer *out, Error *err) {
    return convert_once("UTF-16BE", "UTF-8", span_of_text(text), out, err);
}

int encoding_decode_named(const char *name, Span bytes, Buffer *out, Error *err) {
    return convert_once("UTF-8", name, bytes, out, err);
}

bool encoding_detect_wide(Span bytes, Encoding *ret) {
    uint32_t first = span_be32(bytes, 0);
    uint16_t unit = span_be16(bytes, 0);
    if (first == 0xfeff || (first && first < 0x100))
        *ret = ENCODING_UTF32BE;
    else if (first == 0xfffe0000 || (first && !(first & 0xffffff)))
        *ret = ENCODING_UTF32LE;
    else if (unit == 0xfeff || (unit && unit < 0x100))
        *ret = ENCODING_UTF16BE;
    else if (unit == 0xfffe || (unit && !(unit & 0xff)))
        *ret = ENCODING_UTF16LE;
    else
        return false;
    return true;
}

static int decode_detected(Span bytes, Buffer *out, Error *err) {
    Encoding wide;
    if (encoding_detect_wide(bytes, &wide))
        return encoding_decode(wide, bytes, out, err);
    buffer_add(out, bytes.data, bytes.size);
    if (utf8_is_valid(buffer_text(out)))
        return buffer_check(out, err);
    unsigned line = damaged_utf8_line(buffer_text(out));
    if (line > 0)
        return error_set(err, -EILSEQ, "line %u is not UTF-8, as the rest is; save the file again as UTF-8",
                         line);
    buffer_clear(out);
    int r = encoding_decode(ENCODING_WINDOWS_1252, bytes, out, err);
    line = r < 0 ? 0 : foreign_line(bytes);
    return line == 0
               ? r
               : error_set(err, ENCODING_DOUBTFUL,
                           "line %u is neither UTF-8 nor Western European text, and reads garbled; save the "
                           "file as UTF-8",
                           line);
}

int encoding_decode_file(Arena *arena, Span bytes, const char *name, const char **ret, Error *err) {
    if (span_matches(bytes, 0, "PK\3\4", 4) || span_matches(bytes, 0, "\xd0\xcf\x11\xe0", 4))
        return error_set(err, -EBADMSG,
                         "it is a workbook or an archive, not text; save it as CSV or plain text");
    _cleanup_(buffer_done) Buffer decoded = {0};
    int r = name ? encoding_decode_named(name, bytes, &decoded, err) : decode_detected(bytes, &decoded, err);
    if (r < 0)
        return r;
    const char *in = buffer_text(&decoded);
    if (strlen(in) != decoded.size)
        return error_set(err, -EBADMSG, "it is not a text file: it holds a NUL byte");

    char *text = arena_alloc(arena, decoded.size + 1, 1), *end = text;
    if (!text)
        return error_memory(err);
    while (startswith(in, "\xef\xbb\xbf"))
        in += 3;
    /* DOS programs end a file with Ctrl-Z. */
    for (; *in && !streq(in, "\x1a"); in++)
        if (*in != '\r')
            *end++ = *in;
        else if (in[1] != '\n')
            *end++ = '\n';
    *ret = text;
    return r;
}

int encoding_read_file_as(Arena *arena, const char *path, const char *name, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = file_read(path, TEXT_FILE_MAX, &bytes, err);
    if (r < 0)
        return r;
    r = encoding_decode_file(arena, buffer_span(&bytes), name, ret, err);
    return r != 0 ? error_set(err, r, "%s: %s", path, err->message) : 0;
}

const char *lines_next(Arena *arena, Lines *lines) {
    while (*lines->rest) {
        size_t length = strcspn(lines->rest, "\n");
        const char *line = text_trim(arena, arena_strndup(arena, lines->rest, length));
        lines->rest += length + (lines->rest[length] == '\n');
        lines->number++;
        if (*line && *line != '#' && *line != ';')
            return line;
    }
    return NULL;
}
