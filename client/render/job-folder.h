/* Files in the job's folder. */
#pragma once

#include "base/error.h"
#include "base/span.h"

/* Readable for the job's user alone. A file that does not fit is removed, to leave the room to the renderer. */
int job_file_write(const char *path, Span bytes, Error *err);
/* Removes the files in it. */
void job_folder_empty(const char *folder);
/* The free bytes on its disk; UINT64_MAX if that is not known. */
uint64_t job_folder_free_space(const char *folder);
