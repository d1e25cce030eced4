#include "client/plan/rules.h"

#include "base/encoding.h"
#include "base/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

/* Returns what follows the arrow that the text begins with, or NULL if it begins with none. */
static const char *after_arrow(const char *text) {
    static const char *const arrows[] = {"->", "=>", "→"};

    for (size_t i = 0; i < ELEMENTSOF(arrows); i++) {
        const char *rest = startswith(text, arrows[i]);
        if (rest)
            return rest;
    }
    return NULL;
}

/* Returns the size of the blank, comma or semicolon that the text begins with, or 0. */
static size_t separator_size(const char *text) {
    if (startswith(text, NO_BREAK_SPACE))
        return strlen(NO_BREAK_SPACE);
    if (*text && strchr(" \t,;", *text))
        return 1;
    return 0;
}

static const char *skip_separators(const char *text) {
    while (separator_size(text) > 0)
        text += separator_size(text);
    return text;
}

static bool is_end_of_side(const char *text) {
    return !*text || *text == '#' || after_arrow(text);
}

static bool is_end_of_word(const char *text) {
    bool is_decimal_comma = *text == ',' && is_digit(text[1]);
    if (is_decimal_comma)
        return false;

    return !*text || *text == '=' || after_arrow(text) || separator_size(text) > 0;
}

/* Takes a word or a quoted text from the front of *text, and the separators after it. */
static int read_word(Arena *arena, const char **text, const char **ret, Error *err) {
    /* Word processors make the quotation marks curly. */
    static const struct {
        const char *open, *close;
    } quotes[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"„", "“"}, {"‘", "’"}};

    for (size_t i = 0; i < ELEMENTSOF(quotes); i++) {
        const char *inside = startswith(*text, quotes[i].open);
        if (!inside)
            continue;

        const char *closing = strstr(inside, quotes[i].close);
        if (!closing)
            return error_set(err, -EINVAL, "a quotation mark is never closed");

        *ret = arena_strndup(arena, inside, (size_t)(closing - inside));
        *text = skip_separators(closing + strlen(quotes[i].close));
        return 0;
    }

    const char *end = *text;
    while (!is_end_of_word(end))
        end++;

    *ret = arena_strndup(arena, *text, (size_t)(end - *text));
    *text = skip_separators(end);
    return 0;
}

/* Takes a '=' and a value from the front of *text, and adds the value to the pairs under this name. */
static int read_pair_value(Arena *arena, const char **text, const char *name, Pairs *pairs, Error *err) {
    const char *value = NULL;
    *text = skip_separators(*text + 1);
    if (!is_end_of_side(*text)) {
        int r = read_word(arena, text, &value, err);
        if (r < 0)
            return r;
    }

    if (isempty(name) || isempty(value))
        return error_set(err, -EINVAL, "a '=' needs a name before it and a value after it");

    LIST_PUSH(arena, pairs, (Pair){name, value});
    return 0;
}

/* A word that no '=' follows continues the value before it, as in paper=Photo Rag. */
static int extend_last_value(Arena *arena, const char *word, Pairs *pairs, Error *err) {
    if (pairs->count == 0)
        return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE", text_excerpt(arena, word));

    Pair *last = &pairs->items[pairs->count - 1];
    last->value = arena_printf(arena, "%s %s", last->value, word);
    return 0;
}

/* Takes the pairs on one side of the arrow from the front of *text. */
static int read_side(Arena *arena, const char **text, Pairs *pairs, Error *err) {
    *text = skip_separators(*text);

    while (!is_end_of_side(*text)) {
        const char *word = NULL;
        int r = read_word(arena, text, &word, err);
        if (r < 0)
            return r;

        bool is_name = **text == '=' && !after_arrow(*text);
        if (is_name)
            r = read_pair_value(arena, text, word, pairs, err);
        else
            r = extend_last_value(arena, word, pairs, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Returns the key's letters and digits. Prefixes and the root are dropped, since people also copy keys from PDF
 * files: /CIP4_Root/CIP4_Production/CIP4_CopyCount. */
static const char *squash_key(Arena *arena, const char *key) {
    const size_t prefix_length = strlen("CIP4_");
    Strings levels = strings_split(arena, key, "/");

    FOREACH (level, &levels) {
        if (strncasecmp(*level, "CIP4_", prefix_length) == 0 ||
            strncasecmp(*level, "CIP4:", prefix_length) == 0)
            *level += prefix_length;
        *level = strcaseeq(*level, "Root") ? "" : text_squash(arena, *level);
    }
    return strings_join(arena, &levels, "");
}

static int read_rule(Arena *arena, const char *line, PlanRule *rule, Error *err) {
    int r = read_side(arena, &line, &rule->tests, err);
    if (r < 0)
        return r;

    const char *right_side = after_arrow(line);
    if (right_side) {
        line = right_side;
        r = read_side(arena, &line, &rule->conditions, err);
        if (r < 0)
            return r;
    }

    bool has_second_arrow = after_arrow(line);
    if (rule->tests.count == 0 || rule->conditions.count == 0 || has_second_arrow)
        return error_set(err, -EINVAL, "expected KEY=VALUE -> NAME=VALUE");

    FOREACH (test, &rule->tests) {
        /* A value may be written as a PDF name, with a slash. */
        const char *value = text_or(startswith(test->value, "/"), test->value);
        *test = (Pair){squash_key(arena, test->name), text_fold(arena, value)};
    }
    return 0;
}

int rules_parse(Arena *arena, const char *text, PlanRules *ret, Error *err) {
    LineReader lines = {.rest = text};
    PlanRules rules = {0};

    for (const char *line = lines_next(arena, &lines); line; line = lines_next(arena, &lines)) {
        PlanRule rule = {.line = lines.number};
        int r = read_rule(arena, line, &rule, err);
        if (r < 0 && arena->failed)
            return error_memory(err);
        if (r < 0)
            return error_set(err, r, "line %u: %s", lines.number, err->message);

        LIST_PUSH(arena, &rules, rule);
    }

    *ret = rules;
    return arena_check(arena, err);
}

/* Returns whether a rule's key, which has no slashes, spells the last few levels of a property's key. */
static bool key_matches(const char *wanted, const char *key) {
    size_t wanted_left = strlen(wanted);
    size_t key_left = strlen(key);
    if (wanted_left == 0)
        return false;

    while (wanted_left > 0 && key_left > 0) {
        key_left--;
        if (key[key_left] == '/')
            continue;

        wanted_left--;
        if (key[key_left] != wanted[wanted_left])
            return false;
    }

    bool is_at_start_of_level = key_left == 0 || key[key_left - 1] == '/';
    return wanted_left == 0 && is_at_start_of_level;
}

/* A list matches if one of its items does, or if it does as a whole. */
static bool value_matches(const char *wanted, const Value *value, Arena *scratch) {
    if (streq(wanted, "*"))
        return true;

    VALUE_FOREACH (item, value)
        if (value_matches(wanted, item->value, scratch))
            return true;

    const char *text = text_or(value_to_text(scratch, value), "");
    return streq(wanted, text_fold(scratch, text));
}

static const PartProperty *find_own_property(const Part *part, const char *key) {
    FOREACH (property, &part->properties)
        if (key_matches(key, property->squashed))
            return property;

    return NULL;
}

static const PartProperty *find_inherited_property(const PartTree *tree, const Part *part, const char *key) {
    while (part->parent != NO_PART) {
        part = &tree->parts.items[part->parent];

        const PartProperty *property = find_own_property(part, key);
        if (property)
            return property;
    }
    return NULL;
}

bool rule_applies(const PlanRule *rule, const PartTree *tree, const Part *part, Arena *scratch,
                  const PartProperty **ret_first) {
    bool tests_own_property = false;

    FOREACH (test, &rule->tests) {
        const PartProperty *property = find_own_property(part, test->name);
        if (property)
            tests_own_property = true;
        else
            property = find_inherited_property(tree, part, test->name);

        if (!property || !value_matches(test->value, property->value, scratch))
            return false;
        if (test == rule->tests.items)
            *ret_first = property;
    }
    return tests_own_property;
}
