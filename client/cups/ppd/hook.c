#include "client/cups/ppd/hook.h"

#include "base/file.h"
#include "base/text.h"

#define BLOCK_BEGIN "*%iccmatch-begin"
#define BLOCK_END "*%iccmatch-end"
/* This follows BLOCK_BEGIN if the PPD had no last line end, so that the one in front of the block is ours. */
#define ADDED_LINE_END " with a line end"
#define STRICT_LINE "*%iccmatch-strict"
/* The menu follows this line, and ends with the block. */
#define MENU_BEGIN "*%iccmatch-menu"

/* This comments out a line that would let jobs go round the renderer. */
#define PREFIX_SUSPENDED "*%iccmatch-suspended "
/* This comments out a line that stands in the block with another value. */
#define PREFIX_MOVED "*%iccmatch-moved "

#define KEY_COMMANDS "*cupsCommands:"
#define KEY_MAX_COPIES "*cupsMaxCopies:"
#define TYPE_CUPS_COMMAND "application/vnd.cups-command"
#define TYPE_CUPS_POSTSCRIPT "application/vnd.cups-postscript"
#define FILTER_PATH_MAX 160

/* Our line for a type is cheaper than its stock route by this much. The nearer a type is to the job's own file,
 * the cheaper it is, or cupsd would convert the file before we see it. */
#define UNDERCUT_IMAGE 3
#define UNDERCUT_PDF 2
#define UNDERCUT_OTHER 1
#define UNDERCUT_MAX UNDERCUT_IMAGE

/* What the hook for one PPD has to do. */
typedef struct HookPlan {
    Arena *arena;
    HookSettings settings;
    FilterRules installed;
    FilterRules own;         /* the PPD's filters, without the suspended ones */
    Strings types;           /* the types that our filter is to take */
    Strings suspended_types; /* the types that are now rendered, instead of being passed on */
    uint32_t surcharge;      /* what is added to the cost of the PPD's filters */
    bool disables_commands;  /* whether cupsd must be kept from taking the queue for a PostScript printer */
    bool limits_copies;      /* whether the backend must be kept from asking the printer for copies */
} HookPlan;

/* The route must not be empty. */
static const FilterRule *last_step(const FilterRoute *route) {
    return &route->steps.items[route->steps.count - 1];
}

static FilterRoute stock_route(const HookPlan *plan, const char *type) {
    return route_find(plan->arena, &plan->installed, &plan->own, type, /* destination= */ NULL);
}

/* PDF comes first, because the universal filter converts to the first of the cheapest. */
static Strings types_to_take(Arena *arena, const FilterRules *installed) {
    Strings types = {0};
    LIST_PUSH(arena, &types, TYPE_PDF);
    LIST_PUSH(arena, &types, TYPE_CUPS_PDF);
    LIST_PUSH(arena, &types, TYPE_CUPS_POSTSCRIPT);

    FOREACH (rule, installed)
        if (type_is_image(rule->source) && !strchr(rule->source, '*'))
            strings_add(arena, &types, rule->source);

    Strings added = strings_split(arena, ADDED_IMAGE_TYPES " " TYPE_OWN_PICTURE, " ");
    FOREACH (type, &added)
        strings_add(arena, &types, *type);
    return types;
}

static bool takes_raster(const FilterRules *own) {
    FOREACH (rule, own)
        if (type_is_raster(rule->source))
            return true;
    return false;
}

static bool takes_commands(const FilterRules *own) {
    FOREACH (rule, own)
        if (text_in_list(rule->source, TYPE_CUPS_COMMAND " " TYPE_CUPS_POSTSCRIPT))
            return true;
    return false;
}

static int error_no_raster(const FilterRules *own, Error *err) {
    FOREACH (rule, own) {
        bool takes_documents = strcasestr(rule->source, "pdf") || strcasestr(rule->source, "postscript");
        if (!streq(rule->program, "-") && takes_documents)
            return error_set(err, -ENOTSUP,
                             "it takes no raster: its driver, %s, is given whole documents and leaves no place "
                             "for a profile",
                             path_name(rule->program));
    }

    FOREACH (rule, own)
        if (!streq(rule->program, "-") && !strcasestr(rule->source, "command"))
            return error_set(err, -ENOTSUP, "it takes no raster, but %s", rule->source);

    return error_set(err, -ENOTSUP, "it takes no raster; a PostScript or PDF printer manages colour itself");
}

/* Returns whether there were any such rules. */
static bool remove_rules_for_type(FilterRules *rules, const char *type) {
    size_t kept = 0;
    FOREACH (rule, rules)
        if (!strcaseeq(rule->source, type))
            rules->items[kept++] = *rule;

    bool has_removed = kept < rules->count;
    rules->count = kept;
    return has_removed;
}

/* Suspends the PPD's filters that take this type without a renderer, until it is rendered or has no route. */
static int force_rendering(HookPlan *plan, const char *type, Error *err) {
    for (;;) {
        FilterRoute route = stock_route(plan, type);
        if (route.steps.count == 0 || route_renderer(&route))
            return 0;

        const char *printer_type = last_step(&route)->source;
        if (!type_is_image(printer_type) && !plan->settings.force_raster)
            return error_set(err, -ENOTSUP,
                             "the printer takes %s and manages colour itself; --raster sends it raster instead",
                             strcasestr(printer_type, "pdf") ? "PDF" : printer_type);

        strings_add(plan->arena, &plan->suspended_types, printer_type);
        if (!remove_rules_for_type(&plan->own, printer_type))
            return error_set(err, -ENOTSUP, "its driver takes every type of file as it is");
    }
}

/* Fills in a plan that has only its arena and its settings. */
static int make_plan(HookPlan *plan, Span ppd, Error *err) {
    plan->installed = filter_rules_installed(plan->arena);
    plan->own = ppd_filters(plan->arena, ppd);
    plan->types = types_to_take(plan->arena, &plan->installed);
    if (!takes_raster(&plan->own))
        return error_no_raster(&plan->own, err);

    const char *filter = plan->settings.filter;
    if (strpbrk(filter, "\"\r\n") || strlen(filter) > FILTER_PATH_MAX)
        return error_set(err, -EINVAL, "a PPD cannot hold the filter's path, %s", filter);

    /* cupsd gives maintenance commands in PostScript to any queue with a line for that type, which we add. */
    plan->disables_commands = !takes_commands(&plan->own);

    FOREACH (type, &plan->types) {
        if (strstr(*type, "postscript") || streq(*type, TYPE_OWN_PICTURE))
            continue;

        int r = force_rendering(plan, *type, err);
        if (r < 0)
            return r;
    }

    FilterRoute pdf_route = stock_route(plan, TYPE_PDF);
    const FilterRule *renderer = route_renderer(&pdf_route);
    if (!renderer)
        return error_set(err, -ENOTSUP,
                         "CUPS has no filter that renders PDF; install cups-filters and Ghostscript");

    /* The universal filter costs nothing, so the PPD's own lines must become dearer to be undercut. */
    if (renderer->cost < UNDERCUT_MAX)
        plan->surcharge = UNDERCUT_MAX;

    /* A printer that makes copies of a PDF need not make them of raster, so the filter does. */
    FOREACH (type, &plan->suspended_types)
        if (!type_is_image(*type))
            plan->limits_copies = true;
    return 0;
}

/* Returns the prefix that comments one of the PPD's lines out, or "" if the line stays in force. */
static const char *comment_prefix(const HookPlan *plan, Span line) {
    /* Of two such lines, libcups takes the first. */
    bool is_overridden = (plan->disables_commands && ppd_line_starts(line, KEY_COMMANDS)) ||
                         (plan->limits_copies && ppd_line_starts(line, KEY_MAX_COPIES));
    if (is_overridden)
        return PREFIX_MOVED;

    FilterRule rule;
    if (!ppd_parse_filter(plan->arena, line, &rule))
        return "";

    if (strings_contain_in_any_case(&plan->suspended_types, rule.source))
        return PREFIX_SUSPENDED;

    bool gets_surcharge = plan->surcharge > 0 && !rule.is_old_style;
    return gets_surcharge ? PREFIX_MOVED : "";
}

static void write_original_lines(const HookPlan *plan, Span ppd, Buffer *out) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        buffer_add_text(out, comment_prefix(plan, line));
        buffer_add(out, line.data, line.size);
    }
}

static void write_filter_line(Buffer *out, const char *source, const char *destination, uint64_t cost,
                              const char *program) {
    buffer_printf(out, "*cupsFilter2: \"%s %s %ju %s\"\n", source, destination, (uintmax_t)cost, program);
}

static uint64_t undercut_for_type(const char *type) {
    if (type_is_image(type))
        return UNDERCUT_IMAGE;

    return streq(type, TYPE_PDF) ? UNDERCUT_PDF : UNDERCUT_OTHER;
}

static void write_filter_lines(const HookPlan *plan, Buffer *out) {
    /* Each of our lines is just cheaper than the stock route for its type, so that other types keep theirs. */
    FOREACH (type, &plan->types) {
        /* The filter decodes the added types, and the stock programs get a PNG. */
        const char *stock_type = type_is_added(*type) ? TYPE_PNG : *type;
        FilterRoute route = stock_route(plan, stock_type);
        if (!route_renderer(&route))
            continue;

        uint64_t undercut = undercut_for_type(stock_type);
        uint64_t cost = MAX(route.cost + plan->surcharge, undercut) - undercut;
        write_filter_line(out, *type, last_step(&route)->destination, cost, plan->settings.filter);
    }

    /* Only *cupsFilter2 keeps the type that the backend is told, and one such line hides the old style. */
    FOREACH (rule, &plan->own)
        if (rule->is_old_style || plan->surcharge > 0)
            write_filter_line(out, rule->source, rule->destination, (uint64_t)rule->cost + plan->surcharge,
                              rule->program);
}

static void write_block(const HookPlan *plan, Span ppd, Buffer *out) {
    uint8_t last_byte = span_u8(ppd, ppd.size - 1);
    if (last_byte == '\n' || last_byte == '\r')
        buffer_add_text(out, BLOCK_BEGIN "\n");
    else
        buffer_add_text(out, "\n" BLOCK_BEGIN ADDED_LINE_END "\n");

    write_filter_lines(plan, out);
    if (plan->disables_commands)
        buffer_add_text(out, KEY_COMMANDS " \"none\"\n");
    if (plan->limits_copies)
        buffer_add_text(out, KEY_MAX_COPIES " 1\n");
    if (plan->settings.strict)
        buffer_add_text(out, STRICT_LINE "\n");

    buffer_add_text(out, MENU_BEGIN "\n");
    buffer_add_text(out, text_or(plan->settings.menu, ""));
    buffer_add_text(out, BLOCK_END "\n");
}

int hook_add(Arena *arena, Span ppd, HookSettings hook, Buffer *out, Strings *notes, Error *err) {
    HookPlan plan = {.arena = arena, .settings = hook};
    int r = make_plan(&plan, ppd, err);
    if (r < 0)
        return r;

    FOREACH (type, &plan.suspended_types)
        LIST_PUSH(arena, notes,
                  arena_printf(arena, "%s is now rendered here instead of being passed on", *type));

    write_original_lines(&plan, ppd, out);
    write_block(&plan, ppd, out);
    if (arena->failed)
        return error_memory(err);

    return buffer_check(out, err);
}

static Span without_prefix(Span line, const char *prefix) {
    return ppd_line_starts(line, prefix) ? span_from(line, strlen(prefix)) : line;
}

/* Returns what follows the first line with this prefix. That is empty if there is no such line. */
static Span text_after_line(Span ppd, const char *prefix) {
    while (ppd.size > 0)
        if (ppd_line_starts(ppd_next_line(&ppd), prefix))
            break;
    return ppd;
}

void hook_remove(Span ppd, Buffer *out) {
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (!ppd_line_starts(line, BLOCK_BEGIN)) {
            line = without_prefix(without_prefix(line, PREFIX_SUSPENDED), PREFIX_MOVED);
            buffer_add(out, line.data, line.size);
            continue;
        }

        ppd = text_after_line(ppd, BLOCK_END);

        /* The line end that we have added must stay if another program has put lines after the block. */
        bool has_added_line_end = ppd_line_starts(line, BLOCK_BEGIN ADDED_LINE_END);
        if (has_added_line_end && ppd.size == 0 && out->size > 0) {
            out->size--;
            out->data[out->size] = '\0';
        }
    }
}

void hook_hide(Span ppd, Buffer *out) {
    bool is_in_block = false;

    while (ppd.size > 0) {
        Span line = without_prefix(ppd_next_line(&ppd), PREFIX_MOVED);
        if (ppd_line_starts(line, BLOCK_BEGIN))
            is_in_block = true;
        else if (ppd_line_starts(line, BLOCK_END))
            is_in_block = false;

        if (!is_in_block)
            buffer_add(out, line.data, line.size);
    }
}

bool hook_is_present(Span ppd) {
    return ppd_has_line(ppd, BLOCK_BEGIN);
}

bool hook_is_strict(Span ppd) {
    return ppd_has_line(ppd, STRICT_LINE);
}

/* Returns where the text first stands in the bytes, or NULL. */
static const uint8_t *find_text(Span bytes, const char *text) {
    return bytes.size > 0 ? memmem(bytes.data, bytes.size, text, strlen(text)) : NULL;
}

const char *hook_menu(Arena *arena, Span ppd) {
    Span menu = text_after_line(ppd, MENU_BEGIN);
    const uint8_t *end = find_text(menu, BLOCK_END);
    if (!end)
        return NULL;

    return arena_strndup(arena, (const char *)menu.data, (size_t)(end - menu.data));
}

bool hook_forces_raster(Span ppd) {
    /* A line for pictures is suspended in any case, but one for documents only with force_raster. */
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        if (ppd_line_starts(line, PREFIX_SUSPENDED) && find_text(line, "\"application/"))
            return true;
    }
    return false;
}

bool route_leads_to_filter(Arena *arena, const FilterRules *installed, const FilterRules *own,
                           const char *type) {
    FilterRoute route = route_find(arena, installed, own, type, /* destination= */ NULL);
    return route.steps.count > 0 && streq(path_name(last_step(&route)->program), FILTER_NAME);
}

bool hook_is_in_force(Arena *arena, Span ppd) {
    FilterRules installed = filter_rules_installed(arena);
    FilterRules own = ppd_filters(arena, ppd);
    return route_leads_to_filter(arena, &installed, &own, TYPE_PDF);
}
