#include "client/cups/filter/workspace.h"

#include <fcntl.h>

#include "base/file.h"
#include "client/cups/filter/pipes.h"
#include "client/cups/ppd/hook.h"
#include "client/render/job-folder.h"

void workspace_done(Workspace *workspace) {
    job_folder_remove(workspace->colour_folder);
    job_folder_remove(workspace->folder);
    buffer_done(&workspace->stock_ppd);
}

static int make_folders(Workspace *workspace, Arena *arena, Error *err) {
    int r = job_folder_make(arena, &workspace->folder, err);
    if (r < 0)
        return r;

    workspace->colour_folder = path_join(arena, workspace->folder, "colour");
    if (mkdir(workspace->colour_folder, 0700) < 0)
        return error_errno(err, "create", workspace->colour_folder);
    return 0;
}

/* The stock filters read the PPD's filter lines, to know what to make and who counts the pages. */
static void write_stock_ppd(Workspace *workspace, Arena *arena) {
    if (make_folders(workspace, arena, &workspace->no_room) < 0)
        return;

    const char *path = path_join(arena, workspace->folder, "stock.ppd");
    if (job_file_write(path, buffer_span(&workspace->stock_ppd), &workspace->no_room) >= 0)
        workspace->stock_ppd_path = path;
}

/* The document is read twice: for its colour spaces, and by the renderer. */
static int spool_standard_input(Workspace *workspace, Arena *arena, Error *err) {
    workspace->document = path_join(arena, workspace->folder, "input");
    workspace->input = open(workspace->document, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (workspace->input < 0 || relay(STDIN_FILENO, workspace->input) < 0)
        return error_errno(err, "spool to", workspace->document);

    lseek(workspace->input, 0, SEEK_SET);
    return 0;
}

int workspace_open(Workspace *workspace, Arena *arena, Span ppd, const char *file, Error *err) {
    *workspace = (Workspace){.document = file, .input = STDIN_FILENO};

    /* The backend is told not to ask for copies of raster that stands for a PDF. */
    workspace->makes_copies = hook_forces_raster(ppd);
    hook_hide(ppd, &workspace->stock_ppd);
    if (workspace->makes_copies)
        buffer_add_text(&workspace->stock_ppd, "\n*cupsManualCopies: True\n");
    if (workspace->stock_ppd.failed)
        return error_memory(err);

    write_stock_ppd(workspace, arena);
    if (file || !workspace->stock_ppd_path)
        return 0;
    return spool_standard_input(workspace, arena, err);
}

Span workspace_read_start(const Workspace *workspace, uint8_t buffer[], size_t size) {
    if (!workspace->document)
        return (Span){0};

    _cleanup_(closep) int fd = open(workspace->document, O_RDONLY | O_CLOEXEC);
    ssize_t got = fd < 0 ? 0 : read(fd, buffer, size);
    return (Span){buffer, (size_t)MAX(got, 0)};
}
