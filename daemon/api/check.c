/* The method Check, which gives each file's own problems and those that it has with other files. */
#include "base/text.h"
#include "daemon/api/access.h"
#include "daemon/api/render-reply.h"
#include "icc/edition.h"

static bool can_serve_a_job(const IndexRecord *record) {
    FOREACH (fact, &record->facts) {
        bool names_device = fact->role == ROLE_DEVICE && !fact->unread;
        bool is_stated_condition = fact->role != ROLE_NONE && fact->origin != ORIGIN_INFERRED;
        if (names_device || is_stated_condition)
            return true;
    }
    return record_is_link(record);
}

/* Every system has working spaces and reference conditions that are copies or alike. That does no harm, because
 * no job is given to them. */
static Severity severity_of_likeness(const IndexRecord *record) {
    return can_serve_a_job(record) ? SEVERITY_WARNING : SEVERITY_INFO;
}

static void check_copies(MethodCall *call, const IndexRecord *record, Problems *problems) {
    IndexRecord first;
    if (!index_load_id(&call->catalog->index, call->arena, record->identity.id, &first))
        return;

    if (first.number != record->number)
        PROBLEM_ADD(call->arena, problems, severity_of_likeness(record), "duplicate",
                    "it is a duplicate of {path}; remove one of them", first.path);
}

static IccEdition edition_of(const IndexRecord *record) {
    return (IccEdition){.created = record->created, .generated = record->flags & RECORD_GENERATED};
}

/* Returns whether the last steps of ranking put one of the two first. */
static bool is_settled_between(const IndexRecord *a, const IndexRecord *b) {
    bool are_copies = icc_id_equal(a->identity.id, b->identity.id);
    bool one_was_tagged = icc_ids_contain(&a->identity.former_ids, b->identity.id) ||
                          icc_ids_contain(&b->identity.former_ids, a->identity.id);
    if (are_copies || one_was_tagged)
        return true;

    bool same_thing = a->edition_key != 0 && a->edition_key == b->edition_key;
    return same_thing && icc_edition_compare(edition_of(a), edition_of(b)) != 0;
}

static const char *assign_command(const MethodCall *call) {
    return arena_printf(call->arena, "%s assign", call_command_prefix(call));
}

static bool has_matchable_facts(const IndexRecord *record) {
    FOREACH (fact, &record->facts)
        if (fact->role != ROLE_NONE)
            return true;
    return false;
}

/* Finds the first few profiles that have the same facts, and that ranking cannot put before or after this one.
 * Returns false if such a profile is preferred, since nothing is then wrong with this one. */
static bool find_rivals(Index *index, Arena *arena, const IndexRecord *record, Strings *ret_paths) {
    bool is_preferred = record->flags & RECORD_PREFER;
    IccIds seen = {0};
    *ret_paths = (Strings){0};

    FileNumbers numbers = index_numbers_with_facts_hash(index, arena, record->facts_hash);
    FOREACH (number, &numbers) {
        IndexRecord other;
        if (!index_load(index, arena, *number, &other) || !record_is_usable(&other) ||
            is_settled_between(record, &other))
            continue;

        bool other_is_preferred = other.flags & RECORD_PREFER;
        if (other_is_preferred && !is_preferred)
            return false;
        if (other_is_preferred != is_preferred || icc_ids_contain(&seen, other.identity.id))
            continue;

        LIST_PUSH(arena, &seen, other.identity.id);
        LIST_PUSH(arena, ret_paths, other.path);
    }
    return true;
}

static Explanation explain_rivals(MethodCall *call, const Strings *paths) {
    static const char *const argument_names[] = {"path", "second_path", "third_path"};
    Arena *arena = call->arena;
    Explanation explanation = {.code = "indistinguishable"};

    Strings named = *paths;
    named.count = MIN(paths->count, ELEMENTSOF(argument_names));
    for (size_t i = 0; i < named.count; i++)
        explanation_add_argument(arena, &explanation, argument_names[i], named.items[i]);
    explanation_add_argument(arena, &explanation, "command", assign_command(call));

    explanation.text = arena_printf(
        arena,
        "no query can tell it apart from %s%s; give it a fact of its own with '%s', or mark one with --prefer",
        strings_join(arena, &named, ", "), named.count < paths->count ? ", others" : "", assign_command(call));
    return explanation;
}

static void check_rivals(MethodCall *call, const IndexRecord *record, Problems *problems) {
    if (!record_is_usable(record) || record_is_link(record))
        return;

    bool has_facts = has_matchable_facts(record);
    if (!has_facts && record->device_class != fourcc("prtr"))
        return;

    _cleanup_(arena_done) Arena scratch = {0};
    Strings rivals;
    if (!find_rivals(&call->catalog->index, &scratch, record, &rivals))
        return;

    if (rivals.count > 0)
        problems_append(call->arena, problems, severity_of_likeness(record), explain_rivals(call, &rivals));
    else if (!has_facts)
        PROBLEM_ADD(call->arena, problems, SEVERITY_INFO, "no-facts",
                    "nothing is known of its printer or medium; say what it is for with '{command}'",
                    assign_command(call));
}

static void check_steps(MethodCall *call, const IndexRecord *record, Problems *problems) {
    if (!record_is_link(record) || !record_is_usable(record))
        return;

    const SequenceSteps *steps = record_steps(record);
    if (steps->count == 0)
        PROBLEM_ADD(call->arena, problems, SEVERITY_WARNING, "link-without-sequence",
                    "the link does not say what it was made from; record that with 'iccmatch tag --sequence'");

    FOREACH (step, steps)
        if (step->candidates.count > 1)
            PROBLEM_ADD(call->arena, problems, SEVERITY_WARNING, "step-ambiguous",
                        "step {step} fits {count} installed profiles; record the right one with 'iccmatch tag "
                        "--sequence'",
                        arena_printf(call->arena, "%td", step - steps->items + 1),
                        arena_printf(call->arena, "%zu", step->candidates.count));
}

static Problems check_record(MethodCall *call, const IndexRecord *record) {
    Problems problems = {0};
    if (user_may_read(call->caller, record->path))
        problems = problems_of_record(call, record);

    check_copies(call, record, &problems);
    check_rivals(call, record, &problems);
    check_steps(call, record, &problems);
    return problems;
}

int api_check(MethodCall *call, Error *err) {
    Index *index = &call->catalog->index;
    FileNumbers numbers =
        index_numbers_to_check(index, call->arena, (int64_t)call_offset(call), (int64_t)call_page_size(call));

    Value *page = value_set_list(call->results, NULL);
    FOREACH (number, &numbers) {
        IndexRecord record;
        if (call_page_is_full(call, page) || !index_load(index, call->arena, *number, &record))
            break;

        Problems problems = check_record(call, &record);
        render_file_problems(&record, &problems, value_append_object(page));
    }
    return arena_check(call->arena, err);
}
