/* iccmatch-admin: what pkexec runs as root for the command line and the settings window. It copies nothing but
 * sound profiles that its caller can read and whose ID it is told, and only into the system's usual folder. */
#include "base/text.h"
#include "client/cups/queue/server.h"
#include "client/install/elevate.h"
#include "client/install/undo.h"
#include "icc/id.h"

typedef struct AdminRequest {
    InstallTarget target;
    Transaction transaction;
    EnableOptions how;
    Strings sources;
} AdminRequest;

static int read_word(AdminRequest *request, const char *word, Error *err) {
    Arena *arena = request->target.arena;
    InstallItem *item = request->transaction.items.count > 0
                            ? &request->transaction.items.items[request->transaction.items.count - 1]
                            : NULL;
    const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : "", *second = strchr(value, '=');
    IccId id;
    if (startswith(word, "queue="))
        request->target.queue = value;
    else if (startswith(word, "raster="))
        request->transaction.force_raster = request->how.force_raster = streq(value, "yes");
    else if (startswith(word, "strict="))
        request->how.strict = streq(value, "yes") ? STRICT_YES : STRICT_NO;
    else if (startswith(word, "file=/"))
        LIST_PUSH(arena, &request->transaction.items,
                  (InstallItem){.source = value, .id = "", .staged = value});
    else if (startswith(word, "source=/") && item)
        item->source = value;
    else if (startswith(word, "source=/"))
        LIST_PUSH(arena, &request->sources, value);
    else if (startswith(word, "id=") && item && icc_id_parse(value, &id))
        item->id = icc_id_digits(arena, id);
    else if (streq(word, "offer=no") && item)
        item->withdrawn = true;
    else if (startswith(word, "fact=") && item && second)
        LIST_PUSH(arena, &item->facts,
                  (Pair){arena_strndup(arena, value, (size_t)(second - value)), second + 1});
    else
        return error_set(err, -EINVAL, "'%s' is not understood", text_excerpt(arena, word));
    return arena_check(arena, err);
}

static int run(AdminRequest *request, int argc, char *argv[], Error *err) {
    const char *action = argv[1];
    int r = 0;
    for (int i = 2; i < argc && r >= 0; i++)
        r = read_word(request, argv[i], err);
    if (r >= 0)
        r = service_open(&request->target.service, ICCMATCH_SERVICE_SYSTEM, err);
    if (r < 0)
        return r;

    const char *caller = getenv("PKEXEC_UID");
    if (caller && !text_to_unsigned(caller, &request->transaction.reader))
        return error_set(err, -EINVAL, "PKEXEC_UID is not a user's ID");
    /* Root's own client.conf may name a server that the caller did not mean. */
    if (caller)
        server_use_default();

    if (streq(action, "install"))
        return transaction_commit(&request->target, &request->transaction, err);
    if (streq(action, "uninstall"))
        return undo_sources(&request->target, &request->sources, err);
    if (request->target.queue && text_in_list(action, "enable disable"))
        return elevated_set_enabled(&request->target, strcaseeq(action, "enable") ? &request->how : NULL,
                                    /* interactive= */ false, err);
    return error_set(err, -EINVAL, ADMIN_NAME " is run by 'iccmatch install' and by iccmatch-settings");
}

int main(int argc, char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    AdminRequest request = {.target.arena = &arena};
    Error err;
    int r = argc > 0 ? run(&request, argc, argv, &err) : error_set(&err, -EINVAL, "no arguments");
    FOREACH (note, &request.target.notes)
        puts(text_printable(&arena, *note));
    if (r < 0)
        puts(text_printable(&arena, err.message));
    service_close(&request.target.service);
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
