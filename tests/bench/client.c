/* bench-client NAME COUNT: sends COUNT calls to a service on the system bus, each after a Ping to the same
 * service, and prints both times in nanoseconds. It fails on a verdict that was not expected.
 *
 * Standard input lists the calls, which are used in rotation; fields are separated by tabs:
 *   METHOD VERDICTS [<TEXT]... [NAME VALUE]... [>OPTION yes|TEXT]...      Qualifiers DEVICE-PATH QUALIFIER */
#include <time.h>

#include "base/text.h"
#include "base/wire.h"

static int64_t now_nsec(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

static int append_arguments(sd_bus_message *message, const Strings *fields) {
    const char *const *f = fields->items;
    size_t i = 2;
    int r = 0;
    for (; r >= 0 && i < fields->count && *f[i] == '<'; i++)
        r = sd_bus_message_append(message, "s", f[i] + 1);
    if (r >= 0 && !text_in_list(f[0], "Get Status ListPapers")) {
        r = sd_bus_message_open_container(message, 'a', "{ss}");
        for (; r >= 0 && i + 1 < fields->count && *f[i] != '>'; i += 2)
            r = sd_bus_message_append(message, "{ss}", f[i], f[i + 1]);
        if (r >= 0)
            r = sd_bus_message_close_container(message);
    }
    if (r >= 0)
        r = sd_bus_message_open_container(message, 'a', "{sv}");
    for (; r >= 0 && i + 1 < fields->count; i += 2)
        r = streq(f[i + 1], "yes") ? sd_bus_message_append(message, "{sv}", f[i] + 1, "b", 1)
                                   : sd_bus_message_append(message, "{sv}", f[i] + 1, "s", f[i + 1]);
    return r < 0 ? r : sd_bus_message_close_container(message);
}

static int build_call(sd_bus *bus, const char *name, const Strings *fields, sd_bus_message **ret) {
    const char *const *f = fields->items;
    if (streq(f[0], "Qualifiers")) {
        int r = sd_bus_message_new_method_call(bus, ret, name, f[1], "org.freedesktop.ColorManager.Device",
                                               "GetProfileForQualifiers");
        return r < 0 ? r : sd_bus_message_append(*ret, "as", 1, f[2]);
    }
    int r = sd_bus_message_new_method_call(bus, ret, name, BUS_PATH, BUS_INTERFACE, f[0]);
    return r < 0 ? r : append_arguments(*ret, fields);
}

static int measure(sd_bus *bus, const char *name, const Strings *fields) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *call = NULL, *reply = NULL;
    const char *verdict = NULL;
    int64_t start = now_nsec();
    int r = sd_bus_call_method(bus, name, "/", "org.freedesktop.DBus.Peer", "Ping", NULL, NULL, NULL);
    int64_t pinged = now_nsec();
    if (r >= 0)
        r = build_call(bus, name, fields, &call);
    if (r >= 0)
        r = sd_bus_call(bus, call, 0, NULL, &reply);
    int64_t answered = now_nsec();
    if (r >= 0 && sd_bus_message_read(reply, "s", &verdict) > 0 && !streq(fields->items[1], "*") &&
        !text_in_list(verdict, fields->items[1]))
        r = -EBADMSG;
    printf("%jd %jd\n", (intmax_t)(pinged - start), (intmax_t)(answered - pinged));
    return r;
}

int main(int argc, char *argv[]) {
    _cleanup_(sd_bus_flush_close_unrefp) sd_bus *bus = NULL;
    _cleanup_(arena_done) Arena arena = {0};
    LIST(Strings) calls = {0};
    uint32_t count;
    for (char line[4096]; fgets(line, sizeof line, stdin);)
        LIST_PUSH(&arena, &calls, strings_split(&arena, line, "\t\n"));
    if (argc != 3 || !text_to_unsigned(argv[2], &count) || calls.count == 0 || arena.failed)
        return EXIT_FAILURE;
    int r = sd_bus_open_system(&bus);
    for (uint32_t i = 0; i < count && r >= 0; i++)
        r = measure(bus, argv[1], &calls.items[i % calls.count]);
    if (r < 0)
        fprintf(stderr, "a call failed or gave another verdict: %s\n", strerror(-r));
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
