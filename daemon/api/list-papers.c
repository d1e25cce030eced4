/* The method ListPapers. */
#include "daemon/api/method-call.h"

static void render_profiles(Arena *arena, const Paper *paper, Value *list) {
    FOREACH (profile, &paper->profiles) {
        const IndexRecord *record = &profile->record;
        Value *object = value_append_object(list);
        if (icc_id_is_set(record->identity.id))
            value_set_string(object, "id", profile->stored.id);

        if (record_is_indexed(record)) {
            value_set_path(object, record->path);
            value_set_string(object, "colorspace", icc_signature_text(arena, record->identity.colorspace));
        } else {
            value_set_string(object, "missing", record->path);
        }
    }
}

/* A medium that was only inferred is advice, which no job follows. */
static bool is_setting(const Registry *registry, Arena *arena, const Fact *fact) {
    return !fact->derived && !fact_is_advice(fact) && name_is_paper_setting(registry, arena, fact->name);
}

/* Adds the stated or the inferred settings by their short names, if there are any. Values are joined by lines.
 */
static void render_settings(const Registry *registry, Arena *arena, const Paper *paper, bool stated,
                            Value *object) {
    Pairs settings = {0};
    FOREACH (fact, &paper_first_profile(paper)->facts) {
        if (fact_is_stated(fact) != stated || !is_setting(registry, arena, fact))
            continue;

        const char *name = registry_entry_for(registry, arena, fact->name).short_name;
        const char *earlier = pairs_find(&settings, name);
        settings = pairs_with(arena, &settings, name,
                              earlier ? arena_printf(arena, "%s\n%s", earlier, fact->value) : fact->value);
    }
    if (settings.count == 0)
        return;

    Value *map = value_set_object(object, stated ? "settings" : "inferred");
    FOREACH (setting, &settings)
        value_set_string(map, setting->name, setting->value);
    if (map)
        map->is_string_map = true;
}

static void render_paper(const Registry *registry, Arena *arena, const Paper *paper, Value *object) {
    value_set_string(object, "id", paper_id(arena, paper->queue, paper->keyword));
    value_set_string(object, "name", paper->name);
    value_set_string(object, "keyword", paper->keyword);
    if (!streq(paper->label, paper->name))
        value_set_string(object, "label", paper->label);
    if (*paper->queue)
        value_set_string(object, "queue", paper->queue);
    if (paper->load_order > 0) {
        value_set_boolean(object, "loaded", true);
        value_set_integer(object, "load_order", (int64_t)paper->load_order);
    }
    if (!paper->record)
        value_set_boolean(object, "derived", true);

    render_profiles(arena, paper, value_set_list(object, "profiles"));
    render_settings(registry, arena, paper, /* stated= */ true, object);
    render_settings(registry, arena, paper, /* stated= */ false, object);
}

static const Value *cached_reply(const Registry *registry, PapersCache *cache) {
    if (cache->reply)
        return cache->reply;

    Value *list = value_list(&cache->arena);
    FOREACH (paper, &cache->papers)
        render_paper(registry, &cache->arena, paper, value_append_object(list));
    cache->reply = list;
    return list;
}

int api_list_papers(MethodCall *call, Error *err) {
    int r = call_require_papers(call, err);
    if (r < 0)
        return r;

    const char *queue = call_string(call, 0);
    PapersCache *cache = catalog_papers(call->catalog, isempty(queue) ? NULL : queue);
    const Value *all = cache ? cached_reply(call->catalog->registry, cache) : NULL;
    if (!cache || cache->arena.failed)
        return error_memory(err);

    size_t limit = call_limit(call) > 0 ? call_limit(call) : SIZE_MAX;
    Value *page = value_set_list(call->results, NULL);
    for (size_t i = call_offset(call); i < value_count(all) && value_count(page) < limit; i++)
        value_append(page, value_at(all, i));
    return 0;
}
