/* Check: each file's own problems, and those that it has with other files. */
#include "base/text.h"
#include "daemon/api/access.h"
#include "daemon/api/render-reply.h"
#include "icc/edition.h"

/* Working spaces and reference conditions come twice or alike with every system, and no job is given to them.
 */
static bool can_serve_a_job(const IndexRecord *record) {
    FOREACH (fact, &record->facts)
        if ((fact->role == ROLE_DEVICE && !fact->unread) ||
            (fact->role != ROLE_NONE && (fact->origin != ORIGIN_INFERRED)))
            return true;
    return record_is_link(record);
}

static void check_copies(MethodCall *call, const IndexRecord *record, Problems *problems) {
    IndexRecord first;
    if (index_load_id(&call->catalog->index, call->arena, record->identity.id, &first) &&
        first.number != record->number)
        PROBLEM_ADD(call->arena, problems, can_serve_a_job(record) ? SEVERITY_WARNING : SEVERITY_INFO,
                    "duplicate", "it is a duplicate of {path}; remove one of them", first.path);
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

static void check_rivals(MethodCall *call, const IndexRecord *record, Problems *problems) {
    _cleanup_(arena_done) Arena scratch = {0};
    FileNumbers numbers = index_numbers_with_facts_hash(&call->catalog->index, &scratch, record->facts_hash);
    Strings rivals = {0};
    IccIds listed = {0};
    bool has_facts = false;
    FOREACH (fact, &record->facts)
        has_facts |= fact->role != ROLE_NONE;
    if (!record_is_usable(record) || record_is_link(record) ||
        (!has_facts && record->device_class != fourcc("prtr")))
        return;
    FOREACH (number, &numbers) {
        IndexRecord other;
        if (!index_load(&call->catalog->index, &scratch, *number, &other) || !record_is_usable(&other) ||
            is_settled_between(record, &other))
            continue;
        /* The preferred ones come first. */
        if ((other.flags & RECORD_PREFER) > (record->flags & RECORD_PREFER))
            return;
        if (((other.flags ^ record->flags) & RECORD_PREFER) || icc_ids_contain(&listed, other.identity.id))
            continue;
        LIST_PUSH(&scratch, &listed, other.identity.id);
        if (rivals.count <= 3)
            LIST_PUSH(&scratch, &rivals, rivals.count < 3 ? other.path : "others");
    }
    if (rivals.count > 0)
        PROBLEM_ADD(call->arena, problems, can_serve_a_job(record) ? SEVERITY_WARNING : SEVERITY_INFO,
                    "indistinguishable",
                    "no query can tell it apart from {paths}; give it a fact of its own with '{command}', or "
                    "mark one with --prefer",
                    strings_join(&scratch, &rivals, ", "), assign_command(call));
    else if (!has_facts)
        PROBLEM_ADD(call->arena, problems, SEVERITY_INFO, "no-facts",
                    "nothing is known of its printer or medium; say what it is for with '{command}'",
                    assign_command(call));
}

static void check_steps(MethodCall *call, const IndexRecord *record, Problems *problems) {
    if (!record_is_link(record) || !record_is_usable(record))
        return;
    if (record_steps(record)->count == 0)
        PROBLEM_ADD(call->arena, problems, SEVERITY_WARNING, "link-without-sequence",
                    "the link does not say what it was made from; record that with 'iccmatch tag --sequence'");
    FOREACH (step, record_steps(record))
        if (step->candidates.count > 1)
            PROBLEM_ADD(call->arena, problems, SEVERITY_WARNING, "step-ambiguous",
                        "step {step} fits {count} installed profiles; record the right one with 'iccmatch tag "
                        "--sequence'",
                        arena_printf(call->arena, "%td", step - record_steps(record)->items + 1),
                        arena_printf(call->arena, "%zu", step->candidates.count));
}

int api_check(MethodCall *call, Error *err) {
    Value *page = value_set_list(call->results, NULL);
    FileNumbers numbers = index_numbers_to_check(&call->catalog->index, call->arena, (int64_t)call_offset(call),
                                                 (int64_t)call_page_size(call));
    FOREACH (number, &numbers) {
        IndexRecord record;
        if (call_page_is_full(call, page) || !index_load(&call->catalog->index, call->arena, *number, &record))
            break;
        Problems problems =
            user_may_read(call->caller, record.path) ? problems_of_record(call, &record) : (Problems){0};
        check_copies(call, &record, &problems);
        check_rivals(call, &record, &problems);
        check_steps(call, &record, &problems);
        Value *item = value_append_object(page);
        value_set_path(item, record.path);
        problems_render(&problems, value_set_list(item, "problems"));
    }
    return arena_check(call->arena, err);
}
