/* Assign and Unassign. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/edit.h"
#include "daemon/facts/gather.h"
#include "daemon/facts/statement.h"

static bool is_switched_on(const Value *facts, const char *name) {
    return text_to_boolean(value_get_string(facts, name)) > 0;
}

/* StpQuality=Photo is quality=high like several other choices, and a paper is to set that very one. */
static void keep_driver_quality(MethodCall *call, const char *name, const char *value, Statements *statements) {
    const Statement *last = statements->count > 0 ? &statements->items[statements->count - 1] : NULL;
    if (last && streq(last->name, NAME_QUALITY) && !text_in_list(name, "quality print-quality " NAME_QUALITY) &&
        !strcaseeq(value, last->value))
        LIST_PUSH(call->arena, statements, (Statement){.name = NAME_DRIVER_QUALITY, .value = value});
}

static int read_statements(MethodCall *call, const Value *facts, Statements *ret, Error *err) {
    VALUE_FOREACH (member, facts) {
        if (streq(member->key, "confirm") || streq(member->key, "force"))
            continue;
        Strings values = strings_split(call->arena, value_as_string(member->value), "\r\n");
        if (values.count == 0)
            LIST_PUSH(call->arena, &values, "");
        FOREACH (value, &values) {
            Statement statement;
            if (ret->count >= ASSIGNED_VALUES_MAX)
                return error_set(err, -E2BIG, "over the limit of %d values in one assignment",
                                 ASSIGNED_VALUES_MAX);
            int r = statement_check(call->catalog->registry, call->arena, member->key, *value,
                                    is_switched_on(facts, "force"), &statement, err);
            if (r < 0)
                return r;
            LIST_PUSH(call->arena, ret, statement);
            keep_driver_quality(call, member->key, *value, ret);
        }
    }
    return 0;
}

/* Unread words become the paper, or the profile would be for every one. A finish says enough by itself. */
static bool is_confirmable(const Facts *facts, const Fact *fact) {
    if (fact->unread)
        return fact->role == ROLE_MEDIA && !facts_find(facts, NAME_FINISH);
    return fact->origin == ORIGIN_INFERRED && !fact->derived && !fact_is_advice(fact);
}

int api_assign(MethodCall *call, Error *err) {
    const Value *facts = value_at(call->arguments, 1);
    Statements statements = {0};
    AssignmentEntries changes = {0};
    Strings names = {0};
    IndexRecord profile;
    int r = edit_begin(call, err);
    if (r >= 0)
        r = edit_find_profile(call, call_string(call, 0), &profile, err);
    if (r >= 0)
        r = read_statements(call, facts, &statements, err);
    if (r < 0)
        return r;

    FOREACH (statement, &statements)
        strings_add(call->arena, &names, statement->name);
    FOREACH (fact, &profile.facts)
        if (is_switched_on(facts, "confirm") && is_confirmable(&profile.facts, fact) &&
            !strings_contain(&names, fact->name))
            LIST_PUSH(call->arena, &statements, (Statement){.name = fact->name, .value = fact->value});
    FOREACH (statement, &statements)
        strings_add(call->arena, &names, statement->name);
    FOREACH (name, &names)
        edit_set(
            call, &changes, &profile,
            (AssignmentEntry){.name = *name, .values = statements_values(call->arena, &statements, *name)});
    return edit_commit(call, &changes, err);
}

/* Takes away from kept what "name", "name=value" or "*" means. */
static int remove_named(MethodCall *call, const char *text, Statements *kept, Error *err) {
    const Registry *registry = call->catalog->registry;
    const char *equals = strchrnul(text, '='),
               *typed = arena_strndup(call->arena, text, (size_t)(equals - text));
    RegistryEntry entry =
        registry_entry_for(registry, call->arena, statement_name(registry, call->arena, typed));
    const char *normal =
        *equals && equals[1] ? entry_parse_value(registry, call->arena, &entry, equals + 1).normal : NULL;
    size_t count = 0, before = kept->count;
    FOREACH (statement, kept) {
        bool named = strcaseeq(statement->name, entry.name) &&
                     (!normal ||
                      streq(normal, entry_parse_value(registry, call->arena, &entry, statement->value).normal));
        if (!named && !streq(text, "*"))
            kept->items[count++] = *statement;
    }
    kept->count = count;
    if (count < before || entry.data || text_in_list(entry.name, "* " NAME_PREFER))
        return 0;
    return error_set(err, -EINVAL, "unknown name '%s'%s", text_excerpt(call->arena, typed),
                     registry_suggest(registry, call->arena, typed));
}

int api_unassign(MethodCall *call, Error *err) {
    IndexRecord profile = {0};
    AssignmentEntries changes = {0};
    Strings names = {0};
    int r = edit_begin(call, err);
    /* Assignments stay while their file is away, and can be removed then too. */
    bool away = r >= 0 && icc_id_parse(call_string(call, 0), &profile.identity.id) &&
                !index_find_id(&call->catalog->index, profile.identity.id) &&
                edit_assignments_in_force(call, call->arena, &profile).count > 0;
    if (r >= 0 && !away)
        r = edit_find_profile(call, call_string(call, 0), &profile, err);
    if (r < 0)
        return r;

    Statements before = edit_assignments_in_force(call, call->arena, &profile),
               kept = edit_assignments_in_force(call, call->arena, &profile);
    FOREACH (statement, &kept)
        strings_add(call->arena, &names, statement->name);
    VALUE_FOREACH (name, value_at(call->arguments, 1)) {
        watchdog_feed();
        r = remove_named(call, text_or(value_as_string(name->value), ""), &kept, err);
        if (r < 0)
            return r;
    }
    FOREACH (name, &names) {
        AssignmentEntry entry = {.name = *name, .values = statements_values(call->arena, &kept, *name)};
        /* What a former ID has stays there for the untagged original, and is only hidden. */
        entry.blocks_former = entry.values.count == 0 && edit_inherits(call, call->arena, &profile, *name);
        if (entry.values.count < statements_values(call->arena, &before, *name).count)
            edit_set(call, &changes, &profile, entry);
    }
    return edit_commit(call, &changes, err);
}
