#include "icc/text-tag.h"

#include "base/encoding.h"
#include "base/text.h"
#include "icc/layout.h"

/* This is what a little-endian byte-order mark reads as. */
#define SWAPPED_BYTE_ORDER_MARK 0xfffe

/* An 'mluc' has a count, a record size, and a record for each translation. An empty one may end after the
 * count. A record has a language, a country, and the size and offset of a string. */
#define MLUC_EMPTY_SIZE 12
#define MLUC_HEADER_SIZE 16
#define MLUC_RECORD_SIZE 12
#define MLUC_STRING_SIZE_OFFSET 4
#define MLUC_STRING_OFFSET_OFFSET 8

/* A 'desc' has three parts: ASCII after a count, Unicode after a language and a count, and ScriptCode. */
#define DESC_ASCII_COUNT_OFFSET 8
#define DESC_ASCII_OFFSET 12
#define DESC_UNICODE_HEADER_SIZE 8

/* In the ASCII part of a 'desc', plain letters may stand in for those that ASCII lacks. These limit how many
 * may do so in a row: within the text, and at its end. */
#define SUBSTITUTE_LETTERS_MAX 4
#define FINAL_SUBSTITUTE_LETTERS_MAX 2

static int count_decoded_size(IccDecoder *decoder, size_t size, Error *err) {
    decoder->decoded_size += size;
    if (decoder->decoded_size > ICC_TEXT_MAX)
        return error_set(err, -E2BIG, "the profile's texts are over the limit of %zu MiB", ICC_TEXT_MAX / MIB);

    return 0;
}

static int check_string_size(Span bytes, Error *err) {
    if (bytes.size > ICC_STRING_MAX)
        return error_set(err, -E2BIG, "a string of %zu bytes is over the limit of %zu KiB", bytes.size,
                         ICC_STRING_MAX / KIB);

    return 0;
}

/* Appends the text with U+FFFD for each NUL and non-character. */
static void replace_invalid_characters(const Buffer *text, Buffer *out) {
    const char *in = buffer_text(text);
    const char *end = in + text->size;

    while (in < end) {
        const char *start = in;
        uint32_t character = utf8_next(&in);
        if (character != 0 && character != UTF8_INVALID)
            buffer_add(out, start, (size_t)(in - start));
        else if (!utf8_is_continuation((uint8_t)*start))
            buffer_add_text(out, UTF8_REPLACEMENT);
    }
}

/* Copies a decoded string into the arena, as valid UTF-8 without NULs. */
static int store_string(IccDecoder *decoder, const Buffer *decoded, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer cleaned = {0};
    const char *text = buffer_text(decoded);
    if (strlen(text) != decoded->size || !utf8_is_valid(text)) {
        replace_invalid_characters(decoded, &cleaned);
        decoded = &cleaned;
    }

    int r = count_decoded_size(decoder, decoded->size, err);
    if (r < 0)
        return r;

    *ret = buffer_to_arena(decoded, decoder->arena);
    return arena_check(decoder->arena, err);
}

static bool is_little_endian_utf16(Span bytes) {
    return span_be16(bytes, 0) == SWAPPED_BYTE_ORDER_MARK;
}

static Span skip_byte_order_mark(Span bytes) {
    if (span_be16(bytes, 0) == UNICODE_BYTE_ORDER_MARK || is_little_endian_utf16(bytes))
        return span_from(bytes, 2);

    return bytes;
}

static Span utf16_until_nul(Span bytes) {
    size_t size = 0;
    while (span_be16(bytes, size) != 0)
        size += 2;

    return span_slice(bytes, 0, size);
}

static Span utf16_without_final_nuls(Span bytes) {
    size_t size = bytes.size - bytes.size % 2;
    while (size > 0 && span_be16(bytes, size - 2) == 0)
        size -= 2;

    return span_slice(bytes, 0, size);
}

static int read_utf16(IccDecoder *decoder, Span bytes, bool cut_at_nul, const char **ret, Error *err) {
    int r = check_string_size(bytes, err);
    if (r < 0)
        return r;

    Encoding encoding = is_little_endian_utf16(bytes) ? ENCODING_UTF16LE : ENCODING_UTF16BE;
    Span text = skip_byte_order_mark(bytes);
    if (cut_at_nul)
        text = utf16_until_nul(text);
    else
        text = utf16_without_final_nuls(text);

    _cleanup_(buffer_done) Buffer decoded = {0};
    r = encoding_decode(encoding, text, &decoded, err);
    if (r < 0)
        return r;

    return store_string(decoder, &decoded, ret, err);
}

int icc_string_read(IccDecoder *decoder, Span bytes, const char **ret, Error *err) {
    if (bytes.size % 2 != 0)
        return error_set(err, -EBADMSG, "a UTF-16 string has an odd size of %zu bytes", bytes.size);

    return read_utf16(decoder, bytes, /* cut_at_nul= */ false, ret, err);
}

static Span bytes_until_nul(Span bytes) {
    if (bytes.size == 0)
        return bytes;

    return span_slice(bytes, 0, strnlen((const char *)bytes.data, bytes.size));
}

/* Reads a string that is meant to be ASCII. Writers also put UTF-8 and their system's code page there. */
static int read_8bit_string(IccDecoder *decoder, Span bytes, const char **ret, Error *err) {
    int r = check_string_size(bytes, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer decoded = {0};
    buffer_add(&decoded, bytes.data, bytes.size);
    if (!utf8_is_valid(buffer_text(&decoded))) {
        buffer_clear(&decoded);
        r = encoding_decode(ENCODING_WINDOWS_1252, bytes, &decoded, err);
        if (r < 0)
            return r;
    }

    return store_string(decoder, &decoded, ret, err);
}

/* Skips what stands in an ASCII text for letters that ASCII lacks, up to the next expected character. Such a
 * letter may have become '?', a plain letter, two of them, or nothing. Returns the new position. */
static size_t skip_substitutes(Span ascii, size_t position, uint16_t expected) {
    for (size_t skipped = 0; position < ascii.size; skipped++) {
        uint8_t byte = ascii.data[position];
        bool may_be_substitute = byte == '?' || skipped < SUBSTITUTE_LETTERS_MAX;
        if (byte == expected || !may_be_substitute)
            break;
        position++;
    }
    return position;
}

/* Returns whether the Unicode part of a 'desc' is the text of its ASCII part, but with letters that ASCII
 * lacks. Any other Unicode part adds nothing, or is junk, in the other byte order, or left from an earlier
 * name. */
static bool unicode_completes_ascii(Span unicode, Span ascii) {
    bool is_little_endian = is_little_endian_utf16(unicode);
    Span text = utf16_until_nul(skip_byte_order_mark(unicode));

    size_t position = 0;
    bool has_ascii = false;
    bool has_non_ascii = false;
    bool follows_non_ascii = false;
    for (size_t i = 0; i < text.size; i += 2) {
        uint16_t unit = span_be16(text, i);
        if (is_little_endian)
            unit = __builtin_bswap16(unit);
        if (!is_ascii(unit)) {
            has_non_ascii = true;
            follows_non_ascii = true;
            continue;
        }

        if (follows_non_ascii)
            position = skip_substitutes(ascii, position, unit);
        if (span_u8(ascii, position) != unit)
            return false;

        position++;
        has_ascii = true;
        follows_non_ascii = false;
    }

    while (span_u8(ascii, position) == '?')
        position++;

    size_t unmatched_max = follows_non_ascii && has_ascii ? FINAL_SUBSTITUTE_LETTERS_MAX : 0;
    return has_non_ascii && ascii.size - position <= unmatched_max;
}

static bool is_all_ascii(Span bytes) {
    for (size_t i = 0; i < bytes.size; i++)
        if (!is_ascii(bytes.data[i]))
            return false;

    return true;
}

static bool prefers_unicode_part(Span unicode, Span ascii) {
    if (span_be16(unicode, 0) == 0)
        return false;

    return ascii.size == 0 || !is_all_ascii(ascii) || unicode_completes_ascii(unicode, ascii);
}

static int read_desc(IccDecoder *decoder, Span bytes, const char **ret, size_t *ret_end, Error *err) {
    uint64_t ascii_size = span_be32(bytes, DESC_ASCII_COUNT_OFFSET);
    if (!span_has(bytes, DESC_ASCII_OFFSET, ascii_size))
        return error_set(err, -EBADMSG, "its text runs past the end of the tag");

    Span ascii = bytes_until_nul(span_slice(bytes, DESC_ASCII_OFFSET, ascii_size));
    uint64_t ascii_end = DESC_ASCII_OFFSET + ascii_size;
    *ret_end = (size_t)ascii_end;

    /* The Unicode and ScriptCode parts are often short, missing or junk. */
    Span unicode = {0};
    uint64_t unicode_offset = ascii_end + DESC_UNICODE_HEADER_SIZE;
    uint64_t unicode_size = 2 * (uint64_t)span_be32(bytes, ascii_end + 4);
    if (span_has(bytes, unicode_offset, unicode_size)) {
        unicode = span_slice(bytes, unicode_offset, unicode_size);
        *ret_end = (size_t)(unicode_offset + unicode_size);
    }

    if (prefers_unicode_part(unicode, ascii)) {
        int r = read_utf16(decoder, unicode, /* cut_at_nul= */ true, ret, err);
        if (r < 0)
            return r;
        if (!isempty(*ret))
            return 0;
    }

    return read_8bit_string(decoder, ascii, ret, err);
}

static void read_locale(Span record, IccTranslation *translation) {
    char code[4];
    for (size_t i = 0; i < sizeof code; i++)
        code[i] = (char)span_u8(record, i);

    /* Some writers swap the halves: "USen". */
    bool is_swapped = is_upper(code[0]) && is_lower(code[2]);
    const char *language = is_swapped ? code + 2 : code;
    const char *country = is_swapped ? code : code + 2;

    for (size_t i = 0; i < 2; i++) {
        if (is_ascii_letter(language[i]))
            translation->language[i] = to_lower(language[i]);
        if (is_ascii_letter(country[i]))
            translation->country[i] = country[i];
    }
}

/* Reads one record of an 'mluc'. ret_end gives the end of its string, from the start of the structure. */
static int read_translation(IccDecoder *decoder, Span body, Span record, IccTranslation *ret, size_t *ret_end,
                            Error *err) {
    uint64_t size = span_be32(record, MLUC_STRING_SIZE_OFFSET);
    uint64_t offset = span_be32(record, MLUC_STRING_OFFSET_OFFSET);

    /* The offset of an empty string does not matter. */
    if (size == 0)
        offset = ICC_TYPE_HEADER_SIZE;
    if (offset < ICC_TYPE_HEADER_SIZE || !span_has(body, offset - ICC_TYPE_HEADER_SIZE, size))
        return error_set(err, -EBADMSG, "a translation lies outside the tag");

    int r = count_decoded_size(decoder, sizeof *ret, err);
    if (r < 0)
        return r;

    *ret = (IccTranslation){0};
    *ret_end = (size_t)(offset + size);
    read_locale(record, ret);

    Span string = span_slice(body, offset - ICC_TYPE_HEADER_SIZE, size);
    return read_utf16(decoder, string, /* cut_at_nul= */ true, &ret->text, err);
}

/* Reads an 'mluc' from its body, which is what follows the type header. Its offsets, and ret_end, count from
 * the start of the type header. */
static int read_mluc_body(IccDecoder *decoder, Span body, IccText *ret, size_t *ret_end, Error *err) {
    if (body.size < sizeof(uint32_t))
        return error_set(err, -EBADMSG, "its text is cut short");

    uint64_t count = span_be32(body, 0);
    if (count == 0) {
        *ret_end = MLUC_EMPTY_SIZE;
        return 0;
    }

    uint64_t record_size = span_be32(body, 4);
    Span records = span_from(body, MLUC_HEADER_SIZE - ICC_TYPE_HEADER_SIZE);
    if (record_size < MLUC_RECORD_SIZE || count * record_size > records.size)
        return error_set(err, -EBADMSG, "its table of translations does not fit in the tag");

    size_t end = (size_t)(MLUC_HEADER_SIZE + count * record_size);
    for (uint64_t i = 0; i < count; i++) {
        IccTranslation translation;
        size_t string_end;
        int r = read_translation(decoder, body, span_from(records, i * record_size), &translation, &string_end,
                                 err);
        if (r < 0)
            return r;

        LIST_PUSH(decoder->arena, ret, translation);
        end = MAX(end, string_end);
    }

    *ret_end = end;
    return 0;
}

int icc_text_read(IccDecoder *decoder, Span bytes, IccText *ret, size_t *ret_end, Error *err) {
    uint32_t type = span_be32(bytes, 0);
    Span body = span_from(bytes, ICC_TYPE_HEADER_SIZE);

    IccText text = {0};
    const char *untranslated = NULL;
    size_t end = bytes.size;
    int r;
    if (type == fourcc("mluc"))
        r = read_mluc_body(decoder, body, &text, &end, err);
    else if (type == fourcc("desc"))
        r = read_desc(decoder, bytes, &untranslated, &end, err);
    else if (type == fourcc("text") || type == fourcc("utf8"))
        r = read_8bit_string(decoder, bytes_until_nul(body), &untranslated, err);
    else
        return error_set(err, -EBADMSG, "it is not of a text type");
    if (r < 0)
        return r;

    if (untranslated)
        icc_text_add(decoder->arena, &text, "en-US", untranslated);

    if (ret_end)
        *ret_end = end;
    *ret = text;
    return arena_check(decoder->arena, err);
}

int icc_text_read_headless(IccDecoder *decoder, Span bytes, IccText *ret, Error *err) {
    IccText text = {0};
    size_t end;
    int r = read_mluc_body(decoder, bytes, &text, &end, err);
    if (r < 0)
        return r;

    *ret = text;
    return 0;
}

static size_t mluc_record_offset(size_t mluc_start, size_t index) {
    return mluc_start + MLUC_HEADER_SIZE + index * MLUC_RECORD_SIZE;
}

int icc_text_write(const IccText *text, Buffer *out, Error *err) {
    size_t start = out->size;
    icc_type_header_write(out, "mluc");
    buffer_add_be32(out, (uint32_t)text->count);
    if (text->count > 0)
        buffer_add_be32(out, MLUC_RECORD_SIZE);

    /* Each record's size and offset are filled in when its string has been written. */
    FOREACH (translation, text) {
        buffer_add(out, translation->language, 2);
        buffer_add(out, translation->country, 2);
        buffer_extend(out, 2 * sizeof(uint32_t));
    }

    for (size_t i = 0; i < text->count; i++) {
        size_t string_start = out->size;
        int r = encoding_encode_utf16be(text->items[i].text, out, err);
        if (r < 0)
            return r;

        size_t record = mluc_record_offset(start, i);
        buffer_set_be32(out, record + MLUC_STRING_SIZE_OFFSET, (uint32_t)(out->size - string_start));
        buffer_set_be32(out, record + MLUC_STRING_OFFSET_OFFSET, (uint32_t)(string_start - start));
    }
    return buffer_check(out, err);
}

int icc_text_write_embedded(const IccText *text, Buffer *out, Error *err) {
    IccTranslation blank_translation = {.language = "en", .country = "US", .text = ""};
    IccText blank_text = {.items = &blank_translation, .count = 1, .capacity = 1};
    if (text->count == 0)
        text = &blank_text;

    size_t start = out->size;
    int r = icc_text_write(text, out, err);
    if (r < 0)
        return r;

    bool is_aligned = (out->size - start) % 4 == 0;
    if (is_aligned)
        return 0;

    /* The last string gets a U+0000 in place of padding. */
    size_t size_field = mluc_record_offset(start, text->count - 1) + MLUC_STRING_SIZE_OFFSET;
    buffer_set_be32(out, size_field, span_be32(buffer_span(out), size_field) + 2);
    buffer_extend(out, 2);
    return buffer_check(out, err);
}

/* Appends the text with '?' for each character that ASCII lacks. */
static void encode_ascii(const char *text, Buffer *out) {
    while (*text) {
        uint32_t character = utf8_next(&text);
        buffer_add_char(out, (char)(is_ascii(character) ? character : '?'));
    }
}

int icc_text_write_description(const IccText *text, Buffer *out, Error *err) {
    const char *string = text_or(icc_text_pick(text, /* locale= */ NULL), "");

    /* Both parts end in a NUL. */
    _cleanup_(buffer_done) Buffer ascii = {0};
    encode_ascii(string, &ascii);
    buffer_extend(&ascii, 1);

    /* The Unicode part is never empty, because lcms2 2.16 stops reading there and misses the next text. */
    _cleanup_(buffer_done) Buffer unicode = {0};
    int r = encoding_encode_utf16be(string, &unicode, err);
    if (r < 0)
        return r;
    buffer_extend(&unicode, 2);

    icc_type_header_write(out, "desc");
    buffer_add_be32(out, (uint32_t)ascii.size);
    buffer_add(out, ascii.data, ascii.size);

    const uint32_t unicode_language = 0;
    buffer_add_be32(out, unicode_language);
    buffer_add_be32(out, (uint32_t)unicode.size / 2);
    buffer_add(out, unicode.data, unicode.size);
    buffer_extend(out, ICC_SCRIPT_CODE_SIZE);

    out->failed |= ascii.failed || unicode.failed;
    return buffer_check(out, err);
}
