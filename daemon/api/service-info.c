/* The methods Status, Registry and Normalize, which tell what the service itself knows. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/display-text.h"
#include "daemon/api/render-reply.h"
#include "daemon/facts/statement.h"

static void render_service_problems(MethodCall *call, Value *list) {
    const Catalog *catalog = call->catalog;
    Problems own = {0};

    if (!isempty(catalog->settings_error.message))
        PROBLEM_ADD(call->arena, &own, SEVERITY_ERROR, "settings-invalid",
                    "the earlier settings stay in force: {cause}", catalog->settings_error.message);
    if (catalog->in_memory && !isempty(catalog->index_error.message))
        PROBLEM_ADD(call->arena, &own, SEVERITY_WARNING, "index-in-memory",
                    "the index is kept in memory, because {cause}", catalog->index_error.message);
    if (catalog->watcher.failure < 0)
        PROBLEM_ADD(call->arena, &own, SEVERITY_WARNING, "inotify-unavailable",
                    "changes to files may go unnoticed, for lack of inotify ({cause}); raise the fs.inotify "
                    "limits or set RescanIntervalSec",
                    strerror(-catalog->watcher.failure));

    problems_render(&own, list);
    problems_render(&catalog->registry->problems, list);
    problems_render(&catalog->assignments.problems, list);
    problems_render(&catalog->last_walk.problems, list);
    problems_render(&catalog->last_walk.unreachable, list);
}

static void render_faulty_files(MethodCall *call, Value *list) {
    FileNumbers numbers = index_numbers_faulty(&call->catalog->index, call->arena);

    FOREACH (number, &numbers) {
        IndexRecord record;
        if (call_page_is_full(call, list) || !index_load(&call->catalog->index, call->arena, *number, &record))
            break;

        Problems problems = problems_of_record(call, &record);
        render_file_problems(&record, &problems, value_append_object(list));
    }
}

static const char *state_name(const MethodCall *call, bool is_fully_indexed) {
    /* A caller who has waited is told of the pass that it waited for, and not of one that has begun since. */
    if (catalog_is_scanning(call->catalog) && !call_flag(call, "wait"))
        return "scanning";

    return is_fully_indexed ? "ready" : "hashing";
}

int api_status(MethodCall *call, Error *err) {
    if (call_flag(call, "wait")) {
        int r = call_require_fully_indexed(call, err);
        if (r < 0)
            return r;
    }

    Catalog *catalog = call->catalog;
    const DaemonSettings *settings = &catalog->settings;
    bool is_fully_indexed = catalog_is_fully_indexed(catalog, call->awaited_pass);

    const Value *profile_count = NULL;
    if (is_fully_indexed)
        profile_count = value_integer(call->arena, index_count_profiles(&catalog->index));

    Value *status = value_append_object(call->results);
    value_set_string(status, "version", PACKAGE_VERSION);
    value_set_string(status, "service", service_mode_name(settings->mode));
    value_set_string(status, "state", state_name(call, is_fully_indexed));
    value_set_integer(status, "generation", (int64_t)catalog->index.generation);
    value_set_integer(status, "files", (int64_t)catalog->files_seen);
    value_set_integer(status, "unfinished", index_count_tasks(&catalog->index));
    value_set(status, "profiles", profile_count);

    value_set(status, "directories", value_strings(call->arena, &settings->directories));
    value_set_string(status, "index", catalog->in_memory ? NULL : settings->index_path);
    value_set_string(status, "assignments", settings->assignments_path);
    value_set_boolean(status, "assignments_available", assignments_are_available(&catalog->assignments));

    render_service_problems(call, value_set_list(status, "problems"));
    Value *unusable = value_set_list(status, "unusable");
    if (is_fully_indexed)
        render_faulty_files(call, unusable);
    return 0;
}

static void render_entry(MethodCall *call, const RegistryEntry *entry, Value *object) {
    VALUE_FOREACH (member, entry->data)
        if (!text_in_list(member->key, "short label deprecated"))
            value_set(object, member->key, member->value);

    value_set_string(object, "short", entry->short_name);
    value_set_string(object, "label", display_of_name(call, entry));
    value_set_boolean(object, "deprecated", entry->deprecated);
}

int api_registry(MethodCall *call, Error *err) {
    const Registry *registry = call->catalog->registry;
    const char *name = call_string(call, 0);

    Value *list = value_set_list(call->results, NULL);
    FOREACH (entry, &registry->entries)
        if (isempty(name) || streq(entry->name, statement_name(registry, call->arena, name)))
            render_entry(call, entry, value_append_object(list));

    if (value_count(list) == 0 && !isempty(name))
        return error_set(err, -ENOENT, "the registry has no name '%s'%s%s", text_excerpt(call->arena, name),
                         registry_suggest(registry, call->arena, name), registry_caveat(registry));
    return 0;
}

/* Returns what stands between several values of the name in a meta tag, or NULL if it takes only one. */
static const char *value_separator(const RegistryEntry *entry) {
    if (entry->comparison == COMPARE_NUMBER)
        return ",";
    return entry->role != ROLE_NONE ? "\n" : NULL;
}

static int append_normalised_fact(MethodCall *call, const char *name, const char *value, Value *list,
                                  Error *err) {
    const Registry *registry = call->catalog->registry;

    watchdog_feed();

    Statement statement;
    int r = statement_check(registry, call->arena, name, value, call_flag(call, "force"), &statement, err);
    if (r < 0)
        return r;

    RegistryEntry entry = registry_entry_for(registry, call->arena, statement.name);
    ParsedValue parsed = entry_parse_value(registry, call->arena, &entry, statement.value);

    Value *item = value_append_object(list);
    value_set_string(item, "name", statement.name);
    value_set_string(item, "value", statement.value);
    value_set_string(item, "normal", parsed.normal);
    value_set_string(item, "separator", value_separator(&entry));
    value_set(item, "display_name", value_get(entry.data, "display"));
    value_set(item, "display_value", value_get(parsed.listed, "display"));
    return 0;
}

int api_normalize(MethodCall *call, Error *err) {
    const Value *facts = value_at(call->arguments, 0);
    const Value *more_facts = value_get(call->options, "more-facts");
    if (value_count(facts) + value_count(more_facts) > ICC_DICT_ENTRIES_MAX)
        return error_set(err, -E2BIG, "over the limit of %d entries", ICC_DICT_ENTRIES_MAX);

    /* Older clients repeat a key to give several values of one name, so every member counts. */
    Value *list = value_set_list(call->results, NULL);
    VALUE_FOREACH (fact, facts) {
        int r = append_normalised_fact(call, fact->key, value_as_string(fact->value), list, err);
        if (r < 0)
            return r;
    }

    VALUE_FOREACH (fact, more_facts) {
        const char *name = value_get_string(fact->value, "name");
        const char *value = value_get_string(fact->value, "value");
        if (!name || !value)
            return error_set(err, -EINVAL, "each entry of more-facts needs the strings 'name' and 'value'");

        int r = append_normalised_fact(call, name, value, list, err);
        if (r < 0)
            return r;
    }
    return 0;
}
