#include "base/encoding-guess.h"

#include "base/text.h"

/* The line of the first bad byte in text that is otherwise UTF-8, or 0 if it reads better as Windows-1252.
 * That encoding forms a valid pair by chance ("ß»"), but hardly one that means an accented Latin letter. */
unsigned damaged_utf8_line(const char *text) {
    unsigned line = 1, first_bad = 0;
    size_t good = 0, bad = 0;
    bool telling = false;
    while (*text) {
        uint32_t c = utf8_next(&text);
        line += c == '\n';
        if (c == UTF8_INVALID && bad++ == 0)
            first_bad = line;
        good += c != UTF8_INVALID && c >= 0x80;
        telling |= (c >= 0xc0 && c < 0x180) || c == 0xfeff;
    }
    return telling || good > bad ? first_bad : 0;
}

static bool is_ascii_letter(uint8_t byte) {
    return byte < 0x80 && is_lower(to_lower((char)byte));
}

static size_t count_among(Span run, const char *bytes) {
    size_t count = 0;
    for (size_t i = 0; i < run.size; i++)
        count += strchr(bytes, run.data[i]) != NULL;
    return count;
}

/* Western words have an accented letter or two among plain ones. Other scripts fill whole words with high
 * bytes, and other Latin code pages put what is a symbol here into a word. */
static bool is_foreign_run(Span text, size_t start, size_t end) {
    Span run = span_slice(text, start, end - start);
    bool before = start > 0 && is_ascii_letter(text.data[start - 1]),
         after = is_ascii_letter(span_u8(text, end));
    size_t umlauts = count_among(run, "\xe4\xf6\xfc\xc4\xd6\xdc\xdf"),
           punctuation = count_among(run, "\x80\x84\x85\x91\x92\x93\x94\x95\x96\x97\x99\xa0\xa9\xab\xae\xbb");
    if (count_among(run, "\x81\x83\x8d\x8f\x90\x9d") > 0)
        return true;
    if (before && after && count_among(run, "\xa3\xa5\xaf\xb1\xb3\xb6\xb9\xbc\xbe\xbf") > 0)
        return true;
    return umlauts + punctuation < run.size && run.size - punctuation >= (before || after ? 4U : 2U);
}

/* The line where text stops looking like Windows-1252, or 0. */
unsigned foreign_line(Span text) {
    unsigned line = 1, first = 0;
    size_t foreign = 0, western = 0;
    for (size_t start = 0, end; start < text.size; start = MAX(end, start + 1)) {
        line += text.data[start] == '\n';
        for (end = start; span_u8(text, end) >= 0x80;)
            end++;
        if (end == start || !is_foreign_run(text, start, end)) {
            western += end - start;
            continue;
        }
        foreign += end - start;
        first = first ? first : line;
    }
    return 2 * foreign >= western ? first : 0;
}
