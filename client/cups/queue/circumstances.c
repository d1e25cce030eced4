#include "client/cups/queue/circumstances.h"

#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/libcups.h"
#include "client/render/converted-mark.h"
#include "client/render/raster.h"

/* A file that cannot be read gives an empty span. */
static Span read_start(const char *path, uint8_t start[static CONVERTED_MARK_WITHIN]) {
    cups_file_t *file = cupsFileOpen(path, "r");
    if (!file)
        return (Span){0};

    ssize_t size = cupsFileRead(file, (char *)start, CONVERTED_MARK_WITHIN);
    cupsFileClose(file);
    return (Span){start, (size_t)MAX(size, 0)};
}

const char *file_raster_type(const char *path) {
    uint8_t start[CONVERTED_MARK_WITHIN];
    return raster_mime_type(read_start(path, start));
}

bool file_has_converted_mark(const char *path) {
    uint8_t start[CONVERTED_MARK_WITHIN];
    return converted_mark_is_in(read_start(path, start));
}

static bool driver_takes(Arena *arena, Span ppd, const char *type) {
    _cleanup_(buffer_done) Buffer stock_ppd = {0};
    hook_hide(ppd, &stock_ppd);

    FilterRules rules = ppd_filters(arena, buffer_span(&stock_ppd));
    FOREACH (rule, &rules)
        if (strcaseeq(rule->source, type))
            return true;
    return false;
}

void circumstances_add_raster(JobCircumstances *circumstances, Arena *arena, Span ppd, const char *type,
                              const Strings *files) {
    if (!type_is_raster(type))
        return;

    circumstances->own_raster = driver_takes(arena, ppd, type);
    FOREACH (file, files)
        circumstances->converted |= file_has_converted_mark(*file);
}

void circumstances_add_colord(JobCircumstances *circumstances, const ColordDevice *device) {
    circumstances->inhibited = device->inhibited;
    circumstances->switched_off = device->switched_off;
}
