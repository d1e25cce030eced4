#include "base/on-demand.h"

#include <dlfcn.h>

static bool resolve_symbols(void *handle, const OnDemandSymbol symbols[], size_t count) {
    for (size_t i = 0; i < count; i++) {
        void *address = dlsym(handle, symbols[i].name);
        if (!address)
            return false;

        memcpy(symbols[i].pointer, &address, sizeof address);
    }
    return true;
}

int load_on_demand(const char *library, const OnDemandSymbol symbols[], size_t count, Error *err) {
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NODELETE);

    int r = 0;
    if (!handle || !resolve_symbols(handle, symbols, count))
        r = error_set(err, -ENOTSUP, "reading its format needs %s, which cannot be loaded: %s", library,
                      dlerror());

    if (handle)
        dlclose(handle);
    return r;
}
