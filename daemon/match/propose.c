#include "daemon/match/propose.h"

#include "base/text.h"
#include "daemon/registry/paper-compare.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/series.h"

/* Those that take photo black. */
#define SHINY_FINISHES "gl hg sg st"

typedef struct DriverMedium {
    const char *code, *label;
    const char *name, *branded_name; /* as papers, without and with the printer's maker */
    const char *finish, *quality;
} DriverMedium;

typedef LIST(DriverMedium) DriverMedia;

typedef struct MediumProposer {
    const Registry *registry;
    Arena *arena;
    const Facts *facts;
    const Value *rules;
    const char *maker;
    DriverMedia media;
} MediumProposer;

static const char *fact_value(const MediumProposer *p, const char *name) {
    const Fact *fact = facts_find(p->facts, name);
    return fact ? fact->value : NULL;
}

static const char *as_paper(const MediumProposer *p, const char *text, bool branded) {
    return paper_normalize(
        p->arena, &p->registry->vocabulary,
        branded && !strcasestr(text, p->maker) ? arena_printf(p->arena, "%s %s", p->maker, text) : text);
}

static bool has_word(const MediumProposer *p, const char *text, const Value *words) {
    const char *squashed = text_squash(p->arena, text);
    VALUE_FOREACH (word, words)
        if (!isempty(value_as_string(word->value)) && strstr(squashed, value_as_string(word->value)))
            return true;
    return false;
}

static DriverMedium read_medium(const MediumProposer *p, const Pair *choice) {
    DriverMedium medium = {.code = choice->name,
                           .label = isempty(choice->value) ? choice->name : choice->value,
                           .quality = media_type_implies(p->registry, p->arena, choice->name, NAME_QUALITY)};
    /* As in "Epson Premium Glossy-High". */
    const char *dash = medium.quality ? strrchr(medium.label, '-') : NULL,
               *text =
                   dash ? arena_strndup(p->arena, medium.label, (size_t)(dash - medium.label)) : medium.label;
    medium.name = as_paper(p, text, /* branded= */ false);
    medium.branded_name = as_paper(p, text, /* branded= */ true);
    if (!has_word(p, text, value_get(p->rules, "special")))
        medium.finish = text_or(media_type_implies(p->registry, p->arena, medium.code, NAME_FINISH),
                                media_type_implies(p->registry, p->arena, text, NAME_FINISH));
    return medium;
}

static DriverMedia stated_media(const MediumProposer *p) {
    RegistryEntry entry = registry_entry_for(p->registry, p->arena, NAME_MEDIA_TYPE);
    DriverMedia found = {0};
    FOREACH (medium, &p->media)
        FOREACH (fact, p->facts)
            if (found.count == 0 && fact->key == entry.key && !fact_is_advice(fact) &&
                (streq(fact->normal, entry_parse_value(p->registry, p->arena, &entry, medium->code).normal) ||
                 streq(fact->normal, entry_parse_value(p->registry, p->arena, &entry, medium->label).normal)))
                LIST_PUSH(p->arena, &found, *medium);
    return found;
}

/* A product has other names in other countries, which the registry knows under its maker. */
static DriverMedia media_called(const MediumProposer *p, const char *text, bool printer_makers) {
    DriverMedia found = {0};
    if (isempty(text))
        return found;
    const char *name = as_paper(p, text, /* branded= */ false), *branded = as_paper(p, text, printer_makers);
    FOREACH (medium, &p->media)
        if (paper_compare(name, medium->name).outcome == OUTCOME_EQUAL)
            LIST_PUSH(p->arena, &found, *medium);
    if (found.count > 0)
        return found;
    FOREACH (medium, &p->media)
        if (paper_compare(branded, medium->branded_name).outcome == OUTCOME_EQUAL)
            LIST_PUSH(p->arena, &found, *medium);
    return found;
}

static DriverMedia first_called(const MediumProposer *p, const Value *names) {
    DriverMedia found = {0};
    VALUE_FOREACH (name, names)
        if (found.count == 0)
            found = media_called(p, value_as_string(name->value), /* printer_makers= */ false);
    return found;
}

static DriverMedia media_with_finish(const MediumProposer *p, const char *finishes) {
    DriverMedia found = {0};
    FOREACH (medium, &p->media)
        if (text_in_list(medium->finish, finishes))
            LIST_PUSH(p->arena, &found, *medium);
    return found;
}

static const Value *kind_by_fact(const MediumProposer *p, const char *name) {
    const char *finish = fact_value(p, NAME_FINISH), *ink = fact_value(p, NAME_INK);
    VALUE_FOREACH (kind, value_get(p->rules, "kinds")) {
        bool matte = streq(value_get_string(kind->value, "finish"), "mt");
        if (has_word(p, text_or(fact_value(p, name), ""), value_get(kind->value, "words")) &&
            (!finish || streq(finish, "mt") == matte) && !streq(ink, matte ? "PK" : "MK"))
            return kind->value;
    }
    return NULL;
}

static DriverMedia media_by_finish(const MediumProposer *p, const Value *kind, const char *finish) {
    DriverMedia found = first_called(p, value_get(kind, "media"));
    if (found.count == 0 && finish)
        found = first_called(p, value_get(value_get(p->rules, "usual"), finish));
    if (found.count == 0 && finish)
        found = media_with_finish(p, finish);
    if (found.count == 0 && text_in_list(finish, SHINY_FINISHES))
        found = media_with_finish(p, text_in_list(finish, "gl hg") ? "gl hg" : "sg st");
    if (found.count == 0 &&
        (finish ? text_in_list(finish, SHINY_FINISHES) : streq(fact_value(p, NAME_INK), "PK")))
        found = media_with_finish(p, SHINY_FINISHES);
    return found;
}

/* Some drivers list a medium once for each quality. */
static Strings codes_of(const MediumProposer *p, const DriverMedia *found) {
    const char *wanted = text_or(fact_value(p, NAME_QUALITY), "normal");
    Strings all = {0}, fitting = {0};
    FOREACH (medium, found) {
        LIST_PUSH(p->arena, &all, medium->code);
        if (!medium->quality || streq(medium->quality, wanted))
            LIST_PUSH(p->arena, &fitting, medium->code);
    }
    return fitting.count > 0 ? fitting : all;
}

MediumProposal propose_medium(const Registry *registry, Arena *arena, const Facts *facts, const char *printer,
                              const Pairs *media) {
    MediumProposer p = {registry, arena, facts,
                        value_get(registry_entry_for(registry, arena, NAME_MEDIA_TYPE).match, "proposing"),
                        .maker = arena_strndup(arena, printer, strcspn(printer, " "))};
    Pairs finishes = {0};
    FOREACH (choice, media)
        LIST_PUSH(arena, &p.media, read_medium(&p, choice));
    FOREACH (medium, &p.media)
        if (medium->finish)
            LIST_PUSH(arena, &finishes, (Pair){medium->code, medium->finish});
    /* An advised medium that this driver lacks still tells the kind. */
    const Value *kind = kind_by_fact(&p, NAME_PAPER);
    kind = kind || fact_value(&p, NAME_FINISH) ? kind : kind_by_fact(&p, NAME_MEDIA_TYPE);
    const Fact *paper = facts_find(facts, NAME_PAPER);
    const char *finish = text_or(fact_value(&p, NAME_FINISH), value_get_string(kind, "finish"));
    if (!finish && streq(fact_value(&p, NAME_INK), "MK"))
        finish = "mt";
    const struct {
        const char *by;
        DriverMedia found;
    } ways[] = {
        {"stated", stated_media(&p)},
        {"advice", media_called(&p, fact_value(&p, NAME_MEDIA_TYPE), /* printer_makers= */ true)},
        {"name", media_called(&p, paper ? paper->value : NULL, /* printer_makers= */ false)},
        {"finish", media_by_finish(&p, kind, finish)},
    };
    for (size_t i = 0; i < ELEMENTSOF(ways); i++)
        if (ways[i].found.count > 0)
            return (MediumProposal){codes_of(&p, &ways[i].found), ways[i].by, finish, finishes};
    return (MediumProposal){.finish = finish, finishes};
}

Outcome propose_printer(const Registry *registry, Arena *arena, const Facts *facts, const char *printer) {
    RegistryEntry entry = registry_entry_for(registry, arena, NAME_PRINTER);
    ParsedValue asked = entry_parse_value(registry, arena, &entry, printer);
    Strings aliases = series_aliases(arena, &registry->vocabulary, asked.normal);
    Outcome best = facts_find(facts, NAME_PRINTER) ? OUTCOME_CONFLICT : OUTCOME_UNSTATED;
    FOREACH (fact, facts) {
        if (fact->key != entry.key)
            continue;
        Outcome outcome = entry_compare(&entry, &asked, fact->normal).outcome;
        FOREACH (alias, &aliases)
            if (entry_compare(&entry, &(ParsedValue){.normal = *alias}, fact->normal).outcome == OUTCOME_EQUAL)
                outcome = MIN(outcome, OUTCOME_NEAR);
        /* Words that were not understood name no other printer for certain. */
        best = MIN(best, fact->unread ? MIN(MAX(outcome, OUTCOME_NEAR), OUTCOME_UNSTATED) : outcome);
    }
    return best;
}
