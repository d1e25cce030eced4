/* iccmatch-picture decodes one picture file for the command line or the filter. client/render/picture-task.h
 * says how it is run. */
#include <signal.h>
#include <sys/prctl.h>

#include "base/file.h"
#include "client/picture/convert.h"
#include "client/picture/unpack.h"

typedef enum PictureArgument {
    ARGUMENT_PROGRAM,
    ARGUMENT_PATH,
    ARGUMENT_FOLDER,
    N_ARGUMENTS,
} PictureArgument;

/* libvips's decoder for JPEG goes on after corrupt data, and logs that as it ends. */
static void on_warning(const char *domain, GLogLevelFlags level, const char *message, void *userdata) {
    (void)domain, (void)level, (void)message;
    Picture *picture = userdata;
    picture->losses |= LOST_PIXELS;
}

static void close_picture(PictureFile *file) {
    if (file->document.format != FORMAT_JPEG)
        return;

    g_log_set_handler("VIPS", G_LOG_LEVEL_WARNING, on_warning, &file->picture);
    g_clear_object(&file->picture.image);
}

static int do_task(const PictureTask *task, char *const argv[], PictureFile *file, Error *err) {
    if (VIPS_INIT(argv[ARGUMENT_PROGRAM]) != 0)
        return error_from_vips(err);
    vips_cache_set_max(0);
    vips_concurrency_set((int)task->threads);

    int r = picture_file_open(argv[ARGUMENT_PATH], file, err);
    if (r < 0)
        return r;

    if (task->action == PICTURE_CHECK)
        return check_picture(file, err);
    if (task->action == PICTURE_UNPACK)
        return unpack_picture(file, argv[ARGUMENT_FOLDER], err);
    return convert_picture(file, task, argv[ARGUMENT_FOLDER], PICTURE_RESULT_FD, err);
}

int main(int argc, char *argv[]) {
    /* A task of another size comes from another version, as in the middle of an upgrade. */
    PictureTask task;
    bool has_task = argc == N_ARGUMENTS && fread(&task, sizeof task, 1, stdin) == 1 && getchar() == EOF;
    if (!has_task) {
        fputs(PICTURE_PROGRAM " is run by 'iccmatch convert' and by the CUPS filter.\n", stderr);
        return EXIT_FAILURE;
    }

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGXFSZ, SIG_IGN);

    /* Nothing that a library prints may get into the report. */
    int report_fd = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);

    PictureFile file = {0};
    PictureReport report = {0};
    report.status = do_task(&task, argv, &file, &report.error);
    if (report.status >= 0)
        close_picture(&file);
    report.shape = file.picture.shape;
    report.losses = file.picture.losses;

    int r = file_write_all(report_fd, (Span){(const uint8_t *)&report, sizeof report});

    /* Taking libvips down would only keep the caller waiting. */
    _exit(r < 0 ? EXIT_FAILURE : EXIT_SUCCESS);
}
