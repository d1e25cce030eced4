#include "daemon/bus/polkit.h"

#include "base/clock.h"

/* Long enough to type a password. */
#define ANSWER_WAIT_USEC (300 * USEC_PER_SEC)

int polkit_ask(sd_bus_message *call, const char *action, sd_bus_message_handler_t handler, void *userdata,
               sd_bus_slot **ret_slot, Error *err) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *question = NULL;
    sd_bus *bus = sd_bus_message_get_bus(call);
    uint32_t may_prompt = sd_bus_message_get_allow_interactive_authorization(call) > 0;
    int r = sd_bus_message_new_method_call(bus, &question, "org.freedesktop.PolicyKit1",
                                           "/org/freedesktop/PolicyKit1/Authority",
                                           "org.freedesktop.PolicyKit1.Authority", "CheckAuthorization");
    if (r >= 0)
        r = sd_bus_message_append(question, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
                                  sd_bus_message_get_sender(call), action, 0, may_prompt, "");
    if (r >= 0)
        r = sd_bus_call_async(bus, ret_slot, question, handler, userdata, ANSWER_WAIT_USEC);
    return r < 0 ? error_set(err, -EACCES, "polkit cannot be asked: %s", strerror(-r)) : 0;
}

int polkit_read_answer(sd_bus_message *reply, const char *action, Error *err) {
    const sd_bus_error *failure = sd_bus_message_get_error(reply);
    int authorized = 0, challenge = 0;
    if (failure)
        return error_set(err, -EACCES, "not authorised: without polkit only root may do this (%s)",
                         failure->name);
    if (sd_bus_message_enter_container(reply, 'r', "bba{ss}") >= 0 &&
        sd_bus_message_read(reply, "bb", &authorized, &challenge) >= 0 && authorized)
        return 0;
    return error_set(err, -EACCES,
                     "not authorised: polkit %s %s; use sudo, or --user to change only your own service",
                     challenge ? "wants an administrator's password for" : "refuses", action);
}
