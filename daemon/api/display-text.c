#include "daemon/api/display-text.h"

#include "base/text.h"

static const char *pick_display(MethodCall *call, const Value *texts, const char *fallback) {
    IccText text = icc_text_from_value(call->arena, texts);
    return text_or(icc_text_pick(&text, call_locale(call)), fallback);
}

const char *display_of_name(MethodCall *call, const RegistryEntry *entry) {
    return pick_display(call, value_get(entry->data, "display"), entry->name);
}

const char *display_of_value(MethodCall *call, const RegistryEntry *entry, const char *value) {
    if (entry->spellings.count == 0)
        return value;

    ParsedValue parsed = entry_parse_value(call->catalog->registry, call->arena, entry, value);
    return pick_display(call, value_get(parsed.listed, "display"), value);
}

const char *display_of_meta_text(MethodCall *call, const IccDisplay *display, const char *fallback) {
    if (display->hidden)
        return NULL;

    return text_or(icc_text_pick(&display->text, call_locale(call)), fallback);
}

static bool has_language_of(const IccText *text, const char *locale) {
    FOREACH (translation, text)
        if (strncmp(translation->language, locale, 2) == 0)
            return true;
    return false;
}

const char *display_of_fact(MethodCall *call, const RecordDetails *details, const Fact *fact) {
    RegistryEntry entry = registry_entry_for(call->catalog->registry, call->arena, fact->name);
    const char *registry_text = display_of_value(call, &entry, fact->value);
    if (fact->origin != ORIGIN_DECLARED)
        return registry_text;

    const IccDictEntry *declared = icc_dict_find(&details->meta, fact->name);
    if (!declared)
        return registry_text;

    /* The registry's text is better than one that the profile has only in another language. */
    const IccDisplay *own = &declared->display_value;
    const char *locale = call_locale(call);
    bool registry_has_text = registry_text != fact->value;
    if (locale && registry_has_text && !own->hidden && !has_language_of(&own->text, locale))
        return registry_text;

    return display_of_meta_text(call, own, registry_text);
}
