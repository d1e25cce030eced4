#include "daemon/registry/registry-file.h"

#include <jansson.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

static void json_freep(json_t **json) {
    json_decref(*json);
}

static json_t *find_same_item(const json_t *list, const json_t *item) {
    const char *key = json_object_get(item, "name") ? "name" : "value";
    const char *identity = json_string_value(json_object_get(item, key));
    for (size_t i = 0; identity && i < json_array_size(list); i++)
        if (strcaseeq(identity, json_string_value(json_object_get(json_array_get(list, i), key))))
            return json_array_get(list, i);
    return NULL;
}

static int merge(json_t *into, json_t *from) {
    int r = 0;
    for (size_t i = 0; i < json_array_size(from) && r >= 0; i++) {
        json_t *item = json_array_get(from, i), *same_item = find_same_item(into, item);
        if (same_item)
            json_object_del(item, "name");
        r = same_item ? merge(same_item, item) : json_array_append(into, item);
    }
    for (void *it = json_object_iter(from); it && r >= 0; it = json_object_iter_next(from, it)) {
        json_t *item = json_object_iter_value(it), *old = json_object_get(into, json_object_iter_key(it));
        bool nested = old && (json_is_object(old) || json_is_array(old));
        if (nested && json_typeof(old) != json_typeof(item))
            return -EINVAL;
        r = nested ? merge(old, item) : json_object_set(into, json_object_iter_key(it), item);
    }
    return r;
}

static const Value *convert(Arena *arena, json_t *json) {
    switch (json_typeof(json)) {
    case JSON_OBJECT: {
        Value *object = value_object(arena);
        for (void *it = json_object_iter(json); it; it = json_object_iter_next(json, it))
            value_set(object, arena_strdup(arena, text_escape_invalid(arena, json_object_iter_key(it))),
                      convert(arena, json_object_iter_value(it)));
        return object;
    }
    case JSON_ARRAY: {
        Value *list = value_list(arena);
        for (size_t i = 0; i < json_array_size(json); i++)
            value_append(list, convert(arena, json_array_get(json, i)));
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

static int check_members(const char *path, json_t *json, Error *err) {
    if (!json_is_object(json))
        return error_set(err, -EINVAL, "%s: it must hold an object such as {\"entries\": [...]}", path);
    for (void *it = json_object_iter(json); it; it = json_object_iter_next(json, it))
        if (!text_in_list(json_object_iter_key(it), "about entries filters words models series products"))
            return error_set(
                err, -EINVAL,
                "%s: '%s' is none of \"entries\", \"words\", \"models\", \"series\" and \"products\"", path,
                json_object_iter_key(it));
    return 0;
}

static int read_file(const char *path, bool dropin, json_t *merged, Hash *digest, Error *doubt, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *text;
    json_error_t fault;
    int r = encoding_read_file(&arena, path, &text, err);
    if (r < 0)
        return r;
    if (r == ENCODING_DOUBTFUL)
        *doubt = *err;
    *digest = hash_text(*digest, text);
    _cleanup_(json_freep) json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    if (!json)
        return error_set(err, -EINVAL, "%s:%d: %s", path, fault.line, fault.text);
    r = check_members(path, json, err);
    if (r < 0)
        return r;
    json_t *entries = json_object_get(json, "entries");
    for (size_t i = 0; dropin && i < json_array_size(entries); i++)
        if (!find_same_item(json_object_get(merged, "entries"), json_array_get(entries, i)))
            json_object_set_new(json_array_get(entries, i), "local", json_true());
    return merge(merged, json) < 0
               ? error_set(err, -EINVAL, "%s: a member has another type than in the registry", path)
               : 0;
}

int registry_files_read(Arena *arena, const Strings *paths, const Value **ret, Hash *ret_digest,
                        Problems *problems, Error *err) {
    _cleanup_(json_freep) json_t *merged = json_object();
    if (!merged)
        return error_memory(err);
    *ret_digest = HASH_SEED;
    FOREACH (path, paths) {
        Error doubt = {0};
        int r = read_file(*path, !streq(path_parent(arena, *path), path_parent(arena, paths->items[0])), merged,
                          ret_digest, &doubt, err);
        if (r < 0)
            return r;
        if (*doubt.message)
            PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "encoding-doubtful", "{cause}", doubt.message);
    }
    *ret = convert(arena, merged);
    return arena_check(arena, err);
}
