#include "client/cups/queue/paper-options.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/driver-choices.h"
#include "client/cups/queue/simulate.h"

/* One job that is being set up for one paper. */
typedef struct PaperSetup {
    const ServiceProxy *service;
    Arena *arena;
    const Queue *queue;
    const PaperInfo *paper;
    const char *job_options;
    Job job;                   /* as it was before any change */
    const char *papers_medium; /* set if the job keeps that medium in a higher quality */
    PaperOptions result;
} PaperSetup;

/* Returns the job's options with the choices made so far, and with this one. */
static const char *options_with_choice(const PaperSetup *setup, const ppd_option_t *option,
                                       const char *choice) {
    Arena *arena = setup->arena;
    return arena_printf(arena, "%s %s %s", setup->job_options, options_text(arena, &setup->result.driver),
                        option_text(arena, option->keyword, choice));
}

static const char *label_of(const ppd_option_t *option, const char *choice) {
    for (int i = 0; i < option->num_choices; i++)
        if (streq(option->choices[i].choice, choice))
            return option->choices[i].text;
    return choice;
}

/* Jobs carry the default quality unasked, and GTK sends every other default too. So a default counts only as
 * the medium of a job that names its paper. */
static bool job_has_chosen(const PaperSetup *setup, const ppd_option_t *option, const char *current) {
    bool default_counts = !setup->job.paper_is_loaded && option == medium_option(setup->queue->ppd);
    if (strcaseeq(current, "Auto") || (strcaseeq(current, option->defchoice) && !default_counts))
        return false;

    _cleanup_(options_done) CupsOptions given =
        options_parse(options_as_passed(setup->arena, setup->queue, setup->job_options));
    return options_get(&given, option->keyword) != NULL;
}

/* A driverless printer goes by the job's attributes, which cupsd gives the backend without asking a filter. */
static void warn_if_printer_is_not_told(PaperSetup *setup, const ppd_option_t *option, const char *current,
                                        const char *wanted) {
    Arena *arena = setup->arena;
    if (!setup->queue->driverless || !text_in_list(option->keyword, "MediaType cupsPrintQuality"))
        return;

    Explanation warning =
        EXPLAIN(arena, "paper-setting-not-sent",
                ("{paper} needs the {option_label} '{needed_label}', but the job has '{actual_label}', and a "
                 "driverless printer is told only what the job has; choose that too ({option}={needed})"),
                setup->paper->label, option->text, label_of(option, wanted), label_of(option, current),
                option->keyword, wanted);
    LIST_PUSH(arena, &setup->result.warnings, warning.text);

    if (job_has_chosen(setup, option, current) && !setup->result.conflict.code)
        setup->result.conflict = warning;
}

/* Sets the option to the first of the choices, unless the job has one of them already. */
static void set_option(PaperSetup *setup, const ppd_option_t *option, const Strings *choices) {
    if (!option || choices->count == 0 || option_is_equipment(setup->queue->ppd, option))
        return;

    const char *choice = pairs_find(&setup->job.driver_settings, option->keyword);
    if (!strings_contain(choices, choice)) {
        warn_if_printer_is_not_told(setup, option, text_or(choice, ""), choices->items[0]);
        choice = choices->items[0];
    }

    const char *keyword = arena_strdup(setup->arena, option->keyword);
    setup->result.driver = pairs_with(setup->arena, &setup->result.driver, keyword, choice);
}

int paper_media(const ServiceProxy *service, Arena *arena, const Queue *queue, const PaperInfo *paper,
                Strings *ret, Error *err) {
    Strings media = paper_setting_values(arena, paper, "media-type");
    return choices_meaning(service, arena, medium_option(queue->ppd), "media-type", &media, ret, err);
}

static int set_medium(PaperSetup *setup, Error *err) {
    Strings choices;
    int r = paper_media(setup->service, setup->arena, setup->queue, setup->paper, &choices, err);
    if (r < 0 || choices.count == 0)
        return r;

    ppd_option_t *option = medium_option(setup->queue->ppd);
    const char *current = text_or(pairs_find(&setup->job.driver_settings, option->keyword), "");
    bool quality_is_open = !paper_setting(setup->paper, "quality");
    const char *proposed = text_or(paper_setting(setup->paper, "proposed-quality"), "");
    const char *finer = medium_is_finer(current, choices.items[0]) ? current : proposed;
    if (quality_is_open && !strings_contain(&choices, current) && medium_is_finer(finer, choices.items[0]) &&
        ppdFindChoice(option, finer)) {
        setup->papers_medium = choices.items[0];
        choices = (Strings){0};
        LIST_PUSH(setup->arena, &choices, finer);
    }

    set_option(setup, option, &choices);
    return 0;
}

static void set_ink(PaperSetup *setup) {
    const ppd_option_t *option = ink_option(setup->queue->ppd);
    Strings inks = paper_setting_values(setup->arena, setup->paper, "ink");

    Strings choices = choices_named(setup->arena, option, &inks);
    set_option(setup, option, &choices);
}

static bool paper_has_profile_for(const PaperInfo *paper, const Job *job) {
    return paper_profile_for(paper, pairs_find(&job->conditions, "colorspace")) != NULL;
}

/* Switches between RGB and CMYK to suit the paper. Whoever asks for grey does not get colour, nor the reverse.
 */
static void set_colour_model(PaperSetup *setup) {
    if (paper_has_profile_for(setup->paper, &setup->job) || setup->job.monochrome)
        return;

    /* A job that brings its own profile, or has applied one, has chosen the colour space that goes with that.
     */
    bool uses_other_profile = setup->job.named_profile || setup->job.management == MANAGEMENT_NONE;
    if (setup->job.paper_is_loaded && uses_other_profile)
        return;

    const ppd_option_t *option = ppdFindOption(setup->queue->ppd, "ColorModel");
    Strings all = choices_all(setup->arena, option);
    Strings suitable = {0};
    FOREACH (choice, &all) {
        Job job = job_simulate(setup->arena, setup->queue, options_with_choice(setup, option, *choice));
        if (!job.monochrome && paper_has_profile_for(setup->paper, &job))
            LIST_PUSH(setup->arena, &suitable, *choice);
    }

    set_option(setup, option, &suitable);
}

/* Sets each option whose PPD keyword is the name of one of the paper's settings. */
static void set_driver_options(PaperSetup *setup) {
    FOREACH (setting, &setup->paper->settings) {
        const ppd_option_t *option = ppdFindOption(setup->queue->ppd, setting->name);
        if (!option || text_in_list(setting->name, PAPER_SETTINGS " " PAPER_DETAILS) ||
            startswith(option->keyword, QUEUE_MARK))
            continue;

        Strings values = paper_setting_values(setup->arena, setup->paper, setting->name);
        Strings choices = choices_named(setup->arena, option, &values);
        set_option(setup, option, &choices);
    }
}

static Strings choices_with_resolution(const PaperSetup *setup, const ppd_option_t *option,
                                       const Strings *choices, const char *dpi) {
    Strings suitable = {0};
    FOREACH (choice, choices)
        if (job_has_resolution(setup->arena, setup->queue, options_with_choice(setup, option, *choice), dpi))
            LIST_PUSH(setup->arena, &suitable, *choice);
    return suitable;
}

/* Gives the choices that mean the paper's quality. If the paper also names the driver's very choice, that wins.
 */
static int find_quality_choices(const PaperSetup *setup, const ppd_option_t *option, const Strings *qualities,
                                Strings *ret, Error *err) {
    int r = choices_meaning(setup->service, setup->arena, option, "quality", qualities, ret, err);
    if (r < 0)
        return r;

    /* A quality that was only proposed gives way to any that the job has chosen. */
    Strings named = paper_setting_values(setup->arena, setup->paper, "driver-quality");
    bool has_default =
        option && streq(pairs_find(&setup->job.driver_settings, option->keyword), option->defchoice);
    if (named.count == 0 && qualities->count == 0 && has_default && !paper_setting(setup->paper, "resolution"))
        named = paper_setting_values(setup->arena, setup->paper, "proposed-quality");

    Strings exact = choices_named(setup->arena, option, &named);
    if (exact.count > 0 && (ret->count == 0 || strings_contain(ret, exact.items[0])))
        *ret = exact;
    return 0;
}

static int set_quality_and_resolution(PaperSetup *setup, Error *err) {
    const ppd_option_t *option = quality_option(setup->queue->ppd);
    Strings qualities = paper_setting_values(setup->arena, setup->paper, "quality");
    Strings choices;
    int r = find_quality_choices(setup, option, &qualities, &choices, err);
    if (r < 0)
        return r;

    const char *dpi = paper_setting(setup->paper, "resolution");
    if (!dpi) {
        set_option(setup, option, &choices);
        return 0;
    }

    /* Many drivers take their resolution from the quality, so that is tried first. */
    bool quality_is_open = choices.count == 0 && qualities.count == 0;
    Strings candidates = quality_is_open ? choices_all(setup->arena, option) : choices;
    Strings suitable = choices_with_resolution(setup, option, &candidates, dpi);
    if (suitable.count > 0) {
        set_option(setup, option, &suitable);
        return 0;
    }

    set_option(setup, option, &choices);
    const ppd_option_t *resolution = ppdFindOption(setup->queue->ppd, "Resolution");
    Strings resolutions = choices_all(setup->arena, resolution);
    suitable = choices_with_resolution(setup, resolution, &resolutions, dpi);
    set_option(setup, resolution, &suitable);
    return 0;
}

/* Renderers of PWG raster obey IPP's spellings before the PPD's, so where the job has one, it is set too. */
static void set_ipp_spellings(PaperSetup *setup) {
    static const struct {
        const char *ppd;
        const char *ipp;
    } spellings[] = {{"MediaType", "media-type"}, {"Resolution", "printer-resolution"}};

    _cleanup_(options_done) CupsOptions given = options_parse(setup->job_options);
    Pairs *driver = &setup->result.driver;
    for (size_t i = 0; i < ELEMENTSOF(spellings); i++)
        if (options_get(&given, spellings[i].ipp))
            *driver = pairs_with(setup->arena, driver, spellings[i].ipp, pairs_find(driver, spellings[i].ppd));
}

static bool wants_correction_off(const PaperInfo *paper, const Job *job) {
    if (job->correction != CORRECTION_UNSET)
        return job->correction == CORRECTION_OFF;
    return !streq(paper_setting(paper, "correction"), "on");
}

static bool lacks_profile_for_grey(const PaperInfo *paper, const Job *job) {
    if (!job->monochrome || !paper_is_installed(paper))
        return false;
    if (job->output.model == MODEL_GREY)
        return !paper_profile_for(paper, "GRAY");

    /* A driver that makes greys of RGB is described only by the profile of a paper that sets that mode. */
    return !paper_setting(paper, job->grey_option);
}

static const char *all_options_text(const PaperSetup *setup) {
    Arena *arena = setup->arena;
    Pairs own = {0};
    own = pairs_with(arena, &own, OPTION_PAPER, setup->paper->name);
    own = pairs_with(arena, &own, OPTION_PAPER_ID, setup->paper->id);
    own = pairs_with(arena, &own, "iccmatch-correction", setup->result.uncorrected ? "off" : "on");
    own = pairs_with(arena, &own, "iccmatch-media-type", setup->papers_medium);
    if (lacks_profile_for_grey(setup->paper, &setup->job))
        own = pairs_with(arena, &own, OPTION_PAPER_GREY, GREY_WAY_DRIVER);

    return arena_printf(arena, "%s %s", options_text(arena, &setup->result.driver), options_text(arena, &own));
}

int paper_options_for(const ServiceProxy *service, Arena *arena, const Queue *queue, const PaperInfo *paper,
                      const char *options, PaperOptions *ret, Error *err) {
    PaperSetup setup = {
        .service = service,
        .arena = arena,
        .queue = queue,
        .paper = paper,
        .job_options = options,
        .result.paper = paper,
        .job = job_simulate(arena, queue, options),
    };

    int r = set_medium(&setup, err);
    if (r < 0)
        return r;

    set_ink(&setup);
    set_colour_model(&setup);
    set_driver_options(&setup);

    r = set_quality_and_resolution(&setup, err);
    if (r < 0)
        return r;

    set_ipp_spellings(&setup);
    setup.result.uncorrected = wants_correction_off(paper, &setup.job);
    setup.result.options = all_options_text(&setup);

    *ret = setup.result;
    return arena_check(arena, err);
}

const char *paper_options_for_neutral(Arena *arena, const Queue *queue, const PaperInfo *paper,
                                      const char *options) {
    Job job = job_simulate(arena, queue, options);
    bool is_ours = job.management != MANAGEMENT_NONE && !job.named_profile;

    /* A driverless printer is told the job's own colour mode, and would turn our colours into its greys. */
    if (job.grey != GREY_BY_DRIVER || !is_ours || queue->takes_pwg || queue->driverless ||
        !paper_profile_for(paper, "RGB"))
        return NULL;

    const ppd_option_t *option = colour_mode_option(queue->ppd);
    Strings choices = choices_all(arena, option);
    FOREACH (choice, &choices) {
        const char *in_colour =
            arena_printf(arena, "%s print-color-mode=color " OPTION_PAPER_GREY "=" GREY_WAY_PROFILE,
                         option_text(arena, option->keyword, *choice));
        Job tried = job_simulate(arena, queue, arena_printf(arena, "%s %s", options, in_colour));
        if (tried.output.model == MODEL_RGB && !tried.monochrome && tried.output.renderer.converts_raster)
            return in_colour;
    }
    return NULL;
}

const char *paper_options_for_renderer(Arena *arena, Span ppd, const char *paper_options, bool uncorrected) {
    const char *correction = uncorrected ? menu_correction(arena, ppd) : NULL;
    return isempty(correction) ? paper_options : arena_printf(arena, "%s %s", correction, paper_options);
}
