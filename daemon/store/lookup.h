/* Reading the index. */
#pragma once

#include "daemon/store/index.h"

/* Records one after another. Each borrows from the database until the next, and comes without its steps. */
typedef struct RecordCursor {
    SqlRows rows;
    Arena arena;
    IndexRecord record;
} RecordCursor;

RecordCursor index_by_number(Index *index, FileNumber number);
/* Every profile whose path sorts after the given one, in that order. With distinct, copies are left out. */
RecordCursor index_by_path(Index *index, const char *after, bool distinct);
const IndexRecord *cursor_next(RecordCursor *cursor);
void cursor_done(RecordCursor *cursor);

/* A whole record, in the arena. */
bool index_load(Index *index, Arena *arena, FileNumber number, IndexRecord *ret);
/* Of copies, the one with the first path. */
bool index_load_id(Index *index, Arena *arena, IccId id, IndexRecord *ret);
void index_load_steps(Index *index, Arena *arena, IndexRecord *record);
RecordDetails index_load_details(Index *index, Arena *arena, const IndexRecord *record);

/* The value that profiles show as this text, if they agree on it; else NULL. */
const char *index_value_of_display(Index *index, Arena *arena, const char *name, const char *display);

/* These give 0 if there is none. ret_stamp may be NULL. */
FileNumber index_find_path(Index *index, const char *path, Hash *ret_stamp);
FileNumber index_find_id(Index *index, IccId id);
FileNumber index_next_task(Index *index);
bool index_has_term(Index *index, Hash key);

/* These three are in the order of the paths. */
FileNumbers index_numbers_by_id(Index *index, Arena *arena, IccId id);
FileNumbers index_numbers_by_term(Index *index, Arena *arena, Hash key);
FileNumbers index_numbers_by_file_name(Index *index, Arena *arena, const char *name);
/* Those whose facts reflect assignments. */
FileNumbers index_numbers_assigned(Index *index, Arena *arena);
/* Files that are no usable profile and have a problem to report. */
FileNumbers index_numbers_faulty(Index *index, Arena *arena);
/* The next few above a number. */
FileNumbers index_numbers_after(Index *index, Arena *arena, FileNumber after);
/* Profiles, and other files with a problem, in the order of their paths. */
FileNumbers index_numbers_to_check(Index *index, Arena *arena, int64_t offset, int64_t limit);
/* A few of the profiles that have the same facts. */
FileNumbers index_numbers_with_facts_hash(Index *index, Arena *arena, Hash facts_hash);
int64_t index_count_tasks(Index *index);
/* Copies count once. */
int64_t index_count_profiles(Index *index);
