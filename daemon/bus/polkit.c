#include "daemon/bus/polkit.h"

#include "base/clock.h"

/* This leaves time to type a password. */
#define ANSWER_WAIT_USEC (300 * USEC_PER_SEC)

static int send_question(sd_bus_message *call, const char *action, sd_bus_message_handler_t handler,
                         void *userdata, sd_bus_slot **ret_slot) {
    sd_bus *bus = sd_bus_message_get_bus(call);
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *question = NULL;
    int r = sd_bus_message_new_method_call(bus, &question, "org.freedesktop.PolicyKit1",
                                           "/org/freedesktop/PolicyKit1/Authority",
                                           "org.freedesktop.PolicyKit1.Authority", "CheckAuthorization");
    if (r < 0)
        return r;

    /* The arguments are the subject, the action, its details, the flags, and an ID for cancelling. */
    uint32_t may_prompt = sd_bus_message_get_allow_interactive_authorization(call) > 0;
    r = sd_bus_message_append(question, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
                              sd_bus_message_get_sender(call), action, 0, may_prompt, "");
    if (r < 0)
        return r;

    return sd_bus_call_async(bus, ret_slot, question, handler, userdata, ANSWER_WAIT_USEC);
}

int polkit_ask(sd_bus_message *call, const char *action, sd_bus_message_handler_t handler, void *userdata,
               sd_bus_slot **ret_slot, Error *err) {
    int r = send_question(call, action, handler, userdata, ret_slot);
    if (r < 0)
        return error_set(err, -EACCES, "polkit cannot be asked: %s", strerror(-r));
    return 0;
}

int polkit_read_answer(sd_bus_message *reply, const char *action, Error *err) {
    const sd_bus_error *failure = sd_bus_message_get_error(reply);
    if (failure)
        return error_set(err, -EACCES, "not authorised: without polkit only root may do this (%s)",
                         failure->name);

    int is_authorised = 0, wants_password = 0;
    bool is_read = sd_bus_message_enter_container(reply, 'r', "bba{ss}") >= 0 &&
                   sd_bus_message_read(reply, "bb", &is_authorised, &wants_password) >= 0;
    if (is_read && is_authorised)
        return 0;

    return error_set(err, -EACCES,
                     "not authorised: polkit %s %s; use sudo, or --user to change only your own service",
                     wants_password ? "wants an administrator's password for" : "refuses", action);
}
