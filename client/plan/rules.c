#include "client/plan/rules.h"

#include "base/encoding.h"
#include "base/text.h"

static const char *after_arrow(const char *text) {
    return text_or(startswith(text, "->"), text_or(startswith(text, "=>"), startswith(text, "→")));
}

static const char *skip_blanks(const char *text) {
    while (*text && (strchr(" \t,;", *text) || startswith(text, "\xc2\xa0")))
        text += *text == '\xc2' ? 2 : 1;
    return text;
}

static bool ends_side(const char *text) {
    return !*text || *text == '#' || after_arrow(text);
}

/* A word, or a quoted text; word processors make the quotation marks curly. */
static int read_word(Arena *arena, const char **text, const char **ret, Error *err) {
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"„", "“"}, {"‘", "’"}};
    const char *start = *text, *end = start;
    for (size_t i = 0; i < ELEMENTSOF(quotes); i++) {
        const char *inside = startswith(start, quotes[i][0]);
        if (!inside)
            continue;
        end = strstr(inside, quotes[i][1]);
        if (!end)
            return error_set(err, -EINVAL, "a quotation mark is never closed");
        *ret = arena_strndup(arena, inside, (size_t)(end - inside));
        *text = skip_blanks(end + strlen(quotes[i][1]));
        return 0;
    }
    while (*end && *end != '=' && !after_arrow(end) &&
           (skip_blanks(end) == end || (*end == ',' && is_digit(end[1]))))
        end++;
    *ret = arena_strndup(arena, start, (size_t)(end - start));
    *text = skip_blanks(end);
    return 0;
}

/* A word that no '=' follows continues the value before it: paper=Photo Rag. */
static int read_side(Arena *arena, const char **text, Pairs *pairs, Error *err) {
    for (*text = skip_blanks(*text); !ends_side(*text);) {
        Pair pair = {0};
        int r = read_word(arena, text, &pair.name, err);
        if (r < 0)
            return r;
        if (**text == '=' && !after_arrow(*text)) {
            *text = skip_blanks(*text + 1);
            r = ends_side(*text) ? 0 : read_word(arena, text, &pair.value, err);
            if (r < 0)
                return r;
            if (!*pair.name || isempty(pair.value))
                return error_set(err, -EINVAL, "a '=' needs a name before it and a value after it");
            LIST_PUSH(arena, pairs, pair);
        } else if (pairs->count == 0)
            return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE",
                             text_excerpt(arena, pair.name));
        else
            pairs->items[pairs->count - 1].value =
                arena_printf(arena, "%s %s", pairs->items[pairs->count - 1].value, pair.name);
    }
    return 0;
}

/* People copy keys from PDF files too: /CIP4_Root/CIP4_Production/CIP4_CopyCount. */
static const char *squash_key(Arena *arena, const char *key) {
    Strings levels = strings_split(arena, key, "/");
    FOREACH (level, &levels) {
        if (strncasecmp(*level, "CIP4_", 5) == 0 || strncasecmp(*level, "CIP4:", 5) == 0)
            *level += 5;
        *level = strcaseeq(*level, "Root") ? "" : text_squash(arena, *level);
    }
    return strings_join(arena, &levels, "");
}

static int read_rule(Arena *arena, const char *line, Rule *rule, Error *err) {
    int r = read_side(arena, &line, &rule->tests, err);
    if (r < 0)
        return r;
    const char *right = after_arrow(line);
    if (right) {
        line = right;
        r = read_side(arena, &line, &rule->conditions, err);
    }
    if (r >= 0 && (rule->tests.count == 0 || rule->conditions.count == 0 || after_arrow(line)))
        return error_set(err, -EINVAL, "expected KEY=VALUE -> NAME=VALUE");
    FOREACH (test, &rule->tests)
        *test = (Pair){squash_key(arena, test->name), text_fold(arena, test->value + (*test->value == '/'))};
    return r;
}

int rules_parse(Arena *arena, const char *text, Rules *ret, Error *err) {
    Lines lines = {.rest = text};
    Rules rules = {0};
    for (const char *line; (line = lines_next(arena, &lines));) {
        Rule rule = {.line = lines.number};
        int r = read_rule(arena, line, &rule, err);
        if (r < 0)
            return arena->failed ? error_memory(err)
                                 : error_set(err, r, "line %u: %s", lines.number, err->message);
        LIST_PUSH(arena, &rules, rule);
    }
    *ret = rules;
    return arena_check(arena, err);
}

/* Whether the rule's key is the property's last few levels. */
static bool key_matches(const char *wanted, const char *key) {
    const char *w = wanted + strlen(wanted), *k = key + strlen(key);
    while (w > wanted && k > key) {
        if (*--k == '/')
            continue;
        if (*k != *--w)
            return false;
    }
    return w == wanted && *wanted && (k == key || k[-1] == '/');
}

static bool value_matches(const char *wanted, const Value *value, Arena *scratch) {
    VALUE_FOREACH (item, value)
        if (value_matches(wanted, item->value, scratch))
            return true;
    return streq(wanted, "*") || streq(wanted, text_fold(scratch, text_or(value_to_text(scratch, value), "")));
}

static const PartProperty *find_nearest(const PartTree *tree, const Part *part, const char *key, bool *own) {
    for (const Part *at = part;; at = &tree->parts.items[at->parent]) {
        FOREACH (property, &at->properties)
            if (key_matches(key, property->squashed)) {
                *own |= at == part;
                return property;
            }
        if (at->parent == NO_PART)
            return NULL;
    }
}

bool rule_applies(const Rule *rule, const PartTree *tree, const Part *part, Arena *scratch,
                  const PartProperty **ret_first) {
    bool own = false;
    FOREACH (test, &rule->tests) {
        const PartProperty *property = find_nearest(tree, part, test->name, &own);
        if (!property || !value_matches(test->value, property->value, scratch))
            return false;
        if (test == rule->tests.items)
            *ret_first = property;
    }
    return own;
}
