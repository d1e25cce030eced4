#include "client/install/entry-name.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

/* Leaves room for a number within a file system's 255 bytes. */
#define STEM_MAX 220

static const char *decode_as(Arena *arena, const char *raw, const char *encoding) {
    _cleanup_(buffer_done) Buffer text = {0};
    return encoding_decode_named(encoding, span_of_text(raw), &text, &(Error){0}) < 0
               ? NULL
               : buffer_to_arena(&text, arena);
}

/* Other code pages read as Shift-JIS give lone kanji and half-width kana. */
static bool looks_japanese(const char *text) {
    size_t run = 0, longest = 0;
    while (text && *text) {
        uint32_t c = utf8_next(&text);
        if (c >= 0xff61 && c <= 0xff9f)
            return false;
        run = c >= 0x3040 && c <= 0x9fff ? run + 1 : 0;
        longest = MAX(longest, run);
    }
    return longest >= 2;
}

static const char *guess(Arena *arena, const char *raw) {
    size_t run = 0, longest = 0;
    bool dos = false, russian = true;
    for (const uint8_t *byte = (const uint8_t *)raw; *byte; byte++) {
        run = *byte >= 0x80 ? run + 1 : 0;
        longest = MAX(longest, run);
        dos |= *byte >= 0x80 && *byte <= 0xa5;
        russian &= *byte < 0xb0 || (*byte >= 0xe0 && *byte <= 0xf1);
    }
    const char *text = decode_as(arena, raw, "CP932");
    if (looks_japanese(text))
        return text;
    text = longest < 3 ? NULL : decode_as(arena, raw, russian ? "CP866" : "GBK");
    return text ? text : decode_as(arena, raw, dos ? "CP850" : "ISO-8859-1");
}

const char *entry_name_decode(Arena *arena, const char *raw) {
    const char *text = utf8_is_valid(raw) ? raw : text_or(guess(arena, raw), text_escape_invalid(arena, raw));
    Strings parts = strings_split(arena, text, "/\\");
    return strings_join(arena, &parts, "/");
}

bool entry_name_is_mac_metadata(const char *path) {
    return startswith(path_name(path), "._") || strcasestr(path, "__MACOSX/") || strstr(path, ".AppleDouble/");
}

const char *entry_name_for_profile(Arena *arena, const char *name) {
    _cleanup_(buffer_done) Buffer stem = {0};
    bool has_suffix = text_has_suffix(name, ".icc") || text_has_suffix(name, ".icm");
    const char *end = name + strlen(name) - (has_suffix ? strlen(".icc") : 0);
    for (const char *rest = name + strspn(name, ". "); rest < end && stem.size < STEM_MAX;) {
        const char *start = rest;
        uint32_t c = utf8_next(&rest);
        if (c == UTF8_INVALID || is_control(c) || c == '/' || c == '\\')
            buffer_add_char(&stem, '_');
        else
            buffer_add(&stem, start, (size_t)(rest - start));
    }
    arena->failed |= stem.failed;
    return arena_printf(arena, "%s%s", stem.size > 0 ? buffer_text(&stem) : "profile",
                        has_suffix ? end : ".icc");
}
