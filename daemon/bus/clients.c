#include "daemon/bus/clients.h"

#define PRUNE_EVERY 1024

void clients_done(Clients *clients) {
    arena_done(&clients->arena);
    *clients = (Clients){0};
}

static void remember(Clients *clients, const char *name) {
    map_add(&clients->arena, &clients->names, arena_strdup(&clients->arena, name), 0);
}

void clients_add(Clients *clients, sd_bus_message *call) {
    const char *name = sd_bus_message_get_sender(call);
    if (!name || map_find(&clients->names, name, NULL))
        return;

    if (clients->names.count >= clients->count_after_pruning + PRUNE_EVERY)
        clients_prune(clients, sd_bus_message_get_bus(call));
    remember(clients, name);
}

int clients_user(Clients *clients, sd_bus_message *call, uid_t *ret) {
    const char *name = sd_bus_message_get_sender(call);
    size_t known_user;
    if (name && map_find(&clients->users, name, &known_user)) {
        *ret = (uid_t)known_user;
        return 0;
    }

    _cleanup_(sd_bus_creds_unrefp) sd_bus_creds *credentials = NULL;
    int r = sd_bus_query_sender_creds(call, SD_BUS_CREDS_EUID, &credentials);
    if (r < 0)
        return r;

    r = sd_bus_creds_get_euid(credentials, ret);
    if (r < 0)
        return r;

    if (name)
        map_add(&clients->arena, &clients->users, arena_strdup(&clients->arena, name), *ret);
    return 0;
}

bool clients_prune(Clients *clients, sd_bus *bus) {
    _cleanup_(clients_done) Clients before = *clients;
    *clients = (Clients){0};

    char **connected = NULL;
    if (before.names.count > 0)
        sd_bus_list_names(bus, &connected, NULL);

    for (char **name = connected; name && *name; name++) {
        if (map_find(&before.names, *name, NULL))
            remember(clients, *name);
        free(*name);
    }
    free((void *)connected);

    clients->count_after_pruning = clients->names.count;
    return clients->names.count > 0;
}
