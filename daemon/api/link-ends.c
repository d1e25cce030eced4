#include "daemon/api/link-ends.h"

#include "base/text.h"
#include "daemon/api/reference.h"
#include "daemon/store/spaces.h"

#define END_PROFILES_MAX 64

static void add_records(Arena *arena, ProfileIdentities *profiles, IndexRecords records) {
    FOREACH (record, &records)
        if (record_is_usable(record))
            LIST_PUSH(arena, profiles, record->identity);
}

/* A profile, and those that it has become by tagging. */
static void add_identity(MethodCall *call, ProfileIdentities *profiles, ProfileIdentity identity) {
    LIST_PUSH(call->arena, profiles, identity);
    if (icc_id_is_set(identity.id))
        add_records(call->arena, profiles, records_by_former_id(call, identity.id));
}

static IccId read_id(const Value *text) {
    IccId id = {0};
    icc_id_parse(text_or(value_as_string(text), ""), &id);
    return id;
}

static ProfileIdentity read_identity(Arena *arena, const Value *object) {
    const char *space = value_get_string(object, "colorspace");
    ProfileIdentity identity = {
        .id = read_id(value_get(object, "id")),
        .header_id = read_id(value_get(object, "header_id")),
        .former_header_id = read_id(value_get(object, "former_header_id")),
        .colorspace = isempty(space) ? 0 : span_be32(span_of_text(arena_printf(arena, "%-4s", space)), 0),
        .description = value_get_string(object, "description"),
        .manufacturer = value_get_string(object, "manufacturer"),
        .model = value_get_string(object, "model"),
    };
    Strings former_ids = strings_split(arena, value_to_text(arena, value_get(object, "former_ids")), ",");
    FOREACH (former, &former_ids)
        if (identity.former_ids.count < END_PROFILES_MAX)
            LIST_PUSH(arena, &identity.former_ids, read_id(value_string(arena, *former)));
    return identity;
}

/* Adds the sources of links that convert as this space does. */
static void add_same_space(MethodCall *call, const IccSpace *space, ProfileIdentities *profiles) {
    IccIds ids = spaces_find(&call->catalog->index, call->arena, space);
    FOREACH (id, &ids) {
        IndexRecord record;
        bool known = false;
        FOREACH (profile, profiles)
            known |= icc_id_equal(profile->id, *id);
        if (known || !index_load_id(&call->catalog->index, call->arena, *id, &record))
            continue;
        record.identity.by_colours = true;
        LIST_PUSH(call->arena, profiles, record.identity);
    }
}

static bool is_refuted(MethodCall *call, IccId claimed, const IccSpace *space) {
    IndexRecord original;
    if (space->colorspace == 0 || !index_load_id(&call->catalog->index, call->arena, claimed, &original))
        return false;
    IccSpace theirs = spaces_of_record(&call->catalog->index, call->arena, &original);
    return theirs.colorspace != 0 && !icc_same_space(space, &theirs);
}

/* A profile that the caller has, and that need not be installed. */
static void add_described(MethodCall *call, LinkEnd end, const Value *object, ProfileIdentities *profiles) {
    ProfileIdentity identity = read_identity(call->arena, object);
    IccSpace space = icc_space_parse(value_get_string(object, "signature"));
    size_t kept = 0;
    FOREACH (former, &identity.former_ids)
        if (!is_refuted(call, *former, &space))
            identity.former_ids.items[kept++] = *former;
    identity.former_ids.count = kept;
    add_identity(call, profiles, identity);
    if (end == LINK_SOURCE)
        add_same_space(call, &space, profiles);
}

static void add_installed(MethodCall *call, LinkEnd end, const IndexRecord *record,
                          ProfileIdentities *profiles) {
    Index *index = &call->catalog->index;
    add_identity(call, profiles, record->identity);
    if (end != LINK_SOURCE || !record_is_usable(record) || !spaces_exist(index))
        return;
    IccSpace space = spaces_of_record(index, call->arena, record);
    add_same_space(call, &space, profiles);
}

static bool add_space(MethodCall *call, const char *text, ProfileIdentities *profiles) {
    const RegistryEntry *entry = registry_find(call->catalog->registry, call->arena, NAME_SPACE);
    const char *marked = startswith(text, "space:");
    if (!entry)
        return false;
    ParsedValue space = entry_parse_value(call->catalog->registry, call->arena, entry, text_or(marked, text));
    if (!marked && !space.listed)
        return false;
    IndexRecords records = records_load(
        call,
        index_numbers_by_term(&call->catalog->index, call->arena, term_equal(call->arena, entry, space.normal)),
        NULL, NULL);
    FOREACH (record, &records) {
        const Fact *fact = facts_find(&record->facts, NAME_SPACE);
        record->identity.by_colours =
            fact && fact->origin == ORIGIN_INFERRED && value_get(space.listed, "colors");
    }
    add_records(call->arena, profiles, records);
    return true;
}

int link_end_parse(MethodCall *call, LinkEnd end, Query *query, Error *err) {
    const char *text = call_string(call, end);
    const Value *described =
        value_get(call->options, end == LINK_SOURCE ? "source-profiles" : "destination-profiles");
    ProfileIdentities *profiles = &query->link_ends[end].profiles;
    IndexRecords records = {0};
    IccId id;
    if (isempty(text) && value_count(described) == 0)
        return 0;
    query->link_ends[end].asked = text;
    for (size_t i = 0; i < MIN(value_count(described), END_PROFILES_MAX); i++)
        add_described(call, end, value_at(described, i), profiles);
    if (value_count(described) > 0 && !startswith(text, "space:"))
        return 0;

    bool by_id = icc_id_parse(text, &id), space = !by_id && add_space(call, text, profiles);
    int r = space && startswith(text, "space:") ? 0 : reference_find_all(call, text, &records, err);
    if (r < 0 || startswith(text, "space:"))
        return r;
    if (!by_id && !space && records.count != 1)
        return reference_find(call, text, &(IndexRecord){0}, err);
    FOREACH (record, &records)
        add_installed(call, end, record, profiles);
    /* A link can name a profile that is not installed. */
    if (by_id && records.count == 0)
        LIST_PUSH(call->arena, profiles, (ProfileIdentity){.id = id});
    return 0;
}
