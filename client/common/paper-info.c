#include "client/common/paper-info.h"

#include "base/paper-keyword.h"
#include "base/text.h"

#define SUGGESTED_MAX 3

static Pairs settings_from_value(Arena *arena, const Value *object) {
    Pairs settings = {0};

    VALUE_FOREACH (member, object) {
        Strings values = strings_split(arena, value_as_string(member->value), "\n");
        FOREACH (value, &values)
            LIST_PUSH(arena, &settings, (Pair){member->key, *value});
    }
    return settings;
}

PaperInfo paper_info_from_value(Arena *arena, const Value *object) {
    PaperInfo paper = {
        .id = value_get_string(object, "id"),
        .name = value_get_string(object, "name"),
        .keyword = value_get_string(object, "keyword"),
        .label = text_or(value_get_string(object, "label"), value_get_string(object, "name")),
        .queue = value_get_string(object, "queue"),
        .settings = settings_from_value(arena, value_get(object, "settings")),
        .inferred = settings_from_value(arena, value_get(object, "inferred")),
        .loaded = value_get_integer(object, "loaded"),
        .load_order = value_get_integer(object, "load_order"),
        .derived = value_get_integer(object, "derived"),
        .value = object,
    };

    VALUE_FOREACH (item, value_get(object, "profiles")) {
        ProfileSummary profile = profile_summary_from_value(item->value);
        profile.path = text_or(profile.path, value_get_string(item->value, "missing"));
        LIST_PUSH(arena, &paper.profiles, profile);
    }
    return paper;
}

const char *paper_id_queue(Arena *arena, const char *id) {
    const char *slash = strrchr(id, '/');
    return slash ? arena_strndup(arena, id, (size_t)(slash - id)) : "";
}

const char *paper_setting(const PaperInfo *paper, const char *name) {
    return text_or(pairs_find(&paper->settings, name), pairs_find(&paper->inferred, name));
}

Strings paper_setting_values(Arena *arena, const PaperInfo *paper, const char *name) {
    const Pairs *settings = pairs_find(&paper->settings, name) ? &paper->settings : &paper->inferred;
    return pairs_find_all(arena, settings, name);
}

static bool has_value(Arena *arena, const PaperInfo *paper, const char *name, const char *value) {
    Strings values = paper_setting_values(arena, paper, name);
    return isempty(value) ? values.count == 0 : strings_contain(&values, value);
}

bool paper_is_same(Arena *arena, const PaperInfo *paper, const char *name, const Pairs *settings) {
    if (!streq(text_fold(arena, paper->name), text_fold(arena, name)))
        return false;

    /* A quality that was only proposed is a high one, and people give it as they see it listed. */
    bool has_proposed_quality = paper_setting(paper, "proposed-quality") && !paper_setting(paper, "quality");
    FOREACH (setting, settings) {
        bool is_as_proposed =
            has_proposed_quality && streq(setting->name, "quality") && streq(setting->value, "high");
        bool tells_papers_apart = !is_as_proposed && !text_in_list(setting->name, "correction " PAPER_DETAILS);
        if (tells_papers_apart && !has_value(arena, paper, setting->name, setting->value))
            return false;
    }

    FOREACH (own, &paper->settings)
        if (text_in_list(own->name, "media-type ink quality resolution") && !pairs_find(settings, own->name))
            return false;
    return true;
}

const ProfileSummary *paper_profile_for(const PaperInfo *paper, const char *colorspace) {
    FOREACH (profile, &paper->profiles)
        if (streq(profile->colorspace, colorspace))
            return profile;
    return NULL;
}

const ProfileSummary *paper_profile_with_id(const PaperInfo *paper, const char *id) {
    FOREACH (profile, &paper->profiles)
        if (streq(profile->id, id))
            return profile;
    return NULL;
}

const PaperInfo *papers_find_by_id(const PaperInfos *papers, const char *id) {
    FOREACH (paper, papers)
        if (strcaseeq(paper->id, id))
            return paper;
    return NULL;
}

const PaperInfo *papers_find_by_profile(const PaperInfos *papers, const char *id) {
    FOREACH (paper, papers)
        if (paper_profile_with_id(paper, id))
            return paper;
    return NULL;
}

const PaperInfo *paper_of_match(const PaperInfos *papers, const Match *match) {
    if (match->papers.count > 0)
        return papers_find_by_id(papers, match->papers.items[0]);

    FOREACH (paper, papers)
        if (paper->derived && paper_profile_with_id(paper, match->profile.id))
            return paper;
    return NULL;
}

PaperInfos papers_loaded(Arena *arena, const PaperInfos *papers) {
    PaperInfos loaded = {0};
    FOREACH (paper, papers)
        if (paper->loaded)
            LIST_PUSH(arena, &loaded, *paper);
    return loaded;
}

const char *papers_loaded_text(Arena *arena, const PaperInfos *papers) {
    Strings labels = {0};
    FOREACH (paper, papers) {
        const char *tray = paper_setting(paper, PAPER_TRAY);
        if (paper->loaded)
            LIST_PUSH(arena, &labels,
                      tray ? arena_printf(arena, "%s (in %s)", paper->label, tray) : paper->label);
    }
    return labels.count > 0 ? strings_join(arena, &labels, ", ") : NULL;
}

/* The ways in which a text can name a paper, the surest first. */
typedef enum PaperNaming {
    BY_LABEL,
    BY_NAME,
    BY_KEYWORD_OR_ID,
    BY_LETTERS_OF_LABEL, /* without regard to case, accents and punctuation */
    BY_LETTERS_OF_NAME,
    N_PAPER_NAMINGS,
} PaperNaming;

static bool is_named(Arena *arena, const PaperInfo *paper, const char *text, PaperNaming naming) {
    if (naming == BY_LABEL)
        return streq(paper->label, text);
    if (naming == BY_NAME)
        return streq(paper->name, text);
    if (naming == BY_KEYWORD_OR_ID)
        return strcaseeq(paper->keyword, text) || strcaseeq(paper->id, text);

    /* A dialog may remember the keyword that a derived paper had before a namesake came. */
    const char *letters = paper_keyword(arena, naming == BY_LETTERS_OF_LABEL ? paper->label : paper->name);
    return strcaseeq(letters, text) || strcaseeq(letters, paper_keyword(arena, text));
}

PaperInfos papers_named(Arena *arena, const PaperInfos *papers, const char *text) {
    PaperInfos named = {0};

    for (PaperNaming naming = 0; naming < N_PAPER_NAMINGS && named.count == 0; naming++)
        FOREACH (paper, papers)
            if (is_named(arena, paper, text, naming))
                LIST_PUSH(arena, &named, *paper);
    return named;
}

static bool label_has_words(Arena *arena, const PaperInfo *paper, const Strings *words) {
    const char *label = text_squash(arena, paper->label);
    FOREACH (word, words)
        if (!strstr(label, text_squash(arena, *word)))
            return false;
    return true;
}

/* A part of a name is only suggested, and never taken for the paper: Photo Rag is not Photo Rag Baryta. */
const char *papers_suggest(Arena *arena, const PaperInfos *papers, const char *text) {
    Strings words = strings_split(arena, text, " ");
    Strings longer_names = {0};
    Suggestion nearest = {.typed = text};

    FOREACH (paper, papers) {
        if (longer_names.count < SUGGESTED_MAX && label_has_words(arena, paper, &words))
            strings_add(arena, &longer_names, arena_printf(arena, "'%s'", paper->label));
        suggestion_offer(&nearest, paper->label);
    }
    if (longer_names.count > 0)
        return arena_printf(arena, " (did you mean %s?)", strings_join(arena, &longer_names, " or "));

    if (!nearest.best)
        FOREACH (paper, papers)
            suggestion_offer(&nearest, paper->keyword);
    return suggestion_text(arena, &nearest);
}
