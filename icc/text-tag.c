#include "icc/text-tag.h"

#include "base/encoding.h"
#include "base/text.h"

#define MLUC_HEADER_SIZE 16
#define MLUC_RECORD_SIZE 12

static int charge(IccDecoder *decoder, size_t size, Error *err) {
    decoder->decoded += size;
    if (decoder->decoded <= ICC_TEXT_MAX)
        return 0;
    return error_set(err, -E2BIG, "the profile's texts are over the limit of %zu MiB", ICC_TEXT_MAX / MIB);
}

static int check_size(Span bytes, Error *err) {
    if (bytes.size <= ICC_STRING_MAX)
        return 0;
    return error_set(err, -E2BIG, "a string of %zu bytes is over the limit of %zu KiB", bytes.size,
                     ICC_STRING_MAX / KIB);
}

/* Keeps decoded text, with NULs and non-characters replaced. */
static int keep(IccDecoder *decoder, const Buffer *decoded, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer clean = {0};
    const char *in = buffer_text(decoded), *end = in + decoded->size;
    if (strlen(in) != decoded->size || !utf8_is_valid(in)) {
        while (in < end) {
            const char *start = in;
            uint32_t c = utf8_next(&in);
            if (c != 0 && c != UTF8_INVALID)
                buffer_add(&clean, start, (size_t)(in - start));
            else if ((*start & 0xc0) != 0x80)
                buffer_add_text(&clean, UTF8_REPLACEMENT);
        }
        decoded = &clean;
    }
    int r = charge(decoder, decoded->size, err);
    if (r < 0)
        return r;
    *ret = buffer_to_arena(decoded, decoder->arena);
    return arena_check(decoder->arena, err);
}

static int read_utf16(IccDecoder *decoder, Span bytes, bool cut_at_nul, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer decoded = {0};
    int r = check_size(bytes, err);
    if (r < 0)
        return r;
    uint16_t mark = span_be16(bytes, 0);
    if (mark == 0xfeff || mark == 0xfffe)
        bytes = span_from(bytes, 2);
    size_t size = 0;
    if (cut_at_nul)
        while (span_be16(bytes, size) != 0)
            size += 2;
    else
        for (size = bytes.size & ~(size_t)1; size > 0 && span_be16(bytes, size - 2) == 0;)
            size -= 2;
    r = encoding_decode(mark == 0xfffe ? ENCODING_UTF16LE : ENCODING_UTF16BE, span_slice(bytes, 0, size),
                        &decoded, err);
    return r < 0 ? r : keep(decoder, &decoded, ret, err);
}

int icc_string_read(IccDecoder *decoder, Span bytes, const char **ret, Error *err) {
    if (bytes.size % 2 != 0)
        return error_set(err, -EBADMSG, "a UTF-16 string has an odd size of %zu bytes", bytes.size);
    return read_utf16(decoder, bytes, /* cut_at_nul= */ false, ret, err);
}

static Span until_nul(Span bytes) {
    return span_slice(bytes, 0, bytes.size > 0 ? strnlen((const char *)bytes.data, bytes.size) : 0);
}

/* Meant to be ASCII; writers also put UTF-8 and their system's code page there. */
static int read_bytes(IccDecoder *decoder, Span bytes, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer decoded = {0};
    int r = check_size(bytes, err);
    if (r < 0)
        return r;
    buffer_add(&decoded, bytes.data, bytes.size);
    if (!utf8_is_valid(buffer_text(&decoded))) {
        buffer_clear(&decoded);
        r = encoding_decode(ENCODING_WINDOWS_1252, bytes, &decoded, err);
    }
    return r < 0 ? r : keep(decoder, &decoded, ret, err);
}

/* Whether the Unicode half is the ASCII one with the letters that this has replaced or left out. Else it is
 * junk, in the other byte order, or what is left of an earlier name. */
static bool spells_out(Span unicode, Span ascii) {
    bool swapped = span_be16(unicode, 0) == 0xfffe, richer = false, gap = false;
    size_t matched = 0, at = 0;
    for (size_t i = swapped || span_be16(unicode, 0) == 0xfeff ? 2 : 0; span_be16(unicode, i) != 0; i += 2) {
        uint16_t c = swapped ? __builtin_bswap16(span_be16(unicode, i)) : span_be16(unicode, i);
        /* A letter may have become '?', a plain letter, two of them, or nothing. */
        for (size_t skipped = 0; gap && c < 0x80 && at < ascii.size && ascii.data[at] != c &&
                                 (ascii.data[at] == '?' || skipped < 4);
             skipped++)
            at++;
        if (c < 0x80 && span_u8(ascii, at++) != c)
            return false;
        gap = c >= 0x80;
        richer |= gap;
        matched += !gap;
    }
    while (span_u8(ascii, at) == '?')
        at++;
    return richer && ascii.size - at <= (gap && matched > 0 ? 2U : 0U);
}

static int read_description(IccDecoder *decoder, Span bytes, const char **ret, size_t *ret_end, Error *err) {
    uint64_t count = span_be32(bytes, 8);
    if (!span_has(bytes, 12, count))
        return error_set(err, -EBADMSG, "its text runs past the end of the tag");
    Span ascii = until_nul(span_slice(bytes, 12, count)), unicode = {0};
    *ret_end = (size_t)(12 + count);

    /* The Unicode and ScriptCode parts are often short, missing or junk. */
    uint64_t unicode_size = 2 * (uint64_t)span_be32(bytes, 16 + count);
    if (span_has(bytes, 20 + count, unicode_size)) {
        unicode = span_slice(bytes, 20 + count, unicode_size);
        *ret_end = (size_t)(20 + count + unicode_size);
    }
    bool usable = ascii.size > 0;
    for (size_t i = 0; i < ascii.size; i++)
        usable &= ascii.data[i] < 0x80;
    if (span_be16(unicode, 0) != 0 && (!usable || spells_out(unicode, ascii))) {
        int r = read_utf16(decoder, unicode, /* cut_at_nul= */ true, ret, err);
        if (r < 0 || **ret)
            return r;
    }
    return read_bytes(decoder, ascii, ret, err);
}

static void read_locale(Span record, IccTranslation *translation) {
    char code[4];
    for (size_t i = 0; i < sizeof code; i++)
        code[i] = (char)span_u8(record, i);
    /* Some writers swap the halves: "USen". */
    size_t language = is_upper(code[0]) && is_lower(code[2]) ? 2 : 0, country = 2 - language;
    for (size_t i = 0; i < 2; i++) {
        if (is_lower(to_lower(code[language + i])))
            translation->language[i] = to_lower(code[language + i]);
        if (is_lower(to_lower(code[country + i])))
            translation->country[i] = code[country + i];
    }
}

/* body begins at the record count, eight bytes into the structure. */
static int read_localized(IccDecoder *decoder, Span body, IccText *ret, size_t *ret_end, Error *err) {
    uint64_t count = span_be32(body, 0), record_size = span_be32(body, 4);
    if (body.size < 4)
        return error_set(err, -EBADMSG, "its text is cut short");
    *ret_end = 12;
    if (count == 0)
        return 0;
    if (record_size < MLUC_RECORD_SIZE || !span_has(body, 8, count * record_size))
        return error_set(err, -EBADMSG, "its table of translations does not fit in the tag");
    *ret_end = (size_t)(MLUC_HEADER_SIZE + count * record_size);

    for (uint64_t i = 0; i < count; i++) {
        Span record = span_from(body, 8 + i * record_size);
        uint64_t size = span_be32(record, 4), offset = size > 0 ? span_be32(record, 8) : 8;
        IccTranslation translation = {0};
        if (offset < 8 || !span_has(body, offset - 8, size))
            return error_set(err, -EBADMSG, "a translation lies outside the tag");
        read_locale(record, &translation);
        int r = charge(decoder, sizeof translation, err);
        if (r >= 0)
            r = read_utf16(decoder, span_slice(body, offset - 8, size), /* cut_at_nul= */ true,
                           &translation.text, err);
        if (r < 0)
            return r;
        LIST_PUSH(decoder->arena, ret, translation);
        *ret_end = MAX(*ret_end, (size_t)(offset + size));
    }
    return 0;
}

int icc_text_read(IccDecoder *decoder, Span bytes, IccText *ret, size_t *ret_end, Error *err) {
    IccText text = {0};
    const char *single = NULL;
    size_t end = bytes.size;
    uint32_t type = span_be32(bytes, 0);
    int r;
    if (type == fourcc("mluc"))
        r = read_localized(decoder, span_from(bytes, 8), &text, &end, err);
    else if (type == fourcc("desc"))
        r = read_description(decoder, bytes, &single, &end, err);
    else if (type == fourcc("text") || type == fourcc("utf8"))
        r = read_bytes(decoder, until_nul(span_from(bytes, 8)), &single, err);
    else
        r = error_set(err, -EBADMSG, "it is not of a text type");
    if (r < 0)
        return r;
    if (single)
        icc_text_add(decoder->arena, &text, "en-US", single);
    if (ret_end)
        *ret_end = end;
    *ret = text;
    return arena_check(decoder->arena, err);
}

int icc_text_read_headless(IccDecoder *decoder, Span bytes, IccText *ret, Error *err) {
    IccText text = {0};
    size_t end;
    int r = read_localized(decoder, bytes, &text, &end, err);
    if (r >= 0)
        *ret = text;
    return r;
}

static IccTranslation parse_locale(const char *locale) {
    IccTranslation parsed = {0};
    if (!locale || strcspn(locale, "_-.@") != 2)
        return parsed;
    memcpy(parsed.language, locale, 2);
    if ((locale[2] == '_' || locale[2] == '-') && strnlen(locale, 5) == 5)
        memcpy(parsed.country, locale + 3, 2);
    return parsed;
}

static unsigned locale_fit(const IccTranslation *translation, const IccTranslation *wanted) {
    if (*wanted->language && strcaseeq(translation->language, wanted->language) && *translation->text) {
        if (strcaseeq(translation->country, wanted->country))
            return 6;
        /* For plain "en", en-US goes before other countries. */
        return *translation->country && !streq(translation->country, "US") ? 4 : 5;
    }
    if (!streq(translation->language, "en"))
        return 1;
    return strcaseeq(translation->country, "US") ? 3 : 2;
}

const char *icc_text_pick(const IccText *text, const char *locale) {
    IccTranslation wanted = parse_locale(locale);
    const char *best = NULL;
    unsigned best_fit = 0;
    FOREACH (translation, text) {
        unsigned fit = locale_fit(translation, &wanted);
        if (fit > best_fit) {
            best = translation->text;
            best_fit = fit;
        }
    }
    return best;
}

void icc_text_add(Arena *arena, IccText *text, const char *locale, const char *translation) {
    IccTranslation added = parse_locale(locale);
    added.text = translation;
    LIST_PUSH(arena, text, added);
}

IccText icc_text_from_value(Arena *arena, const Value *object) {
    IccText text = {0};
    VALUE_FOREACH (member, object)
        if (value_as_string(member->value))
            icc_text_add(arena, &text, member->key, value_as_string(member->value));
    return text;
}

int icc_text_write_embedded(const IccText *text, Buffer *out, Error *err) {
    IccText blank = {&(IccTranslation){"en", "US", ""}, 1, 1};
    size_t start = out->size;
    text = text->count > 0 ? text : &blank;
    int r = icc_text_write(text, out, err);
    if (r < 0 || (out->size - start) % 4 == 0)
        return r;
    size_t length = start + MLUC_HEADER_SIZE + (text->count - 1) * MLUC_RECORD_SIZE + 4;
    buffer_set_be32(out, length, span_be32(buffer_span(out), length) + 2);
    buffer_extend(out, 2);
    return buffer_check(out, err);
}

int icc_text_write_description(const IccText *text, Buffer *out, Error *err) {
    _cleanup_(buffer_done) Buffer ascii = {0}, unicode = {0};
    const char *whole = text_or(icc_text_pick(text, NULL), "");
    for (const char *rest = whole; *rest;) {
        uint32_t c = utf8_next(&rest);
        buffer_add(&ascii, (const uint8_t[]){c < 0x80 ? (uint8_t)c : '?'}, 1);
    }
    /* Never an empty Unicode part: lcms2 2.16 stops reading there, and misses the text that follows. */
    int r = encoding_encode_utf16be(whole, &unicode, err);
    buffer_extend(&ascii, 1);
    buffer_extend(&unicode, 2);
    buffer_add(out, "desc\0\0\0\0", 8);
    buffer_add_be32(out, (uint32_t)ascii.size);
    buffer_add(out, ascii.data, ascii.size);
    buffer_add_be32(out, 0);
    buffer_add_be32(out, (uint32_t)unicode.size / 2);
    buffer_add(out, unicode.data, unicode.size);
    buffer_extend(out, ICC_SCRIPT_CODE_SIZE);
    out->failed |= ascii.failed || unicode.failed;
    return r < 0 ? r : buffer_check(out, err);
}

int icc_text_write(const IccText *text, Buffer *out, Error *err) {
    size_t start = out->size;
    buffer_add(out, "mluc\0\0\0\0", 8);
    buffer_add_be32(out, (uint32_t)text->count);
    if (text->count > 0)
        buffer_add_be32(out, MLUC_RECORD_SIZE);
    FOREACH (translation, text) {
        buffer_add(out, translation->language, 2);
        buffer_add(out, translation->country, 2);
        buffer_extend(out, 8);
    }
    for (size_t i = 0; i < text->count; i++) {
        size_t offset = out->size, record = start + MLUC_HEADER_SIZE + i * MLUC_RECORD_SIZE;
        int r = encoding_encode_utf16be(text->items[i].text, out, err);
        if (r < 0)
            return r;
        buffer_set_be32(out, record + 4, (uint32_t)(out->size - offset));
        buffer_set_be32(out, record + 8, (uint32_t)(offset - start));
    }
    return buffer_check(out, err);
}
