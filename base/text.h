/* UTF-8 text, independent of the process's locale. */
#pragma once

#include <strings.h>

#include "base/arena.h"
#include "base/utf8.h"

/* These four take NULL, which equals nothing. */
static inline bool streq(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

static inline bool strcaseeq(const char *a, const char *b) {
    return a && b && strcasecmp(a, b) == 0;
}

static inline bool isempty(const char *text) {
    return !text || !*text;
}

/* What follows the prefix, or NULL. */
static inline const char *startswith(const char *text, const char *prefix) {
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static inline const char *text_or(const char *text, const char *fallback) {
    return text ? text : fallback;
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static inline bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static inline char to_lower(char c) {
    return (char)(is_upper(c) ? c + ('a' - 'A') : c);
}

bool text_has_suffix(const char *text, const char *suffix); /* without regard to ASCII case */
/* Whether word is one of a list such as "yes true on", without regard to ASCII case. */
bool text_in_list(const char *word, const char *list);
/* 1, 0, or -EINVAL for a word that is neither. */
int text_to_boolean(const char *text);
/* Decimal digits only. */
bool text_to_unsigned(const char *text, uint32_t *ret);

/* The same text if it is valid; otherwise bad bytes become \xNN. */
const char *text_escape_invalid(Arena *arena, const char *text);
/* The reverse. */
const char *text_unescape(Arena *arena, const char *text);
/* Also escapes control and direction characters: safe for terminals and log lines. */
const char *text_printable(Arena *arena, const char *text);
/* At most about 80 bytes, for quoting in a message. */
const char *text_excerpt(Arena *arena, const char *text);

/* As one word for a shell, in quotation marks if it needs them. */
const char *shell_word(Arena *arena, const char *text);

/* Without surrounding blanks, including no-break spaces. */
const char *text_trim(Arena *arena, const char *text);
/* The pieces between separators, trimmed; empty ones are left out. */
Strings strings_split(Arena *arena, const char *text, const char *separators);
/* Trimmed and in lower case, for comparing. */
const char *text_fold(Arena *arena, const char *text);
/* Folded, with letters and digits only: "Semi-Gloss" gives "semigloss". */
const char *text_squash(Arena *arena, const char *text);

/* Finds the offered word nearest to a misspelt one. */
typedef struct Suggestion {
    const char *typed, *best;
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *word);
/* " (did you mean 'x'?)", or "" if nothing came near. */
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);
