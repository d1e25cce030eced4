#include "daemon/bus/method-run.h"

#include "base/encoding.h"
#include "base/text.h"
#include "daemon/api/method-options.h"

bool method_is_dry_run(const BusMethod *method, sd_bus_message *message) {
    if (method->run != api_import && method->run != api_set_papers)
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    const Value *arguments = NULL;
    wire_read(message, &arena, &arguments);
    return value_get_integer(value_at(arguments, 1), "dry-run");
}

/* Puts a table's text in the place of its descriptor, so that ImportFile can run the code of Import. */
static int read_table_file(MethodCall *call, Error *err) {
    const Value *text;
    int r = wire_read_text(value_at(call->arguments, 0), TEXT_FILE_MAX, call->arena, &text, err);
    if (r < 0)
        return r;

    Value *arguments = value_list(call->arena);
    value_append(arguments, text);
    call->arguments = arguments;
    return 0;
}

static int read_arguments(sd_bus_message *message, MethodCall *call, Error *err) {
    /* A call that is retried has been read before. */
    int r = sd_bus_message_rewind(message, /* complete= */ true);
    if (r >= 0)
        r = wire_read(message, call->arena, &call->arguments);
    if (r < 0)
        return error_set(err, r, "cannot read the call: %s", strerror(-r));

    const char *signature = sd_bus_message_get_signature(message, /* complete= */ true);
    if (text_has_suffix(signature, "a{sv}"))
        call->options = value_at(call->arguments, value_count(call->arguments) - 1);

    if (signature[0] == SD_BUS_TYPE_UNIX_FD)
        return read_table_file(call, err);
    return 0;
}

int method_run(const BusMethod *method, sd_bus_message *message, MethodCall *call, Error *err) {
    int r = read_arguments(message, call, err);
    if (r < 0)
        return r;

    r = method_options_check(call->arena, method->name, call->options, err);
    if (r < 0)
        return r;

    return method->run ? method->run(call, err) : 0;
}

static int check_reply_size(const BusMethod *method, const MethodCall *call, Error *err) {
    /* Import cuts its report to size, and what goes by descriptor has no limit. */
    bool always_fits = method->run == api_import || method->results[0] == SD_BUS_TYPE_UNIX_FD;
    if (always_fits || value_size(call->results) <= REPLY_MAX)
        return 0;

    return error_set(err, -E2BIG, "the reply is over the bus's limit of %zu MiB; %s", REPLY_MAX / MIB,
                     method->run == api_export ? "call ExportFile" : "ask for less");
}

static int send_results(sd_bus_message *message, const char *signature, const Value *results) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int r = sd_bus_message_new_method_return(message, &reply);
    if (r < 0)
        return r;

    r = wire_append(reply, signature, results);
    if (r < 0)
        return r;

    return sd_bus_send(NULL, reply, NULL);
}

int method_send_reply(const BusMethod *method, sd_bus_message *message, const MethodCall *call, Error *err) {
    if (sd_bus_message_get_expect_reply(message) <= 0)
        return 0;

    int r = check_reply_size(method, call, err);
    if (r < 0)
        return r;

    r = send_results(message, method->results, call->results);
    if (r < 0 && call->stored)
        return error_set(err, -EALREADY, "the change is stored, but the service cannot send the reply: %s",
                         strerror(-r));
    if (r < 0)
        return error_set(err, -EIO, "cannot send the reply: %s", strerror(-r));
    return 0;
}

void method_send_error(sd_bus_message *message, int code, const char *text) {
    _cleanup_(arena_done) Arena arena = {0};
    sd_bus_reply_method_errorf(message, wire_error_name(code), "%s", text_escape_invalid(&arena, text));
}
