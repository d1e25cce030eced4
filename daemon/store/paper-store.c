#include "daemon/store/paper-store.h"

static int compare_ids(const PaperRecord *a, const PaperRecord *b) {
    int order = strcasecmp(a->queue, b->queue);
    return order != 0 ? order : strcasecmp(a->keyword, b->keyword);
}

/* Of the records with one ID, the one that wins comes first. */
static int compare_records(const void *first, const void *second) {
    const PaperRecord *a = first;
    const PaperRecord *b = second;

    int order = compare_ids(a, b);
    return order != 0 ? order : CMP(b->layer, a->layer);
}

static void drop_hidden_records(PaperRecords *records) {
    size_t kept = 0;

    FOREACH (record, records) {
        PaperRecord *winner = kept > 0 ? &records->items[kept - 1] : NULL;
        if (winner && compare_ids(winner, record) == 0)
            winner->hides_other = true;
        else
            records->items[kept++] = *record;
    }
    records->count = kept;
}

static int compare_uses(const void *first, const void *second) {
    const PaperUse *a = first;
    const PaperUse *b = second;

    int order = strcmp(a->profile->id, b->profile->id);
    return order != 0 ? order : CMP(a->paper, b->paper);
}

void paper_store_index(PaperStore *store, Arena *arena) {
    LIST_SORT(&store->records, compare_records);
    drop_hidden_records(&store->records);

    FOREACH (record, &store->records) {
        map_add(arena, &store->by_id, text_fold(arena, paper_record_id(arena, record)),
                (size_t)(record - store->records.items));
        FOREACH (profile, &record->profiles)
            LIST_PUSH(arena, &store->uses, (PaperUse){profile, record});
        store->digest = paper_record_hash(store->digest ^ HASH_SEED, record);
    }
    FOREACH (loading, &store->loaded)
        store->digest = hash_text(store->digest ^ HASH_SEED, loading->id);

    LIST_SORT(&store->uses, compare_uses);
    FOREACH (use, &store->uses)
        map_add(arena, &store->first_use, use->profile->id, (size_t)(use - store->uses.items));
}

const PaperRecord *paper_store_find(const PaperStore *store, Arena *arena, const char *id) {
    size_t position;
    if (!map_find(&store->by_id, text_fold(arena, id), &position))
        return NULL;

    return &store->records.items[position];
}

PaperUses paper_store_uses(const PaperStore *store, const char *key) {
    size_t first;
    if (!key || !map_find(&store->first_use, key, &first))
        return (PaperUses){0};

    size_t end = first;
    while (end < store->uses.count && streq(store->uses.items[end].profile->id, key))
        end++;
    return (PaperUses){.items = store->uses.items + first, .count = end - first};
}
