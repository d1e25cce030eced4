#include "client/common/request-helpers.h"

IccmatchRequest *request_with_pairs(IccmatchMethod method, const Pairs *pairs) {
    IccmatchRequest *request = iccmatch_request_new(method);
    FOREACH (pair, pairs)
        iccmatch_request_add_pair(request, pair->name, pair->value);
    return request;
}

IccmatchRequest *request_with_pair(IccmatchMethod method, const char *name, const char *value) {
    IccmatchRequest *request = iccmatch_request_new(method);
    iccmatch_request_add_pair(request, name, value);
    return request;
}

IccmatchRequest *request_with_text(IccmatchMethod method, const char *text) {
    IccmatchRequest *request = iccmatch_request_new(method);
    iccmatch_request_add_text(request, text);
    return request;
}

void request_set_options(IccmatchRequest *request, const QueryOptions *options) {
    if (options->locale)
        iccmatch_request_set_text(request, "locale", options->locale);
    if (options->unattended)
        iccmatch_request_set_flag(request, "unattended", true);
    if (options->ignore_unknown)
        iccmatch_request_set_flag(request, "ignore-unknown", true);
    if (options->limit > 0)
        iccmatch_request_set_number(request, "limit", options->limit);
}

void request_set_pairs(IccmatchRequest *request, const char *option, const Pairs *pairs) {
    FOREACH (pair, pairs)
        iccmatch_request_add_entry(request, option, pair->name, pair->value);
}

void request_set_objects(IccmatchRequest *request, const char *option, const Value *objects) {
    VALUE_FOREACH (object, objects) {
        iccmatch_request_add_object(request, option);

        VALUE_FOREACH (member, object->value) {
            const char *text = value_to_text(objects->arena, member->value);
            if (text)
                iccmatch_request_add_entry(request, option, member->key, text);
        }
    }
}
