/* Files in a job's temporary folder. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

/* Makes a folder among the temporary files, which only this user can enter. */
int job_folder_make(Arena *arena, const char **ret, Error *err);
/* Removes a folder with its files. It may be NULL. */
void job_folder_remove(const char *folder);

/* Writes a file that only the job's user can read. One that does not fit is removed, to leave the room to the
 * renderer. */
int job_file_write(const char *path, Span bytes, Error *err);
/* Removes the files in the folder. */
void job_folder_empty(const char *folder);
/* Returns the free bytes on the folder's disk, or UINT64_MAX if that is not known. */
uint64_t job_folder_free_space(const char *folder);
