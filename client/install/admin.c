/* iccmatch-admin: what pkexec runs as root for the command line and the settings window. It copies nothing but
 * sound profiles that its caller can read and whose ID it is told, and only into the system's usual folder. */
#include "base/text.h"
#include "client/cups/queue/server.h"
#include "client/install/elevate.h"
#include "client/install/undo.h"
#include "icc/id.h"

typedef struct Order {
    Site site;
    Delivery delivery;
    EnableOptions how;
    Strings sources;
} Order;

static int read_word(Order *order, const char *word, Error *err) {
    Arena *arena = order->site.arena;
    Parcel *parcel = order->delivery.parcels.count > 0
                         ? &order->delivery.parcels.items[order->delivery.parcels.count - 1]
                         : NULL;
    const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : "", *second = strchr(value, '=');
    IccId id;
    if (startswith(word, "queue="))
        order->site.queue = value;
    else if (startswith(word, "raster="))
        order->delivery.force_raster = order->how.force_raster = streq(value, "yes");
    else if (startswith(word, "strict="))
        order->how.strict = streq(value, "yes") ? STRICT_YES : STRICT_NO;
    else if (startswith(word, "file=/"))
        LIST_PUSH(arena, &order->delivery.parcels, (Parcel){.source = value, .id = "", .staged = value});
    else if (startswith(word, "source=/") && parcel)
        parcel->source = value;
    else if (startswith(word, "source=/"))
        LIST_PUSH(arena, &order->sources, value);
    else if (startswith(word, "id=") && parcel && icc_id_parse(value, &id))
        parcel->id = icc_id_digits(arena, id);
    else if (streq(word, "offer=no") && parcel)
        parcel->withdrawn = true;
    else if (startswith(word, "fact=") && parcel && second)
        LIST_PUSH(arena, &parcel->facts,
                  (Pair){arena_strndup(arena, value, (size_t)(second - value)), second + 1});
    else
        return error_set(err, -EINVAL, "'%s' is not understood", text_excerpt(arena, word));
    return arena_check(arena, err);
}

static int run(Order *order, int argc, char *argv[], Error *err) {
    const char *action = argv[1];
    int r = 0;
    for (int i = 2; i < argc && r >= 0; i++)
        r = read_word(order, argv[i], err);
    if (r >= 0)
        r = service_open(&order->site.service, ICCMATCH_SERVICE_SYSTEM, err);
    if (r < 0)
        return r;

    const char *caller = getenv("PKEXEC_UID");
    if (caller && !text_to_unsigned(caller, &order->delivery.reader))
        return error_set(err, -EINVAL, "PKEXEC_UID is not a user's ID");
    /* Root's own client.conf may name a server that the caller did not mean. */
    if (caller)
        server_use_default();

    if (streq(action, "install"))
        return delivery_make(&order->site, &order->delivery, err);
    if (streq(action, "uninstall"))
        return undo_sources(&order->site, &order->sources, err);
    if (order->site.queue && text_in_list(action, "enable disable"))
        return elevated_switch(&order->site, strcaseeq(action, "enable") ? &order->how : NULL,
                               /* interactive= */ false, err);
    return error_set(err, -EINVAL, ADMIN_NAME " is run by 'iccmatch install' and by iccmatch-settings");
}

int main(int argc, char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    Order order = {.site.arena = &arena};
    Error err;
    int r = argc > 0 ? run(&order, argc, argv, &err) : error_set(&err, -EINVAL, "no arguments");
    FOREACH (note, &order.site.notes)
        puts(text_printable(&arena, *note));
    if (r < 0)
        puts(text_printable(&arena, err.message));
    service_close(&order.site.service);
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
