/* Building requests and turning them into messages. */
#include "base/clock.h"
#include "base/text.h"
#include "client/lib/internal.h"

#define CHANGE_TIMEOUT_USEC (3600 * USEC_PER_SEC)
#define REQUEST_MAX (31 * MIB)

static const struct {
    const char *member, *signature;
    bool changes;
} methods[] = {
    [ICCMATCH_SELECT] = {"Select", "a{ss}a{sv}", false},
    [ICCMATCH_FIND_LINKS] = {"FindLinks", "ssa{ss}a{sv}", false},
    [ICCMATCH_LIST] = {"List", "a{ss}a{sv}", false},
    [ICCMATCH_GET] = {"Get", "sa{sv}", false},
    [ICCMATCH_VALUES] = {"Values", "sa{ss}a{sv}", false},
    [ICCMATCH_ASSIGN] = {"Assign", "sa{ss}", true},
    [ICCMATCH_UNASSIGN] = {"Unassign", "sas", true},
    [ICCMATCH_RESCAN] = {"Rescan", "", true},
    [ICCMATCH_STATUS] = {"Status", "a{sv}", false},
    [ICCMATCH_REGISTRY] = {"Registry", "sa{sv}", false},
    [ICCMATCH_NORMALIZE] = {"Normalize", "a{ss}a{sv}", false},
    [ICCMATCH_EXPORT] = {"ExportFile", "a{sv}", false},
    [ICCMATCH_IMPORT] = {"ImportFile", "ha{sv}", true},
    [ICCMATCH_CHECK] = {"Check", "a{sv}", false},
    [ICCMATCH_READ] = {"Read", "sa{sv}", false},
};

_public_ IccmatchRequest *iccmatch_request_new(IccmatchMethod method) {
    IccmatchRequest *request = calloc(1, sizeof *request);
    if (!request)
        return NULL;
    request->method = method;
    request->texts = value_list(&request->arena);
    request->pairs = value_object(&request->arena);
    request->options = value_object(&request->arena);
    return request;
}

_public_ void iccmatch_request_free(IccmatchRequest *request) {
    if (request)
        arena_done(&request->arena);
    free(request);
}

static const char *keep_key(IccmatchRequest *request, const char *key) {
    return arena_strdup(&request->arena, text_escape_invalid(&request->arena, text_or(key, "")));
}

_public_ void iccmatch_request_add_text(IccmatchRequest *request, const char *text) {
    if (request)
        value_append(request->texts, value_string(&request->arena, text_or(text, "")));
}

_public_ void iccmatch_request_add_pair(IccmatchRequest *request, const char *name, const char *value) {
    if (request)
        value_set_string(request->pairs, keep_key(request, name), text_or(value, ""));
}

static void request_set_option(IccmatchRequest *request, const char *option, const Value *value) {
    if (!request || !request->options)
        return;
    FOREACH (member, &request->options->members)
        if (streq(member->key, option)) {
            member->value = value;
            return;
        }
    value_set(request->options, keep_key(request, option), value);
}

_public_ void iccmatch_request_set_flag(IccmatchRequest *request, const char *option, bool on) {
    if (request)
        request_set_option(request, option, value_boolean(&request->arena, on));
}

_public_ void iccmatch_request_set_number(IccmatchRequest *request, const char *option, uint32_t number) {
    if (request)
        request_set_option(request, option, value_integer(&request->arena, number));
}

_public_ void iccmatch_request_set_text(IccmatchRequest *request, const char *option, const char *text) {
    if (request)
        request_set_option(request, option, value_string(&request->arena, text_or(text, "")));
}

/* All values of a request are its own to change. */
static Value *option_of_type(IccmatchRequest *request, const char *option, ValueType type) {
    if (value_type(value_get(request->options, option)) != type)
        request_set_option(request, option, (type == VALUE_LIST ? value_list : value_object)(&request->arena));
    return (Value *)value_get(request->options, option);
}

_public_ void iccmatch_request_add_object(IccmatchRequest *request, const char *option) {
    if (request)
        value_append_object(option_of_type(request, option, VALUE_LIST));
}

_public_ void iccmatch_request_add_entry(IccmatchRequest *request, const char *option, const char *key,
                                         const char *text) {
    if (!request)
        return;
    const Value *list = value_get(request->options, option);
    value_set_string(value_type(list) == VALUE_LIST ? (Value *)value_at(list, value_count(list) - 1)
                                                    : option_of_type(request, option, VALUE_OBJECT),
                     keep_key(request, key), text_or(text, ""));
}

bool request_changes_something(const IccmatchRequest *request) {
    return request && (size_t)request->method < ELEMENTSOF(methods) && methods[request->method].changes;
}

/* Every signature is some texts, then perhaps a list of strings or the pairs, then perhaps the options. */
static const Value *arrange(Arena *arena, const IccmatchRequest *request, const char *signature) {
    Value *arguments = value_list(arena);
    size_t texts = strspn(signature, "sh");
    for (size_t i = 0; i < texts; i++)
        value_append(arguments, value_at(request->texts, i));
    if (strstr(signature, "as")) {
        Value *rest = value_set_list(arguments, NULL);
        for (size_t i = texts; i < value_count(request->texts); i++)
            value_append(rest, value_at(request->texts, i));
    }
    if (strstr(signature, "a{ss}"))
        value_append(arguments, request->pairs);
    value_append(arguments, request->options);
    return arguments;
}

int request_encode(IccmatchClient *client, const IccmatchRequest *request, sd_bus_message **ret,
                   uint64_t *ret_timeout) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    _cleanup_(arena_done) Arena arena = {0};
    if (!request || request->arena.failed)
        return error_memory(&client->error);
    if ((size_t)request->method >= ELEMENTSOF(methods))
        return error_set(&client->error, -EINVAL, "no such method");

    bool changes = methods[request->method].changes;
    const char *signature = methods[request->method].signature;
    const Value *arguments = arrange(&arena, request, signature);
    if (!strchr(signature, 'h') && value_size(arguments) > REQUEST_MAX)
        return error_set(&client->error, -E2BIG, "the request is over the bus's limit of %zu MiB",
                         REQUEST_MAX / MIB);
    int r = arena.failed
                ? -ENOMEM
                : sd_bus_message_new_method_call(client->connection.bus, &message, client_destination(client),
                                                 BUS_PATH, BUS_INTERFACE, methods[request->method].member);
    if (r >= 0)
        r = sd_bus_message_set_allow_interactive_authorization(message, changes);
    if (r >= 0)
        r = wire_append(message, signature, arguments);
    if (r < 0)
        return client_fail(client, r, NULL);
    *ret = TAKE(message);
    *ret_timeout = changes ? CHANGE_TIMEOUT_USEC : client->timeout_usec;
    return 0;
}
