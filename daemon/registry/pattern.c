#include "daemon/registry/pattern.h"

#include <regex.h>

#include "base/text.h"

struct Pattern {
    Pattern *next;
    const char *text;
    regex_t compiled;
};

int pattern_compile(Arena *arena, const char *text, Pattern **list, Error *err) {
    Pattern *pattern = arena_alloc(arena, 1, sizeof *pattern);
    if (!pattern)
        return error_memory(err);

    int r = regcomp(&pattern->compiled, text, REG_EXTENDED | REG_NOSUB);
    if (r == REG_ESPACE)
        return error_memory(err);
    if (r != 0)
        return error_set(err, -EINVAL, "'%s' is not a regular expression", text);

    pattern->text = text;
    pattern->next = *list;
    *list = pattern;
    return 0;
}

void patterns_free(Pattern *list) {
    for (; list; list = list->next)
        regfree(&list->compiled);
}

bool patterns_match(const Pattern *list, const char *pattern, const char *text) {
    for (const Pattern *item = list; item; item = item->next)
        if (streq(item->text, pattern))
            return regexec(&item->compiled, text, 0, NULL, 0) == 0;
    return false;
}
