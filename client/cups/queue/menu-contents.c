#include "client/cups/queue/menu-contents.h"

#include "base/text.h"
#include "client/common/service.h"
#include "client/cups/ppd/job-options.h"
#include "client/cups/queue/paper-options.h"

static bool choice_has_label(Arena *arena, const ppd_choice_t *choice, const Value *labels) {
    const char *words = text_squash(arena, arena_printf(arena, "%s %s", choice->choice, choice->text));
    VALUE_FOREACH (label, labels) {
        const char *wanted = text_squash(arena, text_or(value_as_string(label->value), ""));
        if (*wanted && strstr(words, wanted))
            return true;
    }
    return false;
}

static bool is_about_colour(const ppd_option_t *option) {
    static const char *const words[] = {"colo", "match", "icc", "profile"};
    for (size_t i = 0; i < ELEMENTSOF(words); i++)
        if (strcasestr(option->keyword, words[i]) || strcasestr(option->text, words[i]))
            return !startswith(option->keyword, QUEUE_MARK);
    return false;
}

/* The option's choice that the registry's value "off" names, by keyword or else by label. */
static const ppd_choice_t *choice_for_off(Arena *arena, ppd_option_t *option, const Value *off) {
    VALUE_FOREACH (listed, value_get(off, "options"))
        if (strcaseeq(listed->key, option->keyword) && ppdFindChoice(option, value_as_string(listed->value)))
            return ppdFindChoice(option, value_as_string(listed->value));

    for (int i = 0; is_about_colour(option) && i < option->num_choices; i++)
        if (choice_has_label(arena, &option->choices[i], value_get(off, "labels")))
            return &option->choices[i];
    return NULL;
}

int correction_of_driver(IccmatchClient *client, Arena *arena, ppd_file_t *ppd, const char **ret, Error *err) {
    const Value *entries, *off = NULL;
    Pairs options = {0};
    int r =
        question_ask(client, arena, request_with_text(ICCMATCH_REGISTRY, "PRINT_correction"), &entries, err);
    if (r < 0)
        return r;

    VALUE_FOREACH (value, value_get(value_at(entries, 0), "values"))
        if (streq(value_get_string(value->value, "value"), "off"))
            off = value->value;

    for (ppd_option_t *option = ppdFirstOption(ppd); option; option = ppdNextOption(ppd)) {
        const ppd_choice_t *choice = choice_for_off(arena, option, off);
        if (choice)
            LIST_PUSH(arena, &options, (Pair){option->keyword, choice->choice});
    }
    *ret = options_text(arena, &options);
    return 0;
}

int menu_gather(IccmatchClient *client, Arena *arena, const Queue *queue, Menu *menu, Error *err) {
    Papers papers;
    int r = papers_of_queue(client, arena, queue->name, &papers, err);
    if (r < 0)
        return r;
    FOREACH (paper, &papers) {
        PaperOptions setup;
        r = paper_options_for(client, arena, queue, paper, "", &setup, err);
        if (r < 0)
            return r;
        LIST_PUSH(arena, &menu->papers,
                  (MenuChoice){paper->keyword, paper->label, options_text(arena, &setup.driver)});
    }
    return correction_of_driver(client, arena, queue->ppd, &menu->correction, err);
}
