#include "client/cups/queue/colord-device.h"

#include "base/clock.h"
#include "base/text.h"

/* The first call may have to start colord. */
#define ANSWER_WAIT_USEC (10 * USEC_PER_SEC)
#define OFFER_PATH_PREFIX COLORD_PATH "/profiles/" COLORD_OFFER_PREFIX "_"

static int errno_of_bus_error(const sd_bus_error *error) {
    if (streq(error->name, COLORD_NAME ".NotFound"))
        return -ENOENT;
    if (streq(error->name, COLORD_NAME ".AlreadyExists") ||
        streq(error->name, COLORD_DEVICE ".ProfileAlreadyAdded"))
        return -EEXIST;

    bool is_from_colord = startswith(error->name, COLORD_NAME) != NULL;
    return is_from_colord ? -EREMOTEIO : -ENOTCONN;
}

int colord_call(const Colord *colord, const char *path, const char *interface, const char *member,
                const Value **ret, const char *types, ...) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;

    va_list ap;
    va_start(ap, types);
    int r = sd_bus_call_methodv(colord->bus, COLORD_NAME, path, interface, member, &error, &reply, types, ap);
    va_end(ap);

    const Value *results = NULL;
    if (r >= 0)
        r = wire_read(reply, colord->arena, &results);
    if (ret)
        *ret = value_at(results, 0);

    if (r < 0)
        return error_set(colord->err, errno_of_bus_error(&error), "colord's %s failed: %s", member,
                         text_or(error.message, "no answer"));
    return 0;
}

int colord_get(const Colord *colord, const char *path, const char *interface, const char *name,
               const Value **ret) {
    return colord_call(colord, path, "org.freedesktop.DBus.Properties", "Get", ret, "ss", interface, name);
}

const char *colord_device_id(Arena *arena, const char *queue) {
    return arena_printf(arena, "cups-%s", queue);
}

int colord_find_device(const Colord *colord, const char *queue, const char **ret_path) {
    const Value *path;
    int r = colord_call(colord, COLORD_PATH, COLORD_NAME, "FindDeviceById", &path, "s",
                        colord_device_id(colord->arena, queue));
    *ret_path = value_as_string(path);
    return r;
}

bool colord_is_chosen(const Colord *colord, const char *device, const char *profile) {
    if (!device || !profile)
        return false;

    const Value *relation;
    int r = colord_call(colord, device, COLORD_DEVICE, "GetProfileRelation", &relation, "o", profile);
    return r >= 0 && streq(value_as_string(relation), "hard");
}

/* Returns whether a program other than the bridge suggests this profile, and it has a file. */
static bool is_foreign_suggestion(const Colord *colord, const char *device, const char *profile) {
    if (startswith(profile, OFFER_PATH_PREFIX))
        return false;

    const Value *file;
    if (colord_get(colord, profile, COLORD_PROFILE, "Filename", &file) < 0)
        return false;

    return !isempty(value_as_string(file)) && !colord_is_chosen(colord, device, profile);
}

int colord_read_device(const Colord *colord, const char *path, ColordDevice *ret) {
    *ret = (ColordDevice){0};

    const Value *inhibitors;
    int r = colord_get(colord, path, COLORD_DEVICE, "ProfilingInhibitors", &inhibitors);
    if (r < 0)
        return r;

    const Value *profiles;
    r = colord_get(colord, path, COLORD_DEVICE, "Profiles", &profiles);
    if (r < 0)
        return r;

    const Value *enabled;
    r = colord_get(colord, path, COLORD_DEVICE, "Enabled", &enabled);
    if (r < 0)
        return r;

    ret->switched_off = !value_as_integer(enabled);
    ret->inhibited = value_count(inhibitors) > 0;

    /* colord lists people's choices first. */
    ret->has_choice = colord_is_chosen(colord, path, value_as_string(value_at(profiles, 0)));
    VALUE_FOREACH (profile, profiles)
        if (is_foreign_suggestion(colord, path, value_as_string(profile->value)))
            ret->has_suggestion = true;
    return 0;
}

ColordDevice colord_device_of_queue(const char *queue) {
    ColordDevice device = {0};
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    if (sd_bus_open_system(&bus) < 0 || sd_bus_set_method_call_timeout(bus, ANSWER_WAIT_USEC) < 0)
        return device;

    _cleanup_(arena_done) Arena arena = {0};
    Error ignored;
    Colord colord = {bus, &arena, &ignored};

    const char *path;
    if (colord_find_device(&colord, queue, &path) >= 0)
        colord_read_device(&colord, path, &device);
    return device;
}
