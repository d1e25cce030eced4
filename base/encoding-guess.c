#include "base/encoding-guess.h"

#include "base/text.h"

/* These are sets of bytes in Windows-1252. */
#define UMLAUTS "\xe4\xf6\xfc\xc4\xd6\xdc\xdf"
#define PUNCTUATION "\x80\x84\x85\x91\x92\x93\x94\x95\x96\x97\x99\xa0\xa9\xab\xae\xbb"
#define UNUSED_OR_RARE "\x81\x83\x8d\x8f\x90\x9d"
#define SYMBOLS_THAT_ARE_LETTERS_ELSEWHERE "\xa3\xa5\xaf\xb1\xb3\xb6\xb9\xbc\xbe\xbf"

static bool is_accented_latin_letter(uint32_t character) {
    return character >= 0xc0 && character < 0x180;
}

uint32_t find_damaged_utf8_line(const char *text) {
    uint32_t line = 1;
    uint32_t first_bad_line = 0;
    size_t bad_bytes = 0;
    size_t good_sequences = 0;
    bool is_surely_utf8 = false;

    while (*text) {
        uint32_t character = utf8_next(&text);
        if (character == '\n') {
            line++;
        } else if (character == UTF8_INVALID) {
            if (bad_bytes == 0)
                first_bad_line = line;
            bad_bytes++;
        } else if (!is_ascii(character)) {
            good_sequences++;
        }

        /* Windows-1252 forms a valid sequence by chance ("ß»"), but hardly one of these. */
        if (is_accented_latin_letter(character) || character == UNICODE_BYTE_ORDER_MARK)
            is_surely_utf8 = true;
    }

    bool is_utf8 = is_surely_utf8 || good_sequences > bad_bytes;
    return is_utf8 ? first_bad_line : 0;
}

static size_t count_bytes_in_set(Span bytes, const char *set) {
    size_t count = 0;
    for (size_t i = 0; i < bytes.size; i++)
        if (strchr(set, bytes.data[i]))
            count++;

    return count;
}

/* Judges a run of bytes that are not ASCII. Western words have an accented letter or two among plain ones.
 * Other scripts fill whole words with such bytes, and other Latin code pages put what is a symbol in
 * Windows-1252 into a word. */
static bool is_non_western_run(Span text, size_t start, size_t end) {
    Span run = span_slice(text, start, end - start);
    if (count_bytes_in_set(run, UNUSED_OR_RARE) > 0)
        return true;

    bool follows_letter = start > 0 && is_ascii_letter((char)text.data[start - 1]);
    bool precedes_letter = is_ascii_letter((char)span_u8(text, end));
    if (follows_letter && precedes_letter && count_bytes_in_set(run, SYMBOLS_THAT_ARE_LETTERS_ELSEWHERE) > 0)
        return true;

    size_t letters = run.size - count_bytes_in_set(run, PUNCTUATION);
    size_t western_letters_max = follows_letter || precedes_letter ? 3 : 1;
    bool only_umlauts = count_bytes_in_set(run, UMLAUTS) == letters;
    return !only_umlauts && letters > western_letters_max;
}

uint32_t find_non_western_line(Span text) {
    uint32_t line = 1;
    uint32_t first_line = 0;
    size_t western_bytes = 0;
    size_t other_bytes = 0;

    for (size_t start = 0; start < text.size;) {
        if (text.data[start] == '\n')
            line++;

        size_t end = start;
        while (!is_ascii(span_u8(text, end)))
            end++;

        if (end > start && is_non_western_run(text, start, end)) {
            other_bytes += end - start;
            if (first_line == 0)
                first_line = line;
        } else {
            western_bytes += end - start;
        }
        start = MAX(end, start + 1);
    }

    bool looks_western = western_bytes > 2 * other_bytes;
    return looks_western ? 0 : first_line;
}
