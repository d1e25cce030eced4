#include "base/pairs.h"

#include "base/text.h"

const char *pairs_find(const Pairs *pairs, const char *name) {
    FOREACH (pair, pairs)
        if (streq(pair->name, name))
            return pair->value;

    return NULL;
}

Strings pairs_find_all(Arena *arena, const Pairs *pairs, const char *name) {
    Strings values = {0};
    FOREACH (pair, pairs)
        if (streq(pair->name, name))
            strings_add(arena, &values, pair->value);
    return values;
}

Pairs pairs_with(Arena *arena, const Pairs *pairs, const char *name, const char *value) {
    if (!value || streq(pairs_find(pairs, name), value))
        return *pairs;

    /* The pairs are kept sorted by name, so that equal sets look the same. */
    Pairs result = {0};
    bool inserted = false;
    FOREACH (pair, pairs) {
        int order = strcmp(pair->name, name);
        if (order >= 0 && !inserted) {
            LIST_PUSH(arena, &result, (Pair){name, value});
            inserted = true;
        }
        if (order != 0)
            LIST_PUSH(arena, &result, *pair);
    }

    if (!inserted)
        LIST_PUSH(arena, &result, (Pair){name, value});
    return result;
}

const char *pairs_text(Arena *arena, const Pairs *pairs) {
    Strings texts = {0};
    FOREACH (pair, pairs) {
        const char *quote = strpbrk(pair->value, " =") ? "\"" : "";
        LIST_PUSH(arena, &texts, arena_printf(arena, "%s=%s%s%s", pair->name, quote, pair->value, quote));
    }

    return strings_join(arena, &texts, " ");
}

const Value *pairs_value(Arena *arena, const Pairs *pairs) {
    Value *object = value_object(arena);
    FOREACH (pair, pairs)
        value_set_string(object, pair->name, pair->value);

    return object;
}
