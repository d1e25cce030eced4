#include "client/cups/ppd/ppd-text.h"

#include "base/text.h"

#define PPD_LINE_MAX 255
#define PPD_TEXT_MAX 80
#define ASCII_DELETE 0x7f

Span ppd_next_line(Span *rest) {
    size_t length = 0;
    while (length < rest->size && rest->data[length] != '\n' && rest->data[length] != '\r')
        length++;

    size_t line_end_size = span_matches(*rest, length, "\r\n", 2) ? 2 : 1;
    Span line = span_slice(*rest, 0, length + line_end_size);
    *rest = span_from(*rest, line.size);
    return line;
}

bool ppd_line_starts(Span line, const char *prefix) {
    return span_matches(line, 0, prefix, strlen(prefix));
}

bool ppd_has_line(Span ppd, const char *prefix) {
    while (ppd.size > 0)
        if (ppd_line_starts(ppd_next_line(&ppd), prefix))
            return true;
    return false;
}

static const char *copy_as_text(Arena *arena, Span bytes) {
    return arena_strndup(arena, (const char *)bytes.data, bytes.size);
}

/* Returns what stands between this quotation mark and the next, or the text's end. */
static const char *copy_quoted(Arena *arena, const char *opening_quote) {
    const char *start = opening_quote + 1;
    return arena_strndup(arena, start, strcspn(start, "\""));
}

const char *ppd_value(Arena *arena, Span ppd, const char *key) {
    size_t key_length = strlen(key);

    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (!ppd_line_starts(line, key) || span_u8(line, key_length) != ':')
            continue;

        const char *value = text_trim(arena, copy_as_text(arena, span_from(line, key_length + 1)));
        return *value == '"' ? copy_quoted(arena, value) : value;
    }
    return NULL;
}

static const char *next_word(Arena *arena, const char **text) {
    const char *start = *text + strspn(*text, " \t");
    *text = start + strcspn(start, " \t");
    return arena_strndup(arena, start, (size_t)(*text - start));
}

bool filter_rule_parse(Arena *arena, const char *text, FilterRule *ret) {
    const char *source = next_word(arena, &text);
    *ret = (FilterRule){.source = source, .destination = source, .is_old_style = true};

    const char *word = next_word(arena, &text);
    bool is_destination = strchr(word, '/') != NULL;
    if (is_destination) {
        ret->destination = word;
        ret->is_old_style = false;
        word = next_word(arena, &text);
    }
    bool has_cost = text_to_unsigned(word, &ret->cost);

    ret->program = text_trim(arena, text);
    if (startswith(ret->program, "maxsize("))
        ret->program = text_trim(arena, strchrnul(ret->program, ' '));

    return has_cost && strchr(source, '/') && *ret->program;
}

static bool parse_filter_line(Arena *arena, Span line, const char *keyword, FilterRule *ret) {
    uint8_t next = span_u8(line, strlen(keyword));
    bool has_keyword = ppd_line_starts(line, keyword) && (next == ':' || next == ' ' || next == '\t');
    if (!has_keyword)
        return false;

    const char *opening_quote = strchr(copy_as_text(arena, line), '"');
    return opening_quote && filter_rule_parse(arena, copy_quoted(arena, opening_quote), ret);
}

static FilterRules parse_filter_lines(Arena *arena, Span ppd, const char *keyword) {
    FilterRules rules = {0};
    while (ppd.size > 0) {
        FilterRule rule;
        if (parse_filter_line(arena, ppd_next_line(&ppd), keyword, &rule))
            LIST_PUSH(arena, &rules, rule);
    }
    return rules;
}

bool ppd_parse_filter(Arena *arena, Span line, FilterRule *ret) {
    return parse_filter_line(arena, line, "*cupsFilter", ret) ||
           parse_filter_line(arena, line, "*cupsFilter2", ret);
}

FilterRules ppd_filters(Arena *arena, Span ppd) {
    FilterRules rules = parse_filter_lines(arena, ppd, "*cupsFilter2");
    if (rules.count > 0)
        return rules;

    return parse_filter_lines(arena, ppd, "*cupsFilter");
}

FilterRules ppd_prefilters(Arena *arena, Span ppd) {
    return parse_filter_lines(arena, ppd, "*cupsPreFilter");
}

/* A label ends at a colon, '<' starts hex digits in it, and its encoding is the PPD's, which is not known. */
static bool is_safe_in_label(uint32_t character) {
    return character >= ' ' && character <= '~' && !strchr(":<>\"", (int)character);
}

const char *ppd_translation(Arena *arena, const char *description) {
    char label[PPD_TEXT_MAX + 1] = "";
    size_t length = 0;

    for (const char *rest = text_or(description, ""); *rest && length < PPD_TEXT_MAX;) {
        uint32_t character = utf8_next(&rest);
        label[length++] = (char)(is_safe_in_label(character) ? character : '_');
    }
    return arena_strdup(arena, label);
}

/* A quoted value is taken as it stands, with no way to escape anything. */
static bool can_be_quoted(const char *text) {
    for (const char *byte = text; *byte; byte++)
        if ((uint8_t)*byte < ' ' || *byte == '"' || *byte == ASCII_DELETE)
            return false;
    return true;
}

const char *ppd_profile_line(Arena *arena, const char *qualifier, const char *description, const char *path) {
    if (!can_be_quoted(path))
        return NULL;

    const char *label = ppd_translation(arena, description);
    const char *labelled = arena_printf(arena, "*cupsICCProfile %s/%s: \"%s\"", qualifier, label, path);
    if (*label && strlen(labelled) <= PPD_LINE_MAX)
        return labelled;

    const char *unlabelled = arena_printf(arena, "*cupsICCProfile %s: \"%s\"", qualifier, path);
    return strlen(unlabelled) <= PPD_LINE_MAX ? unlabelled : NULL;
}
