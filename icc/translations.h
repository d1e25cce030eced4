/* Holds a text in several languages, and picks the translation for a locale. */
#pragma once

#include "base/value.h"

typedef struct IccTranslation {
    char language[3], country[3];
    const char *text;
} IccTranslation;

typedef LIST(IccTranslation) IccText;

/* Returns the best translation for a locale such as "de_AT.UTF-8" (or NULL), or NULL if the text is empty. It
 * prefers that language and country, then that language, then en-US, then any English, and then the first. */
const char *icc_text_pick(const IccText *text, const char *locale);
/* Adds a translation under a locale such as "de" or "en-US". */
void icc_text_add(Arena *arena, IccText *text, const char *locale, const char *translation);
/* Makes a text from an object whose keys are locales and whose values are translations. */
IccText icc_text_from_value(Arena *arena, const Value *object);
