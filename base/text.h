/* Compares, trims, escapes and folds UTF-8 text, independently of the process's locale. */
#pragma once

#include <strings.h>

#include "base/arena.h"
#include "base/utf8.h"

#define DECIMAL_DIGITS "0123456789"
#define LOWER_HEX_DIGITS "0123456789abcdef"

/* Returns whether the texts are equal. NULL equals nothing, not even NULL. */
static inline bool streq(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

/* Returns whether the texts are equal without regard to ASCII case. NULL equals nothing, not even NULL. */
static inline bool strcaseeq(const char *a, const char *b) {
    return a && b && strcasecmp(a, b) == 0;
}

static inline bool isempty(const char *text) {
    return !text || !*text;
}

/* Returns what follows the prefix, or NULL if the text is NULL or starts in another way. */
static inline const char *startswith(const char *text, const char *prefix) {
    size_t length = strlen(prefix);
    if (!text || strncmp(text, prefix, length) != 0)
        return NULL;

    return text + length;
}

static inline const char *text_or(const char *text, const char *fallback) {
    return text ? text : fallback;
}

/* Skips a piece of the given length and the separator after it, but never the end of the text. */
static inline const char *text_after_separator(const char *text, size_t length) {
    const char *separator = text + length;
    return *separator ? separator + 1 : separator;
}

static inline bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static inline bool is_upper(char character) {
    return character >= 'A' && character <= 'Z';
}

static inline bool is_lower(char character) {
    return character >= 'a' && character <= 'z';
}

static inline char to_lower(char character) {
    return (char)(is_upper(character) ? character + ('a' - 'A') : character);
}

static inline bool is_ascii_letter(char character) {
    return is_lower(to_lower(character));
}

/* Returns whether the text ends in the suffix, without regard to ASCII case. */
bool text_has_suffix(const char *text, const char *suffix);
/* Returns whether the word is in a list such as "yes true on", without regard to ASCII case. */
bool text_in_list(const char *word, const char *list);

/* Returns the value that has this name in an array of names which is indexed by an enum, or else the fallback.
 */
#define ENUM_PARSE(names, name, fallback) text_position(names, ELEMENTSOF(names), name, fallback)
size_t text_position(const char *const texts[], size_t count, const char *text, size_t fallback);
/* Returns 1 for a word that means yes, 0 for one that means no, and -EINVAL for any other. */
int text_to_boolean(const char *text);
/* Parses a text that has only decimal digits. */
bool text_to_unsigned(const char *text, uint32_t *ret);

/* Returns the text itself if it is valid UTF-8, or else a copy with \xNN for each bad byte. */
const char *text_escape_invalid(Arena *arena, const char *text);
/* Restores the bytes that text_escape_invalid() has replaced. */
const char *text_unescape(Arena *arena, const char *text);
/* Returns a copy that is safe for terminals and log lines, with \xNN for bad bytes, control characters and
 * those that change the direction of text. */
const char *text_printable(Arena *arena, const char *text);
/* Shortens a text to about 80 bytes, for quoting in a message. */
const char *text_excerpt(Arena *arena, const char *text);

/* Returns the text as one word for a shell, in quotation marks if it needs them. */
const char *shell_quote(Arena *arena, const char *text);

/* Returns the text without surrounding blanks, including no-break spaces. */
const char *text_trim(Arena *arena, const char *text);
/* Returns the pieces between separators, trimmed. Empty pieces are left out. */
Strings strings_split(Arena *arena, const char *text, const char *separators);
/* Compares as strcaseeq() does. */
bool strings_contain_in_any_case(const Strings *strings, const char *text);
/* Returns the text trimmed and in lower case, for comparing. */
const char *text_fold(Arena *arena, const char *text);
/* Returns only the text's letters and digits, in lower case: "Semi-Gloss" gives "semigloss". */
const char *text_squash(Arena *arena, const char *text);

/* Finds the known word that is nearest to a misspelt one. Set `typed`, and then offer each known word. */
typedef struct Suggestion {
    const char *typed; /* the misspelt word */
    const char *best;  /* the nearest word so far, or NULL */
    size_t distance;   /* the edit distance between the two */
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *word);
/* Returns " (did you mean 'x'?)", or "" if no word came near. */
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);
