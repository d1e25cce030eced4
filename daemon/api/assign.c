/* The methods Assign and Unassign. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/assign-to-papers.h"
#include "daemon/api/derived-rename.h"
#include "daemon/api/paper-edit-finish.h"
#include "daemon/facts/gather.h"
#include "daemon/facts/statement.h"

/* Unassign takes this for every name. */
#define ALL_NAMES "*"

/* Assign has no options, so its switches "confirm" and "force" come among the facts. */
static bool is_switched_on(const Value *facts, const char *name) {
    return text_to_boolean(value_get_string(facts, name)) > 0;
}

static int read_statements(MethodCall *call, const Value *facts, Statements *ret, Error *err) {
    bool force = is_switched_on(facts, "force");

    VALUE_FOREACH (member, facts) {
        if (streq(member->key, "confirm") || streq(member->key, "force"))
            continue;

        int r = edit_read_values(call, member, force, ret, err);
        if (r < 0)
            return r;
    }
    return 0;
}

static bool is_confirmable(const Facts *facts, const Fact *fact) {
    /* Words that inference could not read are confirmed as the paper, or the profile would count for every
     * paper. That is not needed if the finish is known. */
    if (fact->unread)
        return fact->role == ROLE_MEDIA && !facts_find(facts, NAME_FINISH);

    return fact->origin == ORIGIN_INFERRED && !fact->derived && !fact_is_advice(fact);
}

/* Adds the profile's inferred facts, except for the names that the statements have already. */
static void add_confirmed_facts(Arena *arena, const Facts *facts, Statements *statements) {
    Strings given_names = statements_names(arena, statements);
    FOREACH (fact, facts)
        if (is_confirmable(facts, fact) && !strings_contain(&given_names, fact->name))
            LIST_PUSH(arena, statements, (Statement){.name = fact->name, .value = fact->value});
}

static int commit(PaperEdit *edit, Error *err) {
    paper_edit_finish(edit);
    return edit_commit(edit->call, &edit->changes, err);
}

int api_assign(MethodCall *call, Error *err) {
    int r = edit_begin(call, err);
    if (r < 0)
        return r;

    IndexRecord profile;
    r = edit_find_profile(call, call_string(call, 0), &profile, err);
    if (r < 0)
        return r;

    const Value *facts = value_at(call->arguments, 1);
    Statements statements = {0};
    r = read_statements(call, facts, &statements, err);
    if (r < 0)
        return r;

    if (is_switched_on(facts, "confirm"))
        add_confirmed_facts(call->arena, &profile.facts, &statements);

    AssignmentEntries entries = {0};
    Strings names = statements_names(call->arena, &statements);
    FOREACH (name, &names)
        LIST_PUSH(
            call->arena, &entries,
            (AssignmentEntry){.name = *name, .values = statements_values(call->arena, &statements, *name)});

    PaperEdit edit = {.call = call};
    PaperRecordRefs papers = papers_reached(call, &profile, FACTS_REPLACED);
    PaperRecordRefs renamed = derived_papers_to_rename(&edit, &profile, &statements);
    FOREACH (paper, &renamed)
        LIST_PUSH(call->arena, &papers, *paper);

    assign_to_papers(&edit, &profile, &papers, &entries, FACTS_REPLACED);
    return commit(&edit, err);
}

static const char *normal_form(MethodCall *call, const RegistryEntry *entry, const char *value) {
    return entry_parse_value(call->catalog->registry, call->arena, entry, value).normal;
}

/* Removes the statements that the text means, which is "name", "name=value" or ALL_NAMES. */
static int remove_statements(MethodCall *call, const char *text, Statements *statements, Error *err) {
    const Registry *registry = call->catalog->registry;
    const char *equals = strchrnul(text, '=');
    const char *typed_name = arena_strndup(call->arena, text, (size_t)(equals - text));
    RegistryEntry entry =
        registry_entry_for(registry, call->arena, statement_name(registry, call->arena, typed_name));

    bool has_value = equals[0] != '\0' && equals[1] != '\0';
    const char *only_value = has_value ? normal_form(call, &entry, equals + 1) : NULL;

    size_t kept = 0;
    FOREACH (statement, statements) {
        bool is_meant = strcaseeq(statement->name, entry.name) &&
                        (!only_value || streq(only_value, normal_form(call, &entry, statement->value)));
        if (!is_meant && !streq(text, ALL_NAMES))
            statements->items[kept++] = *statement;
    }
    bool removed_any = kept < statements->count;
    statements->count = kept;

    bool is_known_name = entry.data || text_in_list(entry.name, ALL_NAMES " " NAME_PREFER);
    if (!removed_any && !is_known_name)
        return error_set(err, -EINVAL, "unknown name '%s'%s", text_excerpt(call->arena, typed_name),
                         registry_suggest(registry, call->arena, typed_name));
    return 0;
}

/* Assignments stay when their profile is removed, so its ID is accepted although no file has it. */
static int find_profile_to_unassign(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
    *ret = (IndexRecord){0};
    bool is_absent_id =
        icc_id_parse(reference, &ret->identity.id) && !index_find_id(&call->catalog->index, ret->identity.id);
    PaperRecordRefs papers = papers_reached(call, ret, FACTS_NARROWED);
    if (is_absent_id && statements_with_papers(call, ret, &papers).count > 0)
        return 0;

    return edit_find_profile(call, reference, ret, err);
}

int api_unassign(MethodCall *call, Error *err) {
    int r = edit_begin(call, err);
    if (r < 0)
        return r;

    IndexRecord profile;
    r = find_profile_to_unassign(call, call_string(call, 0), &profile, err);
    if (r < 0)
        return r;

    PaperRecordRefs papers = papers_reached(call, &profile, FACTS_NARROWED);
    Statements before = statements_with_papers(call, &profile, &papers);
    Statements kept = statements_with_papers(call, &profile, &papers);
    VALUE_FOREACH (name, value_at(call->arguments, 1)) {
        watchdog_feed();
        r = remove_statements(call, text_or(value_as_string(name->value), ""), &kept, err);
        if (r < 0)
            return r;
    }

    AssignmentEntries entries = {0};
    Strings names = statements_names(call->arena, &before);
    FOREACH (name, &names) {
        AssignmentEntry entry = {.name = *name, .values = statements_values(call->arena, &kept, *name)};
        if (entry.values.count < statements_values(call->arena, &before, *name).count)
            LIST_PUSH(call->arena, &entries, entry);
    }

    PaperEdit edit = {.call = call};
    assign_to_papers(&edit, &profile, &papers, &entries, FACTS_NARROWED);
    return commit(&edit, err);
}
