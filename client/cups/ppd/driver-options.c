#include "client/cups/ppd/driver-options.h"

#include <fnmatch.h>

#include "base/text.h"
#include "client/cups/ppd/driver-keywords.h"

typedef enum OptionPart {
    BY_KEYWORD,
    BY_LABEL,
} OptionPart;

static bool matches_with(const char *text, const char *const patterns[], int flags) {
    for (const char *const *pattern = patterns; *pattern; pattern++)
        if (fnmatch(*pattern, text, flags) == 0)
            return true;
    return false;
}

static bool matches(const char *text, const char *const patterns[]) {
    return matches_with(text, patterns, FNM_CASEFOLD);
}

static bool is_our_option(const ppd_option_t *option) {
    return startswith(option->keyword, "iccmatch-");
}

static ppd_option_t *find_option(ppd_file_t *ppd, const char *const patterns[], OptionPart part) {
    for (const char *const *pattern = patterns; *pattern; pattern++)
        for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
            const char *text = part == BY_LABEL ? option->text : option->keyword;
            if (!is_our_option(option) && fnmatch(*pattern, text, FNM_CASEFOLD) == 0)
                return option;
        }
    return NULL;
}

ppd_option_t *quality_option(ppd_file_t *ppd) {
    return find_option(ppd, quality_keywords, BY_KEYWORD);
}

ppd_option_t *colour_mode_option(ppd_file_t *ppd) {
    return find_option(ppd, colour_mode_keywords, BY_KEYWORD);
}

const ppd_option_t *option_set_to_grey(ppd_file_t *ppd) {
    const ppd_option_t *const options[] = {colour_mode_option(ppd), quality_option(ppd)};

    for (size_t i = 0; i < ELEMENTSOF(options); i++) {
        const ppd_choice_t *choice = options[i] ? ppdFindMarkedChoice(ppd, options[i]->keyword) : NULL;
        if (choice && matches(choice->choice, grey_choices))
            return options[i];
    }
    return NULL;
}

/* Returns the option that the PPD names as the second qualifier of its profiles, if that is the medium. Some
 * drivers choose their profiles by quality or colour mode instead. */
static ppd_option_t *medium_named_as_qualifier(ppd_file_t *ppd, bool has_usual_option) {
    const ppd_attr_t *qualifier = ppdFindAttr(ppd, "cupsICCQualifier2", NULL);
    ppd_option_t *named = qualifier && qualifier->value ? ppdFindOption(ppd, qualifier->value) : NULL;
    if (!named || named == quality_option(ppd) || matches(named->keyword, other_qualifier_keywords))
        return NULL;

    return !has_usual_option || matches(named->keyword, medium_qualifier_keywords) ? named : NULL;
}

ppd_option_t *medium_option(ppd_file_t *ppd) {
    ppd_option_t *usual = ppdFindOption(ppd, "MediaType");

    ppd_option_t *found = medium_named_as_qualifier(ppd, usual != NULL);
    if (!found)
        found = usual;
    if (!found)
        found = find_option(ppd, medium_keywords, BY_KEYWORD);
    if (!found)
        found = find_option(ppd, medium_labels, BY_LABEL);
    return found;
}

/* Returns 0 for a medium that stands for no quality, and otherwise more for a higher one. */
static size_t medium_quality_rank(const char *keyword) {
    for (size_t i = 0; medium_quality_endings[i]; i++)
        if (fnmatch(medium_quality_endings[i], keyword, FNM_CASEFOLD) == 0)
            return i + 1;
    return 0;
}

static size_t medium_stem_length(const char *keyword) {
    size_t rank = medium_quality_rank(keyword);
    return strlen(keyword) - (rank > 0 ? strlen(medium_quality_endings[rank - 1] + strlen("*")) : 0);
}

bool media_are_same(const char *first, const char *second) {
    size_t length = medium_stem_length(first);
    return length == medium_stem_length(second) && strncasecmp(first, second, length) == 0;
}

bool medium_is_finer(const char *first, const char *second) {
    return media_are_same(first, second) && medium_quality_rank(first) > medium_quality_rank(second);
}

static const char *ink_of_text(const char *text) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *squashed = text_squash(&arena, text);
    bool is_photo = matches_with(squashed, photo_black_choices, 0);
    bool is_matte = matches_with(squashed, matte_black_choices, 0);

    if (is_photo == is_matte)
        return NULL;
    return is_photo ? "PK" : "MK";
}

const char *ink_of_choice(const ppd_choice_t *choice) {
    return choice ? text_or(ink_of_text(choice->text), ink_of_text(choice->choice)) : NULL;
}

ppd_option_t *ink_option(ppd_file_t *ppd) {
    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        if (!matches(option->keyword, ink_keywords) && !matches(option->text, ink_labels))
            continue;

        for (int i = 0; i < option->num_choices; i++)
            if (ink_of_choice(&option->choices[i]))
                return option;
    }
    return NULL;
}

bool option_is_equipment(const ppd_file_t *ppd, const ppd_option_t *option) {
    for (int i = 0; i < ppd->num_groups; i++) {
        const ppd_group_t *group = &ppd->groups[i];
        if (!strcaseeq(group->name, "InstallableOptions"))
            continue;

        for (int j = 0; j < group->num_options; j++)
            if (&group->options[j] == option)
                return true;
    }
    return false;
}

bool option_is_about_colour(const ppd_option_t *option) {
    return !is_our_option(option) &&
           (matches(option->keyword, colour_option_words) || matches(option->text, colour_option_words));
}

bool choice_applies_profile(const ppd_choice_t *choice) {
    return choice && (matches_with(choice->choice, own_profile_choices, 0) ||
                      matches_with(choice->text, own_profile_choices, 0));
}

const char *driver_resolution(Arena *arena, ppd_file_t *ppd, const uint32_t raster_dpi[static 2]) {
    unsigned long across = raster_dpi[0];
    unsigned long down = raster_dpi[1];

    /* Gutenprint prints at a resolution that was chosen outright, but has the page rendered at its quality's.
     * Its keywords are made up, and only the label tells. */
    const ppd_choice_t *chosen = ppdFindMarkedChoice(ppd, "Resolution");
    if (chosen && is_digit(*chosen->text) && ppdFindOption(ppd, GUTENPRINT_QUALITY_OPTION)) {
        char *rest;
        across = strtoul(chosen->text, &rest, 10);
        rest += strspn(rest, " ");
        down = *rest == 'x' ? strtoul(rest + 1, NULL, 10) : across;
    }

    return arena_printf(arena, "%lux%ludpi", across, down);
}

Pairs driver_settings(Arena *arena, ppd_file_t *ppd) {
    Pairs settings = {0};

    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        const ppd_choice_t *choice = ppdFindMarkedChoice(ppd, option->keyword);
        if (!choice || is_our_option(option))
            continue;

        Pair setting = {arena_strdup(arena, option->keyword), arena_strdup(arena, choice->choice)};
        LIST_PUSH(arena, &settings, setting);
    }
    return settings;
}

Pairs driver_media(Arena *arena, ppd_file_t *ppd) {
    const ppd_option_t *option = ppd ? medium_option(ppd) : NULL;
    Pairs media = {0};

    for (int i = 0; option && i < option->num_choices; i++)
        LIST_PUSH(arena, &media, (Pair){option->choices[i].choice, option->choices[i].text});
    return media;
}
