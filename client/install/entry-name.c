#include "client/install/entry-name.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "icc/profile.h"

/* This leaves room for a number and a suffix within a file system's 255 bytes. */
#define STEM_MAX 220
/* A run of this many bytes outside ASCII is a word in another script, rather than accented Latin letters. */
#define NON_LATIN_RUN_MIN 3
#define JAPANESE_RUN_MIN 2

/* Returns NULL if the bytes are not valid in that encoding. */
static const char *decode_as(Arena *arena, const char *raw, const char *encoding) {
    _cleanup_(buffer_done) Buffer text = {0};
    if (encoding_decode_named(encoding, span_of_text(raw), &text, &(Error){0}) < 0)
        return NULL;

    return buffer_to_arena(&text, arena);
}

static bool is_half_width_kana(uint32_t character) {
    return character >= 0xff61 && character <= 0xff9f;
}

static bool is_kana_or_kanji(uint32_t character) {
    return character >= 0x3040 && character <= 0x9fff;
}

/* Text in another code page, when it is read as Shift-JIS, gives lone kanji and half-width kana. */
static bool looks_japanese(const char *text) {
    size_t run = 0;
    size_t longest_run = 0;

    while (*text) {
        uint32_t character = utf8_next(&text);
        if (is_half_width_kana(character))
            return false;

        run = is_kana_or_kanji(character) ? run + 1 : 0;
        longest_run = MAX(longest_run, run);
    }
    return longest_run >= JAPANESE_RUN_MIN;
}

static bool is_cp850_accented_letter(uint8_t byte) {
    return byte >= 0x80 && byte <= 0xa5;
}

static bool is_ascii_or_cp866_letter(uint8_t byte) {
    return byte < 0xb0 || (byte >= 0xe0 && byte <= 0xf1);
}

/* Returns NULL if no code page fits. */
static const char *decode_by_guess(Arena *arena, const char *raw) {
    const char *japanese = decode_as(arena, raw, "CP932");
    if (japanese && looks_japanese(japanese))
        return japanese;

    size_t run = 0;
    size_t longest_run = 0;
    bool has_dos_letter = false;
    bool may_be_russian = true;
    for (const uint8_t *byte = (const uint8_t *)raw; *byte; byte++) {
        run = *byte >= 0x80 ? run + 1 : 0;
        longest_run = MAX(longest_run, run);
        has_dos_letter |= is_cp850_accented_letter(*byte);
        may_be_russian &= is_ascii_or_cp866_letter(*byte);
    }

    if (longest_run >= NON_LATIN_RUN_MIN) {
        const char *text = decode_as(arena, raw, may_be_russian ? "CP866" : "GBK");
        if (text)
            return text;
    }

    return decode_as(arena, raw, has_dos_letter ? "CP850" : "ISO-8859-1");
}

const char *entry_name_decode(Arena *arena, const char *raw) {
    const char *text = raw;
    if (!utf8_is_valid(raw))
        text = text_or(decode_by_guess(arena, raw), text_escape_invalid(arena, raw));

    Strings parts = strings_split(arena, text, "/\\");
    return strings_join(arena, &parts, "/");
}

bool entry_name_is_mac_metadata(const char *path) {
    return startswith(path_name(path), "._") || strcasestr(path, "__MACOSX/") || strstr(path, ".AppleDouble/");
}

static bool is_unsafe_in_file_name(uint32_t character) {
    return character == UTF8_INVALID || is_control(character) || character == '/' || character == '\\';
}

const char *entry_name_for_profile(Arena *arena, const char *name) {
    const char *stem_end = name + strlen(name);
    const char *suffix = ".icc";
    if (icc_has_profile_suffix(name)) {
        stem_end -= strlen(".icc");
        suffix = stem_end;
    }

    /* A leading dot would hide the file. */
    const char *rest = name + strspn(name, ". ");
    _cleanup_(buffer_done) Buffer stem = {0};
    while (rest < stem_end && stem.size < STEM_MAX) {
        const char *start = rest;
        if (is_unsafe_in_file_name(utf8_next(&rest)))
            buffer_add_char(&stem, '_');
        else
            buffer_add(&stem, start, (size_t)(rest - start));
    }

    arena->failed |= stem.failed;
    return arena_printf(arena, "%s%s", stem.size > 0 ? buffer_text(&stem) : "profile", suffix);
}
