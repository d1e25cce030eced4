#include "icc/translations.h"

#include "base/text.h"

/* Says how well a translation suits a locale, from worst to best. */
typedef enum TranslationMatch {
    TRANSLATION_NONE,
    TRANSLATION_OTHER_LANGUAGE,
    TRANSLATION_ENGLISH,
    TRANSLATION_US_ENGLISH,
    TRANSLATION_OTHER_COUNTRY,
    TRANSLATION_DEFAULT_COUNTRY,
    TRANSLATION_EXACT,
} TranslationMatch;

/* Returns a translation without a text. Its language and country are empty unless the locale gives them. */
static IccTranslation parse_locale(const char *locale) {
    IccTranslation parsed = {0};
    if (!locale || strcspn(locale, "_-.@") != 2)
        return parsed;
    memcpy(parsed.language, locale, 2);

    const char *rest = locale + 2;
    bool has_country = (*rest == '_' || *rest == '-') && strnlen(rest + 1, 2) == 2;
    if (has_country)
        memcpy(parsed.country, rest + 1, 2);

    return parsed;
}

static TranslationMatch match_translation(const IccTranslation *translation, const IccTranslation *wanted) {
    bool is_wanted_language = *wanted->language && strcaseeq(translation->language, wanted->language);
    if (is_wanted_language && *translation->text) {
        if (strcaseeq(translation->country, wanted->country))
            return TRANSLATION_EXACT;

        /* For plain "en", en-US goes before other countries. */
        if (isempty(translation->country) || streq(translation->country, "US"))
            return TRANSLATION_DEFAULT_COUNTRY;

        return TRANSLATION_OTHER_COUNTRY;
    }

    if (!streq(translation->language, "en"))
        return TRANSLATION_OTHER_LANGUAGE;
    if (strcaseeq(translation->country, "US"))
        return TRANSLATION_US_ENGLISH;

    return TRANSLATION_ENGLISH;
}

const char *icc_text_pick(const IccText *text, const char *locale) {
    IccTranslation wanted = parse_locale(locale);
    const char *best = NULL;
    TranslationMatch best_match = TRANSLATION_NONE;

    FOREACH (translation, text) {
        TranslationMatch match = match_translation(translation, &wanted);
        if (match > best_match) {
            best = translation->text;
            best_match = match;
        }
    }
    return best;
}

void icc_text_add(Arena *arena, IccText *text, const char *locale, const char *translation) {
    IccTranslation added = parse_locale(locale);
    added.text = translation;
    LIST_PUSH(arena, text, added);
}

IccText icc_text_from_value(Arena *arena, const Value *object) {
    IccText text = {0};
    VALUE_FOREACH (member, object) {
        const char *translation = value_as_string(member->value);
        if (translation)
            icc_text_add(arena, &text, member->key, translation);
    }
    return text;
}
