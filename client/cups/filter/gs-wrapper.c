#include "client/cups/filter/gs-wrapper.h"

#include <fcntl.h>
#include <sys/auxv.h>

#include "base/file.h"
#include "client/cups/filter/cups-log.h"
#include "client/render/job-folder.h"

#define PROGRAM_NAME "iccmatch-gs"
/* These two are FIFOs, because Fedora's SELinux policy lets a filter make no socket in its folder. */
#define FILE_QUESTION "question"
#define FILE_ANSWER "answer"
#define FILE_PATH "path"
#define FILE_DOCUMENT "document"
#define AMPLE_ROOM (1024 * MIB)

/* A message is its size, and then each argument with a NUL. */
static bool send_arguments(int fd, const Strings *arguments) {
    _cleanup_(buffer_done) Buffer message = {0};
    buffer_add_be32(&message, 0);
    FOREACH (argument, arguments)
        buffer_add(&message, *argument, strlen(*argument) + 1);
    if (message.failed)
        return false;

    buffer_set_be32(&message, 0, (uint32_t)(message.size - sizeof(uint32_t)));
    return file_write_all(fd, buffer_span(&message)) >= 0;
}

static bool read_exactly(int fd, uint8_t *out, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t got = read(fd, out + done, size - done);
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

/* Gives none if the other side has gone. */
static Strings receive_arguments(Arena *arena, int fd) {
    Strings arguments = {0};
    uint8_t head[sizeof(uint32_t)];
    if (!read_exactly(fd, head, sizeof head))
        return arguments;

    size_t size = span_be32((Span){head, sizeof head}, 0);
    char *texts = arena_alloc(arena, size + 1, 1);
    if (!texts || !read_exactly(fd, (uint8_t *)texts, size))
        return arguments;

    for (size_t at = 0; at < size; at += strlen(texts + at) + 1)
        LIST_PUSH(arena, &arguments, texts + at);
    return arguments;
}

/* The filter holds both ends open. If it has gone, this fails or reads nothing, instead of waiting for ever. */
static int open_fifo(const char *path, int direction) {
    int fd = open(path, direction | O_NONBLOCK | O_CLOEXEC);
    if (fd >= 0)
        fcntl(fd, F_SETFL, 0);
    return fd;
}

static Strings ask_filter(Arena *arena, const char *folder, const Strings *arguments) {
    _cleanup_(closep) int question = open_fifo(path_join(arena, folder, FILE_QUESTION), O_WRONLY);
    _cleanup_(closep) int answer = open_fifo(path_join(arena, folder, FILE_ANSWER), O_RDONLY);
    return send_arguments(question, arguments) ? receive_arguments(arena, answer) : (Strings){0};
}

const char *argument_value(const Strings *arguments, const char *prefix) {
    const char *value = NULL;
    FOREACH (argument, arguments)
        value = text_or(startswith(*argument, prefix), value);
    return value;
}

static int copy_input(const char *path, Error *err) {
    _cleanup_(closep) int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    uint8_t piece[64 * KIB];
    ssize_t size = fd < 0 ? -1 : 1;
    while (size > 0 && (size = read(STDIN_FILENO, piece, sizeof piece)) > 0)
        if (file_write_all(fd, (Span){piece, (size_t)size}) < 0)
            size = -1;
    if (size == 0)
        return 0;

    int r = error_errno(err, "write", path);
    unlink(path);
    return r;
}

/* Ghostscript copies its input to the disk, and keeps each page's list of bands there. If either does not fit,
 * it leaves pages or parts of them out, and ends with success. So where room is short, the copy is made and
 * checked here, and the bands are kept in memory. */
static int guard_against_full_disk(Arena *arena, const char *folder, Strings *arguments, Error *err) {
    if (job_folder_free_space(folder) >= AMPLE_ROOM)
        return 0;

    Strings guarded = {0};
    FOREACH (argument, arguments) {
        bool is_input = text_in_list(*argument, STANDARD_INPUT);
        const char *word = is_input ? path_join(arena, folder, FILE_DOCUMENT) : *argument;
        int r = is_input ? copy_input(word, err) : 0;
        if (r < 0)
            return r;

        LIST_PUSH(arena, &guarded, word);
        if (argument == arguments->items)
            LIST_PUSH(arena, &guarded, "-sBandListStorage=memory");
    }
    *arguments = guarded;
    return 0;
}

static int prepare_rendering(Arena *arena, const char *folder, Strings *arguments, Error *err) {
    *arguments = ask_filter(arena, folder, arguments);
    /* Going on with the stock arguments would print without the profile that the filter reports. */
    if (arguments->count == 0)
        return error_set(err, -ECANCELED, "the filter gave no arguments for Ghostscript");

    return guard_against_full_disk(arena, folder, arguments, err);
}

int gs_wrapper_main(char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer path = {0};
    /* cups-filters 2 clears the environment, but the name that we were run by tells the folder. */
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel hands it over */
    const char *folder = path_parent(&arena, (const char *)getauxval(AT_EXECFN));
    Strings arguments = {0};
    Error err;
    while (*argv)
        LIST_PUSH(&arena, &arguments, *argv++);

    bool makes_raster = text_in_list(argument_value(&arguments, "-sDEVICE="), "cups pwgraster appleraster");
    if (makes_raster && prepare_rendering(&arena, folder, &arguments, &err) < 0) {
        cups_log("ERROR", "%s", err.message);
        return EXIT_FAILURE;
    }

    LIST_PUSH(&arena, &arguments, NULL);
    if (file_read(path_join(&arena, folder, FILE_PATH), MIB, &path, &err) >= 0 && !arena.failed) {
        setenv("PATH", buffer_text(&path), /* overwrite= */ true);
        execvp(GHOSTSCRIPT, (char *const *)arguments.items);
    }
    cups_log("ERROR", "cannot run Ghostscript: %s", strerror(errno));
    return EXIT_FAILURE;
}

static int make_fifo(const char *path, Error *err) {
    int fd = mkfifo(path, 0600) < 0 ? -1 : open(path, O_RDWR | O_CLOEXEC);
    return fd < 0 ? error_errno(err, "create", path) : fd;
}

int gs_wrapper_install(const char *folder, GsWrapper *stand_in, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *program = path_beside_program(&arena, PROGRAM_NAME);
    if (!program)
        return error_set(err, -ENOENT, "%s is not installed beside the filter", PROGRAM_NAME);
    if (strchr(folder, ':') || symlink(program, path_join(&arena, folder, GHOSTSCRIPT)) < 0)
        return error_errno(err, "stand in for Ghostscript in", folder);

    int r = job_file_write(path_join(&arena, folder, FILE_PATH),
                           span_of_text(text_or(getenv("PATH"), "/usr/bin:/bin")), err);
    if (r >= 0)
        r = stand_in->answer = make_fifo(path_join(&arena, folder, FILE_ANSWER), err);
    if (r >= 0)
        r = stand_in->question = make_fifo(path_join(&arena, folder, FILE_QUESTION), err);
    return MIN(r, 0);
}

void gs_wrapper_done(GsWrapper *stand_in) {
    closep(&stand_in->question);
    closep(&stand_in->answer);
    *stand_in = GS_WRAPPER_NONE;
}

Strings gs_wrapper_receive(const GsWrapper *stand_in, Arena *arena) {
    return receive_arguments(arena, stand_in->question);
}

void gs_wrapper_reply(const GsWrapper *stand_in, const Strings *arguments) {
    static const uint8_t empty_message[sizeof(uint32_t)];
    if (!send_arguments(stand_in->answer, arguments))
        file_write_all(stand_in->answer, (Span){empty_message, sizeof empty_message});
}
