#include "client/settings/service-watch.h"

#include <poll.h>

#include "base/macro.h"
#include "client/lib/cleanup.h"

#define RETRY_USEC ((gulong)3 * G_USEC_PER_SEC)

static gboolean activate(gpointer action) {
    g_action_activate(action, NULL);
    return G_SOURCE_REMOVE;
}

static void on_changed(IccmatchClient *client, void *action) {
    (void)client;
    g_idle_add(activate, action);
}

static void follow(GAction *action) {
    _cleanup_(iccmatch_client_freep) IccmatchClient *client = NULL;
    struct pollfd wait = {0};
    int timeout;
    if (iccmatch_client_new(ICCMATCH_SERVICE_SYSTEM, &client) < 0 ||
        iccmatch_client_watch(client, on_changed, action) < 0)
        return;
    /* For what has changed while nobody watched. */
    on_changed(client, action);
    while (iccmatch_client_process(client) >= 0 &&
           iccmatch_client_poll_state(client, &wait.fd, &wait.events, &timeout) >= 0)
        poll(&wait, 1, timeout);
}

/* A thread of its own, because connecting blocks while the service starts. */
static gpointer watch(gpointer action) {
    for (;; g_usleep(RETRY_USEC))
        follow(action);
    return NULL;
}

void service_watch_start(GAction *action) {
    g_thread_unref(g_thread_new("watch", watch, g_object_ref(action)));
}
