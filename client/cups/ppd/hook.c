#include "client/cups/ppd/hook.h"

#include "base/file.h"
#include "base/text.h"

#define BLOCK_BEGIN "*%iccmatch-begin"
#define BLOCK_END "*%iccmatch-end"
/* After BLOCK_BEGIN: the line end in front of it is ours too. */
#define ADDED_LINE_END " with a line end"
/* In front of a line that would let jobs go round the renderer. */
#define SUSPENDED "*%iccmatch-suspended "
/* In front of one that stands in the block with another value. */
#define MOVED "*%iccmatch-moved "
#define STRICT "*%iccmatch-strict"
/* In front of the menu, which ends the block. */
#define MENU "*%iccmatch-menu"
#define KEY_COMMANDS "*cupsCommands:"
#define KEY_MAX_COPIES "*cupsMaxCopies:"
#define FILTER_PATH_MAX 160
/* The most by which a line of ours undercuts the stock way. */
#define UNDERCUT_MAX 3

static const char *const document_types[] = {TYPE_PDF, TYPE_CUPS_PDF, "application/vnd.cups-postscript"};

/* PDF comes first, because the universal filter converts to the first of the cheapest. */
static Strings types_to_take(Arena *arena, const FilterRules *installed) {
    Strings types = {0};
    for (size_t i = 0; i < ELEMENTSOF(document_types); i++)
        LIST_PUSH(arena, &types, document_types[i]);
    FOREACH (conversion, installed)
        if (type_is_image(conversion->source) && !strchr(conversion->source, '*'))
            strings_add(arena, &types, conversion->source);
    return types;
}

static int explain_no_raster(const FilterRules *own, Error *err) {
    FOREACH (line, own)
        if (!streq(line->program, "-") &&
            (strcasestr(line->source, "pdf") || strcasestr(line->source, "postscript")))
            return error_set(err, -ENOTSUP,
                             "it takes no raster: its driver, %s, is given whole documents and leaves no place "
                             "for a profile",
                             path_name(line->program));
    FOREACH (line, own)
        if (!streq(line->program, "-") && !strcasestr(line->source, "command"))
            return error_set(err, -ENOTSUP, "it takes no raster, but %s", line->source);
    return error_set(err, -ENOTSUP, "it takes no raster; a PostScript or PDF printer manages colour itself");
}

static void drop_source(FilterRules *own, const char *source) {
    size_t kept = 0;
    FOREACH (line, own)
        if (!strcaseeq(line->source, source))
            own->items[kept++] = *line;
    own->count = kept;
}

/* Takes lines out until the type is rendered. Their sources are added to suspended. */
static int force_rendering(Arena *arena, const FilterRules *installed, FilterRules *own, const char *type,
                           HookSettings hook, Strings *suspended, Error *err) {
    for (;;) {
        size_t count = own->count;
        FilterRoute route = route_find(arena, installed, own, type, NULL);
        if (route.steps.count == 0 || route_renderer(&route))
            return 0;
        const char *source = route.steps.items[route.steps.count - 1].source;
        if (!type_is_image(source) && !hook.force_raster)
            return error_set(err, -ENOTSUP,
                             "the printer takes %s and manages colour itself; --raster sends it raster instead",
                             strcasestr(source, "pdf") ? "PDF" : source);
        strings_add(arena, suspended, source);
        drop_source(own, source);
        if (own->count == count)
            return error_set(err, -ENOTSUP, "its driver takes every type of file as it is");
    }
}

/* What the block changes of the PPD's own lines. */
typedef struct Overrides {
    Strings suspended;  /* the types that are now rendered, instead of being passed on */
    uint32_t surcharge; /* on the cost of its filters */
    bool no_commands;   /* cupsd is not to take it for a PostScript printer */
    bool one_copy;      /* the backend is not to ask for copies */
} Overrides;

static const char *prefix_for(Arena *arena, Span line, const Overrides *overrides) {
    FilterRule filter;
    /* Of two such lines, libcups takes the first. */
    if ((overrides->no_commands && ppd_line_starts(line, KEY_COMMANDS)) ||
        (overrides->one_copy && ppd_line_starts(line, KEY_MAX_COPIES)))
        return MOVED;
    if (!ppd_parse_filter(arena, line, &filter))
        return "";

    FOREACH (type, &overrides->suspended)
        if (strcaseeq(*type, filter.source))
            return SUSPENDED;
    return overrides->surcharge > 0 && !filter.first_kind ? MOVED : "";
}

static void copy_marking(Arena *arena, Span ppd, const Overrides *overrides, Buffer *out) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        buffer_add_text(out, prefix_for(arena, line, overrides));
        buffer_add(out, line.data, line.size);
    }
}

static void add_line(Buffer *out, const char *source, const char *destination, uint64_t cost,
                     const char *program) {
    buffer_printf(out, "*cupsFilter2: \"%s %s %ju %s\"\n", source, destination, (uintmax_t)cost, program);
}

/* Each of our lines is just cheaper than the stock way for its type, so that all other types keep theirs. The
 * nearer a type is to the job's own file, the cheaper it is, or cupsd would convert it before we see it. */
static void add_lines(Arena *arena, const FilterRules *installed, const FilterRules *own, const Strings *types,
                      HookSettings hook, uint32_t surcharge, Buffer *out) {
    FOREACH (type, types) {
        FilterRoute route = route_find(arena, installed, own, *type, NULL);
        uint64_t undercut = type_is_image(*type) ? UNDERCUT_MAX : streq(*type, TYPE_PDF) ? 2 : 1;
        if (route_renderer(&route))
            add_line(out, *type, route.steps.items[route.steps.count - 1].destination,
                     MAX(route.cost + surcharge, undercut) - undercut, hook.filter);
    }
    /* Only cupsFilter2 keeps the type that the backend is told, and one such line hides the older kind. */
    FOREACH (old, own)
        if (old->first_kind || surcharge > 0)
            add_line(out, old->source, old->destination, (uint64_t)old->cost + surcharge, old->program);
}

int hook_add(Arena *arena, Span ppd, HookSettings hook, Buffer *out, Strings *notes, Error *err) {
    FilterRules installed = filter_rules_installed(arena), own = ppd_filters(arena, ppd);
    Strings types = types_to_take(arena, &installed);
    Overrides overrides = {.no_commands = true};
    bool takes_raster = false;
    FOREACH (line, &own) {
        takes_raster |= type_is_raster(line->source);
        /* cupsd gives maintenance commands in PostScript to any queue with a line for that, which ours adds. */
        if (text_in_list(line->source, "application/vnd.cups-command application/vnd.cups-postscript"))
            overrides.no_commands = false;
    }
    if (!takes_raster)
        return explain_no_raster(&own, err);
    if (strpbrk(hook.filter, "\"\r\n") || strlen(hook.filter) > FILTER_PATH_MAX)
        return error_set(err, -EINVAL, "a PPD cannot hold the filter's path, %s", hook.filter);
    FOREACH (type, &types) {
        int r = strstr(*type, "postscript")
                    ? 0
                    : force_rendering(arena, &installed, &own, *type, hook, &overrides.suspended, err);
        if (r < 0)
            return r;
    }
    FilterRoute route = route_find(arena, &installed, &own, TYPE_PDF, NULL);
    if (!route_renderer(&route))
        return error_set(err, -ENOTSUP,
                         "CUPS has no filter that renders PDF; install cups-filters and Ghostscript");
    FOREACH (type, &overrides.suspended) {
        /* A printer that makes copies of a PDF need not make them of raster, so the filter does. */
        overrides.one_copy |= !type_is_image(*type);
        LIST_PUSH(arena, notes,
                  arena_printf(arena, "%s is now rendered here instead of being passed on", *type));
    }

    /* The universal filter costs nothing, so the PPD's own lines must become dearer. */
    overrides.surcharge = route_renderer(&route)->cost < UNDERCUT_MAX ? UNDERCUT_MAX : 0;
    bool ends_line = span_u8(ppd, ppd.size - 1) == '\n' || span_u8(ppd, ppd.size - 1) == '\r';
    copy_marking(arena, ppd, &overrides, out);
    buffer_add_text(out, ends_line ? BLOCK_BEGIN "\n" : "\n" BLOCK_BEGIN ADDED_LINE_END "\n");
    add_lines(arena, &installed, &own, &types, hook, overrides.surcharge, out);
    if (overrides.no_commands)
        buffer_add_text(out, KEY_COMMANDS " \"none\"\n");
    if (overrides.one_copy)
        buffer_add_text(out, KEY_MAX_COPIES " 1\n");
    buffer_printf(out, "%s%s\n%s%s\n", hook.strict ? STRICT "\n" : "", MENU, text_or(hook.menu, ""), BLOCK_END);
    return arena->failed ? error_memory(err) : buffer_check(out, err);
}

static Span without_prefix(Span line, const char *prefix) {
    return span_from(line, ppd_line_starts(line, prefix) ? strlen(prefix) : 0);
}

void hook_remove(Span ppd, Buffer *out) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (!ppd_line_starts(line, BLOCK_BEGIN)) {
            line = without_prefix(without_prefix(line, SUSPENDED), MOVED);
            buffer_add(out, line.data, line.size);
            continue;
        }
        while (ppd.size > 0 && !ppd_line_starts(ppd_next_line(&ppd), BLOCK_END))
            continue;
        if (ppd_line_starts(line, BLOCK_BEGIN ADDED_LINE_END) && ppd.size == 0 && out->size > 0)
            out->data[--out->size] = '\0';
    }
}

void hook_hide(Span ppd, Buffer *out) {
    for (bool inside = false; ppd.size > 0;) {
        Span line = without_prefix(ppd_next_line(&ppd), MOVED);
        inside = (inside || ppd_line_starts(line, BLOCK_BEGIN)) && !ppd_line_starts(line, BLOCK_END);
        if (!inside)
            buffer_add(out, line.data, line.size);
    }
}

bool hook_is_present(Span ppd) {
    return ppd_has_line(ppd, BLOCK_BEGIN);
}

bool hook_is_strict(Span ppd) {
    return ppd_has_line(ppd, STRICT);
}

const char *hook_menu(Arena *arena, Span ppd) {
    while (ppd.size > 0 && !ppd_line_starts(ppd_next_line(&ppd), MENU))
        continue;
    const uint8_t *end = ppd.size > 0 ? memmem(ppd.data, ppd.size, BLOCK_END, strlen(BLOCK_END)) : NULL;
    return end ? arena_strndup(arena, (const char *)ppd.data, (size_t)(end - ppd.data)) : NULL;
}

bool hook_forces_raster(Span ppd) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (ppd_line_starts(line, SUSPENDED) && memmem(line.data, line.size, "\"application/", 13))
            return true;
    }
    return false;
}

bool route_leads_to_filter(Arena *arena, const FilterRules *installed, const FilterRules *own,
                           const char *type) {
    FilterRoute route = route_find(arena, installed, own, type, NULL);
    return route.steps.count > 0 &&
           streq(path_name(route.steps.items[route.steps.count - 1].program), FILTER_NAME);
}

bool hook_is_in_force(Arena *arena, Span ppd) {
    FilterRules installed = filter_rules_installed(arena), own = ppd_filters(arena, ppd);
    return route_leads_to_filter(arena, &installed, &own, TYPE_PDF);
}
