#include "client/cups/ppd/cups-options.h"

#include "base/buffer.h"

#ifdef ICCMATCH_SANITIZED
#include <sanitizer/lsan_interface.h>
#endif

#define SPECIAL_CHARACTERS " \t\r\n\v\f\\'\"{,"

CupsOptions options_parse(const char *text) {
    /* libcups loses the list if print-quality displaces its only member, so it starts with another. */
    CupsOptions options = {0};
    options.count = cupsAddOption("job-name", "", 0, &options.list);

    options.count = cupsParseOptions(text, options.count, &options.list);
    return options;
}

void options_done(CupsOptions *options) {
    cupsFreeOptions(options->count, options->list);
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

const char *option_text(Arena *arena, const char *name, const char *value) {
    _cleanup_(buffer_done) Buffer text = {0};
    buffer_printf(&text, "%s=", name);

    for (const char *c = value; *c; c++) {
        if (strchr(SPECIAL_CHARACTERS, *c))
            buffer_add_char(&text, '\\');
        buffer_add_char(&text, *c);
    }
    return buffer_to_arena(&text, arena);
}

const char *options_text(Arena *arena, const Pairs *options) {
    Strings texts = {0};
    FOREACH (option, options)
        LIST_PUSH(arena, &texts, option_text(arena, option->name, option->value));
    return strings_join(arena, &texts, " ");
}
