#include "daemon/store/papers-sql.h"

#include "base/watchdog.h"

static void read_profiles(Database *db, Arena *arena, const char *id, PaperRecord *record) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(db,
                  "SELECT profile, header_hash, colour_sum, file, description FROM paper_profile "
                  "LEFT JOIN profile ON id = profile WHERE paper = ? ORDER BY position",
                  sql_text(id));

    while (rows_next(&rows)) {
        StoredProfile profile = {
            .id = text_or(rows_text(&rows, 0), ""),
            .header_hash = rows_text(&rows, 1),
            .colour_sum = rows_text(&rows, 2),
            .file = rows_text(&rows, 3),
            .description = rows_text(&rows, 4),
        };
        LIST_PUSH(arena, &record->profiles, stored_profile_copy(arena, &profile));
    }
}

static void read_settings(Database *db, Arena *arena, const char *id, PaperRecord *record) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(db, "SELECT name, value FROM paper_setting WHERE paper = ? ORDER BY position", sql_text(id));

    while (rows_next(&rows)) {
        Statement setting = {
            .name = arena_strdup(arena, text_or(rows_text(&rows, 0), "")),
            .value = arena_strdup(arena, text_or(rows_text(&rows, 1), "")),
        };
        LIST_PUSH(arena, &record->settings, setting);
    }
}

PaperRecords papers_sql_read(Database *db, Arena *arena) {
    PaperRecords records = {0};
    LIST_RESERVE(arena, &records, (size_t)sql_number(db, "SELECT count(*) FROM paper"));

    _cleanup_(rows_done) SqlRows rows = sql_query(db, "SELECT id, name FROM paper", NULL, 0);
    while (rows_next(&rows) && !arena->failed) {
        const char *id = text_or(rows_text(&rows, 0), "");
        PaperRecord record = {.name = arena_strdup(arena, rows_text(&rows, 1))};
        if (!paper_id_parse(arena, id, &record))
            continue;

        read_profiles(db, arena, id, &record);
        read_settings(db, arena, id, &record);
        LIST_PUSH(arena, &records, record);
    }
    return records;
}

PaperLoadings papers_sql_read_loaded(Database *db, Arena *arena) {
    PaperLoadings loadings = {0};

    _cleanup_(rows_done) SqlRows rows =
        sql_query(db, "SELECT paper, profile FROM loaded_paper ORDER BY position", NULL, 0);
    while (rows_next(&rows))
        LIST_PUSH(arena, &loadings,
                  (PaperLoading){arena_strdup(arena, text_or(rows_text(&rows, 0), "")), true,
                                 arena_strdup(arena, rows_text(&rows, 1))});
    return loadings;
}

void papers_sql_write(Database *db, Arena *arena, const PaperRecord *record) {
    SqlParameter id = sql_text(paper_record_id(arena, record));
    watchdog_feed();

    SQL_RUN(db, "DELETE FROM paper_setting WHERE paper = ?", id);
    SQL_RUN(db, "DELETE FROM paper_profile WHERE paper = ?", id);
    SQL_RUN(db, "DELETE FROM paper WHERE id = ?", id);
    if (record->erased)
        return;

    SQL_RUN(db, "INSERT INTO paper VALUES (?, ?)", id, sql_text(record->name));
    FOREACH (profile, &record->profiles)
        SQL_RUN(db, "INSERT INTO paper_profile VALUES (?, ?, ?)", id, sql_int(profile - record->profiles.items),
                sql_text(profile->id));
    FOREACH (setting, &record->settings)
        SQL_RUN(db, "INSERT INTO paper_setting VALUES (?, ?, ?, ?)", id,
                sql_int(setting - record->settings.items), sql_text(setting->name), sql_text(setting->value));
}

void papers_sql_write_loading(Database *db, const PaperLoading *loading) {
    SQL_RUN(db, "DELETE FROM loaded_paper WHERE paper = ?", sql_text(loading->id));
    if (loading->loaded)
        SQL_RUN(db, "INSERT INTO loaded_paper (paper, profile) VALUES (?, ?)", sql_text(loading->id),
                sql_text(loading->profile));
}
