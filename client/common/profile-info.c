#include "client/common/profile-info.h"

#include "base/text.h"

static const char *const class_names[] = {
    [PROFILE_CLASS_INPUT] = "input",           [PROFILE_CLASS_DISPLAY] = "display",
    [PROFILE_CLASS_OUTPUT] = "output",         [PROFILE_CLASS_LINK] = "link",
    [PROFILE_CLASS_COLORSPACE] = "colorspace",
};

static const char *const origin_names[] = {
    [FACT_ORIGIN_INFERRED] = "inferred",
    [FACT_ORIGIN_DECLARED] = "declared",
    [FACT_ORIGIN_ASSIGNED] = "assigned",
};

static ProfileClass profile_class_parse(const char *name) {
    return (ProfileClass)ENUM_PARSE(class_names, name, PROFILE_CLASS_OTHER);
}

bool profile_class_is_printable(ProfileClass device_class) {
    return device_class == PROFILE_CLASS_OUTPUT || device_class == PROFILE_CLASS_DISPLAY ||
           device_class == PROFILE_CLASS_COLORSPACE;
}

FactOrigin fact_origin_parse(const char *name) {
    return (FactOrigin)ENUM_PARSE(origin_names, name, FACT_ORIGIN_NONE);
}

const char *fact_origin_name(FactOrigin origin) {
    return origin_names[origin];
}

ProfileSummary profile_summary_from_value(const Value *object) {
    const char *class_name = value_get_string(object, "class");

    return (ProfileSummary){
        .id = value_get_string(object, "id"),
        .path = value_get_string(object, "path"),
        .exact_path = value_get_path(object),
        .description = value_get_string(object, "description"),
        .device_class = profile_class_parse(class_name),
        .class_name = class_name,
        .colorspace = value_get_string(object, "colorspace"),
    };
}

LinkStep link_step_from_value(Arena *arena, const Value *object) {
    LinkStep step = {
        .recorded = object != NULL,
        .description = value_get_string(object, "description"),
        .path = value_get_string(object, "path"),
        .resolved_by = value_get_string(object, "resolved_by"),
    };

    VALUE_FOREACH (candidate, value_get(object, "candidates"))
        LIST_PUSH(arena, &step.candidate_paths, value_get_string(candidate->value, "path"));
    return step;
}

Strings strings_from_value(Arena *arena, const Value *list) {
    Strings strings = {0};
    VALUE_FOREACH (item, list)
        LIST_PUSH(arena, &strings, text_or(value_as_string(item->value), ""));
    return strings;
}

Problems problems_from_value(Arena *arena, const Value *list) {
    Problems problems = {0};

    VALUE_FOREACH (item, list) {
        Problem problem = {
            .severity = severity_parse(value_get_string(item->value, "severity")),
            .explanation = explanation_from_keys(item->value, "message", "code", "arguments"),
        };
        LIST_PUSH(arena, &problems, problem);
    }
    return problems;
}

static ProfileFacts facts_from_value(Arena *arena, const Value *list) {
    ProfileFacts facts = {0};
    LIST_RESERVE(arena, &facts, value_count(list));

    VALUE_FOREACH (item, list) {
        ProfileFact fact = {
            .name = value_get_string(item->value, "name"),
            .short_name = value_get_string(item->value, "short"),
            .value = value_get_string(item->value, "value"),
            .display = value_get_string(item->value, "display"),
            .origin = fact_origin_parse(value_get_string(item->value, "origin")),
            .evidence = value_get_explanation(item->value, "evidence"),
        };
        LIST_PUSH(arena, &facts, fact);
    }
    return facts;
}

static MetaEntries meta_from_value(Arena *arena, const Value *meta, const Value *displays) {
    MetaEntries entries = {0};

    VALUE_FOREACH (member, meta) {
        const Value *display = value_get(displays, member->key);
        MetaEntry entry = {
            .name = member->key,
            .value = value_as_string(member->value),
            .has_display = display != NULL,
            .display_name = value_get_string(display, "name"),
            .display_value = value_get_string(display, "value"),
        };
        LIST_PUSH(arena, &entries, entry);
    }
    return entries;
}

ProfileInfo profile_info_from_value(Arena *arena, const Value *object) {
    ProfileInfo profile = {
        .summary = profile_summary_from_value(object),
        .header_id = value_get_string(object, "header_id"),
        .pcs = value_get_string(object, "pcs"),
        .version = value_get_string(object, "version"),
        .created = value_get_string(object, "created"),
        .former_ids = strings_from_value(arena, value_get(object, "former_ids")),
        .copies = strings_from_value(arena, value_get(object, "copies")),
        .damaged = value_get_integer(object, "damaged"),
        .preferred = value_get_integer(object, "prefer"),
        .fits_jp2 = value_get_integer(object, "jp2"),
        .meta = meta_from_value(arena, value_get(object, "meta"), value_get(object, "meta_display")),
        .facts = facts_from_value(arena, value_get(object, "facts")),
        .unread = facts_from_value(arena, value_get(object, "unread")),
        .problems = problems_from_value(arena, value_get(object, "problems")),
        .value = object,
    };

    VALUE_FOREACH (paper, value_get(object, "papers"))
        LIST_PUSH(arena, &profile.papers,
                  (Pair){value_get_string(paper->value, "name"), value_get_string(paper->value, "queue")});
    VALUE_FOREACH (step, value_get(object, "steps"))
        LIST_PUSH(arena, &profile.steps, link_step_from_value(arena, step->value));
    return profile;
}

ProfileInfos profile_infos_from_value(Arena *arena, const Value *list) {
    ProfileInfos profiles = {0};
    LIST_RESERVE(arena, &profiles, value_count(list));

    VALUE_FOREACH (item, list)
        LIST_PUSH(arena, &profiles, profile_info_from_value(arena, item->value));
    return profiles;
}

static bool is_wanted(const ProfileFact *fact, const char *short_name, FactFilter filter) {
    bool passes_filter = filter == ALL_FACTS || fact->origin != FACT_ORIGIN_INFERRED;
    return passes_filter && streq(fact->short_name, short_name);
}

Strings profile_facts(Arena *arena, const ProfileInfo *profile, const char *short_name, FactFilter filter) {
    Strings values = {0};
    FOREACH (fact, &profile->facts)
        if (is_wanted(fact, short_name, filter))
            LIST_PUSH(arena, &values, fact->value);
    return values;
}

const char *profile_fact(const ProfileInfo *profile, const char *short_name, FactFilter filter) {
    FOREACH (fact, &profile->facts)
        if (is_wanted(fact, short_name, filter))
            return fact->value;
    return NULL;
}
