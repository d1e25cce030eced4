#include "client/common/proxy.h"

#include <poll.h>

#include "base/clock.h"

#define BUSY_PAUSE_MS 100
#define PROGRESS_AFTER_USEC (400 * USEC_PER_MSEC)
#define PROGRESS_EVERY_MS 100

int service_open(ServiceProxy *service, IccmatchService which, Error *err) {
    return iccmatch_client_new(which, &service->client) < 0 ? error_memory(err) : 0;
}

void service_close(ServiceProxy *service) {
    iccmatch_client_free(TAKE(service->client));
}

bool service_is_system(const ServiceProxy *service) {
    return service->client && iccmatch_client_service(service->client) == ICCMATCH_SERVICE_SYSTEM;
}

static const Value *copy_value(Arena *arena, const IccmatchValue *value);

static const Value *copy_members(Arena *arena, const IccmatchValue *value, Value *copy) {
    size_t count = iccmatch_value_count(value);

    for (size_t i = 0; i < count; i++) {
        const char *key = arena_strdup(arena, iccmatch_value_key_at(value, i));
        value_set(copy, key, copy_value(arena, iccmatch_value_at(value, i)));
    }
    return copy;
}

/* This goes through the public functions, because a shared library may lay its values out differently. */
static const Value *copy_value(Arena *arena, const IccmatchValue *value) {
    Span bytes;

    switch (iccmatch_value_type(value)) {
    case ICCMATCH_BOOLEAN:
        return value_boolean(arena, iccmatch_value_integer(value));
    case ICCMATCH_INTEGER:
        return value_integer(arena, iccmatch_value_integer(value));
    case ICCMATCH_REAL:
        return value_real(arena, iccmatch_value_real(value));
    case ICCMATCH_STRING:
        return value_adopt_string(arena, arena_strdup(arena, iccmatch_value_string(value)));
    case ICCMATCH_BYTES:
        bytes.data = iccmatch_value_bytes(value, &bytes.size);
        return value_bytes(arena, bytes);
    case ICCMATCH_ARRAY:
        return copy_members(arena, value, value_list(arena));
    case ICCMATCH_OBJECT:
        return copy_members(arena, value, value_object(arena));
    default:
        return NULL;
    }
}

/* Returns whether anything was shown. The service answers Status even in the middle of a scan. */
static bool report_progress(const ServiceProxy *service, uint64_t tick) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = NULL;
    if (iccmatch_call(service->client, request, &reply) < 0)
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    ServiceStatus status = service_status_from_value(&arena, copy_value(&arena, iccmatch_reply_value(reply)));
    if (status.state == SERVICE_READY)
        return false;

    service->show_progress(&status, tick);
    return true;
}

typedef struct AwaitedReply {
    bool arrived;
    int status;
    IccmatchReply *reply;
} AwaitedReply;

static void on_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    AwaitedReply *awaited = userdata;
    (void)client;

    *awaited = (AwaitedReply){.arrived = true, .status = status, .reply = reply};
}

static int wait_briefly(IccmatchClient *client) {
    struct pollfd wait = {0};
    int timeout;
    int r = iccmatch_client_poll_state(client, &wait.fd, &wait.events, &timeout);
    if (r < 0)
        return r;

    poll(&wait, 1, timeout == 0 ? 0 : PROGRESS_EVERY_MS);
    return iccmatch_client_process(client);
}

static int call_with_progress(const ServiceProxy *service, const IccmatchRequest *request,
                              IccmatchReply **ret) {
    AwaitedReply awaited = {0};
    uint64_t next_report = now_usec() + PROGRESS_AFTER_USEC;
    uint64_t tick = 0;
    bool shown = false;

    int r = iccmatch_call_async(service->client, request, on_reply, &awaited);
    while (r >= 0 && !awaited.arrived) {
        if (now_usec() >= next_report) {
            shown |= report_progress(service, tick++);
            next_report = now_usec() + PROGRESS_EVERY_MS * USEC_PER_MSEC;
        }
        r = wait_briefly(service->client);
    }

    if (shown)
        service->show_progress(NULL, tick);

    *ret = awaited.reply;
    return awaited.arrived ? awaited.status : r;
}

/* Sets *ret_lost if the service ended while it had the request. */
static int call_until_answered(const ServiceProxy *service, const IccmatchRequest *request, IccmatchReply **ret,
                               bool *ret_lost) {
    *ret_lost = false;

    for (;;) {
        int r = service->show_progress ? call_with_progress(service, request, ret)
                                       : iccmatch_call(service->client, request, ret);

        /* Every change may be made twice, and that is the only way to learn what became of an unanswered one.
         */
        bool is_first_loss = r == -ECONNRESET && !*ret_lost;
        *ret_lost |= r == -ECONNRESET;

        if (!service->patient || (r != -EBUSY && !is_first_loss))
            return r;
        if (r == -EBUSY)
            poll(NULL, 0, BUSY_PAUSE_MS);
    }
}

static int call_and_copy(const ServiceProxy *service, Arena *arena, const IccmatchRequest *request,
                         const Value **ret, bool *ret_lost, Error *err) {
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = NULL;
    int r = call_until_answered(service, request, &reply, ret_lost);
    if (r < 0)
        return error_set(err, r, "%s", iccmatch_client_error(service->client));

    if (ret)
        *ret = copy_value(arena, iccmatch_reply_value(reply));
    return arena_check(arena, err);
}

int service_call(const ServiceProxy *service, Arena *arena, const IccmatchRequest *request, const Value **ret,
                 Error *err) {
    bool lost;
    return call_and_copy(service, arena, request, ret, &lost, err);
}

int service_call_to_change(const ServiceProxy *service, Arena *arena, const IccmatchRequest *request,
                           const Value **ret, Error *err) {
    bool lost;
    int r = call_and_copy(service, arena, request, ret, &lost, err);
    if (r >= 0 || (!lost && r != -ETIMEDOUT))
        return r;

    return error_set(err, -ECONNRESET, "%s; the change may or may not be stored, so make it again",
                     err->message);
}
