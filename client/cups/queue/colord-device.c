#include "client/cups/queue/colord-device.h"

#include "base/clock.h"
#include "base/text.h"

/* The first call may have to start colord. */
#define ANSWER_WAIT_USEC (10 * USEC_PER_SEC)

int colord_call(const Colord *colord, const char *path, const char *interface, const char *member,
                const Value **ret, const char *types, ...) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    const Value *results = NULL;
    va_list ap;
    va_start(ap, types);
    int r = sd_bus_call_methodv(colord->bus, COLORD_NAME, path, interface, member, &error, &reply, types, ap);
    va_end(ap);
    if (r >= 0)
        r = wire_read(reply, colord->arena, &results);
    if (ret)
        *ret = value_at(results, 0);
    if (r >= 0)
        return 0;
    if (startswith(error.name, COLORD_NAME))
        r = strstr(error.name, "NotFound") ? -ENOENT : strstr(error.name, "Already") ? -EEXIST : -EREMOTEIO;
    else
        r = -ENOTCONN;
    return error_set(colord->err, r, "colord's %s failed: %s", member, text_or(error.message, "no answer"));
}

int colord_get(const Colord *colord, const char *path, const char *interface, const char *name,
               const Value **ret) {
    return colord_call(colord, path, "org.freedesktop.DBus.Properties", "Get", ret, "ss", interface, name);
}

int colord_find_device(const Colord *colord, const char *queue, const char **ret_path) {
    const Value *path;
    int r = colord_call(colord, COLORD_PATH, COLORD_NAME, "FindDeviceById", &path, "s",
                        arena_printf(colord->arena, "cups-%s", queue));
    *ret_path = value_as_string(path);
    return r;
}

bool colord_is_chosen(const Colord *colord, const char *device, const char *profile) {
    const Value *relation;
    return device && profile &&
           colord_call(colord, device, COLORD_DEVICE, "GetProfileRelation", &relation, "o", profile) >= 0 &&
           streq(value_as_string(relation), "hard");
}

int colord_read_device(const Colord *colord, const char *path, ColordDevice *ret) {
    const Value *inhibitors, *enabled, *profiles, *file;
    *ret = (ColordDevice){0};
    int r = colord_get(colord, path, COLORD_DEVICE, "ProfilingInhibitors", &inhibitors);
    if (r >= 0)
        r = colord_get(colord, path, COLORD_DEVICE, "Profiles", &profiles);
    if (r >= 0)
        r = colord_get(colord, path, COLORD_DEVICE, "Enabled", &enabled);
    if (r < 0)
        return r;
    ret->switched_off = !value_as_integer(enabled);
    ret->inhibited = value_count(inhibitors) > 0;
    /* Choices are listed first. */
    ret->has_choice = colord_is_chosen(colord, path, value_as_string(value_at(profiles, 0)));
    VALUE_FOREACH (member, profiles) {
        const char *profile = value_as_string(member->value);
        if (!startswith(profile, COLORD_PATH "/profiles/" COLORD_OFFER_PREFIX "_") &&
            colord_get(colord, profile, COLORD_PROFILE, "Filename", &file) >= 0 &&
            !isempty(value_as_string(file)) && !colord_is_chosen(colord, path, profile))
            ret->has_suggestion = true;
    }
    return 0;
}

ColordDevice colord_device_of_queue(const char *queue) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    _cleanup_(arena_done) Arena arena = {0};
    ColordDevice device = {0};
    const char *path;
    Error ignored;
    if (sd_bus_open_system(&bus) < 0 || sd_bus_set_method_call_timeout(bus, ANSWER_WAIT_USEC) < 0)
        return device;
    Colord colord = {bus, &arena, &ignored};
    if (colord_find_device(&colord, queue, &path) >= 0)
        colord_read_device(&colord, path, &device);
    return device;
}
