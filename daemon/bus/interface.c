#include "daemon/bus/interface.h"

#include "base/text.h"

#define ACTION_ASSIGN "org.iccmatch.assign"
#define ACTION_LOAD "org.iccmatch.load"
#define ACTION_RESCAN "org.iccmatch.rescan"
#define SELECTION "saa{sv}aa{sv}"
/* D-Bus allows no longer name for an interface or a member. */
#define NAME_LENGTH_MAX 255

static const BusMethod methods[] = {
    {"Select", SELECTION, api_select, .wait = WAIT_UNTIL_READY},
    {"FindLinks", SELECTION, api_find_links, .wait = WAIT_UNTIL_FULLY_INDEXED},
    {"List", "aa{sv}", api_list, .wait = WAIT_UNTIL_FULLY_INDEXED, .needs_caller = true},
    {"Get", "a{sv}", api_get, .wait = WAIT_UNTIL_FULLY_INDEXED, .needs_caller = true},
    {"Values", "aa{sv}", api_values, .wait = WAIT_UNTIL_FULLY_INDEXED},
    {"Open", "h", api_open, .wait = WAIT_UNTIL_READY, .needs_caller = true},
    {"Read", "ay", api_read, .wait = WAIT_UNTIL_READY, .needs_caller = true},
    {"Assign", "", api_assign, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_ASSIGN},
    {"Unassign", "", api_unassign, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_ASSIGN},
    {"Rescan", "", NULL, .wait = WAIT_FOR_RESCAN, .action = ACTION_RESCAN},
    {"Export", "s", api_export, .wait = WAIT_FOR_ASSIGNMENTS_DB, .needs_caller = true},
    {"ExportFile", "h", api_export, .wait = WAIT_FOR_ASSIGNMENTS_DB, .needs_caller = true},
    {"ImportFile", "a{sv}h", api_import, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_ASSIGN},
    {"Import", "a{sv}", api_import, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_ASSIGN},
    {"ListPapers", "aa{sv}", api_list_papers, .wait = WAIT_UNTIL_READY},
    {"SetPapers", "a{sv}", api_set_papers, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_ASSIGN},
    {"LoadPaper", "", api_load_paper, .wait = WAIT_FOR_ASSIGNMENTS_DB, .action = ACTION_LOAD},
    {"Check", "aa{sv}", api_check, .wait = WAIT_UNTIL_FULLY_INDEXED, .needs_caller = true},
    {"Status", "a{sv}", api_status, .wait = WAIT_FOR_NOTHING},
    {"Registry", "aa{sv}", api_registry, .wait = WAIT_FOR_NOTHING},
    {"Normalize", "aa{sv}", api_normalize, .wait = WAIT_FOR_NOTHING},
};

static int on_method(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    for (size_t i = 0; i < ELEMENTSOF(methods); i++)
        if (streq(methods[i].name, sd_bus_message_get_member(message)))
            return request_queue_add(userdata, message, &methods[i], error);
    return -ENOSYS;
}

static int get_property(sd_bus *bus, const char *path, const char *interface, const char *name,
                        sd_bus_message *reply, void *userdata, sd_bus_error *error) {
    (void)bus, (void)path, (void)interface, (void)error;
    const RequestQueue *requests = userdata;
    Catalog *catalog = requests->catalog;

    if (streq(name, "Version"))
        return sd_bus_message_append(reply, "s", PACKAGE_VERSION);
    if (streq(name, "Generation"))
        return sd_bus_message_append(reply, "t", catalog->index.generation);
    if (streq(name, "ProfileCount"))
        return sd_bus_message_append(reply, "u", (uint32_t)index_count_profiles(&catalog->index));

    _cleanup_(arena_done) Arena arena = {0};
    Value *directories = value_list(&arena);
    value_append(directories, value_strings(&arena, &catalog->settings.directories));
    return wire_append(reply, "as", directories);
}

static bool is_too_long(const char *name) {
    return name && strlen(name) > NAME_LENGTH_MAX;
}

/* Sees every message before sd-bus does, and returns 0 to let it pass. It queues the reading of properties
 * that come from the index, which would be wrong while that is half built. */
static int filter_message(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    RequestQueue *requests = userdata;

    /* sd-bus quotes an unknown path or property in its error, which could then be too long for the bus. */
    if (is_too_long(sd_bus_message_get_path(message)))
        return sd_bus_error_set_const(error, SD_BUS_ERROR_UNKNOWN_OBJECT, "no such object");

    if (message == requests->requeued_read) {
        requests->requeued_read = sd_bus_message_unref(requests->requeued_read);
        return 0;
    }
    if (sd_bus_message_is_method_call(message, "org.freedesktop.DBus.Properties", NULL) <= 0)
        return 0;

    const char *interface = NULL, *property = NULL;
    if (sd_bus_message_read(message, "s", &interface) > 0)
        sd_bus_message_read(message, "s", &property);
    if (is_too_long(interface) || is_too_long(property))
        return sd_bus_error_set_const(error, SD_BUS_ERROR_UNKNOWN_PROPERTY, "no such property");

    if (text_in_list(property, "Version Directories"))
        return 0;
    return request_queue_add(requests, message, /* method= */ NULL, error);
}

#define OPEN_TO_ALL SD_BUS_VTABLE_UNPRIVILEGED

/* clang-format off */
static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Select",
        SD_BUS_ARGS("a{ss}", conditions, "a{sv}", options),
        SD_BUS_RESULT("s", verdict, "aa{sv}", matches, "aa{sv}", rejected), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("FindLinks",
        SD_BUS_ARGS("s", source, "s", destination, "a{ss}", conditions, "a{sv}", options),
        SD_BUS_RESULT("s", verdict, "aa{sv}", matches, "aa{sv}", rejected), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("List",
        SD_BUS_ARGS("a{ss}", conditions, "a{sv}", options),
        SD_BUS_RESULT("aa{sv}", profiles), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Get",
        SD_BUS_ARGS("s", profile, "a{sv}", options),
        SD_BUS_RESULT("a{sv}", details), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Values",
        SD_BUS_ARGS("s", name, "a{ss}", conditions, "a{sv}", options),
        SD_BUS_RESULT("aa{sv}", values), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Open",
        SD_BUS_ARGS("s", profile),
        SD_BUS_RESULT("h", file), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Read",
        SD_BUS_ARGS("s", profile, "a{sv}", options),
        SD_BUS_RESULT("ay", bytes), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Assign",
        SD_BUS_ARGS("s", profile, "a{ss}", facts),
        SD_BUS_NO_RESULT, on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Unassign",
        SD_BUS_ARGS("s", profile, "as", names),
        SD_BUS_NO_RESULT, on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Rescan",
        SD_BUS_NO_ARGS,
        SD_BUS_NO_RESULT, on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Export",
        SD_BUS_ARGS("a{sv}", options),
        SD_BUS_RESULT("s", table), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Import",
        SD_BUS_ARGS("s", table, "a{sv}", options),
        SD_BUS_RESULT("a{sv}", report), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("ExportFile",
        SD_BUS_ARGS("a{sv}", options),
        SD_BUS_RESULT("h", table), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("ImportFile",
        SD_BUS_ARGS("h", table, "a{sv}", options),
        SD_BUS_RESULT("a{sv}", report, "h", whole_report), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("ListPapers",
        SD_BUS_ARGS("s", queue, "a{sv}", options),
        SD_BUS_RESULT("aa{sv}", papers), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("SetPapers",
        SD_BUS_ARGS("aa{sv}", papers, "a{sv}", options),
        SD_BUS_RESULT("a{sv}", report), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("LoadPaper",
        SD_BUS_ARGS("s", queue, "s", paper, "a{sv}", options),
        SD_BUS_NO_RESULT, on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Check",
        SD_BUS_ARGS("a{sv}", options),
        SD_BUS_RESULT("aa{sv}", files), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Status",
        SD_BUS_ARGS("a{sv}", options),
        SD_BUS_RESULT("a{sv}", status), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Registry",
        SD_BUS_ARGS("s", name, "a{sv}", options),
        SD_BUS_RESULT("aa{sv}", entries), on_method, OPEN_TO_ALL),
    SD_BUS_METHOD_WITH_ARGS("Normalize",
        SD_BUS_ARGS("a{ss}", facts, "a{sv}", options),
        SD_BUS_RESULT("aa{sv}", entries), on_method, OPEN_TO_ALL),
    SD_BUS_SIGNAL_WITH_ARGS("Changed", SD_BUS_ARGS("t", generation), 0),
    SD_BUS_PROPERTY("Version", "s", get_property, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Generation", "t", get_property, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("ProfileCount", "u", get_property, 0, SD_BUS_VTABLE_PROPERTY_EMITS_INVALIDATION),
    SD_BUS_PROPERTY("Directories", "as", get_property, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_VTABLE_END,
};
/* clang-format on */

int interface_add(sd_bus *bus, RequestQueue *requests) {
    int r = sd_bus_add_object_vtable(bus, NULL, BUS_PATH, BUS_INTERFACE, vtable, requests);
    if (r < 0)
        return r;

    return sd_bus_add_filter(bus, NULL, filter_message, requests);
}

void interface_announce(sd_bus *bus, uint64_t generation) {
    sd_bus_emit_properties_changed(bus, BUS_PATH, BUS_INTERFACE, "Generation", "ProfileCount", "Directories",
                                   NULL);
    sd_bus_emit_signal(bus, BUS_PATH, BUS_INTERFACE, "Changed", "t", generation);
}
