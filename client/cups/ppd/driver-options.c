#include "client/cups/ppd/driver-options.h"

#include <fnmatch.h>

#include "base/text.h"

static ppd_option_t *first_option(ppd_file_t *ppd, const char *const patterns[], size_t count, bool by_label) {
    for (size_t i = 0; i < count; i++)
        for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd))
            if (!startswith(option->keyword, "iccmatch-") &&
                fnmatch(patterns[i], by_label ? option->text : option->keyword, FNM_CASEFOLD) == 0)
                return option;
    return NULL;
}

ppd_option_t *quality_option(ppd_file_t *ppd) {
    static const char *const names[] = {"cupsPrintQuality", "StpQuality",    "OutputMode", "PrintQuality",
                                        "Quality",          "*PrintQuality", "EPIJ_Qual"};
    return first_option(ppd, names, ELEMENTSOF(names), /* by_label= */ false);
}

ppd_option_t *medium_option(ppd_file_t *ppd) {
    static const char *const names[] = {"*MediaType", "*PaperType", "*MediaTyp", "EPIJ_Medi"};
    static const char *const labels[] = {"Media Type", "Paper Type", "Print Medi[au]*", "Media", "Medium"};
    const ppd_attr_t *qualifier = ppdFindAttr(ppd, "cupsICCQualifier2", NULL);
    ppd_option_t *named = qualifier && qualifier->value ? ppdFindOption(ppd, qualifier->value) : NULL,
                 *usual = ppdFindOption(ppd, "MediaType");
    /* Some drivers choose their profiles by quality or colour mode instead. */
    if (named && named != quality_option(ppd) &&
        (!usual || strcasestr(named->keyword, "medi") || strcasestr(named->keyword, "paper")) &&
        !strcasestr(named->keyword, "resolution") && !strcasestr(named->keyword, "color"))
        return named;
    if (!usual)
        usual = first_option(ppd, names, ELEMENTSOF(names), /* by_label= */ false);
    return usual ? usual : first_option(ppd, labels, ELEMENTSOF(labels), /* by_label= */ true);
}

static const char *ink_of_text(const char *text) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *squashed = text_squash(&arena, text);
    bool photo = strstr(squashed, "photoblack") || text_in_list(squashed, "pk pbk photok"),
         matte = strstr(squashed, "matteblack") || strstr(squashed, "mattblack") ||
                 text_in_list(squashed, "mk mbk mattek");
    return photo == matte ? NULL : photo ? "PK" : "MK";
}

const char *ink_of_choice(const ppd_choice_t *choice) {
    return choice ? text_or(ink_of_text(choice->text), ink_of_text(choice->choice)) : NULL;
}

ppd_option_t *ink_option(ppd_file_t *ppd) {
    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        bool about_ink = strcasestr(option->keyword, "ink") || strcasestr(option->keyword, "black") ||
                         strcasestr(option->text, "ink");
        for (int i = 0; about_ink && i < option->num_choices; i++)
            if (ink_of_choice(&option->choices[i]))
                return option;
    }
    return NULL;
}

bool option_is_equipment(const ppd_file_t *ppd, const ppd_option_t *option) {
    for (int i = 0; i < ppd->num_groups; i++)
        for (int j = 0; strcaseeq(ppd->groups[i].name, "InstallableOptions") && j < ppd->groups[i].num_options;
             j++)
            if (&ppd->groups[i].options[j] == option)
                return true;
    return false;
}

bool choice_applies_profile(const ppd_choice_t *choice) {
    static const char *const words[] = {"ICC", "ICM", "Profile", "profile"};
    for (size_t i = 0; choice && i < ELEMENTSOF(words); i++)
        if (strstr(choice->choice, words[i]) || strstr(choice->text, words[i]))
            return true;
    return false;
}

const char *driver_resolution(Arena *arena, ppd_file_t *ppd, const RasterFormat *form) {
    const ppd_choice_t *chosen = ppdFindMarkedChoice(ppd, "Resolution");
    unsigned long dpi[2] = {form->dpi[0], form->dpi[1]};
    /* Gutenprint prints at a resolution that was chosen outright, but has the page rendered at its quality's.
     * Its keywords are made up, and only the label tells. */
    if (chosen && is_digit(*chosen->text) && ppdFindOption(ppd, "StpQuality")) {
        char *rest;
        dpi[0] = dpi[1] = strtoul(chosen->text, &rest, 10);
        rest += strspn(rest, " ");
        if (*rest == 'x')
            dpi[1] = strtoul(rest + 1, NULL, 10);
    }
    return arena_printf(arena, "%lux%ludpi", dpi[0], dpi[1]);
}

Pairs driver_settings(Arena *arena, ppd_file_t *ppd) {
    Pairs settings = {0};
    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        const ppd_choice_t *choice = ppdFindMarkedChoice(ppd, option->keyword);
        if (choice && !startswith(option->keyword, "iccmatch-"))
            LIST_PUSH(arena, &settings,
                      (Pair){arena_strdup(arena, option->keyword), arena_strdup(arena, choice->choice)});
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
