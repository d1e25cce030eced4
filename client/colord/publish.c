#include "client/colord/publish.h"

#include "base/log.h"
#include "base/text.h"

#define COLORD_PATH "/org/freedesktop/ColorManager"
#define DEVICE COLORD_NAME ".Device"

typedef struct Publisher {
    sd_bus *bus;
    Arena *arena;
    const char *device_id, *device;
    Error *err;
} Publisher;

/* Gives the reply's first value as text. colord's own refusals are -ENOENT, -EEXIST or -EREMOTEIO. */
static int call(const Publisher *p, const char *path, const char *interface, const char *member,
                const char **ret, const char *types, ...) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    const Value *results = NULL;
    va_list ap;
    va_start(ap, types);
    int r = sd_bus_call_methodv(p->bus, COLORD_NAME, path, interface, member, &error, &reply, types, ap);
    va_end(ap);
    if (r >= 0)
        r = wire_read(reply, p->arena, &results);
    if (ret)
        *ret = value_to_text(p->arena, value_at(results, 0));
    if (r >= 0)
        return 0;
    if (startswith(error.name, COLORD_NAME))
        r = strstr(error.name, "NotFound") ? -ENOENT : strstr(error.name, "Already") ? -EEXIST : -EREMOTEIO;
    else
        r = -ENOTCONN;
    return error_set(p->err, r, "colord's %s failed: %s", member, text_or(error.message, "no answer"));
}

/* cupsd registers its devices once, and not again when colord restarts. */
static int find_device(Publisher *p, const QueueOffers *wanted) {
    int r = call(p, COLORD_PATH, COLORD_NAME, "FindDeviceById", &p->device, "s", p->device_id);
    if (r != -ENOENT || wanted->offers.count == 0)
        return r;
    return call(p, COLORD_PATH, COLORD_NAME, "CreateDevice", &p->device, "ssa{ss}", p->device_id, "temp", 6,
                "Kind", "printer", "Mode", "physical", "Colorspace", "rgb", "Format", wanted->format, "Model",
                text_escape_invalid(p->arena, wanted->model), "Vendor",
                text_escape_invalid(p->arena, wanted->vendor));
}

static bool is_chosen(const Publisher *p, const char *profile) {
    const char *relation = NULL;
    return p->device && call(p, p->device, DEVICE, "GetProfileRelation", &relation, "o", profile) >= 0 &&
           streq(relation, "hard");
}

/* Deleted rather than removed from the device, which colord would remember as a person's wish. */
static void withdraw(const Publisher *p, const char *id, Strings *kept) {
    const char *profile;
    if (call(p, COLORD_PATH, COLORD_NAME, "FindProfileById", &profile, "s", id) < 0)
        return;
    if (is_chosen(p, profile))
        strings_add(p->arena, kept, arena_strdup(p->arena, id));
    else
        call(p, COLORD_PATH, COLORD_NAME, "DeleteProfile", NULL, "o", profile);
}

static int add(const Publisher *p, const QueueOffers *wanted, const Offer *offer) {
    const char *profile;
    int r = call(p, COLORD_PATH, COLORD_NAME, "CreateProfile", &profile, "ssa{ss}", offer->id, "temp", 2,
                 "Format", wanted->format, offer->path ? "Filename" : "Title",
                 text_or(offer->path, "No profile for this medium"));
    if (r == -EEXIST)
        r = call(p, COLORD_PATH, COLORD_NAME, "FindProfileById", &profile, "s", offer->id);
    /* Afterwards, because a qualifier in the file would override one given at creation. */
    if (r >= 0)
        r = call(p, profile, COLORD_NAME ".Profile", "SetProperty", NULL, "ss", "Qualifier", offer->qualifier);
    if (r >= 0)
        r = call(p, p->device, DEVICE, "AddProfile", NULL, "so", "soft", profile);
    return r == -EEXIST ? 0 : r;
}

static bool was_removed(const Mappings *choices, const char *device, const char *profile) {
    FOREACH (choice, choices)
        if (choice->removed && streq(choice->device, device) && streq(choice->profile, profile))
            return true;
    return false;
}

static int replace_offers(const Publisher *p, const QueueOffers *wanted, const Mappings *choices,
                          const Published *before, Strings *ids) {
    const char *stopper = wanted->offers.count > 0 ? wanted->offers.items[0].id : NULL;
    /* The stopper stays throughout, so that no query falls through meanwhile. */
    FOREACH (id, &before->ids)
        if (!streq(*id, stopper))
            withdraw(p, *id, ids);
    FOREACH (offer, &wanted->offers) {
        if (was_removed(choices, p->device_id, offer->id))
            continue;
        strings_add(p->arena, ids, offer->id);
        int r = !offer->path || utf8_is_valid(offer->path)
                    ? add(p, wanted, offer)
                    : error_set(p->err, -EREMOTEIO, "colord takes only UTF-8 file names");
        if (r == -ENOTCONN)
            return r;
        if (r < 0)
            log_event(LOG_WARNING, "publish-failed", offer->path, "%s", p->err->message);
    }
    return 0;
}

int publish(sd_bus *bus, Arena *arena, const QueueOffers *wanted, const Mappings *choices,
            const Published *before, Published *ret, Error *err) {
    Publisher p = {
        .bus = bus, .arena = arena, .device_id = arena_printf(arena, "cups-%s", wanted->queue), .err = err};
    const char *created = NULL;
    *ret = (Published){.queue = arena_strdup(arena, wanted->queue)};
    if (wanted->offers.count == 0 && before->ids.count == 0)
        return 0;
    int r = find_device(&p, wanted);
    if (r >= 0)
        r = call(&p, p.device, "org.freedesktop.DBus.Properties", "Get", &created, "ss", DEVICE, "Created");
    if (r == -ENOENT)
        r = 0;

    Hash digest = hash_text(HASH_SEED, created);
    FOREACH (offer, &wanted->offers)
        digest = hash_text(hash_text(digest, offer->id), offer->path);
    if (r >= 0 && digest != before->digest) {
        r = replace_offers(&p, wanted, choices, before, &ret->ids);
        log_event(LOG_INFO, "published", NULL, "%s: %zu offers in colord", wanted->queue, wanted->offers.count);
    }
    if (r < 0 || digest == before->digest)
        FOREACH (id, &before->ids)
            strings_add(arena, &ret->ids, arena_strdup(arena, *id));
    ret->digest = r < 0 ? 0 : digest;
    return r;
}
