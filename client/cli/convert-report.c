#include "client/cli/convert-report.h"

#include "client/cli/output.h"
#include "client/cli/progress-bar.h"

typedef struct ReportedBatch {
    Batch batch;
    Value *files;
    bool shows_bar;

    size_t n_ended;
    size_t n_tied;
    size_t n_failed;
} ReportedBatch;

/* Returns NULL for a space that is only assumed. */
static const char *stated_by(const Conversion *conversion) {
    const SourceSpace *stated = document_source_of_page(&conversion->resolved.document, 0);
    return conversion->source.stated && stated ? stated->stated_by : NULL;
}

static const char *source_text(Arena *arena, const Conversion *conversion) {
    const char *name = text_excerpt(arena, text_trim(arena, conversion->source.name));
    if (stated_by(conversion))
        return arena_printf(arena, "from %s (stated by %s)", name, stated_by(conversion));
    return arena_printf(arena, "from %s (the file states no colour space)", name);
}

static const char *why_this_link(const LookupResult *lookup) {
    if (lookup->named_link)
        return "as --link asks";
    return lookup->press.link.kind == WISH_NAMED ? "which the paper or the profile names"
                                                 : "which leads from there to the profile";
}

static const char *route_text(Arena *arena, const Batch *batch, const Conversion *conversion) {
    const SourceConversion *route = conversion_route(conversion);
    const ColourPlan *plan = &conversion->resolved.plan;
    const char *text = source_text(arena, conversion);

    if (plan->sets.items[0].for_press)
        text = arena_printf(arena, "%s, as on the press %s", text, route->source.name);
    if (route->link)
        return arena_printf(arena, "%s, through the device link %s, %s", text, route->link->path,
                            why_this_link(&batch->settings.destination->lookup));
    if (route->in_printer_space && !route->source.profile)
        return arena_printf(arena, "%s, unchanged", text);
    if (route->in_printer_space)
        return arena_printf(arena, "%s, unchanged, since that is the profile's space", text);
    return arena_printf(arena, "%s, intent %s", text, intent_name(colour_plan_intent(plan)));
}

static void print_conversion(const Batch *batch, const Conversion *conversion) {
    _cleanup_(arena_done) Arena arena = {0};

    say(stderr, "%s: %s", conversion->original, route_text(&arena, batch, conversion));
    FOREACH (warning, &conversion->resolved.plan.warnings)
        say(stderr, "warning: %s: %s", conversion->original, *warning);
    print_path(conversion->result.path);
    fflush(stdout);
}

static void describe_conversion(Value *object, const Conversion *conversion) {
    const SourceConversion *route = conversion_route(conversion);
    const ColourPlan *plan = &conversion->resolved.plan;
    bool has_intent = !route->link && !route->in_printer_space;

    value_set_path(value_set_object(object, "result"), conversion->result.path);
    value_set_string(object, "source", conversion->source.name);
    value_set_string(object, "stated_by", stated_by(conversion));
    value_set_string(object, "press", plan->sets.items[0].for_press ? route->source.name : NULL);
    value_set_string(object, "link", route->link ? route->link->path : NULL);
    value_set_string(object, "intent", has_intent ? intent_name(colour_plan_intent(plan)) : NULL);
    value_set_boolean(object, "unchanged", conversion_keeps_values(route));
    value_set_string(object, "profile", plan->profile->path);
    value_set(object, "warnings", value_strings(object->arena, &plan->warnings));
}

static void add_to_list(Value *files, const Conversion *conversion, const Error *err) {
    Value *object = value_append_object(files);
    if (!object)
        return;

    value_set_path(object, conversion->original);
    value_set_string(object, "error", err ? err->message : NULL);
    if (!err)
        describe_conversion(object, conversion);
}

static void draw_bar(const ReportedBatch *run) {
    if (run->shows_bar)
        progress_bar_draw_count("Converting", run->n_ended, run->batch.originals.count);
}

static void report(Batch *batch, const Conversion *conversion, int status, const Error *err) {
    ReportedBatch *run = (ReportedBatch *)batch;
    run->n_ended++;
    run->n_failed += status < 0;
    run->n_tied += status == -ENOTUNIQ;

    if (run->shows_bar)
        progress_bar_erase();
    if (run->files)
        add_to_list(run->files, conversion, err);
    else if (err)
        say(stderr, "iccmatch: %s", err->message);
    else
        print_conversion(batch, conversion);
    draw_bar(run);
}

int convert_and_report(const Batch *batch, Value *files, Error *err) {
    size_t total = batch->originals.count;
    ReportedBatch run = {.batch = *batch, .files = files, .shows_bar = total > 1 && isatty(STDERR_FILENO)};
    run.batch.report = report;

    draw_bar(&run);
    int r = batch_run(&run.batch, err);
    if (run.shows_bar)
        progress_bar_erase();
    if (r < 0)
        return r;

    if (total > 1 && !files)
        say(stderr, "converted %zu of %zu files", total - run.n_failed, total);
    if (run.n_failed > run.n_tied)
        return EXIT_TROUBLE;
    return run.n_tied > 0 ? EXIT_AMBIGUOUS : EXIT_ANSWER;
}
