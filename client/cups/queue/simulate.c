#include "client/cups/queue/simulate.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"

static void add_choice(Arena *arena, ppd_file_t *ppd, const CupsOptions *options, const char *keyword,
                       const char *choice, const char **text) {
    ppd_option_t *option = ppdFindOption(ppd, keyword);
    if (choice && option && ppdFindChoice(option, choice) && !options_get(options, keyword))
        *text = arena_printf(arena, "%s %s='%s'", *text, keyword, choice);
}

/* cupsd turns IPP's spellings into the PPD's before any filter runs. */
static const char *as_cupsd_passes(Arena *arena, ppd_file_t *ppd, const char *text) {
    static const char *const qualities[] = {"Draft", "Normal", "High"};
    _cleanup_(options_done) CupsOptions options = options_parse(text),
                                        collection =
                                            options_parse(text_or(options_get(&options, "media-col"), ""));
    const char *quality = options_get(&options, "print-quality"),
               *medium = options_get(&collection, "media-type");
    if (text_in_list(quality, "3 4 5"))
        add_choice(arena, ppd, &options, "cupsPrintQuality", qualities[*quality - '3'], &text);
    if (streq(options_get(&options, "print-color-mode"), "monochrome"))
        add_choice(arena, ppd, &options, "ColorModel", "Gray", &text);
    if (medium) {
        options_mark(
            &(CupsOptions){1, &(cups_option_t){(char[]){"media"}, (char *)arena_strdup(arena, medium)}}, ppd);
        const ppd_choice_t *marked = ppdFindMarkedChoice(ppd, "MediaType");
        add_choice(arena, ppd, &options, "MediaType", marked ? marked->choice : NULL, &text);
    }
    return text;
}

static void read_resolution(const char *text, RasterFormat *form) {
    char *rest;
    if (!text || !is_digit(*text))
        return;
    form->dpi[0] = form->dpi[1] = (uint32_t)strtoul(text, &rest, 10);
    if (*rest == 'x')
        form->dpi[1] = (uint32_t)strtoul(rest + 1, NULL, 10);
}

static RasterFormat forecast_form(const Queue *queue, const char *text) {
    _cleanup_(options_done) CupsOptions options = options_parse(text);
    const ppd_attr_t *preset = ppdFindAttr(queue->ppd, "DefaultResolution", NULL);
    cups_page_header2_t header;
    options_mark(&options, queue->ppd);
    if (cupsRasterInterpretPPD(&header, queue->ppd, options.count, options.list, NULL) != 0)
        return (RasterFormat){.space = CUPS_CSPACE_ICC1};
    RasterFormat form = {header.cupsColorSpace,
                         header.cupsColorOrder,
                         header.cupsBitsPerColor,
                         {header.HWResolution[0], header.HWResolution[1]},
                         ""};
    /* That is libcups's value where no option sets one. */
    if (form.dpi[0] == 100 && form.dpi[1] == 100)
        read_resolution(preset ? preset->value : "300", &form);
    if (!queue->takes_pwg)
        return form;
    read_resolution(options_get(&options, "printer-resolution"), &form);
    snprintf(form.medium, sizeof form.medium, "%s", text_or(options_get(&options, "media-type"), ""));
    const char *mode = text_or(options_get(&options, "print-color-mode"), "");
    if (strstr(mode, "monochrome") || strstr(mode, "bi-level"))
        form.space = CUPS_CSPACE_SW;
    return form;
}

const char *options_as_passed(Arena *arena, const Queue *queue, const char *typed) {
    return as_cupsd_passes(arena, queue->ppd, arena_printf(arena, "%s %s", queue->defaults, typed));
}

Job job_simulate(Arena *arena, const Queue *queue, const char *typed) {
    const char *text = options_as_passed(arena, queue, typed);
    RasterFormat form = forecast_form(queue, text);
    return job_read(arena, queue->ppd, queue->name, text, &form);
}

int job_check_options(ppd_file_t *ppd, const char *typed, Error *err) {
    _cleanup_(options_done) CupsOptions options = options_parse(typed);
    _cleanup_(arena_done) Arena arena = {0};
    for (int i = 0; i < options.count; i++) {
        ppd_option_t *option = ppdFindOption(ppd, options.list[i].name);
        Strings choices = {0};
        /* Ours also take names and other spellings. */
        if (!option || ppdFindChoice(option, options.list[i].value) || startswith(option->keyword, QUEUE_MARK))
            continue;
        for (int j = 0; j < option->num_choices; j++)
            LIST_PUSH(&arena, &choices, option->choices[j].choice);
        return error_set(err, -EINVAL, "the queue has no %s '%s'; it has %s", option->keyword,
                         options.list[i].value, strings_join(&arena, &choices, ", "));
    }
    return 0;
}
