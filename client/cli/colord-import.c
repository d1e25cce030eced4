#include "client/cli/colord-import.h"

#include <md5.h>

#include "base/csv.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/colord/mappings.h"
#include "icc/id.h"

/* The two IDs of one installed profile. */
typedef struct ColordIdPair {
    const char *colord_id;
    const char *own_id;
} ColordIdPair;

typedef LIST(ColordIdPair) ColordIdPairs;

/* All of colord's mappings for one profile. */
typedef struct ColordRow {
    const char *id;
    Strings queues;
    Strings other_devices;
    bool is_default;
} ColordRow;

typedef LIST(ColordRow) ColordRows;

/* colord knows a profile by its header ID or, without one, by the MD5 of the whole file. */
static void add_id_pair(Arena *arena, ColordIdPairs *ids, const ProfileInfo *profile) {
    char file_digest[MD5_DIGEST_STRING_LENGTH];
    const char *colord_id = profile->header_id;
    if (!colord_id)
        colord_id = MD5File(profile->summary.exact_path, file_digest);
    if (!colord_id || !profile->summary.id)
        return;

    ColordIdPair pair = {
        .colord_id = arena_strdup(arena, colord_id),
        .own_id = arena_strdup(arena, profile->summary.id),
    };
    LIST_PUSH(arena, ids, pair);
}

static int list_installed_ids(Cli *cli, ColordIdPairs *ids, Error *err) {
    _cleanup_(pager_done) Pager pager = {0};
    int r = cli_pager(cli, cli_request(cli, ICCMATCH_LIST, NULL), &pager, err);
    if (r < 0)
        return r;

    const Value *item;
    while ((r = pager_next(&pager, &item, err)) > 0) {
        ProfileInfo profile = profile_info_from_value(&pager.arena, item);
        add_id_pair(&cli->arena, ids, &profile);
    }
    return r;
}

/* Returns the ID of the profile that colord means by a name such as "icc-0123...". Of several that share a
 * header ID, that is the one whose computed ID it is; if none's is, the result is NULL. An ID that no installed
 * profile has is returned as it is. */
static const char *translate_profile_name(const ColordIdPairs *ids, const char *colord_name) {
    const char *colord_id = startswith(colord_name, "icc-");
    IccId parsed;
    if (!colord_id || !icc_id_parse(colord_id, &parsed))
        return NULL;

    const char *found = colord_id;
    size_t count = 0;
    FOREACH (pair, ids) {
        if (!streq(pair->colord_id, colord_id))
            continue;
        if (streq(pair->own_id, colord_id))
            return colord_id;

        found = pair->own_id;
        count++;
    }
    return count > 1 ? NULL : found;
}

/* Returns NULL if memory runs out. */
static ColordRow *find_or_add_row(Arena *arena, ColordRows *rows, const char *id) {
    FOREACH (row, rows)
        if (streq(row->id, id))
            return row;

    LIST_PUSH(arena, rows, (ColordRow){.id = id});
    if (arena->failed)
        return NULL;
    return &rows->items[rows->count - 1];
}

static void add_mapping(Arena *arena, ColordRows *rows, const char *id, const Mapping *mapping) {
    ColordRow *row = find_or_add_row(arena, rows, id);
    if (!row)
        return;

    const char *queue = startswith(mapping->device, "cups-");
    if (queue)
        strings_add(arena, &row->queues, queue);
    else
        strings_add(arena, &row->other_devices, mapping->device);
    row->is_default |= mapping->is_default;
}

static const char *format_rows(Arena *arena, const ColordRows *rows) {
    _cleanup_(buffer_done) Buffer csv = {0};
    buffer_add_text(&csv, "id,queue,MAPPING_device_id,prefer\n");

    FOREACH (row, rows) {
        buffer_printf(&csv, "id:%s,", row->id);
        csv_add_cell(&csv, strings_join(arena, &row->queues, "\n"), false);
        csv_add_cell(&csv, strings_join(arena, &row->other_devices, "\n"), false);
        buffer_add_text(&csv, row->is_default ? "yes\n" : "\n");
    }
    return buffer_to_arena(&csv, arena);
}

int colord_mappings_as_csv(Cli *cli, const char *path, const char **ret, Error *err) {
    Mappings mappings = {0};
    int r = mappings_read(&cli->arena, path, &mappings, err);
    if (r < 0)
        return r;

    ColordIdPairs ids = {0};
    r = list_installed_ids(cli, &ids, err);
    if (r < 0)
        return r;

    ColordRows rows = {0};
    FOREACH (mapping, &mappings) {
        if (mapping->removed)
            continue;

        const char *id = translate_profile_name(&ids, mapping->profile);
        if (id)
            add_mapping(&cli->arena, &rows, id, mapping);
        else
            say(stderr, "skipped: colord's '%s' on '%s' does not name one profile file", mapping->profile,
                mapping->device);
    }

    *ret = format_rows(&cli->arena, &rows);
    return 0;
}
