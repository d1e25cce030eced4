#include "client/cups/queue/simulate.h"

#include "base/text.h"
#include "client/cups/ppd/filter-route.h"

/* libcups gives this resolution where no option sets one. */
#define LIBCUPS_UNSET_DPI 100
#define FALLBACK_DPI "300"

/* Returns the text with a PPD's choice added, unless the PPD lacks it or the job has set that option itself. */
static const char *with_choice(Arena *arena, ppd_file_t *ppd, const CupsOptions *given, const char *text,
                               const char *keyword, const char *choice) {
    ppd_option_t *option = ppdFindOption(ppd, keyword);
    if (!choice || !option || !ppdFindChoice(option, choice) || options_get(given, keyword))
        return text;

    return arena_printf(arena, "%s %s='%s'", text, keyword, choice);
}

/* Returns the PPD's choice for one of IPP's print qualities, or NULL. */
static const char *choice_for_ipp_quality(const char *quality) {
    if (streq(quality, "3"))
        return "Draft";
    if (streq(quality, "4"))
        return "Normal";
    return streq(quality, "5") ? "High" : NULL;
}

/* Returns the PPD's choice for the medium in IPP's media-col, or NULL. */
static const char *choice_for_ipp_medium(Arena *arena, ppd_file_t *ppd, const CupsOptions *given) {
    _cleanup_(options_done) CupsOptions collection =
        options_parse(text_or(options_get(given, "media-col"), ""));
    const char *medium = options_get(&collection, "media-type");
    if (!medium)
        return NULL;

    /* libcups translates the names in the option "media". */
    _cleanup_(options_done) CupsOptions as_media = options_parse(option_text(arena, "media", medium));
    options_mark(&as_media, ppd);

    const ppd_choice_t *marked = ppdFindMarkedChoice(ppd, "MediaType");
    return marked ? marked->choice : NULL;
}

const char *options_as_passed(Arena *arena, const Queue *queue, const char *typed) {
    const char *text = arena_printf(arena, "%s %s", queue->defaults, typed);
    _cleanup_(options_done) CupsOptions given = options_parse(text);
    ppd_file_t *ppd = queue->ppd;

    /* cupsd turns IPP's spellings into the PPD's before any filter runs. */
    const char *quality = choice_for_ipp_quality(options_get(&given, "print-quality"));
    text = with_choice(arena, ppd, &given, text, "cupsPrintQuality", quality);

    if (streq(options_get(&given, "print-color-mode"), "monochrome"))
        text = with_choice(arena, ppd, &given, text, "ColorModel", "Gray");

    return with_choice(arena, ppd, &given, text, "MediaType", choice_for_ipp_medium(arena, ppd, &given));
}

/* Reads "600dpi" or "600x300dpi". Anything else, and NULL, leaves the format as it is. */
static void read_resolution(const char *text, RasterFormat *format) {
    if (!text || !is_digit(*text))
        return;

    char *rest;
    format->dpi[0] = (uint32_t)strtoul(text, &rest, 10);
    format->dpi[1] = *rest == 'x' ? (uint32_t)strtoul(rest + 1, NULL, 10) : format->dpi[0];
}

static bool has_cups_filters_2(void) {
    _cleanup_(arena_done) Arena arena = {0};
    return access(filter_path(&arena, UNIVERSAL_FILTER), F_OK) == 0;
}

/* Renderers of PWG raster obey IPP's options before the PPD's. */
static void apply_ipp_options(const CupsOptions *options, RasterFormat *format) {
    read_resolution(options_get(options, "printer-resolution"), format);
    snprintf(format->medium, sizeof format->medium, "%s", text_or(options_get(options, "media-type"), ""));

    const char *mode = text_or(options_get(options, "print-color-mode"), "");
    if (strstr(mode, "monochrome") || strstr(mode, "bi-level"))
        format->space = RASTER_SGREY;

    /* lp sends the queue's default mode along with ColorModel=Gray, and cups-filters 1 lets the mode win. */
    if (streq(mode, "color") && raster_format_model(format) == MODEL_GREY && !has_cups_filters_2())
        format->space = RASTER_SRGB;
}

static RasterFormat simulate_format(const Queue *queue, const char *text) {
    _cleanup_(options_done) CupsOptions options = options_parse(text);
    options_mark(&options, queue->ppd);

    cups_page_header2_t header;
    if (cupsRasterInterpretPPD(&header, queue->ppd, options.count, options.list, NULL) != 0)
        return (RasterFormat){.space = RASTER_UNKNOWN};

    RasterFormat format = {
        .space = (RasterSpace)header.cupsColorSpace,
        .order = (RasterOrder)header.cupsColorOrder,
        .bits = header.cupsBitsPerColor,
        .dpi = {header.HWResolution[0], header.HWResolution[1]},
    };

    if (format.dpi[0] == LIBCUPS_UNSET_DPI && format.dpi[1] == LIBCUPS_UNSET_DPI) {
        const ppd_attr_t *preset = ppdFindAttr(queue->ppd, "DefaultResolution", NULL);
        read_resolution(preset ? preset->value : FALLBACK_DPI, &format);
    }

    if (queue->takes_pwg)
        apply_ipp_options(&options, &format);
    return format;
}

Job job_simulate(Arena *arena, const Queue *queue, const char *typed) {
    const char *text = options_as_passed(arena, queue, typed);
    RasterFormat format = simulate_format(queue, text);

    return job_read(arena, queue->ppd, queue->name, text, &format);
}

static int error_unknown_choice(const ppd_option_t *option, const char *value, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings choices = {0};
    for (int i = 0; i < option->num_choices; i++)
        LIST_PUSH(&arena, &choices, option->choices[i].choice);

    return error_set(err, -EINVAL, "the queue has no %s '%s'; it has %s", option->keyword, value,
                     strings_join(&arena, &choices, ", "));
}

int job_check_options(ppd_file_t *ppd, const char *typed, Error *err) {
    _cleanup_(options_done) CupsOptions options = options_parse(typed);

    for (int i = 0; i < options.count; i++) {
        /* Our own options also take names and other spellings. */
        ppd_option_t *option = ppdFindOption(ppd, options.list[i].name);
        if (!option || startswith(option->keyword, QUEUE_MARK))
            continue;

        if (!ppdFindChoice(option, options.list[i].value))
            return error_unknown_choice(option, options.list[i].value, err);
    }
    return 0;
}
