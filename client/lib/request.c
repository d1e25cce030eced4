#include "client/lib/request.h"

#include "base/text.h"

#define REQUEST_SIZE_MAX (31 * MIB)

/* All values of a request are its own, so it may cast away their const. */
struct IccmatchRequest {
    Arena arena;
    IccmatchMethod method;
    Value *texts;
    Value *pairs;
    Value *papers;
    Value *options;
};

static const ServiceMethod methods[] = {
    [ICCMATCH_SELECT] = {"Select", "a{ss}a{sv}", .is_change = false},
    [ICCMATCH_FIND_LINKS] = {"FindLinks", "ssa{ss}a{sv}", .is_change = false},
    [ICCMATCH_LIST] = {"List", "a{ss}a{sv}", .is_change = false},
    [ICCMATCH_GET] = {"Get", "sa{sv}", .is_change = false},
    [ICCMATCH_VALUES] = {"Values", "sa{ss}a{sv}", .is_change = false},
    [ICCMATCH_ASSIGN] = {"Assign", "sa{ss}", .is_change = true},
    [ICCMATCH_UNASSIGN] = {"Unassign", "sas", .is_change = true},
    [ICCMATCH_RESCAN] = {"Rescan", "", .is_change = true},
    [ICCMATCH_STATUS] = {"Status", "a{sv}", .is_change = false},
    [ICCMATCH_REGISTRY] = {"Registry", "sa{sv}", .is_change = false},
    [ICCMATCH_NORMALIZE] = {"Normalize", "a{ss}a{sv}", .is_change = false},
    [ICCMATCH_EXPORT] = {"ExportFile", "a{sv}", .is_change = false},
    [ICCMATCH_IMPORT] = {"ImportFile", "ha{sv}", .is_change = true},
    [ICCMATCH_CHECK] = {"Check", "a{sv}", .is_change = false},
    [ICCMATCH_READ] = {"Read", "sa{sv}", .is_change = false},
    [ICCMATCH_LIST_PAPERS] = {"ListPapers", "sa{sv}", .is_change = false},
    [ICCMATCH_SET_PAPERS] = {"SetPapers", "aa{sv}a{sv}", .is_change = true},
    [ICCMATCH_LOAD_PAPER] = {"LoadPaper", "ssa{sv}", .is_change = true},
};

static const ServiceMethod open_method = {"Open", "s", .is_change = false};

_public_ IccmatchRequest *iccmatch_request_new(IccmatchMethod method) {
    IccmatchRequest *request = calloc(1, sizeof *request);
    if (!request)
        return NULL;

    request->method = method;
    request->texts = value_list(&request->arena);
    request->pairs = value_object(&request->arena);
    request->papers = value_list(&request->arena);
    request->options = value_object(&request->arena);
    return request;
}

_public_ void iccmatch_request_free(IccmatchRequest *request) {
    if (!request)
        return;

    arena_done(&request->arena);
    free(request);
}

/* Values only borrow their keys, and D-Bus wants them in UTF-8. */
static const char *copy_key(IccmatchRequest *request, const char *key) {
    return arena_strdup(&request->arena, text_escape_invalid(&request->arena, text_or(key, "")));
}

_public_ void iccmatch_request_add_text(IccmatchRequest *request, const char *text) {
    if (request)
        value_append(request->texts, value_string(&request->arena, text_or(text, "")));
}

_public_ void iccmatch_request_add_pair(IccmatchRequest *request, const char *name, const char *value) {
    if (request)
        value_set_string(request->pairs, copy_key(request, name), text_or(value, ""));
}

static void set_option(IccmatchRequest *request, const char *option, const Value *value) {
    if (!request->options)
        return;

    FOREACH (member, &request->options->members)
        if (streq(member->key, option)) {
            member->value = value;
            return;
        }

    value_set(request->options, copy_key(request, option), value);
}

_public_ void iccmatch_request_set_flag(IccmatchRequest *request, const char *option, bool on) {
    if (request)
        set_option(request, option, value_boolean(&request->arena, on));
}

_public_ void iccmatch_request_set_number(IccmatchRequest *request, const char *option, uint32_t number) {
    if (request)
        set_option(request, option, value_integer(&request->arena, number));
}

_public_ void iccmatch_request_set_text(IccmatchRequest *request, const char *option, const char *text) {
    if (request)
        set_option(request, option, value_string(&request->arena, text_or(text, "")));
}

_public_ void iccmatch_request_add_object(IccmatchRequest *request, const char *option) {
    if (!request)
        return;

    Value *list = (Value *)value_get(request->options, option);
    if (value_type(list) != VALUE_LIST) {
        list = value_list(&request->arena);
        set_option(request, option, list);
    }
    value_append_object(list);
}

/* Returns the last dictionary of an option that is a list. Any other option is made a dictionary. */
static Value *current_dictionary(IccmatchRequest *request, const char *option) {
    const Value *value = value_get(request->options, option);
    if (value_type(value) == VALUE_LIST)
        return (Value *)value_at(value, value_count(value) - 1);
    if (value_type(value) == VALUE_OBJECT)
        return (Value *)value;

    Value *dictionary = value_object(&request->arena);
    set_option(request, option, dictionary);
    return dictionary;
}

_public_ void iccmatch_request_add_entry(IccmatchRequest *request, const char *option, const char *key,
                                         const char *text) {
    if (request)
        value_set_string(current_dictionary(request, option), copy_key(request, key), text_or(text, ""));
}

_public_ void iccmatch_request_add_paper(IccmatchRequest *request, const char *id) {
    if (!request)
        return;

    Value *change = value_append_object(request->papers);
    if (id)
        value_set_string(change, "id", id);
}

/* Returns NULL if no change has been begun. */
static Value *last_change(const IccmatchRequest *request) {
    return request ? (Value *)value_at(request->papers, value_count(request->papers) - 1) : NULL;
}

_public_ void iccmatch_request_add_paper_text(IccmatchRequest *request, const char *key, const char *text) {
    Value *change = last_change(request);
    if (!change)
        return;

    key = copy_key(request, key);
    if (!text_in_list(key, "profiles unset")) {
        value_set_string(change, key, text_or(text, ""));
        return;
    }

    Value *list = value_get(change, key) ? (Value *)value_get(change, key) : value_set_list(change, key);
    value_append(list, value_string(&request->arena, text_or(text, "")));
}

_public_ void iccmatch_request_add_paper_entry(IccmatchRequest *request, const char *key, const char *name,
                                               const char *text) {
    Value *change = last_change(request);
    if (!change)
        return;

    key = copy_key(request, key);
    bool has_dictionary = value_type(value_get(change, key)) == VALUE_OBJECT;
    Value *dictionary = has_dictionary ? (Value *)value_get(change, key) : value_set_object(change, key);
    value_set_string(dictionary, copy_key(request, name), text_or(text, ""));
}

_public_ void iccmatch_request_remove_paper(IccmatchRequest *request, const char *id) {
    iccmatch_request_add_paper(request, text_or(id, ""));
    value_set_boolean(last_change(request), "remove", true);
}

static const ServiceMethod *find_method(const IccmatchRequest *request) {
    if (!request || (size_t)request->method >= ELEMENTSOF(methods))
        return NULL;

    return &methods[request->method];
}

/* Every signature is some texts, then perhaps a list of strings, the pairs or the papers, then perhaps the
 * options. */
static const Value *list_arguments(Arena *arena, const IccmatchRequest *request, const char *signature) {
    Value *arguments = value_list(arena);

    size_t text_count = strspn(signature, "sh");
    for (size_t i = 0; i < text_count; i++)
        value_append(arguments, value_at(request->texts, i));

    if (strstr(signature, "as")) {
        Value *remaining_texts = value_set_list(arguments, NULL);
        for (size_t i = text_count; i < value_count(request->texts); i++)
            value_append(remaining_texts, value_at(request->texts, i));
    }

    if (strstr(signature, "a{ss}"))
        value_append(arguments, request->pairs);
    if (startswith(signature, "aa{sv}"))
        value_append(arguments, request->papers);
    value_append(arguments, request->options);
    return arguments;
}

int outgoing_call_from_request(const IccmatchRequest *request, Arena *arena, OutgoingCall *ret, Error *err) {
    if (!request || request->arena.failed)
        return error_memory(err);

    const ServiceMethod *method = find_method(request);
    if (!method)
        return error_set(err, -EINVAL, "no such method");

    const Value *arguments = list_arguments(arena, request, method->signature);
    bool travels_in_file = strchr(method->signature, 'h');
    if (!travels_in_file && value_size(arguments) > REQUEST_SIZE_MAX)
        return error_set(err, -E2BIG, "the request is over the bus's limit of %zu MiB", REQUEST_SIZE_MAX / MIB);

    *ret = (OutgoingCall){method, arguments};
    return arena_check(arena, err);
}

int outgoing_call_for_open(const char *profile, Arena *arena, OutgoingCall *ret, Error *err) {
    Value *arguments = value_list(arena);
    value_append(arguments, value_string(arena, profile));

    *ret = (OutgoingCall){&open_method, arguments};
    return arena_check(arena, err);
}

int outgoing_call_to_message(const OutgoingCall *call, sd_bus *bus, const char *destination,
                             sd_bus_message **ret) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    int r = sd_bus_message_new_method_call(bus, &message, destination, BUS_PATH, BUS_INTERFACE,
                                           call->method->member);
    if (r < 0)
        return r;

    r = sd_bus_message_set_allow_interactive_authorization(message, call->method->is_change);
    if (r < 0)
        return r;

    r = wire_append(message, call->method->signature, call->arguments);
    if (r < 0)
        return r;

    *ret = TAKE(message);
    return 0;
}
