#include "daemon/api/link-ends.h"

#include "base/text.h"
#include "daemon/api/reference.h"
#include "daemon/store/spaces.h"

#define END_PROFILES_MAX 64
/* This marks a text as the name of a colour space, and not of a profile. */
#define SPACE_PREFIX "space:"

static void add_usable_records(Arena *arena, ProfileIdentities *profiles, IndexRecords records) {
    FOREACH (record, &records)
        if (record_is_usable(record))
            LIST_PUSH(arena, profiles, record->identity);
}

/* Adds a profile, and those that have been made from it by tagging. */
static void add_with_tagged_copies(MethodCall *call, ProfileIdentities *profiles, ProfileIdentity identity) {
    LIST_PUSH(call->arena, profiles, identity);
    if (icc_id_is_set(identity.id))
        add_usable_records(call->arena, profiles, records_by_former_id(call, identity.id));
}

/* Returns an unset ID if the text is none. */
static IccId read_id(const char *text) {
    IccId id = {0};
    icc_id_parse(text_or(text, ""), &id);
    return id;
}

static ProfileIdentity read_identity(Arena *arena, const Value *object) {
    ProfileIdentity identity = {
        .id = read_id(value_get_string(object, "id")),
        .header_id = read_id(value_get_string(object, "header_id")),
        .former_header_id = read_id(value_get_string(object, "former_header_id")),
        .description = value_get_string(object, "description"),
        .manufacturer = value_get_string(object, "manufacturer"),
        .model = value_get_string(object, "model"),
    };

    const char *colorspace = value_get_string(object, "colorspace");
    if (!isempty(colorspace))
        identity.colorspace = span_be32(span_of_text(arena_printf(arena, "%-4s", colorspace)), 0);

    Strings former_ids = strings_split(arena, value_to_text(arena, value_get(object, "former_ids")), ",");
    FOREACH (text, &former_ids)
        if (identity.former_ids.count < END_PROFILES_MAX)
            LIST_PUSH(arena, &identity.former_ids, read_id(*text));
    return identity;
}

static bool identities_contain(const ProfileIdentities *profiles, IccId id) {
    FOREACH (profile, profiles)
        if (icc_id_equal(profile->id, id))
            return true;
    return false;
}

/* Adds those sources of links that convert colours as this space does. */
static void add_same_space(MethodCall *call, const IccSpaceSignature *space, ProfileIdentities *profiles) {
    Index *index = &call->catalog->index;
    IccIds ids = spaces_find(index, call->arena, space);

    FOREACH (id, &ids) {
        IndexRecord record;
        if (identities_contain(profiles, *id) || !index_load_id(index, call->arena, *id, &record))
            continue;

        record.identity.by_colours = true;
        LIST_PUSH(call->arena, profiles, record.identity);
    }
}

/* Returns whether the profile with this ID is installed, and is known to convert otherwise than the space. */
static bool has_other_colours(MethodCall *call, IccId id, const IccSpaceSignature *space) {
    Index *index = &call->catalog->index;
    IndexRecord installed;
    if (space->colorspace == 0 || !index_load_id(index, call->arena, id, &installed))
        return false;

    IccSpaceSignature installed_space = spaces_of_record(index, call->arena, &installed);
    return installed_space.colorspace != 0 && !icc_same_space(space, &installed_space);
}

/* Adds a profile that the caller describes, and that need not be installed. */
static void add_described(MethodCall *call, LinkEnd end, const Value *object, ProfileIdentities *profiles) {
    ProfileIdentity identity = read_identity(call->arena, object);
    IccSpaceSignature space = icc_space_parse(value_get_string(object, "signature"));

    /* Tagging does not change colours, so a former ID with other colours is a false claim. */
    size_t kept = 0;
    FOREACH (former_id, &identity.former_ids)
        if (!has_other_colours(call, *former_id, &space))
            identity.former_ids.items[kept++] = *former_id;
    identity.former_ids.count = kept;

    add_with_tagged_copies(call, profiles, identity);
    if (end == LINK_SOURCE)
        add_same_space(call, &space, profiles);
}

static void add_installed(MethodCall *call, LinkEnd end, const IndexRecord *record,
                          ProfileIdentities *profiles) {
    Index *index = &call->catalog->index;
    add_with_tagged_copies(call, profiles, record->identity);

    if (end == LINK_SOURCE && record_is_usable(record) && spaces_exist(index)) {
        IccSpaceSignature space = spaces_of_record(index, call->arena, record);
        add_same_space(call, &space, profiles);
    }
}

/* Adds the profiles of the colour space that the text names. Returns false if it names none. */
static bool add_named_space(MethodCall *call, const char *text, ProfileIdentities *profiles) {
    const Registry *registry = call->catalog->registry;
    const RegistryEntry *entry = registry_find(registry, call->arena, NAME_SPACE);
    if (!entry)
        return false;

    const char *after_prefix = startswith(text, SPACE_PREFIX);
    ParsedValue space = entry_parse_value(registry, call->arena, entry, text_or(after_prefix, text));
    if (!after_prefix && !space.listed)
        return false;

    IndexRecords records = records_by_term(call, term_equal(call->arena, entry, space.normal));
    bool is_inferred_from_colours = value_get(space.listed, "colors") != NULL;
    FOREACH (record, &records) {
        const Fact *fact = facts_find(&record->facts, NAME_SPACE);
        record->identity.by_colours = is_inferred_from_colours && fact && fact->origin == ORIGIN_INFERRED;
    }

    add_usable_records(call->arena, profiles, records);
    return true;
}

/* Adds what the text stands for, which is an ID, the name of a colour space, or one installed profile. */
static int add_named(MethodCall *call, LinkEnd end, const char *text, ProfileIdentities *profiles, Error *err) {
    IccId id;
    bool is_id = icc_id_parse(text, &id);
    bool is_space = !is_id && add_named_space(call, text, profiles);
    if (startswith(text, SPACE_PREFIX))
        return 0;

    IndexRecords records;
    int r = reference_find_all(call, text, &records, err);
    if (r < 0)
        return r;
    if (!is_id && !is_space && records.count != 1)
        return reference_error_not_one(call, text, &records, err);

    FOREACH (record, &records)
        add_installed(call, end, record, profiles);

    /* A link can name a profile that is not installed. */
    if (is_id && records.count == 0)
        LIST_PUSH(call->arena, profiles, (ProfileIdentity){.id = id});
    return 0;
}

int link_end_parse(MethodCall *call, LinkEnd end, Query *query, Error *err) {
    const char *text = call_string(call, end);
    const char *option = end == LINK_SOURCE ? "source-profiles" : "destination-profiles";
    const Value *described = value_get(call->options, option);
    if (isempty(text) && value_count(described) == 0)
        return 0;

    AskedLinkEnd *asked = &query->link_ends[end];
    asked->asked = text;
    for (size_t i = 0; i < MIN(value_count(described), END_PROFILES_MAX); i++)
        add_described(call, end, value_at(described, i), &asked->profiles);

    /* Beside described profiles, the text is only what the reasons call them, unless it names a space. */
    if (value_count(described) > 0 && !startswith(text, SPACE_PREFIX))
        return 0;

    return add_named(call, end, text, &asked->profiles, err);
}
