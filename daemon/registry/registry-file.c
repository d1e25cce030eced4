#include "daemon/registry/registry-file.h"

#include <jansson.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

/* What has been read of the registry's files so far. */
typedef struct RegistryMerger {
    Arena *arena; /* for the problems */
    Problems *problems;
    json_t *document;
    Hash digest;
} RegistryMerger;

static void json_freep(json_t **json) {
    json_decref(*json);
}

/* Returns the list's item with the same "name" as this one, or with the same "value" if it has no name. */
static json_t *find_same_item(const json_t *list, const json_t *item) {
    const char *key = json_object_get(item, "name") ? "name" : "value";
    const char *identity = json_string_value(json_object_get(item, key));
    if (!identity)
        return NULL;

    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *candidate = json_array_get(list, i);
        if (strcaseeq(identity, json_string_value(json_object_get(candidate, key))))
            return candidate;
    }
    return NULL;
}

static bool merge_json(json_t *into, json_t *from);

static bool merge_list_item(json_t *list, json_t *item) {
    json_t *same_item = find_same_item(list, item);
    if (!same_item)
        return json_array_append(list, item) == 0;

    /* The name keeps the case in which it was first written. */
    json_object_del(item, "name");
    return merge_json(same_item, item);
}

static bool merge_member(json_t *object, const char *key, json_t *value) {
    json_t *old = json_object_get(object, key);
    bool is_container = old && (json_is_object(old) || json_is_array(old));
    if (!is_container)
        return json_object_set(object, key, value) == 0;

    return json_typeof(old) == json_typeof(value) && merge_json(old, value);
}

/* Merges two lists or two objects. Returns false if a list or an object would be replaced by another type. */
static bool merge_json(json_t *into, json_t *from) {
    for (size_t i = 0; i < json_array_size(from); i++)
        if (!merge_list_item(into, json_array_get(from, i)))
            return false;

    for (void *member = json_object_iter(from); member; member = json_object_iter_next(from, member))
        if (!merge_member(into, json_object_iter_key(member), json_object_iter_value(member)))
            return false;

    return true;
}

static const Value *value_from_json(Arena *arena, json_t *json) {
    switch (json_typeof(json)) {
    case JSON_OBJECT: {
        Value *object = value_object(arena);
        for (void *member = json_object_iter(json); member; member = json_object_iter_next(json, member)) {
            const char *key = arena_strdup(arena, text_escape_invalid(arena, json_object_iter_key(member)));
            value_set(object, key, value_from_json(arena, json_object_iter_value(member)));
        }
        return object;
    }
    case JSON_ARRAY: {
        Value *list = value_list(arena);
        for (size_t i = 0; i < json_array_size(json); i++)
            value_append(list, value_from_json(arena, json_array_get(json, i)));
        return list;
    }
    case JSON_STRING:
        return value_string(arena, json_string_value(json));
    case JSON_INTEGER:
        return value_integer(arena, json_integer_value(json));
    case JSON_REAL:
        return value_real(arena, json_real_value(json));
    case JSON_NULL:
        return NULL;
    default:
        return value_boolean(arena, json_is_true(json));
    }
}

static int check_top_level_members(const char *path, json_t *json, Error *err) {
    if (!json_is_object(json))
        return error_set(err, -EINVAL, "%s: it must hold an object such as {\"entries\": [...]}", path);

    for (void *member = json_object_iter(json); member; member = json_object_iter_next(json, member)) {
        const char *key = json_object_iter_key(member);
        if (!text_in_list(key, "about entries filters words models series products"))
            return error_set(
                err, -EINVAL,
                "%s: '%s' is none of \"entries\", \"words\", \"models\", \"series\" and \"products\"", path,
                key);
    }
    return 0;
}

static void mark_new_entries_as_local(const json_t *document, const json_t *dropin) {
    const json_t *known_entries = json_object_get(document, "entries");
    const json_t *entries = json_object_get(dropin, "entries");

    for (size_t i = 0; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        if (!find_same_item(known_entries, entry))
            json_object_set_new(entry, "local", json_true());
    }
}

static int merge_file(RegistryMerger *merger, const char *path, bool is_dropin, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    const char *text;
    int r = encoding_read_file(&scratch, path, &text, err);
    if (r < 0)
        return r;
    if (r == ENCODING_DOUBTFUL)
        PROBLEM_ADD(merger->arena, merger->problems, SEVERITY_WARNING, "encoding-doubtful", "{cause}",
                    err->message);
    merger->digest = hash_text(merger->digest, text);

    json_error_t syntax_error;
    _cleanup_(json_freep) json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, &syntax_error);
    if (!json)
        return error_set(err, -EINVAL, "%s:%d: %s", path, syntax_error.line, syntax_error.text);

    r = check_top_level_members(path, json, err);
    if (r < 0)
        return r;

    if (is_dropin)
        mark_new_entries_as_local(merger->document, json);
    if (!merge_json(merger->document, json))
        return error_set(err, -EINVAL, "%s: a member has another type than in the registry", path);
    return 0;
}

int registry_files_read(Arena *arena, const Strings *paths, const Value **ret, Hash *ret_digest,
                        Problems *problems, Error *err) {
    _cleanup_(json_freep) json_t *document = json_object();
    if (!document)
        return error_memory(err);

    RegistryMerger merger = {.arena = arena, .problems = problems, .document = document, .digest = HASH_SEED};
    FOREACH (path, paths) {
        bool is_dropin = !streq(path_parent(arena, *path), path_parent(arena, paths->items[0]));
        int r = merge_file(&merger, *path, is_dropin, err);
        if (r < 0)
            return r;
    }

    *ret = value_from_json(arena, document);
    *ret_digest = merger.digest;
    return arena_check(arena, err);
}
