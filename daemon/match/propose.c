#include "daemon/match/propose.h"

#include "base/text.h"
#include "daemon/registry/paper-compare.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/series.h"

#define MATTE_FINISH "mt"
#define GLOSSY_FINISHES "gl hg"
#define SATIN_FINISHES "sg st"
#define PHOTO_BLACK_FINISHES GLOSSY_FINISHES " " SATIN_FINISHES

#define MATTE_BLACK_INK "MK"
#define PHOTO_BLACK_INK "PK"

typedef struct DriverMedium {
    const char *code, *label;
    const char *name;         /* the label, normalised as a paper's name */
    const char *branded_name; /* the label with the printer's maker in front, normalised as a paper's name */
    const char *finish, *quality; /* the values that the code or label implies, or NULL */
} DriverMedium;

typedef LIST(DriverMedium) DriverMedia;

typedef struct MediumProposer {
    const Registry *registry;
    Arena *arena;
    const Facts *facts;
    const Value *rules; /* the object "proposing" in the registry's entry for media types */
    const char *maker;  /* the first word of the printer's name */
    DriverMedia media;
} MediumProposer;

static const char *fact_value(const MediumProposer *proposer, const char *name) {
    const Fact *fact = facts_find(proposer->facts, name);
    return fact ? fact->value : NULL;
}

static const char *normal_paper_name(const MediumProposer *proposer, const char *text, bool add_maker) {
    if (add_maker && !strcasestr(text, proposer->maker))
        text = arena_printf(proposer->arena, "%s %s", proposer->maker, text);

    return paper_normalize(proposer->arena, &proposer->registry->vocabulary, text);
}

static bool contains_any_word(Arena *arena, const char *text, const Value *words) {
    const char *squashed = text_squash(arena, text);

    VALUE_FOREACH (item, words) {
        const char *word = value_as_string(item->value);
        if (!isempty(word) && strstr(squashed, word))
            return true;
    }
    return false;
}

static DriverMedium read_medium(const MediumProposer *proposer, const Pair *choice) {
    const Registry *registry = proposer->registry;
    Arena *arena = proposer->arena;

    DriverMedium medium = {
        .code = choice->name,
        .label = isempty(choice->value) ? choice->name : choice->value,
        .quality = media_type_implies(registry, arena, choice->name, NAME_QUALITY),
    };

    /* The label may end in the quality, as in "Epson Premium Glossy-High". */
    const char *paper = medium.label;
    const char *dash = strrchr(paper, '-');
    if (medium.quality && dash)
        paper = arena_strndup(arena, paper, (size_t)(dash - paper));

    medium.name = normal_paper_name(proposer, paper, /* add_maker= */ false);
    medium.branded_name = normal_paper_name(proposer, paper, /* add_maker= */ true);

    /* Films, envelopes and the like get no finish, so that they are never proposed for one. */
    bool is_special = contains_any_word(arena, paper, value_get(proposer->rules, "special"));
    if (!is_special)
        medium.finish = text_or(media_type_implies(registry, arena, medium.code, NAME_FINISH),
                                media_type_implies(registry, arena, paper, NAME_FINISH));
    return medium;
}

static bool is_stated_media_type(const MediumProposer *proposer, const RegistryEntry *entry, const char *text) {
    FOREACH (fact, proposer->facts) {
        if (fact->key != entry->key || fact_is_advice(fact))
            continue;

        if (streq(fact->normal, entry_parse_value(proposer->registry, proposer->arena, entry, text).normal))
            return true;
    }
    return false;
}

/* Returns the first medium whose code or label the profile states as its media type, if there is one. */
static DriverMedia find_stated_medium(const MediumProposer *proposer) {
    RegistryEntry entry = registry_entry_for(proposer->registry, proposer->arena, NAME_MEDIA_TYPE);
    DriverMedia found = {0};

    FOREACH (medium, &proposer->media)
        if (is_stated_media_type(proposer, &entry, medium->code) ||
            is_stated_media_type(proposer, &entry, medium->label)) {
            LIST_PUSH(proposer->arena, &found, *medium);
            break;
        }
    return found;
}

/* With add_maker, the text is taken to name a product of the printer's maker even if it does not say so. */
static DriverMedia find_media_by_name(const MediumProposer *proposer, const char *text, bool add_maker) {
    DriverMedia found = {0};
    if (isempty(text))
        return found;

    const char *name = normal_paper_name(proposer, text, /* add_maker= */ false);
    FOREACH (medium, &proposer->media)
        if (paper_compare(name, medium->name).outcome == OUTCOME_EQUAL)
            LIST_PUSH(proposer->arena, &found, *medium);
    if (found.count > 0)
        return found;

    /* A product has other names in other countries, which the registry knows under its maker. */
    const char *branded_name = normal_paper_name(proposer, text, add_maker);
    FOREACH (medium, &proposer->media)
        if (paper_compare(branded_name, medium->branded_name).outcome == OUTCOME_EQUAL)
            LIST_PUSH(proposer->arena, &found, *medium);
    return found;
}

/* Returns the media for the first of the names that the driver has. */
static DriverMedia find_media_by_any_name(const MediumProposer *proposer, const Value *names) {
    VALUE_FOREACH (name, names) {
        DriverMedia found = find_media_by_name(proposer, value_as_string(name->value), /* add_maker= */ false);
        if (found.count > 0)
            return found;
    }
    return (DriverMedia){0};
}

/* The finishes are separated by blanks. */
static DriverMedia find_media_with_finish(const MediumProposer *proposer, const char *finishes) {
    DriverMedia found = {0};

    FOREACH (medium, &proposer->media)
        if (text_in_list(medium->finish, finishes))
            LIST_PUSH(proposer->arena, &found, *medium);
    return found;
}

static bool kind_contradicts_facts(const MediumProposer *proposer, const Value *kind) {
    bool kind_is_matte = streq(value_get_string(kind, "finish"), MATTE_FINISH);

    const char *finish = fact_value(proposer, NAME_FINISH);
    if (finish && streq(finish, MATTE_FINISH) != kind_is_matte)
        return true;

    const char *wrong_ink = kind_is_matte ? PHOTO_BLACK_INK : MATTE_BLACK_INK;
    return streq(fact_value(proposer, NAME_INK), wrong_ink);
}

static const Value *find_kind_in_fact(const MediumProposer *proposer, const char *name) {
    const char *text = text_or(fact_value(proposer, name), "");

    VALUE_FOREACH (kind, value_get(proposer->rules, "kinds")) {
        bool is_named = contains_any_word(proposer->arena, text, value_get(kind->value, "words"));
        if (is_named && !kind_contradicts_facts(proposer, kind->value))
            return kind->value;
    }
    return NULL;
}

/* Returns the registry's rule for this kind of paper, such as baryta or canvas, or NULL. */
static const Value *find_paper_kind(const MediumProposer *proposer) {
    const Value *kind = find_kind_in_fact(proposer, NAME_PAPER);
    if (kind || fact_value(proposer, NAME_FINISH))
        return kind;

    /* An advised medium that this driver lacks still tells the kind. */
    return find_kind_in_fact(proposer, NAME_MEDIA_TYPE);
}

static const char *guess_paper_finish(const MediumProposer *proposer, const Value *kind) {
    const char *finish = text_or(fact_value(proposer, NAME_FINISH), value_get_string(kind, "finish"));
    if (!finish && streq(fact_value(proposer, NAME_INK), MATTE_BLACK_INK))
        return MATTE_FINISH;

    return finish;
}

/* Tries the usual media for the finish, then all that have it, and then ever less similar finishes. */
static DriverMedia find_media_nearest_to_finish(const MediumProposer *proposer, const char *finish) {
    const Value *usual_names = value_get(value_get(proposer->rules, "usual"), finish);
    DriverMedia found = find_media_by_any_name(proposer, usual_names);
    if (found.count > 0)
        return found;

    found = find_media_with_finish(proposer, finish);
    if (found.count > 0 || !text_in_list(finish, PHOTO_BLACK_FINISHES))
        return found;

    const char *similar = text_in_list(finish, GLOSSY_FINISHES) ? GLOSSY_FINISHES : SATIN_FINISHES;
    found = find_media_with_finish(proposer, similar);
    if (found.count > 0)
        return found;

    return find_media_with_finish(proposer, PHOTO_BLACK_FINISHES);
}

/* The kind and the finish may be NULL. */
static DriverMedia find_similar_media(const MediumProposer *proposer, const Value *kind, const char *finish) {
    DriverMedia found = find_media_by_any_name(proposer, value_get(kind, "media"));
    if (found.count > 0)
        return found;

    if (finish)
        return find_media_nearest_to_finish(proposer, finish);
    if (streq(fact_value(proposer, NAME_INK), PHOTO_BLACK_INK))
        return find_media_with_finish(proposer, PHOTO_BLACK_FINISHES);
    return found;
}

/* Some drivers list a medium once for each quality. If any of the media suit the profile's quality, this
 * returns only their codes. */
static Strings codes_for_quality(const MediumProposer *proposer, const DriverMedia *media) {
    const char *quality = text_or(fact_value(proposer, NAME_QUALITY), "normal");
    Strings all = {0};
    Strings fitting = {0};

    FOREACH (medium, media) {
        LIST_PUSH(proposer->arena, &all, medium->code);
        if (!medium->quality || streq(medium->quality, quality))
            LIST_PUSH(proposer->arena, &fitting, medium->code);
    }

    return fitting.count > 0 ? fitting : all;
}

MediumProposal propose_medium(const Registry *registry, Arena *arena, const Facts *facts, const char *printer,
                              const Pairs *media) {
    MediumProposer proposer = {
        .registry = registry,
        .arena = arena,
        .facts = facts,
        .rules = value_get(registry_entry_for(registry, arena, NAME_MEDIA_TYPE).match, "proposing"),
        .maker = arena_strndup(arena, printer, strcspn(printer, " ")),
    };
    FOREACH (choice, media)
        LIST_PUSH(arena, &proposer.media, read_medium(&proposer, choice));

    const Value *kind = find_paper_kind(&proposer);
    MediumProposal proposal = {.finish = guess_paper_finish(&proposer, kind)};
    FOREACH (medium, &proposer.media)
        if (medium->finish)
            LIST_PUSH(arena, &proposal.finishes, (Pair){medium->code, medium->finish});

    const char *by = "stated";
    DriverMedia found = find_stated_medium(&proposer);
    if (found.count == 0) {
        by = "advice";
        found = find_media_by_name(&proposer, fact_value(&proposer, NAME_MEDIA_TYPE), /* add_maker= */ true);
    }
    if (found.count == 0) {
        by = "name";
        found = find_media_by_name(&proposer, fact_value(&proposer, NAME_PAPER), /* add_maker= */ false);
    }
    if (found.count == 0) {
        by = "finish";
        found = find_similar_media(&proposer, kind, proposal.finish);
    }

    if (found.count > 0) {
        proposal.media = codes_for_quality(&proposer, &found);
        proposal.by = by;
    }
    return proposal;
}

static Outcome compare_printer_fact(const RegistryEntry *entry, const ParsedValue *asked,
                                    const Strings *aliases, const Fact *fact) {
    Outcome outcome = entry_compare(entry, asked, fact->normal).outcome;
    FOREACH (alias, aliases)
        if (entry_compare(entry, &(ParsedValue){.normal = *alias}, fact->normal).outcome == OUTCOME_EQUAL)
            outcome = MIN(outcome, OUTCOME_NEAR);

    /* Words that were not understood name neither this printer nor another for certain. */
    if (fact->unread && outcome == OUTCOME_EQUAL)
        return OUTCOME_NEAR;
    if (fact->unread && outcome == OUTCOME_CONFLICT)
        return OUTCOME_UNSTATED;
    return outcome;
}

Outcome propose_printer(const Registry *registry, Arena *arena, const Facts *facts, const char *printer) {
    RegistryEntry entry = registry_entry_for(registry, arena, NAME_PRINTER);
    ParsedValue asked = entry_parse_value(registry, arena, &entry, printer);
    Strings aliases = series_aliases(arena, &registry->vocabulary, asked.normal);

    Outcome best = facts_find(facts, NAME_PRINTER) ? OUTCOME_CONFLICT : OUTCOME_UNSTATED;
    FOREACH (fact, facts) {
        if (fact->key != entry.key)
            continue;

        Outcome outcome = compare_printer_fact(&entry, &asked, &aliases, fact);
        best = MIN(best, outcome);
    }
    return best;
}
