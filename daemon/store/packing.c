#include "daemon/store/packing.h"

#include "base/text.h"

typedef enum FactText {
    FACT_NAME,
    FACT_VALUE,
    FACT_NORMAL,
    FACT_EVIDENCE_DETAIL,
    N_FACT_TEXTS,
} FactText;

/* A packed record starts with this header, which its IDs, texts, fact sets and facts follow. The index never
 * leaves its machine, so numbers keep their byte order. A text's size counts its terminator, and is 0 for NULL.
 */
typedef struct PackedRecord {
    Hash stamp, assignments_hash, facts_hash, edition_key;
    IccId header_id, former_header_id;
    uint32_t flags, device_class, colorspace, pcs, version, former_count, claimed_count, set_count;
    uint32_t path_size, created_size, description_size, manufacturer_size, model_size;
} PackedRecord;

/* A packed fact set starts with this header, which its paper's ID and its positions follow. */
typedef struct PackedFactSet {
    uint32_t id_size, positions_size;
} PackedFactSet;

typedef enum PackedFactFlags {
    FACT_DERIVED = 1 << 0,
    FACT_UNREAD = 1 << 1,
    FACT_INHERITED = 1 << 2,
} PackedFactFlags;

/* A packed fact starts with this header, which its texts follow. */
typedef struct PackedFact {
    Hash key;
    uint32_t sizes[N_FACT_TEXTS];
    uint32_t evidence_row;
    uint8_t evidence_source, origin, role;
    uint8_t flags; /* PackedFactFlags */
} PackedFact;

static uint32_t packed_size_of(const char *text) {
    return text ? (uint32_t)strlen(text) + 1 : 0;
}

static uint8_t pack_fact_flags(const Fact *fact) {
    uint8_t flags = 0;
    if (fact->derived)
        flags |= FACT_DERIVED;
    if (fact->unread)
        flags |= FACT_UNREAD;
    if (fact->inherited)
        flags |= FACT_INHERITED;
    return flags;
}

static void pack_fact(const Fact *fact, Buffer *out) {
    const char *const texts[N_FACT_TEXTS] = {fact->name, fact->value, fact->normal, fact->evidence.detail};
    PackedFact header = {
        .key = fact->key,
        .evidence_row = fact->evidence.row,
        .evidence_source = (uint8_t)fact->evidence.source,
        .origin = (uint8_t)fact->origin,
        .role = (uint8_t)fact->role,
        .flags = pack_fact_flags(fact),
    };
    for (FactText i = 0; i < N_FACT_TEXTS; i++)
        header.sizes[i] = packed_size_of(texts[i]);

    buffer_add(out, &header, sizeof header);
    for (FactText i = 0; i < N_FACT_TEXTS; i++)
        buffer_add(out, texts[i], header.sizes[i]);
}

static void pack_fact_set(const FactSet *set, Buffer *out) {
    PackedFactSet header = {packed_size_of(set->paper_id), (uint32_t)set->positions.size};

    buffer_add(out, &header, sizeof header);
    buffer_add(out, set->paper_id, header.id_size);
    buffer_add(out, set->positions.data, header.positions_size);
}

void record_pack(const IndexRecord *record, Buffer *out) {
    const ProfileIdentity *identity = &record->identity;
    PackedRecord header = {
        .stamp = record->stamp,
        .assignments_hash = record->assignments_hash,
        .facts_hash = record->facts_hash,
        .edition_key = record->edition_key,
        .header_id = identity->header_id,
        .former_header_id = identity->former_header_id,
        .flags = record->flags,
        .device_class = record->device_class,
        .colorspace = identity->colorspace,
        .pcs = record->pcs,
        .version = record->version,
        .former_count = (uint32_t)identity->former_ids.count,
        .claimed_count = (uint32_t)record->claimed_ids.count,
        .set_count = (uint32_t)record->fact_sets.count,
        .path_size = packed_size_of(record->path),
        .created_size = packed_size_of(record->created),
        .description_size = packed_size_of(identity->description),
        .manufacturer_size = packed_size_of(identity->manufacturer),
        .model_size = packed_size_of(identity->model),
    };
    buffer_add(out, &header, sizeof header);

    buffer_add(out, identity->former_ids.items, header.former_count * sizeof(IccId));
    buffer_add(out, record->claimed_ids.items, header.claimed_count * sizeof(IccId));

    buffer_add(out, record->path, header.path_size);
    buffer_add(out, record->created, header.created_size);
    buffer_add(out, identity->description, header.description_size);
    buffer_add(out, identity->manufacturer, header.manufacturer_size);
    buffer_add(out, identity->model, header.model_size);

    FOREACH (set, &record->fact_sets)
        pack_fact_set(set, out);
    FOREACH (fact, &record->facts)
        pack_fact(fact, out);
}

/* Takes so many bytes from the front. Returns NULL for none, and if a damaged index has too few left. */
static const uint8_t *take_bytes(Span *rest, size_t size) {
    const uint8_t *start = rest->data;
    if (size == 0 || size > rest->size)
        return NULL;

    *rest = (Span){start + size, rest->size - size};
    return start;
}

static const char *take_text(Span *rest, size_t size) {
    const uint8_t *text = take_bytes(rest, size);
    bool is_terminated = text && text[size - 1] == '\0';
    return is_terminated ? (const char *)text : NULL;
}

IccIds ids_unpack(Arena *arena, Span packed) {
    IccIds ids = {0};
    for (size_t offset = 0; offset < packed.size; offset += sizeof(IccId))
        LIST_PUSH(arena, &ids, icc_id_at(packed, offset));
    return ids;
}

void pairs_pack(const Pairs *pairs, Buffer *out) {
    FOREACH (pair, pairs) {
        buffer_add(out, pair->name, packed_size_of(pair->name));
        buffer_add(out, pair->value, packed_size_of(pair->value));
    }
}

/* Takes a text up to its terminator. Returns NULL if there is none. */
static const char *take_terminated_text(Span *rest) {
    const uint8_t *end = rest->size > 0 ? memchr(rest->data, '\0', rest->size) : NULL;
    if (!end)
        return NULL;

    return take_text(rest, (size_t)(end - rest->data) + 1);
}

Pairs pairs_unpack(Arena *arena, Span packed) {
    Pairs pairs = {0};
    for (;;) {
        const char *name = take_terminated_text(&packed);
        const char *value = take_terminated_text(&packed);
        if (!name || !value)
            return pairs;

        /* The name becomes a key of a reply, which must be UTF-8 even if the index is damaged. */
        name = text_escape_invalid(arena, name);
        LIST_PUSH(arena, &pairs, (Pair){arena_strdup(arena, name), arena_strdup(arena, value)});
    }
}

static IccIds take_ids(Arena *arena, Span *rest, size_t count) {
    size_t size = count * sizeof(IccId);
    const uint8_t *bytes = take_bytes(rest, size);
    if (!bytes)
        return (IccIds){0};

    return ids_unpack(arena, (Span){bytes, size});
}

/* Takes the texts that follow a fact's header. Numbers that a damaged index has out of range are clamped. */
static Fact take_fact(Span *rest, const PackedFact *header) {
    const char *texts[N_FACT_TEXTS];
    for (FactText i = 0; i < N_FACT_TEXTS; i++)
        texts[i] = text_or(take_text(rest, header->sizes[i]), "");

    return (Fact){
        .key = header->key,
        .name = texts[FACT_NAME],
        .value = texts[FACT_VALUE],
        .normal = texts[FACT_NORMAL],
        .evidence.source = (EvidenceSource)MIN(header->evidence_source, N_EVIDENCE_SOURCES - 1),
        .evidence.row = header->evidence_row,
        .evidence.detail = texts[FACT_EVIDENCE_DETAIL],
        .origin = (Origin)MIN(header->origin, ORIGIN_ASSIGNED),
        .role = (NameRole)MIN(header->role, ROLE_SETTING),
        .derived = header->flags & FACT_DERIVED,
        .unread = header->flags & FACT_UNREAD,
        .inherited = header->flags & FACT_INHERITED,
    };
}

static void unpack_facts(Arena *arena, Span rest, Facts *facts) {
    for (;;) {
        PackedFact header;
        const uint8_t *bytes = take_bytes(&rest, sizeof header);
        if (!bytes)
            return;

        memcpy(&header, bytes, sizeof header);
        LIST_PUSH(arena, facts, take_fact(&rest, &header));
    }
}

static void take_fact_sets(Arena *arena, Span *rest, size_t count, FactSets *sets) {
    for (size_t i = 0; i < count; i++) {
        PackedFactSet header;
        const uint8_t *bytes = take_bytes(rest, sizeof header);
        if (!bytes)
            return;
        memcpy(&header, bytes, sizeof header);

        FactSet set = {.paper_id = take_text(rest, header.id_size)};
        set.positions.data = take_bytes(rest, header.positions_size);
        set.positions.size = set.positions.data ? header.positions_size : 0;
        LIST_PUSH(arena, sets, set);
    }
}

void record_unpack(Arena *arena, Span packed, IndexRecord *record) {
    ProfileIdentity *identity = &record->identity;

    PackedRecord header = {0};
    const uint8_t *bytes = take_bytes(&packed, sizeof header);
    if (bytes)
        memcpy(&header, bytes, sizeof header);

    *record = (IndexRecord){
        .stamp = header.stamp,
        .assignments_hash = header.assignments_hash,
        .facts_hash = header.facts_hash,
        .edition_key = header.edition_key,
        .identity = {.header_id = header.header_id,
                     .former_header_id = header.former_header_id,
                     .colorspace = header.colorspace},
        .flags = header.flags,
        .device_class = header.device_class,
        .pcs = header.pcs,
        .version = (uint16_t)header.version,
        .facts = {.items = record->facts.items, .capacity = record->facts.capacity},
        .fact_sets = {.items = record->fact_sets.items, .capacity = record->fact_sets.capacity},
    };

    identity->former_ids = take_ids(arena, &packed, header.former_count);
    record->claimed_ids = take_ids(arena, &packed, header.claimed_count);

    record->path = text_or(take_text(&packed, header.path_size), "");
    record->created = take_text(&packed, header.created_size);
    identity->description = take_text(&packed, header.description_size);
    identity->manufacturer = take_text(&packed, header.manufacturer_size);
    identity->model = take_text(&packed, header.model_size);

    take_fact_sets(arena, &packed, header.set_count, &record->fact_sets);
    unpack_facts(arena, packed, &record->facts);
}
