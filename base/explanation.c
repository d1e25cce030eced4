#include "base/explanation.h"

#include "base/text.h"

void explanation_add_argument(Arena *arena, Explanation *explanation, const char *name, const char *value) {
    LIST_PUSH(arena, &explanation->arguments, (Pair){name, arena_strdup(arena, text_or(value, ""))});
}

Explanation explanation_new(Arena *arena, const char *code, const char *const strings[], size_t count) {
    Explanation explanation = {.code = code};
    const char *rest = strings[0];
    const char *text = "";

    /* Only the template is searched for placeholders, so braces in an argument stay as they are. */
    for (size_t i = 1; i < count; i++) {
        const char *open = strchr(rest, '{');
        const char *close = open ? strchr(open, '}') : NULL;
        if (!close)
            break;

        const char *name = arena_strndup(arena, open + 1, (size_t)(close - open - 1));
        explanation_add_argument(arena, &explanation, name, strings[i]);
        text = arena_printf(arena, "%s%.*s%s", text, (int)(open - rest), rest, text_or(strings[i], ""));
        rest = close + 1;
    }

    explanation.text = arena_printf(arena, "%s%s", text, rest);
    return explanation;
}

void explanation_to_keys(const Explanation *explanation, Value *object, const char *text_key,
                         const char *code_key, const char *arguments_key) {
    if (!object)
        return;

    value_set_string(object, text_key, explanation->text);
    value_set_string(object, code_key, explanation->code);
    if (explanation->arguments.count == 0)
        return;

    Value *arguments = value_set_object(object, arguments_key);
    if (!arguments)
        return;

    /* A reply has arguments for each fact, and a{ss} costs the bus less than a{sv}. */
    arguments->is_string_map = true;
    FOREACH (argument, &explanation->arguments)
        value_set_string(arguments, argument->name, argument->value);
}

Explanation explanation_from_keys(const Value *object, const char *text_key, const char *code_key,
                                  const char *arguments_key) {
    Explanation explanation = {.text = value_get_string(object, text_key)};
    if (!explanation.text)
        return explanation;

    explanation.code = text_or(value_get_string(object, code_key), "unknown");
    VALUE_FOREACH (argument, value_get(object, arguments_key)) {
        const char *value = value_as_string(argument->value);
        if (argument->key && value)
            LIST_PUSH(object->arena, &explanation.arguments, (Pair){argument->key, value});
    }
    return explanation;
}
