#include "daemon/registry/finish.h"

#include "base/text.h"

void unique_value_add(UniqueValue *unique, const char *value, const char *words) {
    if (!unique->inferred.value)
        unique->inferred = (InferredValue){.value = value, .words = words};
    unique->conflicting |= !streq(unique->inferred.value, value);
}

InferredValue unique_value_result(const UniqueValue *unique) {
    return unique->conflicting ? (InferredValue){0} : unique->inferred;
}

InferredValue finish_of_tokens(Arena *arena, const Tokens *tokens, size_t first, size_t end) {
    UniqueValue surface = {0}, coating = {0};
    for (size_t i = first; i < end; i++) {
        const char *code = token_as(token_at(tokens, i), WORD_FINISH);
        if (!code || token_as(token_at(tokens, i - 1), WORD_NEGATION))
            continue;
        unique_value_add(text_in_list(code, "ct no") ? &coating : &surface, code,
                         tokens_source(arena, tokens, i, i));
    }
    /* "Coated matte" is matte, and "gloss or matte coated" just coated. */
    return unique_value_result(surface.inferred.value && !surface.conflicting ? &surface : &coating);
}

const char *finish_of_text(Arena *arena, const Vocabulary *vocabulary, const char *text) {
    Tokens tokens = tokenize(arena, vocabulary, text);
    return finish_of_tokens(arena, &tokens, 0, tokens.count).value;
}
