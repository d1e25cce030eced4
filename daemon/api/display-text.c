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
    return pick_display(
        call,
        value_get(entry_parse_value(call->catalog->registry, call->arena, entry, value).listed, "display"),
        value);
}

const char *display_of_meta_text(MethodCall *call, const IccDisplay *display, const char *fallback) {
    return display->hidden ? NULL : text_or(icc_text_pick(&display->text, call_locale(call)), fallback);
}

const char *display_of_fact(MethodCall *call, const RecordDetails *details, const Fact *fact) {
    RegistryEntry entry = registry_entry_for(call->catalog->registry, call->arena, fact->name);
    const IccDictEntry *own =
        fact->origin == ORIGIN_DECLARED ? icc_dict_find(&details->meta, fact->name) : NULL;
    const char *standard = display_of_value(call, &entry, fact->value), *language = call_locale(call);
    if (!own)
        return standard;
    /* A profile's English does not beat the registry's text in the caller's language. */
    bool translated = !language || standard == fact->value || own->display_value.hidden;
    FOREACH (translation, &own->display_value.text)
        translated |= language && strncmp(translation->language, language, 2) == 0;
    return translated ? display_of_meta_text(call, &own->display_value, standard) : standard;
}
