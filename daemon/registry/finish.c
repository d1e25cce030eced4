#include "daemon/registry/finish.h"

#include "base/text.h"

void unique_value_add(UniqueValue *unique, const char *value, const char *words) {
    if (!unique->inferred.value)
        unique->inferred = (InferredValue){.value = value, .words = words};
    if (!streq(unique->inferred.value, value))
        unique->conflicting = true;
}

InferredValue unique_value_result(const UniqueValue *unique) {
    return unique->conflicting ? (InferredValue){0} : unique->inferred;
}

InferredValue finish_of_tokens(Arena *arena, const Tokens *tokens, size_t first, size_t end) {
    UniqueValue surface = {0};
    UniqueValue coating = {0};

    for (size_t i = first; i < end; i++) {
        const char *code = token_as(token_at(tokens, i), WORD_FINISH);
        if (!code)
            continue;

        /* "Non glossy" states no finish. */
        if (token_as(token_at(tokens, i - 1), WORD_NEGATION))
            continue;

        bool is_coating = text_in_list(code, FINISH_COATED " " FINISH_UNCOATED);
        unique_value_add(is_coating ? &coating : &surface, code, tokens_source(arena, tokens, i, i));
    }

    /* "Coated matte" is matte, and "gloss or matte coated" is just coated. */
    InferredValue finish = unique_value_result(&surface);
    if (finish.value)
        return finish;
    return unique_value_result(&coating);
}

const char *finish_of_text(Arena *arena, const Vocabulary *vocabulary, const char *text) {
    Tokens tokens = tokenize(arena, vocabulary, text);
    return finish_of_tokens(arena, &tokens, 0, tokens.count).value;
}

bool finish_is_uncoated(const char *code) {
    return text_in_list(code, FINISH_UNCOATED " " FINISH_NEWSPRINT);
}

bool finish_is_press_grade(const char *code) {
    return text_in_list(code, FINISH_COATED) || finish_is_uncoated(code);
}
