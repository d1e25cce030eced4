#include "client/install/paper-table.h"

#include "base/text.h"
#include "client/install/authorisation.h"
#include "client/install/undo-log.h"

PaperRow *paper_table_row(const PaperTable *table, const char *id) {
    FOREACH (row, &table->rows)
        if (strcaseeq(row->id, id))
            return row;
    return NULL;
}

int paper_table_read(PaperTable *table, const ServiceProxy *service, const PaperInfos *papers,
                     const Strings *ids, Error *err) {
    Arena *arena = table->arena;
    PaperChanges removals = {0};
    FOREACH (id, ids) {
        const PaperInfo *paper = papers_find_by_id(papers, *id);
        if (paper_table_row(table, *id) || (paper && paper->derived))
            continue;

        LIST_PUSH(arena, &table->rows, (PaperRow){.id = *id});
        if (paper)
            LIST_PUSH(arena, &removals, (PaperChange){.id = *id, .remove = true});
    }
    if (removals.count == 0)
        return arena_check(arena, err);

    /* A dry run of removing the papers reports all that their records hold, and nothing that is inferred. */
    SetPapersResult result;
    int r = service_set_papers(service, arena, &removals, /* dry_run= */ true, &result, err);
    if (r < 0)
        return r;

    FOREACH (change, &result.changes) {
        PaperRow *row = paper_table_row(table, change->paper);
        if (!row)
            continue;

        FOREACH (value, &change->before) {
            LIST_PUSH(arena, &row->before, (Pair){change->name, *value});
            LIST_PUSH(arena, &row->state, (Pair){change->name, *value});
        }
    }
    return arena_check(arena, err);
}

bool paper_state_remove(Arena *arena, Pairs *state, Pair pair) {
    Pairs rest = {0};
    FOREACH (other, state)
        if (!streq(other->name, pair.name) || !streq(other->value, pair.value))
            LIST_PUSH(arena, &rest, *other);

    bool had_pair = rest.count < state->count;
    *state = rest;
    return had_pair;
}

static bool is_paper(const Pairs *state) {
    return pairs_find(state, FACT_NAME_PAPER) && pairs_find(state, FACT_NAME_PROFILE);
}

static bool is_setting(const Pair *pair) {
    return !streq(pair->name, FACT_NAME_PAPER) && !streq(pair->name, FACT_NAME_PROFILE);
}

static PaperChange change_to_state(Arena *arena, const PaperRow *row) {
    PaperChange change = {
        .id = is_paper(&row->before) ? row->id : NULL,
        .queue = paper_id_queue(arena, row->id),
        .name = pairs_find(&row->state, FACT_NAME_PAPER),
        .profiles = pairs_find_all(arena, &row->state, FACT_NAME_PROFILE),
    };
    change.keyword = strrchr(row->id, '/') ? strrchr(row->id, '/') + 1 : row->id;

    FOREACH (pair, &row->state) {
        Strings values = pairs_find_all(arena, &row->state, pair->name);
        if (is_setting(pair))
            change.settings =
                pairs_with(arena, &change.settings, pair->name, strings_join(arena, &values, "\n"));
    }
    FOREACH (pair, &row->before)
        if (is_setting(pair) && !pairs_find(&row->state, pair->name))
            strings_add(arena, &change.unset, pair->name);
    return change;
}

static bool row_has_changed(Arena *arena, const PaperRow *row) {
    return !streq(pairs_text(arena, &row->before), pairs_text(arena, &row->state));
}

int paper_table_write(const PaperTable *table, const ServiceProxy *service, Error *err) {
    Arena *arena = table->arena;
    PaperChanges changes = {0};

    FOREACH (row, &table->rows) {
        if (is_paper(&row->state) && row_has_changed(arena, row))
            LIST_PUSH(arena, &changes, change_to_state(arena, row));
        else if (!is_paper(&row->state) && is_paper(&row->before))
            LIST_PUSH(arena, &changes, (PaperChange){.id = row->id, .remove = true});
    }
    if (arena->failed || changes.count == 0)
        return arena_check(arena, err);

    return status_of_service_change(
        service_set_papers(service, arena, &changes, /* dry_run= */ false, NULL, err));
}

int paper_table_revert(PaperTable *table, const ServiceProxy *service, Error *err) {
    FOREACH (row, &table->rows) {
        Pairs written = row->state;
        row->state = row->before;
        row->before = written;
    }

    return paper_table_write(table, service, err);
}
