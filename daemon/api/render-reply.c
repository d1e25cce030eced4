#include "daemon/api/render-reply.h"

#include "base/text.h"
#include "daemon/api/display-text.h"
#include "daemon/api/explain-evidence.h"
#include "daemon/match/judge-papers.h"
#include "daemon/match/sequence-step.h"
#include "daemon/registry/paper-compare.h"

/* These objects have at most this many keys. */
#define FACT_KEYS_MAX 9
#define PROFILE_KEYS_MAX 24
#define COPIES_LISTED_MAX 100

/* An object that grows key by key leaves its smaller copies in the arena, which ends a page early. */
static void reserve_keys(Value *object, size_t count) {
    if (object)
        LIST_RESERVE(object->arena, &object->members, count);
}

void render_summary(MethodCall *call, const IndexRecord *record, Value *object) {
    const char *description = record->identity.description;
    const char *locale = call_locale(call);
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

/* Says which installed profile a step stands for. The path is NULL if there is none. */
static void render_resolution(MethodCall *call, const SequenceStep *step, const char *path, Value *object) {
    value_set_path(object, path);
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

/* Returns the null value if the tag is damaged. */
static const Value *render_psid(MethodCall *call, const IndexRecord *record) {
    if (record->flags & RECORD_BAD_PSID)
        return NULL;

    Value *list = value_list(call->arena);
    FOREACH (step, &record->psid) {
        Value *object = value_append_object(list);
        value_set_string(object, "id", icc_id_digits(call->arena, step->id));
        value_set_string(object, "description", step->description);

        IndexRecord installed;
        bool is_installed = step_load(&call->catalog->index, call->arena, step, &installed);
        render_resolution(call, step, is_installed ? installed.path : NULL, object);
    }
    return list;
}

/* Returns the null value if the tag is damaged. */
static const Value *render_pseq(MethodCall *call, const IndexRecord *record) {
    if (record->flags & RECORD_BAD_PSEQ)
        return NULL;

    Value *list = value_list(call->arena);
    FOREACH (step, &record->pseq) {
        Value *object = value_append_object(list);
        value_set_string(object, "manufacturer", step->manufacturer);
        value_set_string(object, "model", step->model);
    }
    return list;
}

/* Describes the profile that a step stands for. If that is not installed, the link's own words are used. */
static Value *render_step_profile(MethodCall *call, const SequenceStep *step) {
    if (!step)
        return NULL;

    IccId id = step->id;
    const char *description = text_or(step->description, pseq_device_text(step->manufacturer, step->model));
    const char *path = NULL;

    IndexRecord installed;
    if (step_load(&call->catalog->index, call->arena, step, &installed)) {
        id = installed.identity.id;
        description = installed.identity.description;
        path = installed.path;
    }

    Value *object = value_object(call->arena);
    value_set_string(object, "id", icc_id_text(call->arena, id));
    value_set_string(object, "description", description);
    render_resolution(call, step, path, object);
    return object;
}

static void render_meta(MethodCall *call, const IndexRecord *record, const RecordDetails *details,
                        Value *object) {
    Value *meta = value_object(call->arena);
    Value *displays = value_object(call->arena);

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
        value_set_string(row, "name", fact->name);
        value_set_string(row, "value", fact->value);
        value_set_string(row, "origin", origin_name(fact->origin));
        render_evidence(call, fact, row);

        RegistryEntry entry = registry_entry_for(call->catalog->registry, call->arena, fact->name);
        value_set_string(row, "short", entry.short_name);
        value_set_string(row, "label", display_of_name(call, &entry));
        value_set_string(row, "display", display_of_fact(call, details, fact));
    }
}

/* Lists the words that inference could not read. Those of a paper do not matter once its finish is known. */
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

static void check_header_id(Arena *arena, const ProfileIdentity *identity, Problems *problems) {
    bool has_both_ids = icc_id_is_set(identity->id) && icc_id_is_set(identity->header_id);
    if (has_both_ids && !icc_id_equal(identity->id, identity->header_id))
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "header-id-stale",
                    "the header ID is stale: it is not the one computed from the bytes; 'iccmatch tag FILE "
                    "--in-place' corrects it");
}

Problems problems_of_record(MethodCall *call, const IndexRecord *record) {
    Problems problems = index_load_details(&call->catalog->index, call->arena, record).problems;
    check_header_id(call->arena, &record->identity, &problems);
    return problems;
}

void render_file_problems(const IndexRecord *record, const Problems *problems, Value *object) {
    value_set_path(object, record->path);
    problems_render(problems, value_set_list(object, "problems"));
}

static void render_copies(MethodCall *call, const IndexRecord *record, Value *list) {
    Index *index = &call->catalog->index;
    FileNumbers numbers = index_numbers_by_id(index, call->arena, record->identity.id);

    for (size_t i = 0; i < MIN(numbers.count, COPIES_LISTED_MAX); i++) {
        IndexRecord copy;
        if (numbers.items[i] != record->number && index_load(index, call->arena, numbers.items[i], &copy))
            value_append(list, value_string(call->arena, copy.path));
    }
}

static void add_papers_of_facts(const Facts *facts, Value *list) {
    FOREACH (name, facts) {
        if (!streq(name->name, NAME_PAPER) || !fact_is_stated(name))
            continue;

        FOREACH (queue, facts) {
            if (!streq(queue->name, NAME_QUEUE))
                continue;

            Value *paper = value_append_object(list);
            value_set_string(paper, "name", name->value);
            value_set_string(paper, "queue", queue->value);
        }
    }
}

/* Only with records can the facts leave in doubt which name goes with which queue. */
static void render_papers(Arena *arena, const IndexRecord *record, Value *object) {
    if (record->fact_sets.count == 0)
        return;

    Value *list = value_set_list(object, "papers");
    FOREACH (set, &record->fact_sets) {
        Facts facts = record_with_fact_set(arena, record, set).facts;
        const Fact *name = facts_find(&facts, NAME_PAPER);
        if (set->paper_id && name && !facts_find(&facts, NAME_QUEUE))
            value_set_string(value_append_object(list), "name", name->value);
        else
            add_papers_of_facts(&facts, list);
    }
}

static void render_header(Arena *arena, const IndexRecord *record, Value *object) {
    value_set_string(object, "header_id", icc_id_text(arena, record->identity.header_id));

    Value *former_ids = value_set_list(object, "former_ids");
    FOREACH (id, &record->identity.former_ids)
        value_append(former_ids, value_string(arena, icc_id_digits(arena, *id)));

    value_set_string(object, "pcs", icc_signature_text(arena, record->pcs));
    value_set_string(object, "version",
                     arena_printf(arena, "%d.%d", record->version / 16, record->version % 16));
    value_set_string(object, "created", record->created);
}

void render_profile(MethodCall *call, const IndexRecord *record, Value *object) {
    RecordDetails details = index_load_details(&call->catalog->index, call->arena, record);
    check_header_id(call->arena, &record->identity, &details.problems);

    reserve_keys(object, PROFILE_KEYS_MAX);
    render_summary(call, record, object);
    render_header(call->arena, record, object);
    value_set_boolean(object, "damaged", record->flags & RECORD_DAMAGED);
    value_set_boolean(object, "prefer", record->flags & RECORD_PREFER);
    value_set_boolean(object, "jp2", record->flags & RECORD_JP2);
    render_copies(call, record, value_set_list(object, "copies"));

    render_meta(call, record, &details, object);
    render_facts(call, record, &details, value_set_list(object, "facts"));
    render_unread(call, record, value_set_list(object, "unread"));
    render_papers(call->arena, record, object);

    value_set(object, "psid", render_psid(call, record));
    value_set(object, "pseq", render_pseq(call, record));
    Value *steps = value_set_list(object, "steps");
    FOREACH (step, record_steps(record))
        value_append(steps, render_step_profile(call, step));

    problems_render(&details.problems, value_set_list(object, "problems"));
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

/* Returns whether the profile is for another paper, but one whose name is much like the one asked for. */
static bool paper_resembles(const Condition *condition, const ConditionResult *result) {
    bool names_other_paper = condition->entry.comparison == COMPARE_PAPER && result->fact &&
                             !result->fact->unread && result->similarity.outcome == OUTCOME_CONFLICT;
    return names_other_paper && !result->via && result->similarity.distance <= PAPER_RESEMBLANCE_MAX;
}

static void render_texts_for_people(MethodCall *call, const Condition *condition, const Fact *fact,
                                    Value *row) {
    value_set_string(row, "short", condition->entry.short_name);
    value_set_string(row, "label", display_of_name(call, &condition->entry));
    value_set_string(row, "asked_display", display_of_value(call, &condition->entry, condition->asked.value));

    if (fact) {
        value_set_string(row, "stated_display", display_of_fact(call, &(RecordDetails){0}, fact));
        render_evidence(call, fact, row);
    } else {
        value_set(row, "stated_display", NULL);
        value_set(row, "evidence", NULL);
    }
}

static void render_reason(MethodCall *call, const Condition *condition, const ConditionResult *result,
                          Value *reasons) {
    const Fact *fact = result->fact;
    const char *stated = fact ? fact->value : NULL;
    Origin origin = fact ? fact->origin : ORIGIN_NONE;

    Value *row = add_reason(reasons, condition->entry.name, condition->asked.value, stated,
                            result->similarity.outcome, origin);
    if (result->via)
        value_set_string(row, "via", result->via);
    if (paper_resembles(condition, result))
        value_set_boolean(row, "resembles", true);

    /* Filters ask without a locale, and have no use for these. */
    if (call_locale(call))
        render_texts_for_people(call, condition, fact, row);
}

/* Sets a link's source and destination, and adds a reason for each that was asked for. */
static void render_link_ends(MethodCall *call, const Query *query, const IndexRecord *link,
                             const Judgement *judgement, Value *object, Value *reasons) {
    static const char *const end_names[N_LINK_ENDS] = {"source", "destination"};

    for (LinkEnd end = 0; end < N_LINK_ENDS; end++) {
        StepResolution resolution = judgement->link_ends[end];
        Value *profile = render_step_profile(call, record_link_end(link, end));
        if (resolution == RESOLVED_BY_COLOURS)
            value_set_string(profile, "resolved_by", step_resolution_name(resolution));
        value_set(object, end_names[end], profile);

        const char *asked = query->link_ends[end].asked;
        if (!asked)
            continue;

        Outcome outcome = resolution <= RESOLVED_BY_COLOURS ? OUTCOME_EQUAL : OUTCOME_NEAR;
        Value *row = add_reason(reasons, end_names[end], asked, value_get_string(profile, "description"),
                                outcome, ORIGIN_DECLARED);
        value_set_string(row, "via", step_resolution_name(resolution));
    }
}

void render_match(MethodCall *call, const Query *query, const IndexRecord *record, Value *object) {
    render_summary(call, record, object);
    Value *reasons = value_set_list(object, "reasons");

    Judgement judgement;
    PaperFit fit;
    if (!judge_papers(query, call->arena, record, &judgement, &fit))
        return;

    if (record->flags & RECORD_PREFER)
        value_set_boolean(object, "prefer", true);
    if (fit.paper_ids.count > 0)
        value_set(object, "papers", value_strings(call->arena, &fit.paper_ids));
    if (record_is_link(record))
        render_link_ends(call, query, record, &judgement, object, reasons);
    for (size_t i = 0; i < query->conditions.count; i++)
        render_reason(call, &query->conditions.items[i], &judgement.results[i], reasons);
}
