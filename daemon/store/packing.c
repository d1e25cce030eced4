#include "daemon/store/packing.h"

#include "base/text.h"

typedef enum FactText {
    FACT_NAME,
    FACT_VALUE,
    FACT_NORMAL,
    FACT_EVIDENCE_DETAIL,
    N_FACT_TEXTS,
} FactText;

/* The index never leaves its machine, so numbers keep their byte order. Sizes count the terminator, and 0 is
 * NULL. The IDs, the texts and the facts follow. */
typedef struct PackedRecord {
    Hash stamp, assignments_hash, facts_hash, edition_key;
    IccId header_id, former_header_id;
    uint32_t flags, device_class, colorspace, pcs, version, former_count, claimed_count;
    uint32_t path, created, description, manufacturer, model;
} PackedRecord;

typedef enum PackedFactFlags {
    FACT_DERIVED = 1 << 0,
    FACT_UNREAD = 1 << 1,
    FACT_INHERITED = 1 << 2,
} PackedFactFlags;

/* Its texts follow. */
typedef struct PackedFact {
    Hash key;
    uint32_t sizes[N_FACT_TEXTS];
    uint32_t evidence_row;
    uint8_t evidence_source, origin, role;
    uint8_t flags; /* PackedFactFlags */
} PackedFact;

static uint32_t size_of(const char *text) {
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
    PackedFact head = {
        .key = fact->key,
        .evidence_row = fact->evidence.row,
        .evidence_source = (uint8_t)fact->evidence.source,
        .origin = (uint8_t)fact->origin,
        .role = (uint8_t)fact->role,
        .flags = pack_fact_flags(fact),
    };
    for (FactText i = 0; i < N_FACT_TEXTS; i++)
        head.sizes[i] = size_of(texts[i]);
    buffer_add(out, &head, sizeof head);
    for (FactText i = 0; i < N_FACT_TEXTS; i++)
        buffer_add(out, texts[i], head.sizes[i]);
}

void record_pack(const IndexRecord *record, Buffer *out) {
    const ProfileIdentity *is = &record->identity;
    PackedRecord head = {
        .stamp = record->stamp,
        .assignments_hash = record->assignments_hash,
        .facts_hash = record->facts_hash,
        .edition_key = record->edition_key,
        .header_id = is->header_id,
        .former_header_id = is->former_header_id,
        .flags = record->flags,
        .device_class = record->device_class,
        .colorspace = is->colorspace,
        .pcs = record->pcs,
        .version = record->version,
        .former_count = (uint32_t)is->former_ids.count,
        .claimed_count = (uint32_t)record->claimed_ids.count,
        .path = size_of(record->path),
        .created = size_of(record->created),
        .description = size_of(is->description),
        .manufacturer = size_of(is->manufacturer),
        .model = size_of(is->model),
    };
    buffer_add(out, &head, sizeof head);
    buffer_add(out, is->former_ids.items, head.former_count * sizeof(IccId));
    buffer_add(out, record->claimed_ids.items, head.claimed_count * sizeof(IccId));
    buffer_add(out, record->path, head.path);
    buffer_add(out, record->created, head.created);
    buffer_add(out, is->description, head.description);
    buffer_add(out, is->manufacturer, head.manufacturer);
    buffer_add(out, is->model, head.model);
    FOREACH (fact, &record->facts)
        pack_fact(fact, out);
}

/* NULL if a damaged index has not that much left. */
static const uint8_t *take(Span *rest, size_t size) {
    const uint8_t *start = rest->data;
    if (size == 0 || size > rest->size)
        return NULL;
    *rest = (Span){start + size, rest->size - size};
    return start;
}

static const char *take_text(Span *rest, size_t size) {
    const uint8_t *text = take(rest, size);
    return text && text[size - 1] == '\0' ? (const char *)text : NULL;
}

IccIds ids_unpack(Arena *arena, Span packed) {
    IccIds ids = {0};
    for (size_t offset = 0; offset < packed.size; offset += sizeof(IccId))
        LIST_PUSH(arena, &ids, icc_id_at(packed, offset));
    return ids;
}

void pairs_pack(const Pairs *pairs, Buffer *out) {
    FOREACH (pair, pairs) {
        buffer_add(out, pair->name, size_of(pair->name));
        buffer_add(out, pair->value, size_of(pair->value));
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
    const uint8_t *bytes = take(rest, count * sizeof(IccId));
    return ids_unpack(arena, (Span){bytes, bytes ? count * sizeof(IccId) : 0});
}

static void unpack_facts(Arena *arena, Span rest, Facts *facts) {
    for (const uint8_t *bytes; (bytes = take(&rest, sizeof(PackedFact)));) {
        const char *texts[N_FACT_TEXTS];
        PackedFact head;
        memcpy(&head, bytes, sizeof head);
        for (FactText i = 0; i < N_FACT_TEXTS; i++)
            texts[i] = text_or(take_text(&rest, head.sizes[i]), "");
        LIST_PUSH(
            arena, facts,
            (Fact){.key = head.key,
                   .name = texts[FACT_NAME],
                   .value = texts[FACT_VALUE],
                   .normal = texts[FACT_NORMAL],
                   .evidence = {.source = (EvidenceSource)MIN(head.evidence_source, N_EVIDENCE_SOURCES - 1),
                                .row = head.evidence_row,
                                .detail = texts[FACT_EVIDENCE_DETAIL]},
                   .origin = (Origin)MIN(head.origin, ORIGIN_ASSIGNED),
                   .role = (NameRole)MIN(head.role, ROLE_SETTING),
                   .derived = head.flags & FACT_DERIVED,
                   .unread = head.flags & FACT_UNREAD,
                   .inherited = head.flags & FACT_INHERITED});
    }
}

void record_unpack(Arena *arena, Span packed, IndexRecord *record) {
    ProfileIdentity *is = &record->identity;
    PackedRecord head = {0};
    const uint8_t *bytes = take(&packed, sizeof head);
    if (bytes)
        memcpy(&head, bytes, sizeof head);
    *record = (IndexRecord){
        .stamp = head.stamp,
        .assignments_hash = head.assignments_hash,
        .facts_hash = head.facts_hash,
        .edition_key = head.edition_key,
        .identity = {.header_id = head.header_id,
                     .former_header_id = head.former_header_id,
                     .colorspace = head.colorspace},
        .flags = head.flags,
        .device_class = head.device_class,
        .pcs = head.pcs,
        .version = (uint16_t)head.version,
        .facts = {record->facts.items, 0, record->facts.capacity},
    };
    is->former_ids = take_ids(arena, &packed, head.former_count);
    record->claimed_ids = take_ids(arena, &packed, head.claimed_count);
    record->path = text_or(take_text(&packed, head.path), "");
    record->created = take_text(&packed, head.created);
    is->description = take_text(&packed, head.description);
    is->manufacturer = take_text(&packed, head.manufacturer);
    is->model = take_text(&packed, head.model);
    unpack_facts(arena, packed, &record->facts);
}
