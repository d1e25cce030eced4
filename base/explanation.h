/* A statement about why something is so: a sentence for people, and a code with arguments for programs. */
#pragma once

#include "base/pairs.h"

typedef struct Explanation {
    const char *code; /* fixed and public, such as "tag-truncated"; NULL if there is nothing to explain */
    Pairs arguments;
    const char *text;
} Explanation;

/* Makes an explanation from its code, a template for the text, and one string for each placeholder:
 *
 *     EXPLAIN(arena, "tag-truncated", "the {tag} tag lacks {bytes} bytes", signature, count)
 *
 * Each placeholder also names its argument. The code is borrowed, and the arguments are copied. */
#define EXPLAIN(arena, code, ...)                                                                              \
    explanation_new(arena, code, (const char *const[]){__VA_ARGS__},                                           \
                    sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))

/* The first of the strings is the template, and the others are its arguments. Use EXPLAIN() instead. */
Explanation explanation_new(Arena *arena, const char *code, const char *const strings[], size_t count);

/* Adds an argument that the text does not show. */
void explanation_add_argument(Arena *arena, Explanation *explanation, const char *name, const char *value);

/* Sets the keys "NAME", "NAME_code" and "NAME_arguments". The name must be a string literal. */
#define value_set_explanation(object, name, explanation)                                                       \
    explanation_to_keys(explanation, object, name, name "_code", name "_arguments")

/* Reads the keys that value_set_explanation() has set. */
#define value_get_explanation(object, name) explanation_from_keys(object, name, name "_code", name "_arguments")

void explanation_to_keys(const Explanation *explanation, Value *object, const char *text_key,
                         const char *code_key, const char *arguments_key);
/* The result borrows from the object. A text that comes without a code, as from an older service, gets the
 * code "unknown". */
Explanation explanation_from_keys(const Value *object, const char *text_key, const char *code_key,
                                  const char *arguments_key);
