/* The filter's temporary folder, with the PPD as the stock filters are to see it and the document. */
#pragma once

#include "base/buffer.h"

typedef struct Workspace {
    const char *folder;        /* NULL if none could be made */
    const char *colour_folder; /* within that, for the profiles */

    Buffer stock_ppd;
    const char *stock_ppd_path; /* NULL if there was no room for it */
    Error no_room;              /* this then says why */
    bool makes_copies; /* that PPD has the stock filters make copies which the printer would have made */

    const char *document; /* NULL if it comes through the standard input and could not be spooled */
    int input;
} Workspace;

/* The file is the one that cupsd has named, or NULL. A lack of room for the folder or the PPD is no failure,
 * since most jobs can then still print as on the stock queue. Release the workspace even after a failure. */
int workspace_open(Workspace *workspace, Arena *arena, Span ppd, const char *file, Error *err);
void workspace_done(Workspace *workspace);

/* Reads the document's first bytes into the buffer. Returns none if there is no document. */
Span workspace_read_start(const Workspace *workspace, uint8_t buffer[], size_t size);
