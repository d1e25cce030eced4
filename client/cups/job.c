#include "client/cups/job.h"

#include "base/text.h"

#define OPTION_PREFIX "iccmatch-"

typedef struct Options {
    int count;
    cups_option_t *list;
} Options;

static void options_done(Options *options) {
    cupsFreeOptions(options->count, options->list);
}

static const char *option_value(const Options *options, const char *name) {
    return cupsGetOption(name, options->count, options->list);
}

ppd_option_t *quality_option(ppd_file_t *ppd) {
    static const char *const names[] = {"cupsPrintQuality", "StpQuality", "OutputMode", "PrintQuality",
                                        "Quality"};
    for (size_t i = 0; i < ELEMENTSOF(names); i++)
        if (ppdFindOption(ppd, names[i]))
            return ppdFindOption(ppd, names[i]);
    return NULL;
}

static const char *marked(Arena *arena, ppd_file_t *ppd, const char *option) {
    const ppd_choice_t *choice = option ? ppdFindMarkedChoice(ppd, option) : NULL;
    return choice ? arena_strdup(arena, choice->choice) : NULL;
}

static void mark(ppd_file_t *ppd, const Options *options) {
    static const char *const qualities[] = {"Draft", "Normal", "High"};
    const char *quality = option_value(options, "print-quality");
    ppdMarkDefaults(ppd);
    /* cupsd does this for real jobs; a dry run needs it here. */
    if (text_in_list(quality, "3 4 5"))
        ppdMarkOption(ppd, "cupsPrintQuality", qualities[*quality - '3']);
    cupsMarkOptions(ppd, options->count, options->list);
}

static const char *profile_space(cups_cspace_t space) {
    switch (space) {
    case CUPS_CSPACE_RGB:
    case CUPS_CSPACE_RGBW:
    case CUPS_CSPACE_SRGB:
    case CUPS_CSPACE_ADOBERGB:
        return "RGB";
    case CUPS_CSPACE_W:
    case CUPS_CSPACE_SW:
    case CUPS_CSPACE_K:
        return "GRAY";
    case CUPS_CSPACE_CMYK:
    case CUPS_CSPACE_KCMY:
    case CUPS_CSPACE_YMCK:
        return "CMYK";
    default:
        return NULL;
    }
}

static const char *printer_name(Arena *arena, const ppd_file_t *ppd) {
    const char *model = text_or(ppd->modelname, ppd->nickname);
    /* Some PPDs give only "SC-P900 Series". */
    if (model && ppd->manufacturer && strpbrk(model, "0123456789") && !strcasestr(model, ppd->manufacturer))
        return arena_printf(arena, "%s %s", ppd->manufacturer, model);
    return arena_strdup(arena, model);
}

Job job_read(Arena *arena, ppd_file_t *ppd, const char *queue, const char *text) {
    _cleanup_(options_done) Options options = {0};
    Job job = {0};
    options.count = cupsParseOptions(text, 0, &options.list);
    mark(ppd, &options);
    if (cupsRasterInterpretPPD(&job.raster, ppd, options.count, options.list, NULL) == 0)
        job.colorspace = profile_space(job.raster.cupsColorSpace);

    const ppd_option_t *quality = quality_option(ppd);
    const Pair conditions[] = {
        {"queue", arena_strdup(arena, queue)},
        {"printer", printer_name(arena, ppd)},
        {"colorspace", job.colorspace},
        {"media-type",
         text_or(marked(arena, ppd, "MediaType"), arena_strdup(arena, option_value(&options, "media-type")))},
        {"quality", quality ? marked(arena, ppd, quality->keyword)
                            : arena_strdup(arena, option_value(&options, "print-quality"))},
        {"resolution", arena_printf(arena, "%ux%udpi", job.raster.HWResolution[0], job.raster.HWResolution[1])},
    };
    for (size_t i = 0; i < ELEMENTSOF(conditions); i++)
        job.conditions = pairs_with(arena, &job.conditions, conditions[i].name, conditions[i].value);
    for (int i = 0; i < options.count; i++) {
        const char *name = arena_strdup(arena, startswith(options.list[i].name, OPTION_PREFIX)),
                   *value = arena_strdup(arena, options.list[i].value);
        if (streq(name, "profile"))
            job.named_profile = value;
        else if (name && !text_in_list(name, "queue printer colorspace"))
            job.conditions = pairs_with(arena, &job.conditions, name, value);
    }
    job.unmanaged = strcaseeq(job.named_profile, "none") || option_value(&options, "cm-calibration");
    return job;
}

int job_check_options(ppd_file_t *ppd, const char *text, Error *err) {
    _cleanup_(options_done) Options options = {0};
    _cleanup_(arena_done) Arena arena = {0};
    options.count = cupsParseOptions(text, 0, &options.list);
    for (int i = 0; i < options.count; i++) {
        ppd_option_t *option = ppdFindOption(ppd, options.list[i].name);
        Strings choices = {0};
        if (!option || ppdFindChoice(option, options.list[i].value))
            continue;
        for (int j = 0; j < option->num_choices; j++)
            LIST_PUSH(&arena, &choices, option->choices[j].choice);
        return error_set(err, -EINVAL, "the queue has no %s '%s'; it has %s", option->keyword,
                         options.list[i].value, strings_join(&arena, &choices, ", "));
    }
    return 0;
}
