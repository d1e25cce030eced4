/* iccmatch-admin is the helper that pkexec runs as root for the command line and the settings window. It copies
 * only undamaged profiles that its caller can read and whose ID it is told, and only into the default folder.
 *
 * Its first argument is install, uninstall, enable or disable. The others are:
 *
 *     queue=NAME         the queue
 *     raster=yes|no      whether to force raster when enabling the queue
 *     strict=yes|no      whether the queue is to be strict
 *     backup=/PATH       a backup that is restored
 *     assignments=/PATH  its staged table of assignments
 *     queues=/PATH       its staged table of queues
 *     file=/PATH         a staged profile to install, to which the following arguments apply
 *     source=/PATH       the download that the file came from; without a file, a download to uninstall
 *     id=ID              the file's profile ID
 *     declined=yes       remembers that the file is not to be offered
 *     offer=no           takes the file's paper out of the menu
 *     new=NAME=VALUE     the name or a setting of the file's paper, if that is new
 *     fact=NAME=VALUE    the same for a paper that is there already too, or a fact to assign to the file
 *
 * It prints a line for each note. If it fails, its last line is the error's message. */
#include "base/text.h"
#include "client/cups/queue/server.h"
#include "client/install/elevate.h"
#include "client/install/transaction-commit.h"
#include "client/install/undo.h"
#include "icc/id.h"

typedef struct AdminRequest {
    InstallTarget target;
    Transaction transaction;
    EnableOptions enable_options;
    Strings sources; /* the downloads to uninstall */
} AdminRequest;

/* Returns what follows the argument's first "=". */
static const char *value_of(const char *argument) {
    const char *equals = strchr(argument, '=');
    return equals ? equals + 1 : "";
}

/* Returns whether the argument is one of those that apply to a file. */
static bool parse_item_argument(Arena *arena, InstallItem *item, const char *argument) {
    const char *value = value_of(argument);
    const char *equals_in_value = strchr(value, '=');
    IccId id;

    if (startswith(argument, "source=/")) {
        item->source = value;
    } else if (startswith(argument, "id=") && icc_id_parse(value, &id)) {
        item->id = icc_id_digits(arena, id);
    } else if (streq(argument, "declined=yes")) {
        item->declined = true;
    } else if (streq(argument, "offer=no")) {
        item->withdrawn = true;
    } else if ((startswith(argument, "fact=") || startswith(argument, "new=")) && equals_in_value) {
        const char *name = arena_strndup(arena, value, (size_t)(equals_in_value - value));
        Pairs *list = startswith(argument, "new=") ? &item->proposed : &item->corrections;
        LIST_PUSH(arena, list, (Pair){name, equals_in_value + 1});
    } else {
        return false;
    }
    return true;
}

/* Returns whether the argument is understood. */
static bool parse_argument(AdminRequest *request, const char *argument) {
    Arena *arena = request->target.arena;
    Transaction *transaction = &request->transaction;
    const char *value = value_of(argument);

    if (startswith(argument, "queue=")) {
        request->target.queue = value;
    } else if (startswith(argument, "raster=")) {
        transaction->force_raster = streq(value, "yes");
        request->enable_options.force_raster = transaction->force_raster;
    } else if (startswith(argument, "strict=")) {
        request->enable_options.strict = streq(value, "yes") ? STRICT_YES : STRICT_NO;
    } else if (startswith(argument, "backup=/")) {
        transaction->backup.source = value;
    } else if (startswith(argument, "assignments=/")) {
        transaction->backup.assignments_path = value;
    } else if (startswith(argument, "queues=/")) {
        transaction->backup.queues_path = value;
    } else if (startswith(argument, "file=/")) {
        LIST_PUSH(arena, &transaction->items, (InstallItem){.source = value, .id = "", .staged_path = value});
    } else if (transaction->items.count > 0) {
        InstallItem *last_item = &transaction->items.items[transaction->items.count - 1];
        return parse_item_argument(arena, last_item, argument);
    } else if (startswith(argument, "source=/")) {
        LIST_PUSH(arena, &request->sources, value);
    } else {
        return false;
    }
    return true;
}

static int identify_caller(AdminRequest *request, Error *err) {
    const char *uid = getenv("PKEXEC_UID");
    if (!uid)
        return 0;
    if (!text_to_unsigned(uid, &request->transaction.caller))
        return error_set(err, -EINVAL, "PKEXEC_UID is not a user's ID");

    /* Root's own client.conf may name a server that the caller did not mean. */
    server_use_default();
    return 0;
}

static int perform(AdminRequest *request, const char *action, Error *err) {
    InstallTarget *target = &request->target;

    const StagedBackup *backup = &request->transaction.backup;
    if (backup->source && !backup->assignments_path)
        return error_set(err, -EINVAL, "a backup needs its assignments");

    if (streq(action, "install"))
        return transaction_commit(target, &request->transaction, err);
    if (streq(action, "uninstall"))
        return undo_sources(target, &request->sources, err);
    if (target->queue && strcaseeq(action, "enable"))
        return elevated_set_enabled(target, &request->enable_options, /* interactive= */ false, err);
    if (target->queue && strcaseeq(action, "disable"))
        return elevated_set_enabled(target, NULL, /* interactive= */ false, err);

    return error_set(err, -EINVAL, ADMIN_NAME " is run by 'iccmatch install' and by iccmatch-settings");
}

static int run(AdminRequest *request, int argc, char *argv[], Error *err) {
    Arena *arena = request->target.arena;
    if (argc < 1)
        return error_set(err, -EINVAL, "no arguments");

    for (int i = 2; i < argc; i++) {
        if (!parse_argument(request, argv[i]))
            return error_set(err, -EINVAL, "'%s' is not understood", text_excerpt(arena, argv[i]));
        if (arena->failed)
            return error_memory(err);
    }

    int r = service_open(&request->target.service, ICCMATCH_SERVICE_SYSTEM, err);
    if (r < 0)
        return r;

    r = identify_caller(request, err);
    if (r < 0)
        return r;

    return perform(request, /* action= */ argv[1], err);
}

int main(int argc, char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    AdminRequest request = {.target.arena = &arena};
    Error err;
    int r = run(&request, argc, argv, &err);

    FOREACH (note, &request.target.notes)
        puts(text_printable(&arena, *note));
    if (r < 0)
        puts(text_printable(&arena, err.message));

    service_close(&request.target.service);
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
