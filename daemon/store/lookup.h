/* Reads records from the index, and finds the numbers of files in it. */
#pragma once

#include "daemon/store/index.h"

/* Steps through records. Each borrows from the database until the next is read, and comes without its steps. */
typedef struct RecordCursor {
    SqlRows rows;
    Arena arena;
    IndexRecord record;
} RecordCursor;

RecordCursor index_by_number(Index *index, FileNumber number);

/* Steps through the profiles whose paths sort after the given one, in that order; with NULL, through all. With
 * distinct, copies are left out. */
RecordCursor index_by_path(Index *index, const char *after, bool distinct);

/* Returns NULL at the end, and after a failure. */
const IndexRecord *cursor_next(RecordCursor *cursor);
void cursor_done(RecordCursor *cursor);

/* Copies a record with its steps into the arena. Returns false if there is none. */
bool index_load(Index *index, Arena *arena, FileNumber number, IndexRecord *ret);
bool index_load_path(Index *index, Arena *arena, const char *path, IndexRecord *ret);

/* Loads the record of the profile with this ID. Of several copies, it takes the one with the first path. */
bool index_load_id(Index *index, Arena *arena, IccId id, IndexRecord *ret);

/* Adds the steps to a record that came from a cursor. */
void index_load_steps(Index *index, Arena *arena, IndexRecord *record);
RecordDetails index_load_details(Index *index, Arena *arena, const IndexRecord *record);

/* Returns the value of this name that profiles display as this text, or NULL unless they agree on one. */
const char *index_value_of_display(Index *index, Arena *arena, const char *name, const char *display);

/* These three return a file's number, or 0 if there is none. ret_stamp may be NULL. */
FileNumber index_find_path(Index *index, const char *path, Hash *ret_stamp);
FileNumber index_find_id(Index *index, IccId id);
FileNumber index_next_task(Index *index);

bool index_has_term(Index *index, Hash key);

/* These two return the files in the order of their paths. */
FileNumbers index_numbers_by_id(Index *index, Arena *arena, IccId id);
FileNumbers index_numbers_by_term(Index *index, Arena *arena, Hash term);

/* Returns the files whose facts reflect assignments. */
FileNumbers index_numbers_assigned(Index *index, Arena *arena);

/* Returns the files that are no usable profile and have a problem to report. */
FileNumbers index_numbers_faulty(Index *index, Arena *arena);

/* Returns the next batch of file numbers above the given one, in ascending order. */
FileNumbers index_numbers_after(Index *index, Arena *arena, FileNumber after);

/* Returns a page of the profiles and of the other files that have a problem, in the order of their paths. */
FileNumbers index_numbers_to_check(Index *index, Arena *arena, int64_t offset, int64_t limit);

/* Returns a few of the profiles whose facts have this hash, the preferred ones first. */
FileNumbers index_numbers_with_facts_hash(Index *index, Arena *arena, Hash facts_hash);

int64_t index_count_tasks(Index *index);

/* Copies of a profile count once, as soon as their ID is known. */
int64_t index_count_profiles(Index *index);
