#include "daemon/api/render-reply.h"

#include "base/text.h"
#include "daemon/api/display-text.h"
#include "daemon/api/explain-evidence.h"
#include "daemon/match/sequence-step.h"
#include "daemon/registry/paper-compare.h"

/* The most keys that these objects have. */
#define FACT_KEYS_MAX 9
#define PROFILE_KEYS_MAX 23

/* An object that grows key by key leaves its smaller copies in the arena, which ends a page early. */
static void reserve_keys(Value *object, size_t count) {
    if (object)
        LIST_RESERVE(object->arena, &object->members, count);
}

void render_summary(MethodCall *call, const IndexRecord *record, Value *object) {
    const char *description = record->identity.description, *locale = call_locale(call);
    if (!isempty(locale) && !streq(locale, "C")) {
        RecordDetails details = index_load_details(&call->catalog->index, call->arena, record);
        description = icc_text_pick(&details.description, locale);
    }
    value_set_string(object, "id", icc_id_text(call->arena, record->identity.id));
    value_set_path(object, record->path);
    value_set_string(object, "description", description);
    value_set_string(object, "class", icc_class_name(call->arena, record->device_class));
    value_set_string(object, "colorspace", icc_signature_text(call->arena, record->identity.colorspace));
}

static void render_resolution(MethodCall *call, const SequenceStep *step, const IndexRecord *installed,
                              Value *object) {
    value_set_path(object, installed ? installed->path : NULL);
    value_set_string(object, "resolved_by", step_resolution_name(step->resolution));
    if (step->candidates.count < 2)
        return;
    Value *candidates = value_set_list(object, "candidates");
    FOREACH (id, &step->candidates) {
        IndexRecord record;
        if (index_load_id(&call->catalog->index, call->arena, *id, &record))
            render_summary(call, &record, value_append_object(candidates));
    }
}

static const Value *render_steps(MethodCall *call, const IndexRecord *record, const SequenceSteps *steps) {
    Value *list = value_list(call->arena);
    FOREACH (step, steps) {
        Value *object = value_append_object(list);
        IndexRecord installed;
        if (steps == &record->psid) {
            value_set_string(object, "id", icc_id_digits(call->arena, step->id));
            value_set_string(object, "description", step->description);
        } else {
            value_set_string(object, "manufacturer", step->manufacturer);
            value_set_string(object, "model", step->model);
        }
        if (steps == &record->psid)
            render_resolution(
                call, step, step_load(&call->catalog->index, call->arena, step, &installed) ? &installed : NULL,
                object);
    }
    return list;
}

/* A step as the profile that it stands for: the installed one's ID and description, else what the link says. */
static Value *render_end(MethodCall *call, const SequenceStep *step) {
    IndexRecord installed;
    if (!step)
        return NULL;
    Value *object = value_object(call->arena);
    bool found = step_load(&call->catalog->index, call->arena, step, &installed);
    value_set_string(object, "id", icc_id_text(call->arena, found ? installed.identity.id : step->id));
    value_set_string(object, "description",
                     found ? installed.identity.description
                           : text_or(step->description, pseq_device_text(step->manufacturer, step->model)));
    render_resolution(call, step, found ? &installed : NULL, object);
    return object;
}

static void render_meta(MethodCall *call, const IndexRecord *record, const RecordDetails *details,
                        Value *object) {
    Value *meta = value_object(call->arena), *displays = value_object(call->arena);
    FOREACH (entry, &details->meta.entries) {
        value_set_string(meta, entry->name, entry->value);
        if (!icc_display_is_set(&entry->display_name) && !icc_display_is_set(&entry->display_value))
            continue;
        Value *display = value_set_object(displays, entry->name);
        value_set_string(display, "name", display_of_meta_text(call, &entry->display_name, entry->name));
        value_set_string(display, "value", display_of_meta_text(call, &entry->display_value, entry->value));
    }
    value_set(object, "meta", record->flags & RECORD_BAD_META ? NULL : meta);
    value_set(object, "meta_display", displays);
}

static void render_evidence(MethodCall *call, const Fact *fact, Value *object) {
    Explanation evidence = explain_evidence(call->arena, fact);
    value_set_explanation(object, "evidence", &evidence);
}

static void render_facts(MethodCall *call, const IndexRecord *record, const RecordDetails *details,
                         Value *list) {
    FOREACH (fact, &record->facts) {
        if (fact->derived)
            continue;
        Value *row = value_append_object(list);
        reserve_keys(row, FACT_KEYS_MAX);
        RegistryEntry entry = registry_entry_for(call->catalog->registry, call->arena, fact->name);
        value_set_string(row, "name", fact->name);
        value_set_string(row, "value", fact->value);
        value_set_string(row, "origin", origin_name(fact->origin));
        render_evidence(call, fact, row);
        value_set_string(row, "short", entry.short_name);
        value_set_string(row, "label", display_of_name(call, &entry));
        value_set_string(row, "display", display_of_fact(call, details, fact));
    }
}

static void render_unread(MethodCall *call, const IndexRecord *record, Value *list) {
    FOREACH (fact, &record->facts) {
        if (!fact->unread || (fact->role == ROLE_MEDIA && facts_find(&record->facts, NAME_FINISH)))
            continue;
        Value *row = value_append_object(list);
        value_set_string(row, "name", fact->name);
        value_set_string(row, "value", fact->value);
        render_evidence(call, fact, row);
    }
}

static Problems with_header_check(MethodCall *call, const IndexRecord *record, Problems problems) {
    const ProfileIdentity *identity = &record->identity;
    if (icc_id_is_set(identity->id) && icc_id_is_set(identity->header_id) &&
        !icc_id_equal(identity->id, identity->header_id))
        PROBLEM_ADD(call->arena, &problems, SEVERITY_WARNING, "header-id-stale",
                    "the header ID is stale: it is not the one computed from the bytes; 'iccmatch tag FILE "
                    "--in-place' corrects it");
    return problems;
}

Problems problems_of_record(MethodCall *call, const IndexRecord *record) {
    return with_header_check(call, record,
                             index_load_details(&call->catalog->index, call->arena, record).problems);
}

static void render_copies(MethodCall *call, const IndexRecord *record, Value *list) {
    FileNumbers numbers = index_numbers_by_id(&call->catalog->index, call->arena, record->identity.id);
    for (size_t i = 0; i < MIN(numbers.count, 100); i++) {
        IndexRecord copy;
        if (numbers.items[i] != record->number &&
            index_load(&call->catalog->index, call->arena, numbers.items[i], &copy))
            value_append(list, value_string(call->arena, copy.path));
    }
}

void render_profile(MethodCall *call, const IndexRecord *record, Value *object) {
    Arena *arena = call->arena;
    RecordDetails details = index_load_details(&call->catalog->index, arena, record);
    Problems problems = with_header_check(call, record, details.problems);
    reserve_keys(object, PROFILE_KEYS_MAX);
    render_summary(call, record, object);
    value_set_string(object, "header_id", icc_id_text(arena, record->identity.header_id));
    Value *former_ids = value_set_list(object, "former_ids");
    FOREACH (id, &record->identity.former_ids)
        value_append(former_ids, value_string(arena, icc_id_digits(arena, *id)));
    value_set_string(object, "pcs", icc_signature_text(arena, record->pcs));
    value_set_string(object, "version",
                     arena_printf(arena, "%d.%d", record->version / 16, record->version % 16));
    value_set_string(object, "created", record->created);
    value_set_boolean(object, "damaged", record->flags & RECORD_DAMAGED);
    value_set_boolean(object, "prefer", record->flags & RECORD_PREFER);
    value_set_boolean(object, "jp2", record->flags & RECORD_JP2);
    render_copies(call, record, value_set_list(object, "copies"));
    render_meta(call, record, &details, object);
    render_facts(call, record, &details, value_set_list(object, "facts"));
    render_unread(call, record, value_set_list(object, "unread"));
    value_set(object, "psid",
              record->flags & RECORD_BAD_PSID ? NULL : render_steps(call, record, &record->psid));
    value_set(object, "pseq",
              record->flags & RECORD_BAD_PSEQ ? NULL : render_steps(call, record, &record->pseq));
    Value *steps = value_set_list(object, "steps");
    FOREACH (step, record_steps(record))
        value_append(steps, render_end(call, step));
    problems_render(&problems, value_set_list(object, "problems"));
}

static Value *add_reason(Value *list, const char *name, const char *asked, const char *stated, Outcome outcome,
                         Origin origin) {
    Value *row = value_append_object(list);
    value_set_string(row, "name", name);
    value_set_string(row, "asked", asked);
    value_set_string(row, "stated", stated);
    value_set_string(row, "outcome", outcome_name(outcome));
    value_set_string(row, "origin", origin_name(origin));
    return row;
}

static void render_reason(MethodCall *call, const Condition *condition, const ConditionResult *reason,
                          Value *list) {
    const Fact *fact = reason->fact;
    Value *row = add_reason(list, condition->entry.name, condition->asked.value, fact ? fact->value : NULL,
                            reason->similarity.outcome, fact ? fact->origin : ORIGIN_NONE);
    if (reason->via)
        value_set_string(row, "via", reason->via);
    if (fact && condition->entry.comparison == COMPARE_PAPER &&
        reason->similarity.outcome == OUTCOME_CONFLICT && !reason->via && !fact->unread &&
        reason->similarity.distance <= PAPER_RESEMBLANCE_MAX)
        value_set_boolean(row, "resembles", true);
    /* Filters ask without a locale, and are spared the texts for people. */
    if (!call_locale(call))
        return;
    value_set_string(row, "short", condition->entry.short_name);
    value_set_string(row, "label", display_of_name(call, &condition->entry));
    value_set_string(row, "asked_display", display_of_value(call, &condition->entry, condition->asked.value));
    value_set_string(row, "stated_display", fact ? display_of_fact(call, &(RecordDetails){0}, fact) : NULL);
    if (fact)
        render_evidence(call, fact, row);
    else
        value_set(row, "evidence", NULL);
}

void render_match(MethodCall *call, const Query *query, const IndexRecord *record, Value *object) {
    static const char *const end_names[N_LINK_ENDS] = {"source", "destination"};
    Judgement judgement;
    render_summary(call, record, object);
    Value *reasons = value_set_list(object, "reasons");
    if (!judge_profile(query, call->arena, record, &judgement))
        return;
    for (LinkEnd end = 0; end < N_LINK_ENDS && record_is_link(record); end++) {
        Value *profile = render_end(call, record_link_end(record, end));
        if (judgement.link_ends[end] == RESOLVED_BY_COLOURS)
            value_set_string(profile, "resolved_by", step_resolution_name(RESOLVED_BY_COLOURS));
        value_set(object, end_names[end], profile);
        if (!query->link_ends[end].asked)
            continue;
        Value *row = add_reason(
            reasons, end_names[end], query->link_ends[end].asked, value_get_string(profile, "description"),
            judgement.link_ends[end] <= RESOLVED_BY_COLOURS ? OUTCOME_EQUAL : OUTCOME_NEAR, ORIGIN_DECLARED);
        value_set_string(row, "via", step_resolution_name(judgement.link_ends[end]));
    }
    for (size_t i = 0; i < query->conditions.count; i++)
        render_reason(call, &query->conditions.items[i], &judgement.results[i], reasons);
}
