#include "client/cups/ppd/ppd-text.h"

#include "base/text.h"

#define PPD_LINE_MAX 255
#define PPD_TEXT_MAX 80

Span ppd_next_line(Span *rest) {
    size_t length = 0;
    while (length < rest->size && rest->data[length] != '\n' && rest->data[length] != '\r')
        length++;
    length += span_matches(*rest, length, "\r\n", 2) ? 2 : 1;
    Span line = span_slice(*rest, 0, length);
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

const char *ppd_value(Arena *arena, Span ppd, const char *key) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (!ppd_line_starts(line, key) || span_u8(line, strlen(key)) != ':')
            continue;
        line = span_from(line, strlen(key) + 1);
        const char *value = text_trim(arena, arena_strndup(arena, (const char *)line.data, line.size));
        return *value == '"' ? arena_strndup(arena, value + 1, strcspn(value + 1, "\"")) : value;
    }
    return NULL;
}

static const char *next_word(Arena *arena, const char **text) {
    const char *start = *text + strspn(*text, " \t");
    *text = start + strcspn(start, " \t");
    return arena_strndup(arena, start, (size_t)(*text - start));
}

bool filter_rule_parse(Arena *arena, const char *text, FilterRule *ret) {
    const char *source = next_word(arena, &text), *second = next_word(arena, &text);
    bool first_kind = !strchr(second, '/');
    *ret =
        (FilterRule){.source = source, .destination = first_kind ? source : second, .first_kind = first_kind};
    bool valid = text_to_unsigned(first_kind ? second : next_word(arena, &text), &ret->cost);
    text = text_trim(arena, text);
    ret->program = startswith(text, "maxsize(") ? text_trim(arena, strchrnul(text, ' ')) : text;
    return valid && strchr(source, '/') && *ret->program;
}

static bool parse_keyword(Arena *arena, Span line, const char *keyword, FilterRule *ret) {
    uint8_t next = span_u8(line, strlen(keyword));
    if (!ppd_line_starts(line, keyword) || (next != ':' && next != ' ' && next != '\t'))
        return false;
    const char *text = strchr(arena_strndup(arena, (const char *)line.data, line.size), '"');
    return text && filter_rule_parse(arena, arena_strndup(arena, text + 1, strcspn(text + 1, "\"")), ret);
}

static FilterRules parse_all(Arena *arena, Span ppd, const char *keyword) {
    FilterRules list = {0};
    for (FilterRule found; ppd.size > 0;)
        if (parse_keyword(arena, ppd_next_line(&ppd), keyword, &found))
            LIST_PUSH(arena, &list, found);
    return list;
}

bool ppd_parse_filter(Arena *arena, Span line, FilterRule *ret) {
    return parse_keyword(arena, line, "*cupsFilter", ret) || parse_keyword(arena, line, "*cupsFilter2", ret);
}

FilterRules ppd_filters(Arena *arena, Span ppd) {
    FilterRules list = parse_all(arena, ppd, "*cupsFilter2");
    return list.count > 0 ? list : parse_all(arena, ppd, "*cupsFilter");
}

FilterRules ppd_prefilters(Arena *arena, Span ppd) {
    return parse_all(arena, ppd, "*cupsPreFilter");
}

const char *ppd_translation(Arena *arena, const char *description) {
    char text[PPD_TEXT_MAX + 1] = "";
    size_t length = 0;
    /* A translation ends at a colon, '<' starts hex digits in it, and its encoding is the PPD's, which is not
     * known. */
    for (const char *c = text_or(description, ""); *c && length < PPD_TEXT_MAX;) {
        uint32_t character = utf8_next(&c);
        text[length++] =
            (char)(character < ' ' || character > '~' || strchr(":<>\"", (int)character) ? '_' : character);
    }
    return arena_strdup(arena, text);
}

const char *ppd_profile_line(Arena *arena, const char *qualifier, const char *description, const char *path) {
    const char *text = ppd_translation(arena, description);
    const char *line =
        arena_printf(arena, "*cupsICCProfile %s%s%s: \"%s\"", qualifier, *text ? "/" : "", text, path);
    /* A quoted value is taken as it stands, with no way to escape anything. */
    for (const char *c = path; *c; c++)
        if ((uint8_t)*c < ' ' || *c == '"' || *c == 0x7f)
            return NULL;
    if (strlen(line) > PPD_LINE_MAX)
        return description ? ppd_profile_line(arena, qualifier, NULL, path) : NULL;
    return line;
}
