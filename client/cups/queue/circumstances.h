/* Finds out what a decision needs to know of a job besides its settings. The filter and dry runs share this. */
#pragma once

#include "client/cups/queue/colord-device.h"
#include "client/job/job.h"

/* Notes whether the job came as the printer's own raster, or as raster that another iccmatch has converted. The
 * MIME type is that of the job's file, and may be NULL. The files are those in which to look for the other's
 * mark. */
void circumstances_add_raster(JobCircumstances *circumstances, Arena *arena, Span ppd, const char *type,
                              const Strings *files);
void circumstances_add_colord(JobCircumstances *circumstances, const ColordDevice *device);

/* These two read the start of a file, which may be compressed. */

/* Returns NULL for a file that is no raster. */
const char *file_raster_type(const char *path);
bool file_has_converted_mark(const char *path);
