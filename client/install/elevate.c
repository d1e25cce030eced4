#include "client/install/elevate.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/queue/server.h"
#include "client/install/authorisation.h"
#include "client/install/undo.h"

#define ACTION "org.iccmatch.install"
#define PKEXEC_DISMISSED 126
#define PKEXEC_REFUSED 127

/* Returns the exit status. Its standard output and error go into the buffer. */
static int run(Arena *arena, Strings command, Buffer *output, Error *err) {
    posix_spawn_file_actions_t actions;
    uint8_t piece[4 * KIB];
    int ends[2], status;
    pid_t child;
    LIST_PUSH(arena, &command, NULL);
    if (arena->failed || pipe2(ends, O_CLOEXEC) < 0)
        return error_errno(err, "run", "pkexec");
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    int r = posix_spawnp(&child, command.items[0], &actions, NULL, (char *const *)command.items, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    for (ssize_t size; r == 0 && (size = read(ends[0], piece, sizeof piece)) > 0;)
        buffer_add(output, piece, (size_t)size);
    close(ends[0]);
    if (r != 0)
        return error_set(err, ERROR_NOT_AUTHORISED, "this takes root, and %s is not installed; use sudo",
                         command.items[0]);
    return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

static Strings admin_command(InstallTarget *target, const char *action) {
    Strings command = {0};
    LIST_PUSH(target->arena, &command, "pkexec");
    LIST_PUSH(target->arena, &command, PKGLIBEXECDIR "/" ADMIN_NAME);
    LIST_PUSH(target->arena, &command, action);
    if (target->queue)
        LIST_PUSH(target->arena, &command, arena_printf(target->arena, "queue=%s", target->queue));
    return command;
}

static void add_word(InstallTarget *target, Strings *command, const char *name, const char *value) {
    LIST_PUSH(target->arena, command, arena_printf(target->arena, "%s=%s", name, value));
}

static int run_admin(InstallTarget *target, Strings command, bool changes_queue, bool interactive, Error *err) {
    _cleanup_(buffer_done) Buffer output = {0};
    Arena *arena = target->arena;
    Strings check = strings_split(
        arena, arena_printf(arena, "pkcheck --action-id " ACTION " --process %jd", (intmax_t)getpid()), " ");

    /* The helper works on the machine's usual server, where another queue may have the same name. */
    if (changes_queue && !server_is_default())
        return error_set(err, -EPERM, "this takes the rights of an administrator of the CUPS server at %s",
                         server_address());
    if (access(PKGLIBEXECDIR "/" ADMIN_NAME, X_OK) < 0 ||
        (!interactive && run(arena, check, &output, err) != 0))
        return error_set(err, ERROR_NOT_AUTHORISED, "this takes root; use sudo");
    buffer_clear(&output);
    int status = run(arena, command, &output, err);
    if (status == PKEXEC_DISMISSED || status == PKEXEC_REFUSED)
        return error_set(err, status == PKEXEC_REFUSED ? ERROR_NOT_AUTHORISED : -ECANCELED,
                         "it was not authorised (" ACTION "), so nothing was changed");
    Strings lines = strings_split(arena, buffer_text(&output), "\n");
    if (status > 0)
        return error_set(err, -EIO, "%s",
                         lines.count > 0 ? lines.items[lines.count - 1] : ADMIN_NAME " failed");
    FOREACH (line, &lines)
        LIST_PUSH(arena, &target->notes, *line);
    return status < 0 ? status : 1;
}

static bool is_unprivileged_system_client(const InstallTarget *target) {
    return geteuid() != 0 && !target->ppd && service_is_system(&target->service);
}

static bool may_write_in(Arena *arena, const char *folder) {
    return access(folder, F_OK) < 0 && strlen(folder) > 1 ? may_write_in(arena, path_parent(arena, folder))
                                                          : access(folder, W_OK) == 0;
}

int elevated_install(InstallTarget *target, Transaction *transaction, bool interactive, Error *err) {
    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r < 0)
        return r;
    const char *usual = usual_folder(target->arena, &status);
    if (!is_unprivileged_system_client(target) || !streq(text_or(transaction->folder, usual), usual) ||
        may_write_in(target->arena, usual))
        return transaction_commit(target, transaction, err);
    Strings command = admin_command(target, "install");
    add_word(target, &command, "raster", transaction->force_raster ? "yes" : "no");
    FOREACH (item, &transaction->items) {
        add_word(target, &command, "file", item->staged);
        add_word(target, &command, "id", item->id);
        add_word(target, &command, "source", item->source);
        if (item->withdrawn)
            add_word(target, &command, "offer", "no");
        FOREACH (fact, &item->facts)
            add_word(target, &command, arena_printf(target->arena, "fact=%s", fact->name), fact->value);
    }
    return run_admin(target, command, /* changes_queue= */ target->queue != NULL, interactive, err);
}

int elevated_uninstall(InstallTarget *target, const Strings *sources, bool interactive, Error *err) {
    _cleanup_(undo_log_close) UndoLog log = {0};
    ServiceStatus status;
    UndoEntries entries;
    Strings paths = {0};
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r < 0)
        return r;
    if (!is_unprivileged_system_client(target) ||
        undo_log_open(target->arena, &status, /* for_change= */ false, &log, err) < 0 ||
        access(path_parent(target->arena, log.path), W_OK) == 0 ||
        undo_entries_of_sources(target, &log.list, sources, &entries, err) < 0)
        return undo_sources(target, sources, err);
    Strings command = admin_command(target, "uninstall");
    bool changes_queue = false;
    FOREACH (entry, &entries) {
        strings_add(target->arena, &paths, entry->source);
        changes_queue |= *entry->queue != '\0';
    }
    FOREACH (path, &paths)
        add_word(target, &command, "source", *path);
    return run_admin(target, command, changes_queue, interactive, err);
}

int elevated_set_enabled(InstallTarget *target, const EnableOptions *how, bool interactive, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    EnableOptions own = how ? *how : (EnableOptions){0};
    own.service = &target->service;
    cups_never_prompt();
    int r = queue_describe(target->queue, &queue, err);
    if (r >= 0)
        r = how ? queue_enable(&queue, &own, err) : queue_disable(&queue, &own, err);
    FOREACH (note, &own.notes)
        if (r >= 0)
            LIST_PUSH(target->arena, &target->notes, arena_strdup(target->arena, *note));
    if (r != -EPERM || geteuid() == 0)
        return r;
    Strings command = admin_command(target, how ? "enable" : "disable");
    add_word(target, &command, "raster", own.force_raster ? "yes" : "no");
    if (own.strict != STRICT_AS_BEFORE)
        add_word(target, &command, "strict", own.strict == STRICT_YES ? "yes" : "no");
    return run_admin(target, command, /* changes_queue= */ true, interactive, err);
}
