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

/* Returns when the connection is lost, or cannot be made. */
static void watch_while_connected(GAction *action) {
    _cleanup_(iccmatch_client_freep) IccmatchClient *client = NULL;
    if (iccmatch_client_new(ICCMATCH_SERVICE_SYSTEM, &client) < 0 ||
        iccmatch_client_watch(client, on_changed, action) < 0)
        return;

    /* Something may have changed while nobody was watching. */
    on_changed(client, action);

    while (iccmatch_client_process(client) >= 0) {
        struct pollfd wait = {0};
        int timeout_ms;
        if (iccmatch_client_poll_state(client, &wait.fd, &wait.events, &timeout_ms) < 0)
            return;

        poll(&wait, 1, timeout_ms);
    }
}

/* This runs on a thread of its own, which can simply wait for the connection. */
static gpointer watch(gpointer action) {
    for (;; g_usleep(RETRY_USEC))
        watch_while_connected(action);
    return NULL;
}

void service_watch_start(GAction *action) {
    g_thread_unref(g_thread_new("watch", watch, g_object_ref(action)));
}
