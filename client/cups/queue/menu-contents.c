#include "client/cups/queue/menu-contents.h"

#include "base/text.h"
#include "client/cups/ppd/cups-options.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/paper-options.h"

static bool choice_has_label(Arena *arena, const ppd_choice_t *choice, const Strings *labels) {
    const char *words = text_squash(arena, arena_printf(arena, "%s %s", choice->choice, choice->text));

    FOREACH (label, labels) {
        const char *wanted = text_squash(arena, *label);
        if (*wanted && strstr(words, wanted))
            return true;
    }
    return false;
}

/* Returns the option's choice that stands for the registry's value, by keyword or else by label. */
static const ppd_choice_t *choice_for_value(Arena *arena, ppd_option_t *option,
                                            const RegistryValueInfo *value) {
    FOREACH (listed, &value->driver_options) {
        const ppd_choice_t *choice = ppdFindChoice(option, listed->value);
        if (choice && strcaseeq(listed->name, option->keyword))
            return choice;
    }

    if (!option_is_about_colour(option))
        return NULL;
    for (int i = 0; i < option->num_choices; i++)
        if (choice_has_label(arena, &option->choices[i], &value->driver_labels))
            return &option->choices[i];
    return NULL;
}

int correction_of_driver(const ServiceProxy *service, Arena *arena, ppd_file_t *ppd, const char **ret,
                         Error *err) {
    RegistryInfos entries;
    IccmatchRequest *request = request_with_text(ICCMATCH_REGISTRY, "PRINT_correction");
    int r = service_get_registry(service, arena, request, &entries, err);
    if (r < 0)
        return r;

    RegistryValueInfo off = {0};
    FOREACH (entry, &entries)
        FOREACH (value, &entry->values)
            if (streq(value->value, "off"))
                off = *value;

    Pairs options = {0};
    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        const ppd_choice_t *choice = choice_for_value(arena, option, &off);
        if (choice)
            LIST_PUSH(arena, &options, (Pair){option->keyword, choice->choice});
    }

    *ret = options_text(arena, &options);
    return 0;
}

/* A derived paper's keyword changes if a drop-in renames it, or if a namesake comes or goes. Returns the
 * keyword that the paper has now: that of the only newcomer with its profile, or else the same. */
static const char *follow_keyword(Arena *arena, Span ppd, const PaperInfos *papers, const char *keyword) {
    const char *profile_id = keyword ? menu_profile_id(arena, ppd, keyword) : NULL;
    if (!profile_id)
        return keyword;

    Strings newcomers = {0};
    FOREACH (paper, papers) {
        if (strcaseeq(paper->keyword, keyword))
            return keyword;
        if (paper->derived && paper_profile_with_id(paper, profile_id) &&
            !streq(menu_profile_id(arena, ppd, paper->keyword), profile_id))
            LIST_PUSH(arena, &newcomers, paper->keyword);
    }
    return newcomers.count == 1 ? newcomers.items[0] : keyword;
}

int menu_gather(const ServiceProxy *service, Arena *arena, const Queue *queue, Menu *menu, Error *err) {
    PaperInfos papers;
    int r = service_list_papers(service, arena, queue->name, &papers, err);
    if (r < 0)
        return r;

    menu->paper = follow_keyword(arena, buffer_span(&queue->text), &papers, menu->paper);

    FOREACH (paper, &papers) {
        /* A derived paper leaves the menu with its profile, unless it is the default. */
        if (paper->derived && !paper_is_installed(paper) && !strcaseeq(paper->keyword, menu->paper))
            continue;

        PaperOptions options;
        r = paper_options_for(service, arena, queue, paper, "", &options, err);
        if (r < 0)
            return r;

        MenuChoice choice = {
            .keyword = paper->keyword,
            .label = paper->label,
            .settings = options_text(arena, &options.driver),
            .profile_id = paper->derived ? paper_profile(paper)->id : NULL,
        };
        LIST_PUSH(arena, &menu->papers, choice);
    }

    return correction_of_driver(service, arena, queue->ppd, &menu->correction, err);
}
