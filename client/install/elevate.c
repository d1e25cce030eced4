/* The helper's arguments and output are described in admin.c. */
#include "client/install/elevate.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/queue/server.h"
#include "client/install/authorisation.h"
#include "client/install/install-folder.h"
#include "client/install/transaction-commit.h"
#include "client/install/undo-sources.h"
#include "client/install/undo.h"

#define ADMIN_PATH PKGLIBEXECDIR "/" ADMIN_NAME
#define POLKIT_ACTION "org.iccmatch.install"

/* These are exit statuses of pkexec. */
#define PKEXEC_DISMISSED 126
#define PKEXEC_REFUSED 127

/* A run of the helper that is being put together. */
typedef struct AdminCommand {
    InstallTarget *target;
    Strings arguments;
    bool changes_queue;
} AdminCommand;

/* Starts a program with its standard output and error going to the descriptor. */
static bool spawn_with_output(const Strings *arguments, int output_fd, pid_t *ret_pid) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDERR_FILENO);

    int r =
        posix_spawnp(ret_pid, arguments->items[0], &actions, NULL, (char *const *)arguments->items, environ);
    posix_spawn_file_actions_destroy(&actions);
    return r == 0;
}

static void read_to_end(int fd, Buffer *out) {
    uint8_t piece[4 * KIB];
    ssize_t size;
    while ((size = read(fd, piece, sizeof piece)) > 0)
        buffer_add(out, piece, (size_t)size);
}

/* Runs pkexec or pkcheck, and returns its exit status. Its standard output and error go into the buffer. */
static int run_polkit_program(Arena *arena, Strings arguments, Buffer *output, Error *err) {
    LIST_PUSH(arena, &arguments, NULL);
    int pipe_fds[2];
    if (arena->failed || pipe2(pipe_fds, O_CLOEXEC) < 0)
        return error_errno(err, "run", "pkexec");

    _cleanup_(closep) int read_fd = pipe_fds[0];
    pid_t child;
    bool has_started = spawn_with_output(&arguments, pipe_fds[1], &child);
    close(pipe_fds[1]);
    if (!has_started)
        return error_set(err, ERROR_NOT_AUTHORISED, "this takes root, and %s is not installed; use sudo",
                         arguments.items[0]);

    read_to_end(read_fd, output);

    int status;
    if (waitpid(child, &status, 0) != child || !WIFEXITED(status))
        return EXIT_FAILURE;
    return WEXITSTATUS(status);
}

static bool is_authorised_without_password(Arena *arena) {
    const char *line =
        arena_printf(arena, "pkcheck --action-id " POLKIT_ACTION " --process %jd", (intmax_t)getpid());

    _cleanup_(buffer_done) Buffer output = {0};
    return run_polkit_program(arena, strings_split(arena, line, " "), &output, &(Error){0}) == EXIT_SUCCESS;
}

static void add_argument(AdminCommand *command, const char *name, const char *value) {
    Arena *arena = command->target->arena;
    LIST_PUSH(arena, &command->arguments, arena_printf(arena, "%s=%s", name, value));
}

static void add_flag(AdminCommand *command, const char *name, bool value) {
    add_argument(command, name, value ? "yes" : "no");
}

static AdminCommand admin_command_new(InstallTarget *target, const char *action) {
    AdminCommand command = {.target = target};
    LIST_PUSH(target->arena, &command.arguments, "pkexec");
    LIST_PUSH(target->arena, &command.arguments, ADMIN_PATH);
    LIST_PUSH(target->arena, &command.arguments, action);

    if (target->queue)
        add_argument(&command, "queue", target->queue);
    return command;
}

static int admin_command_run(const AdminCommand *command, bool interactive, Error *err) {
    Arena *arena = command->target->arena;

    /* The helper works on the machine's usual server, where another queue may have the same name. */
    if (command->changes_queue && !server_is_default())
        return error_set(err, -EPERM, "this takes the rights of an administrator of the CUPS server at %s",
                         server_address());

    bool is_installed = access(ADMIN_PATH, X_OK) == 0;
    if (!is_installed || (!interactive && !is_authorised_without_password(arena)))
        return error_set(err, ERROR_NOT_AUTHORISED, "this takes root; use sudo");

    _cleanup_(buffer_done) Buffer output = {0};
    int exit_status = run_polkit_program(arena, command->arguments, &output, err);
    if (exit_status < 0)
        return exit_status;
    if (exit_status == PKEXEC_DISMISSED || exit_status == PKEXEC_REFUSED)
        return error_set(err, exit_status == PKEXEC_REFUSED ? ERROR_NOT_AUTHORISED : -ECANCELED,
                         "it was not authorised (" POLKIT_ACTION "), so nothing was changed");

    Strings lines = strings_split(arena, buffer_text(&output), "\n");
    if (exit_status != EXIT_SUCCESS) {
        const char *message = lines.count > 0 ? lines.items[lines.count - 1] : ADMIN_NAME " failed";
        return error_set(err, -EIO, "%s", message);
    }

    FOREACH (line, &lines)
        install_target_add_note(command->target, *line);
    return 0;
}

/* The helper serves only the system's service and real queues. */
static bool can_use_helper(const InstallTarget *target) {
    return geteuid() != 0 && !target->ppd && service_is_system(&target->service);
}

static void add_item(AdminCommand *command, const InstallItem *item) {
    add_argument(command, "file", item->staged_path);
    add_argument(command, "id", item->id);
    add_argument(command, "source", item->source);
    if (item->declined)
        add_flag(command, "declined", true);
    if (item->withdrawn)
        add_flag(command, "offer", false);

    FOREACH (fact, &item->proposed)
        add_argument(command, "new", arena_printf(command->target->arena, "%s=%s", fact->name, fact->value));
    FOREACH (fact, &item->corrections)
        add_argument(command, "fact", arena_printf(command->target->arena, "%s=%s", fact->name, fact->value));
}

int elevated_install(InstallTarget *target, Transaction *transaction, bool interactive, Error *err) {
    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r < 0)
        return r;

    /* The helper installs into no other folder than the default one. */
    const char *default_folder = install_folder_default(target->arena, &status);
    bool is_default_folder = !transaction->folder || streq(transaction->folder, default_folder);
    bool needs_helper = can_use_helper(target) && is_default_folder &&
                        !install_folder_is_writable(target->arena, default_folder);
    if (!needs_helper)
        return transaction_commit(target, transaction, err);

    AdminCommand command = admin_command_new(target, "install");
    const StagedBackup *backup = &transaction->backup;
    command.changes_queue = target->queue || backup->source;
    if (backup->source) {
        add_argument(&command, "backup", backup->source);
        add_argument(&command, "assignments", backup->assignments_path);
    }
    if (backup->source && backup->queues_path)
        add_argument(&command, "queues", backup->queues_path);
    add_flag(&command, "raster", transaction->force_raster);
    FOREACH (item, &transaction->items)
        add_item(&command, item);

    return admin_command_run(&command, interactive, err);
}

/* Returns whether the downloads are in the system's undo log and this user may not change that, and if so gives
 * their entries. Otherwise they may still be in the user's own log. */
static bool find_entries_for_helper(InstallTarget *target, const ServiceStatus *status, const Strings *sources,
                                    UndoEntries *ret) {
    _cleanup_(undo_log_close) UndoLog log = {0};
    Error ignored;
    if (undo_log_read(target->arena, status, &log, &ignored) < 0)
        return false;

    bool is_writable = access(path_parent(target->arena, log.path), W_OK) == 0;

    /* The helper gives the notes, so those of this search are dropped. */
    InstallTarget probe = *target;
    return !is_writable && undo_find_entries(&probe, &log, sources, ret, &ignored) >= 0;
}

int elevated_uninstall(InstallTarget *target, const Strings *sources, bool interactive, Error *err) {
    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r < 0)
        return r;

    UndoEntries entries;
    if (!can_use_helper(target) || !find_entries_for_helper(target, &status, sources, &entries))
        return undo_sources(target, sources, err);

    /* The helper takes only absolute paths, which the entries have. */
    AdminCommand command = admin_command_new(target, "uninstall");
    Strings paths = {0};
    FOREACH (entry, &entries) {
        strings_add(target->arena, &paths, entry->source);
        command.changes_queue |= !isempty(entry->queue);
    }
    FOREACH (path, &paths)
        add_argument(&command, "source", *path);

    return admin_command_run(&command, interactive, err);
}

static int set_enabled_directly(InstallTarget *target, bool enable, EnableOptions options, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    cups_never_prompt();
    int r = queue_describe(target->queue, &queue, err);
    if (r < 0)
        return r;

    options.service = &target->service;
    r = enable ? queue_enable(&queue, &options, err) : queue_disable(&queue, &options, err);
    if (r < 0)
        return r;

    FOREACH (note, &options.notes)
        install_target_add_note(target, *note);
    return 0;
}

int elevated_set_enabled(InstallTarget *target, const EnableOptions *options, bool interactive, Error *err) {
    bool enable = options != NULL;
    EnableOptions wanted = enable ? *options : (EnableOptions){0};

    int r = set_enabled_directly(target, enable, wanted, err);
    bool needs_helper = r == -EPERM && geteuid() != 0;
    if (!needs_helper)
        return r;

    AdminCommand command = admin_command_new(target, enable ? "enable" : "disable");
    command.changes_queue = true;
    add_flag(&command, "raster", wanted.force_raster);
    if (wanted.strict != STRICT_AS_BEFORE)
        add_flag(&command, "strict", wanted.strict == STRICT_YES);

    return admin_command_run(&command, interactive, err);
}
