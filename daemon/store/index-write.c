#include "daemon/store/index-write.h"

#include "base/text.h"
#include "daemon/store/lookup.h"
#include "daemon/store/packing.h"

/* A failed allocation in the arena that the change has used fails the change. */
static void finish_change(Index *index, const Arena *arena) {
    index->revision++;
    sql_adopt_failure(&index->database, arena->failed);
}

/* Marks the links that have a step which may mean this profile, so that they are resolved again. */
static void invalidate_links_to(Index *index, Arena *arena, const ProfileIdentity *profile) {
    if (index->no_link_resolved)
        return;

    Hashes terms = terms_of_identity(arena, profile);
    FOREACH (term, &terms) {
        FileSet links = postings_find(&index->postings, arena, term_link_step(*term));
        FileNumbers numbers = file_set_numbers(arena, &links);
        FOREACH (number, &numbers)
            SQL_RUN(&index->database, "UPDATE file SET pending_task = ? WHERE number = ? AND pending_task = 0",
                    sql_int(TASK_RESOLVE_STEPS), sql_int(*number));
    }
}

static void remove_rows(Index *index, const IndexRecord *record) {
    static const char *const deletions[] = {
        "DELETE FROM meta WHERE file = ?",   "DELETE FROM translation WHERE file = ?",
        "DELETE FROM step WHERE file = ?",   "DELETE FROM problem WHERE file = ?",
        "DELETE FROM file WHERE number = ?",
    };

    for (size_t i = 0; i < ELEMENTSOF(deletions); i++)
        SQL_RUN(&index->database, deletions[i], sql_int(record->number));
    if (record->flags & RECORD_PROFILE)
        index->generation++;
}

void index_remove(Index *index, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(index, &arena, number, &record))
        return;

    index->uncommitted++;
    Hashes old_terms = terms_of_record(index->registry, &arena, &record);
    postings_replace(&index->postings, &record, &old_terms, &(Hashes){0});
    remove_rows(index, &record);
    invalidate_links_to(index, &arena, &record.identity);
    finish_change(index, &arena);
}

static void put_translations(Index *index, FileNumber number, int64_t item, const IccText *text) {
    FOREACH (translation, text) {
        int64_t position = translation - text->items;
        char locale[8];
        snprintf(locale, sizeof locale, "%s-%s", translation->language, translation->country);

        SQL_RUN(&index->database, "INSERT INTO translation VALUES (?, ?, ?, ?, ?)", sql_int(number),
                sql_int(item), sql_int(position), sql_text(locale), sql_text(translation->text));
    }
}

static void put_meta_entry(Index *index, FileNumber number, int64_t position, const IccDictEntry *entry) {
    MetaHiddenFlags hidden = 0;
    if (entry->display_name.hidden)
        hidden |= META_NAME_HIDDEN;
    if (entry->display_value.hidden)
        hidden |= META_VALUE_HIDDEN;

    SQL_RUN(&index->database, "INSERT INTO meta VALUES (?, ?, ?, ?, ?)", sql_int(number), sql_int(position),
            sql_text(entry->name), sql_text(entry->value), sql_int(hidden));

    /* Each entry has two items of translations: its name, and then its value. */
    put_translations(index, number, 2 * position, &entry->display_name.text);
    put_translations(index, number, 2 * position + 1, &entry->display_value.text);
}

static void put_problem(Index *index, FileNumber number, int64_t position, const Problem *problem) {
    const Explanation *explanation = &problem->explanation;
    _cleanup_(buffer_done) Buffer arguments = {0};
    pairs_pack(&explanation->arguments, &arguments);
    sql_adopt_failure(&index->database, arguments.failed);

    SQL_RUN(&index->database, "INSERT INTO problem VALUES (?, ?, ?, ?, ?, ?)", sql_int(number),
            sql_int(position), sql_int(problem->severity), sql_text(explanation->text),
            sql_text(explanation->code), sql_blob(buffer_span(&arguments)));
}

static void put_details(Index *index, FileNumber number, const RecordDetails *details) {
    /* A description in only one language is in the record already. */
    if (details->description.count > 1)
        put_translations(index, number, TRANSLATION_OF_DESCRIPTION, &details->description);

    FOREACH (entry, &details->meta.entries)
        put_meta_entry(index, number, entry - details->meta.entries.items, entry);
    FOREACH (problem, &details->problems)
        put_problem(index, number, problem - details->problems.items, problem);
}

static void set_detail_flags(IndexRecord *record, const RecordDetails *details) {
    record->flags &= ~(unsigned)(RECORD_HAS_TEXTS | RECORD_HAS_PROBLEMS);

    if (details->meta.entries.count > 0 || details->description.count > 1)
        record->flags |= RECORD_HAS_TEXTS;
    if (details->problems.count > 0)
        record->flags |= RECORD_HAS_PROBLEMS;
}

static void put_steps(Index *index, FileNumber number, const SequenceSteps *steps, bool from_pseq) {
    FOREACH (step, steps) {
        int64_t position = step - steps->items;
        SQL_RUN(&index->database, "INSERT INTO step VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", sql_int(number),
                sql_int(from_pseq), sql_int(position), sql_id(&step->id), sql_text(step->description),
                sql_text(step->manufacturer), sql_text(step->model), sql_int(step->resolution),
                sql_ids(&step->candidates));
    }
}

static void put_file_row(Index *index, Arena *arena, IndexRecord *record) {
    _cleanup_(buffer_done) Buffer packed = {0};
    record_pack(record, &packed);
    if (packed.failed)
        arena->failed = true;

    /* SQLite chooses the number of a row that is inserted without one. */
    SqlParameter number = record->number != 0 ? sql_int(record->number) : sql_null();
    SQL_RUN(&index->database, "INSERT INTO file VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", number,
            sql_int(record->pending_task), sql_id(&record->identity.id), sql_blob(span_of_text(record->path)),
            sql_hash(record->stamp), sql_int(record->flags), sql_hash(record->assignments_hash),
            sql_hash(record->facts_hash), sql_blob(buffer_span(&packed)));
    record->number = sqlite3_last_insert_rowid(index->database.handle);
}

/* Returns whether the file has steps, and looks to other links as it did before. That is so when its steps are
 * resolved, which must not invalidate other links, or resolving would never end. */
static bool is_unchanged_for_links(const IndexRecord *old, const IndexRecord *record) {
    if (record_steps(old)->count == 0 || old->stamp != record->stamp)
        return false;

    bool has_same_ids = icc_id_equal(old->identity.id, record->identity.id) &&
                        old->identity.former_ids.count == record->identity.former_ids.count;
    return has_same_ids && (record_is_link(old) || old->assignments_hash == record->assignments_hash);
}

void index_put(Index *index, IndexRecord *record, const RecordDetails *details) {
    _cleanup_(arena_done) Arena arena = {0};
    index->uncommitted++;

    IndexRecord old;
    Hashes old_terms = {0};
    bool affects_links = true;
    if (index_load(index, &arena, record->number, &old)) {
        affects_links = !is_unchanged_for_links(&old, record);
        old_terms = terms_of_record(index->registry, &arena, &old);
        remove_rows(index, &old);
        if (affects_links)
            invalidate_links_to(index, &arena, &old.identity);
    }
    if (affects_links)
        invalidate_links_to(index, &arena, &record->identity);

    bool has_resolved_steps = record_steps(record)->count > 0 && record->pending_task == TASK_NONE;
    if (has_resolved_steps)
        index->no_link_resolved = false;

    set_detail_flags(record, details);
    put_file_row(index, &arena, record);
    put_steps(index, record->number, &record->psid, /* from_pseq= */ false);
    put_steps(index, record->number, &record->pseq, /* from_pseq= */ true);
    put_details(index, record->number, details);

    Hashes new_terms = terms_of_record(index->registry, &arena, record);
    postings_replace(&index->postings, record, &old_terms, &new_terms);

    if (record->flags & RECORD_PROFILE)
        index->generation++;
    finish_change(index, &arena);
}

void index_set_id(Index *index, const IndexRecord *record, IccId id) {
    _cleanup_(arena_done) Arena arena = {0};
    index->uncommitted++;
    invalidate_links_to(index, &arena, &(ProfileIdentity){.id = id});

    BackgroundTask next_task = record_steps(record)->count > 0 ? TASK_RESOLVE_STEPS : TASK_NONE;
    SQL_RUN(&index->database, "UPDATE file SET id = ?, pending_task = ? WHERE number = ?", sql_id(&id),
            sql_int(next_task), sql_int(record->number));
    finish_change(index, &arena);
}
