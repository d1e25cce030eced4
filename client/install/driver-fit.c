#include "client/install/driver-fit.h"

#include "base/text.h"

static PrinterFit printer_fit_parse(const char *name) {
    static const char *const names[] = {
        [PRINTER_FIT_EQUAL] = "equal",
        [PRINTER_FIT_NEAR] = "near",
        [PRINTER_FIT_UNSTATED] = "unstated",
        [PRINTER_FIT_CONFLICT] = "conflict",
    };

    return (PrinterFit)ENUM_PARSE(names, name, PRINTER_FIT_UNKNOWN);
}

static DriverFit driver_fit_from_value(Arena *arena, const Value *object) {
    const Value *media = value_get(object, "media");
    DriverFit fit = {
        .printer = printer_fit_parse(value_get_string(object, "printer")),
        .medium = value_count(media) == 1 ? value_as_string(value_at(media, 0)) : NULL,
        .ink = value_get_string(object, "ink"),
        .finish = value_get_string(object, "finish"),
    };

    VALUE_FOREACH (finish, value_get(object, "finishes"))
        LIST_PUSH(arena, &fit.finish_by_medium, (Pair){finish->key, value_as_string(finish->value)});
    return fit;
}

int driver_fit_get(const ServiceProxy *service, Arena *arena, const char *reference,
                   const DriverDescription *driver, ProfileInfo *ret_profile, DriverFit *ret_fit, Error *err) {
    IccmatchRequest *request = request_with_text(ICCMATCH_GET, reference);
    iccmatch_request_set_text(request, "printer", text_or(driver->printer, ""));
    request_set_pairs(request, "media", &driver->media);

    int r = service_get_profile(service, arena, request, ret_profile, err);
    if (r < 0)
        return r;

    *ret_fit = driver_fit_from_value(arena, value_get(ret_profile->value, "proposal"));
    return arena_check(arena, err);
}
