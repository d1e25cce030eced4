#include "client/cups/ppd/job-options.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"

#ifdef ICCMATCH_SANITIZED
#include <sanitizer/lsan_interface.h>
#endif

#define OPTION_STEM "iccmatch"

CupsOptions options_parse(const char *text) {
    CupsOptions options = {0};
    /* libcups loses the list if print-quality displaces its only member, so it starts with another. */
    options.count = cupsAddOption("job-name", "", 0, &options.list);
    options.count = cupsParseOptions(text, options.count, &options.list);
    return options;
}

const char *options_get(const CupsOptions *options, const char *name) {
    return cupsGetOption(name, options->count, options->list);
}

void options_mark(const CupsOptions *options, ppd_file_t *ppd) {
    ppdMarkDefaults(ppd);
    /* libcups never frees some of the presets that it builds here. */
#ifdef ICCMATCH_SANITIZED
    __lsan_disable();
#endif
    cupsMarkOptions(ppd, options->count, options->list);
#ifdef ICCMATCH_SANITIZED
    __lsan_enable();
#endif
}

void options_done(CupsOptions *options) {
    cupsFreeOptions(options->count, options->list);
}

const char *option_text(Arena *arena, const char *name, const char *value) {
    _cleanup_(buffer_done) Buffer text = {0};
    buffer_printf(&text, "%s=", name);
    for (; *value; value++)
        buffer_printf(&text, "%s%c", strchr(" \t\r\n\v\f\\'\"{,", *value) ? "\\" : "", *value);
    return buffer_to_arena(&text, arena);
}

const char *options_text(Arena *arena, const Pairs *options) {
    Strings texts = {0};
    FOREACH (option, options)
        LIST_PUSH(arena, &texts, option_text(arena, option->name, option->value));
    return strings_join(arena, &texts, " ");
}

static const ppd_choice_t *marked(ppd_file_t *ppd, const ppd_option_t *option) {
    return option ? ppdFindMarkedChoice(ppd, option->keyword) : NULL;
}

static const char *printer_name(Arena *arena, const ppd_file_t *ppd) {
    const char *model = text_or(ppd->modelname, ppd->nickname);
    /* Some PPDs give only "SC-P900 Series". */
    if (model && ppd->manufacturer && strpbrk(model, "0123456789") && !strcasestr(model, ppd->manufacturer))
        return arena_printf(arena, "%s %s", ppd->manufacturer, model);
    return model;
}

static void read_intent(Arena *arena, const char *option, const char *value, Job *job) {
    if (value && job->intent == INTENT_UNSET && !intent_parse(value, &job->intent))
        job->fault = arena_printf(
            arena, "%s cannot be '%s'; it is auto, perceptual, relative, relative-bpc, saturation or absolute",
            option, text_excerpt(arena, value));
}

static void read_own_option(Arena *arena, const cups_option_t *option, Job *job) {
    const char *rest = option->name + strlen(OPTION_STEM), *value = arena_strdup(arena, option->value);
    const char *name = text_fold(arena, rest + (*rest == '-'));
    /* The stem alone is the mark of an enabled queue. */
    if ((!*rest && (startswith(value, "enabled") || startswith(value, "raster"))) ||
        (streq(name, "strict") && text_to_boolean(value) >= 0) || streq(name, "among"))
        return;
    if (*rest != '-' || text_in_list(name, "queue printer colorspace"))
        job->fault = arena_printf(arena, "%s is no job option", text_excerpt(arena, option->name));
    else if (streq(name, "profile"))
        job->named_profile = value;
    else if (streq(name, "correction") && text_to_boolean(value) >= 0)
        job->correction = text_to_boolean(value) ? CORRECTION_ON : CORRECTION_OFF;
    else if (streq(name, "paper") && !job->among && (!*value || text_in_list(value, "Auto None")))
        job->management = strcaseeq(value, "None") ? MANAGEMENT_NONE : job->management;
    else if (streq(name, "intent"))
        read_intent(arena, option->name, value, job);
    else
        job->typed = pairs_with(arena, &job->typed, name, value);
}

static void read_own_options(Arena *arena, ppd_file_t *ppd, const CupsOptions *options, Job *job) {
    const char *calibration = options_get(options, "cm-calibration");
    static const char *const menus[] = {OPTION_STEM "-intent", "cupsRenderingIntent"};
    job->among = arena_strdup(arena, options_get(options, OPTION_STEM "-among"));
    read_intent(arena, "print-rendering-intent", options_get(options, "print-rendering-intent"), job);
    for (int i = 0; i < options->count; i++)
        if (strncasecmp(options->list[i].name, OPTION_STEM, strlen(OPTION_STEM)) == 0)
            read_own_option(arena, &options->list[i], job);
    for (size_t i = 0; i < ELEMENTSOF(menus) && job->intent == INTENT_UNSET; i++)
        if (ppdFindMarkedChoice(ppd, menus[i]))
            intent_parse(ppdFindMarkedChoice(ppd, menus[i])->choice, &job->intent);

    if (strcaseeq(job->named_profile, "none") ||
        (calibration && text_to_boolean(text_fold(arena, calibration)) != 0))
        job->management = MANAGEMENT_NONE;
    else if (calibration && !job->named_profile && job->typed.count == 0 && job->management == MANAGEMENT_OURS)
        job->management = MANAGEMENT_DISCLAIMED;
    if (text_in_list(job->named_profile, "none auto"))
        job->named_profile = NULL;
}

static const char *read_medium(Arena *arena, ppd_file_t *ppd, const CupsOptions *options, Job *job) {
    const ppd_choice_t *choice = marked(ppd, medium_option(ppd));
    const char *keyword = options_get(options, "media-type");
    job->has_medium_option = choice != NULL;
    /* Renderers of PWG raster obey IPP's spelling, of which the PPD knows nothing. */
    if (!choice || (keyword && !options_get(options, choice->option->keyword) &&
                    streq(text_squash(arena, keyword), text_squash(arena, job->form.medium))))
        return keyword;
    job->medium_label = streq(choice->text, choice->choice) ? NULL : arena_strdup(arena, choice->text);
    return choice->choice;
}

Job job_read(Arena *arena, ppd_file_t *ppd, const char *queue, const char *text, const RasterFormat *form) {
    _cleanup_(options_done) CupsOptions options = options_parse(text);
    Job job = {.form = *form};
    options_mark(&options, ppd);
    read_own_options(arena, ppd, &options, &job);
    job.driver_settings = driver_settings(arena, ppd);

    const ppd_choice_t *quality = marked(ppd, quality_option(ppd));
    const Pair conditions[] = {
        {"queue", queue},
        {"printer", printer_name(arena, ppd)},
        {"colorspace", model_colorspace(raster_format_model(form))},
        {"media-type", read_medium(arena, ppd, &options, &job)},
        {"ink", ink_of_choice(marked(ppd, ink_option(ppd)))},
        {"quality", quality ? quality->choice : options_get(&options, "print-quality")},
        {"resolution", driver_resolution(arena, ppd, form)},
    };
    /* Of two spellings of one name the first counts, so what was typed goes first. */
    job.conditions = job.typed;
    for (size_t i = 0; i < ELEMENTSOF(conditions); i++)
        if (!pairs_find(&job.typed, conditions[i].name))
            job.conditions = pairs_with(arena, &job.conditions, conditions[i].name,
                                        arena_strdup(arena, conditions[i].value));
    if (pairs_find(&job.typed, "media-type"))
        job.medium_label = NULL;
    return job;
}
