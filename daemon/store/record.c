#include "daemon/store/record.h"

#include "base/text.h"

const Step *record_end(const Record *record, End end) {
    const Steps *steps = record_steps(record);
    if (steps->count == 0)
        return NULL;
    size_t last = steps->count - 1;
    /* linkicc's ink limit is a step of its own, after the profile that the result is in. */
    if (last >= 2 && streq(steps->items[last].description, "ink-limiting built-in"))
        last--;
    return &steps->items[end == END_SOURCE ? 0 : last];
}

const char *device_text(const char *manufacturer, const char *model) {
    return !isempty(model) ? model : !isempty(manufacturer) ? manufacturer : NULL;
}
