/* iccmatch-gs, the wrapper that gs-wrapper.h describes. It is a program of its own, since loading the filter's
 * libraries again would delay every job. */
#include <fcntl.h>
#include <sys/auxv.h>

#include "base/file.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/gs-wrapper.h"
#include "client/render/ghostscript-arguments.h"
#include "client/render/job-folder.h"

#define FILE_DOCUMENT "document"
#define AMPLE_FREE_SPACE (1024 * MIB)

static bool copy_standard_input(int fd) {
    uint8_t piece[64 * KIB];

    for (;;) {
        ssize_t size = read(STDIN_FILENO, piece, sizeof piece);
        if (size <= 0)
            return size == 0;
        if (file_write_all(fd, (Span){piece, (size_t)size}) < 0)
            return false;
    }
}

static int spool_standard_input(const char *path, Error *err) {
    _cleanup_(closep) int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (fd >= 0 && copy_standard_input(fd))
        return 0;

    int r = error_errno(err, "write", path);
    unlink(path);
    return r;
}

/* Ghostscript copies its input to the disk, and keeps each page's list of bands there. If either does not fit,
 * it leaves pages or parts of them out, and ends with success. So where room is short, the copy is made and
 * checked here, and the bands are kept in memory. */
static int guard_against_full_disk(Arena *arena, const char *folder, Strings *arguments, Error *err) {
    if (job_folder_free_space(folder) >= AMPLE_FREE_SPACE)
        return 0;

    Strings guarded = {0};
    LIST_PUSH(arena, &guarded, arguments->items[0]);
    LIST_PUSH(arena, &guarded, "-sBandListStorage=memory");

    for (size_t i = 1; i < arguments->count; i++) {
        const char *argument = arguments->items[i];
        if (argument_is_standard_input(argument)) {
            argument = path_join(arena, folder, FILE_DOCUMENT);
            int r = spool_standard_input(argument, err);
            if (r < 0)
                return r;
        }
        LIST_PUSH(arena, &guarded, argument);
    }

    *arguments = guarded;
    return 0;
}

static int prepare_rendering(Arena *arena, const char *folder, Strings *arguments, Error *err) {
    /* Going on with the stock arguments would print without the profile that the filter reports. */
    *arguments = gs_wrapper_ask_filter(arena, folder, arguments);
    if (arguments->count == 0)
        return error_set(err, -ECANCELED, "the filter gave no arguments for Ghostscript");

    return guard_against_full_disk(arena, folder, arguments, err);
}

/* This returns only if it fails. */
static void execute_ghostscript(Arena *arena, const char *folder, Strings arguments) {
    LIST_PUSH(arena, &arguments, NULL);

    _cleanup_(buffer_done) Buffer real_path = {0};
    if (file_read(path_join(arena, folder, GS_WRAPPER_PATH_FILE), MIB, &real_path, &(Error){0}) >= 0 &&
        !arena->failed) {
        setenv("PATH", buffer_text(&real_path), /* overwrite= */ true);
        execvp(GHOSTSCRIPT, (char *const *)arguments.items);
    }
    cups_log(LEVEL_ERROR, "cannot run Ghostscript: %s", strerror(errno));
}

int main(int argc, char *argv[]) {
    if (argc == 0 || !streq(path_name(argv[0]), GHOSTSCRIPT)) {
        fputs("iccmatch-gs is a part of the filter iccmatch-cups, which runs it.\n", stderr);
        return EXIT_FAILURE;
    }

    /* cups-filters 2 clears the environment, but the name that we were run by tells the folder. */
    _cleanup_(arena_done) Arena arena = {0};
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel hands it over */
    const char *folder = path_parent(&arena, (const char *)getauxval(AT_EXECFN));

    Strings arguments = {0};
    for (int i = 0; i < argc; i++)
        LIST_PUSH(&arena, &arguments, argv[i]);

    /* The stock filters also run Ghostscript for other things, such as counting pages. */
    Error err;
    bool makes_raster = text_in_list(argument_value(&arguments, "-sDEVICE="), "cups pwgraster appleraster");
    if (makes_raster && prepare_rendering(&arena, folder, &arguments, &err) < 0) {
        cups_log(LEVEL_ERROR, "%s", err.message);
        return EXIT_FAILURE;
    }

    execute_ghostscript(&arena, folder, arguments);
    return EXIT_FAILURE;
}
