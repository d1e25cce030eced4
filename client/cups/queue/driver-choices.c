#include "client/cups/queue/driver-choices.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/simulate.h"

Strings choices_all(Arena *arena, const ppd_option_t *option) {
    Strings choices = {0};
    for (int i = 0; option && i < option->num_choices; i++)
        LIST_PUSH(arena, &choices, arena_strdup(arena, option->choices[i].choice));
    return choices;
}

static bool is_named_by(const ppd_choice_t *choice, const Strings *values) {
    FOREACH (value, values)
        if (strcaseeq(*value, choice->choice) || strcaseeq(*value, ink_of_choice(choice)))
            return true;
    return false;
}

Strings choices_named(Arena *arena, const ppd_option_t *option, const Strings *values) {
    Strings choices = {0};
    for (int i = 0; option && i < option->num_choices; i++)
        if (is_named_by(&option->choices[i], values))
            LIST_PUSH(arena, &choices, arena_strdup(arena, option->choices[i].choice));
    return choices;
}

/* Gives each text's normal form, in the same order. All spellings of one value have the same normal form. */
static int normalise_texts(const ServiceProxy *service, Arena *arena, const char *name, const Strings *texts,
                           Strings *ret, Error *err) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_NORMALIZE);
    iccmatch_request_set_flag(request, "force", true);

    /* The method's own argument is a dictionary, which has room for only one value of a name. */
    FOREACH (text, texts) {
        iccmatch_request_add_object(request, "more-facts");
        iccmatch_request_add_entry(request, "more-facts", "name", name);
        iccmatch_request_add_entry(request, "more-facts", "value", *text);
    }

    NormalisedFacts facts;
    int r = service_normalise(service, arena, request, &facts, err);
    if (r < 0)
        return r;

    *ret = (Strings){0};
    FOREACH (fact, &facts)
        LIST_PUSH(arena, ret, fact->normal);
    if (ret->count != texts->count)
        return error_set(err, -EIO, "the service has read %zu of %zu values", ret->count, texts->count);
    return 0;
}

/* Adds each choice whose normal form, at the same position, is a wanted one. */
static void add_choices_meaning(Arena *arena, const Strings *keywords, const char *const normal_forms[],
                                const Strings *wanted, Strings *out) {
    for (size_t i = 0; i < keywords->count; i++)
        if (strings_contain(wanted, normal_forms[i]))
            strings_add(arena, out, keywords->items[i]);
}

int choices_meaning(const ServiceProxy *service, Arena *arena, const ppd_option_t *option, const char *name,
                    const Strings *values, Strings *ret, Error *err) {
    *ret = (Strings){0};
    if (!option || values->count == 0)
        return 0;

    /* One call serves for all: the values, then the keywords, then the labels. */
    Strings keywords = choices_all(arena, option);
    Strings texts = {0};
    FOREACH (value, values)
        LIST_PUSH(arena, &texts, *value);
    FOREACH (keyword, &keywords)
        LIST_PUSH(arena, &texts, *keyword);
    for (int i = 0; i < option->num_choices; i++)
        LIST_PUSH(arena, &texts, option->choices[i].text);

    Strings normal_forms;
    int r = normalise_texts(service, arena, name, &texts, &normal_forms, err);
    if (r < 0)
        return r;

    FOREACH (keyword, &keywords)
        if (strings_contain_in_any_case(values, *keyword))
            strings_add(arena, ret, *keyword);

    Strings wanted = {.items = normal_forms.items, .count = values->count};
    const char *const *of_keywords = normal_forms.items + values->count;
    const char *const *of_labels = of_keywords + keywords.count;
    add_choices_meaning(arena, &keywords, of_keywords, &wanted, ret);
    add_choices_meaning(arena, &keywords, of_labels, &wanted, ret);
    return 0;
}

bool job_has_resolution(Arena *arena, const Queue *queue, const char *options, const char *dpi) {
    Job job = job_simulate(arena, queue, options);
    const char *resolution = text_or(pairs_find(&job.conditions, "resolution"), "");

    char *rest;
    unsigned long across = strtoul(resolution, &rest, 10);
    unsigned long down = *rest == 'x' ? strtoul(rest + 1, NULL, 10) : 0;
    return MAX(across, down) == strtoul(dpi, NULL, 10);
}
