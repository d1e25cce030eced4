#include "client/colord/publish.h"

#include "base/log.h"
#include "base/text.h"
#include "client/colord/titled-copy.h"

/* colord removes an object of this scope when its creator leaves the bus. */
#define SCOPE_TEMPORARY "temp"

/* The publishing of one queue's offers. */
typedef struct Publisher {
    const Colord *colord;
    QueueOffers wanted;
    const char *device_id;
    const char *device_path; /* NULL if colord has no such device */
    uint64_t device_created; /* the time of its creation, which tells it from an earlier device of that ID */
} Publisher;

static int create_device(Publisher *publisher) {
    const Colord *colord = publisher->colord;
    const char *model = text_escape_invalid(colord->arena, publisher->wanted.model);
    const char *vendor = text_escape_invalid(colord->arena, publisher->wanted.vendor);

    const Value *path;
    int r =
        colord_call(colord, COLORD_PATH, COLORD_NAME, "CreateDevice", &path, "ssa{ss}", publisher->device_id,
                    SCOPE_TEMPORARY, /* properties= */ 6, "Kind", "printer", "Mode", "physical", "Colorspace",
                    "rgb", "Format", publisher->wanted.format, "Model", model, "Vendor", vendor);
    publisher->device_path = value_as_string(path);
    return r;
}

/* Finds the queue's device, or creates it if there is something to put on it. Fails with -ENOENT if there is no
 * device in the end. */
static int open_device(Publisher *publisher, ColordDevice *ret) {
    const Colord *colord = publisher->colord;

    /* cupsd registers its devices once, and not again when colord restarts. */
    int r = colord_find_device(colord, publisher->wanted.queue, &publisher->device_path);
    if (r == -ENOENT && publisher->wanted.offers.count > 0)
        r = create_device(publisher);
    if (r < 0)
        return r;

    const Value *created;
    r = colord_get(colord, publisher->device_path, COLORD_DEVICE, "Created", &created);
    if (r < 0)
        return r;
    publisher->device_created = (uint64_t)value_as_integer(created);

    return colord_read_device(colord, publisher->device_path, ret);
}

static int find_profile(const Colord *colord, const char *id, const Value **ret_path) {
    return colord_call(colord, COLORD_PATH, COLORD_NAME, "FindProfileById", ret_path, "s", id);
}

/* An offer that a person has chosen stays in colord, and its ID is added to `kept_ids`. */
static void withdraw_offer(const Publisher *publisher, const char *id, Strings *kept_ids) {
    const Colord *colord = publisher->colord;
    const Value *found;
    if (find_profile(colord, id, &found) < 0)
        return;

    const char *profile = value_as_string(found);
    if (colord_is_chosen(colord, publisher->device_path, profile)) {
        strings_add(colord->arena, kept_ids, arena_strdup(colord->arena, id));
        return;
    }

    /* If it were removed from the device instead, colord would remember that as a person's wish. */
    colord_call(colord, COLORD_PATH, COLORD_NAME, "DeleteProfile", NULL, "o", profile);
}

/* colord reads the title from the descriptor. Renderers read only the file name, and without one apply nothing.
 */
static int create_placeholder(const Publisher *publisher, const Offer *offer, const Value **ret_path) {
    const Colord *colord = publisher->colord;

    _cleanup_(closep) int blank = titled_blank(offer->title, colord->err);
    if (blank < 0)
        return blank;

    return colord_call(colord, COLORD_PATH, COLORD_NAME, "CreateProfileWithFd", ret_path, "ssha{ss}", offer->id,
                       SCOPE_TEMPORARY, blank, /* properties= */ 1, "Format", publisher->wanted.format);
}

static int create_profile(const Publisher *publisher, const Offer *offer, const Value **ret_path) {
    const Colord *colord = publisher->colord;
    const char *format = publisher->wanted.format;

    bool is_placeholder = !offer->path;
    if (is_placeholder)
        return create_placeholder(publisher, offer, ret_path);

    if (!utf8_is_valid(offer->path))
        return error_set(colord->err, -EILSEQ, "colord takes only UTF-8 file names");

    _cleanup_(closep) int copy = titled_copy(offer->path, offer->title, colord->err);
    if (copy < 0)
        return copy;

    return colord_call(colord, COLORD_PATH, COLORD_NAME, "CreateProfileWithFd", ret_path, "ssha{ss}", offer->id,
                       SCOPE_TEMPORARY, copy, /* properties= */ 2, "Format", format, "Filename", offer->path);
}

/* It is no failure if colord has the profile already, or the device has it. */
static int publish_offer(const Publisher *publisher, const Offer *offer) {
    const Colord *colord = publisher->colord;
    const Value *path = NULL;
    int r = create_profile(publisher, offer, &path);
    if (r == -EEXIST)
        r = find_profile(colord, offer->id, &path);
    if (r < 0)
        return r;

    /* The qualifier is set afterwards, because one in the file would override one that is given at creation. */
    const char *profile = value_as_string(path);
    r = colord_call(colord, profile, COLORD_PROFILE, "SetProperty", NULL, "ss", "Qualifier", offer->qualifier);
    if (r < 0)
        return r;

    r = colord_call(colord, publisher->device_path, COLORD_DEVICE, "AddProfile", NULL, "so", "soft", profile);
    return r == -EEXIST ? 0 : r;
}

static bool was_removed_by_person(const Mappings *mappings, const char *device, const char *profile) {
    FOREACH (mapping, mappings)
        if (mapping->removed && streq(mapping->device, device) && streq(mapping->profile, profile))
            return true;
    return false;
}

/* Adds the IDs of the profiles that colord may have afterwards to `ids`. A single offer's failure is only
 * logged, and this fails only if colord does not answer. */
static int replace_offers(const Publisher *publisher, const Mappings *mappings, const Strings *old_ids,
                          Strings *ids) {
    const Colord *colord = publisher->colord;
    const Offers *offers = &publisher->wanted.offers;

    /* The placeholder for all queries stays throughout, so that no query falls through meanwhile. */
    const char *placeholder = offers->count > 0 ? offers->items[0].id : NULL;
    FOREACH (id, old_ids)
        if (!streq(*id, placeholder))
            withdraw_offer(publisher, *id, ids);

    FOREACH (offer, offers) {
        if (was_removed_by_person(mappings, publisher->device_id, offer->id))
            continue;

        strings_add(colord->arena, ids, offer->id);
        int r = publish_offer(publisher, offer);
        if (r == -ENOTCONN)
            return r;
        if (r < 0)
            log_event(LOG_WARNING, "publish-failed", offer->path, "%s", colord->err->message);
    }
    return 0;
}

static Hash digest_of_offers(const Publisher *publisher) {
    Hash digest = hash_number(HASH_SEED, publisher->device_created);

    FOREACH (offer, &publisher->wanted.offers) {
        digest = hash_text(digest, offer->id);
        digest = hash_text(digest, offer->path);
        digest = hash_text(digest, offer->title);
    }
    return digest;
}

static void keep_ids(Arena *arena, const PublishedQueue *before, PublishedQueue *after) {
    FOREACH (id, &before->ids)
        strings_add(arena, &after->ids, arena_strdup(arena, *id));
}

int publish_offers(const Colord *colord, const QueueOffers *offers, const Mappings *mappings,
                   const PublishedQueue *before, PublishedQueue *ret) {
    Arena *arena = colord->arena;
    *ret = (PublishedQueue){.queue = arena_strdup(arena, offers->queue)};
    if (offers->offers.count == 0 && before->ids.count == 0)
        return 0;

    /* Old offers must be withdrawn even if their device is gone. */
    Publisher publisher = {
        .colord = colord, .wanted = *offers, .device_id = colord_device_id(arena, offers->queue)};
    ColordDevice device = {0};
    int r = open_device(&publisher, &device);
    if (r < 0 && r != -ENOENT) {
        keep_ids(arena, before, ret);
        return r;
    }

    /* The renderer must be able to find another program's suggestion, and would find our offers instead. */
    if (device.has_suggestion)
        publisher.wanted.offers.count = 0;

    Hash digest = digest_of_offers(&publisher);
    size_t offer_count = publisher.wanted.offers.count;
    bool is_up_to_date = digest == before->digest || (offer_count == 0 && before->ids.count == 0);
    if (is_up_to_date) {
        keep_ids(arena, before, ret);
        ret->digest = digest;
        return 0;
    }

    r = replace_offers(&publisher, mappings, &before->ids, &ret->ids);
    log_event(LOG_INFO, "published", NULL, "%s: %zu offers in colord", offers->queue, offer_count);
    if (r < 0) {
        keep_ids(arena, before, ret);
        return r;
    }

    ret->digest = digest;
    return 0;
}
