#include "client/lookup/link-source.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "client/lookup/sibling-profile.h"
#include "icc/space.h"

#define HEADER_CLASS_OFFSET 12
/* So many of the links to a profile are looked at for a hint. */
#define HINT_LINKS_MAX 64

static void add_description(Arena *arena, Value *list, const IccProfile *profile, IccId id) {
    Value *object = value_append_object(list);
    value_set_string(object, "id", icc_id_text(arena, id));
    value_set_string(object, "header_id", icc_id_text(arena, profile->header_id));
    value_set_string(object, "former_header_id", icc_id_text(arena, profile->former_header_id));
    value_set_string(object, "colorspace", icc_signature_text(arena, profile->colorspace));
    value_set_string(object, "description", icc_text_pick(&profile->description, NULL));
    value_set_string(object, "manufacturer", icc_text_pick(&profile->manufacturer, NULL));
    value_set_string(object, "model", icc_text_pick(&profile->model, NULL));

    /* A profile whose colours cannot be worked out simply has no signature. */
    IccSpaceSignature space;
    if (icc_space_signature(profile, &space, &(Error){0}) == -ENOMEM)
        arena->failed = true;
    value_set_string(object, "signature", icc_space_format(arena, &space));

    Value *former_ids = value_set_list(object, "former_ids");
    FOREACH (former_id, &profile->former_ids)
        value_append(former_ids, value_string(arena, icc_id_text(arena, *former_id)));
}

LinkEndDescription link_end_of_profile(Arena *arena, const IccProfile *profile, IccId id) {
    LinkEndDescription end = {.reference = icc_id_digits(arena, id), .descriptions = value_list(arena)};
    add_description(arena, end.descriptions, profile, id);
    return end;
}

/* JP2 once allowed only Input profiles, so writers relabel Display ones. Returns the ID from before that. */
static IccId id_as_display_profile(const IccProfile *profile) {
    static const uint8_t display_class[] = {'m', 'n', 't', 'r'};

    uint8_t header[ICC_HEADER_SIZE];
    memcpy(header, profile->header.data, sizeof header);
    memcpy(header + HEADER_CLASS_OFFSET, display_class, sizeof display_class);

    IccHasher hasher = {0};
    icc_hasher_add(&hasher, (Span){header, sizeof header});
    icc_hasher_add(&hasher, span_slice(profile->source.memory, sizeof header, profile->size - sizeof header));
    return icc_hasher_finish(&hasher);
}

static LinkEndDescription end_of_named_space(Arena *arena, const Document *document,
                                             const SourceSpace *source) {
    /* A space that is given by numbers is also found by its colours, whatever it is called. */
    LinkEndDescription end = {0};
    const IccProfile *made;
    if (source_profile(arena, document, source, &made, &(Error){0}) >= 0)
        end = link_end_of_profile(arena, made, icc_profile_id(made));

    end.reference = arena_printf(arena, "space:%s", source->enumerated);
    return end;
}

LinkEndDescription link_end_of_source(Arena *arena, const Document *document, const SourceSpace *source) {
    if (!source->profile)
        return end_of_named_space(arena, document, source);
    if (document->format != FORMAT_JP2)
        return link_end_of_profile(arena, source->profile, source->id);

    LinkEndDescription end = {.reference = icc_id_digits(arena, source->id), .descriptions = value_list(arena)};
    FOREACH (other, &document->sources) {
        if (!other->profile)
            continue;

        add_description(arena, end.descriptions, other->profile, other->id);
        if (other->profile->device_class == fourcc("scnr"))
            add_description(arena, end.descriptions, other->profile, id_as_display_profile(other->profile));
    }
    return end;
}

void request_set_link_ends(IccmatchRequest *request, const LinkEndDescription *source,
                           const LinkEndDescription *destination) {
    iccmatch_request_add_text(request, source->reference);
    iccmatch_request_add_text(request, destination->reference);
    request_set_objects(request, "source-profiles", source->descriptions);
    request_set_objects(request, "destination-profiles", destination->descriptions);
}

/* Returns the links between two ends, whatever their facts, and however their ends are known. A failed call
 * gives none. */
static Matches links_between(const ServiceProxy *service, Arena *arena, const LinkEndDescription *source,
                             const LinkEndDescription *destination, uint32_t limit) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_FIND_LINKS);
    request_set_link_ends(request, source, destination);
    request_set_options(request, &(QueryOptions){.limit = limit});

    Answer answer;
    if (service_answer(service, arena, request, limit, &answer, &(Error){0}) < 0)
        return (Matches){0};
    return answer.matches;
}

static Explanation explain_conflict(Arena *arena, const Match *link) {
    FOREACH (reason, &link->reasons) {
        if (reason->outcome != REASON_CONFLICT)
            continue;

        const char *name = text_or(reason->via, text_or(reason->short_name, reason->name));
        return EXPLAIN(arena, "link-for-other-job",
                       "the device link {path} is not used, because its {name}={value} does not fit '{asked}'",
                       link->profile.path, name, text_or(reason->stated, ""), text_or(reason->asked, ""));
    }
    return (Explanation){0};
}

static bool is_known_by_id(const LinkStep *end) {
    return text_in_list(end->resolved_by, "id former-id colors");
}

static Explanation explain_uncertain_ends(Arena *arena, const Match *link) {
    if (is_known_by_id(&link->source) && is_known_by_id(&link->destination))
        return (Explanation){0};

    return EXPLAIN(arena, "link-without-ids",
                   "the device link {path} is not used, because its ends are not known by ID; record them with "
                   "'iccmatch tag --sequence'",
                   link->profile.path);
}

static ProfileTraits traits_of_end(const ServiceProxy *service, Arena *arena, const LinkEndDescription *end) {
    const Value *described = value_at(end->descriptions, 0);
    ProfileTraits known = {
        .colorspace = value_get_string(described, "colorspace"),
        .description = value_get_string(described, "description"),
    };
    return profile_traits_complete(service, arena, text_or(value_get_string(described, "id"), end->reference),
                                   known);
}

static Explanation explain_sibling(const ServiceProxy *service, Arena *arena, const LinkEndDescription *source,
                                   const Matches *links) {
    ProfileTraits asked = traits_of_end(service, arena, source);

    FOREACH (link, links) {
        if (!streq(link->profile.colorspace, asked.colorspace))
            continue;

        ProfileTraits known = {.colorspace = link->profile.colorspace, .description = link->source.description};
        ProfileTraits start = profile_traits_complete(service, arena, link->source.path, known);
        if (profiles_are_siblings(arena, &asked, &start))
            return EXPLAIN(arena, "link-from-sibling",
                           "the device link {path} is not used, because it starts from '{link_source}', and "
                           "the colours are in another profile, '{source}'; make a link from that, or name "
                           "this one with iccmatch-link, or --link for a file",
                           link->profile.path, text_excerpt(arena, text_or(start.description, "")),
                           text_excerpt(arena, text_or(asked.description, "")));
    }
    return (Explanation){0};
}

Explanation link_explain_near_miss(const ServiceProxy *service, Arena *arena, const Answer *answer,
                                   const LinkEndDescription *source, const LinkEndDescription *destination) {
    const Match *nearest = answer_nearest(answer);
    if (nearest)
        return explain_conflict(arena, nearest);

    Matches to_destination =
        links_between(service, arena, &(LinkEndDescription){0}, destination, HINT_LINKS_MAX);
    if (to_destination.count == 0)
        return (Explanation){0};

    Matches direct = links_between(service, arena, source, destination, /* limit= */ 1);
    if (direct.count > 0)
        return explain_uncertain_ends(arena, &direct.items[0]);

    return explain_sibling(service, arena, source, &to_destination);
}

int link_choose(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned,
                const LinkEndDescription *source, const char *destination_id, LinkChoice *ret, Error *err) {
    const LinkEndDescription destination = {.reference = destination_id};
    request_set_link_ends(owned, source, &destination);

    Answer answer;
    int r = service_answer(service, arena, owned, /* limit= */ 0, &answer, err);
    if (r < 0)
        return r;

    const Match *nearest = answer_nearest(&answer);
    *ret = (LinkChoice){.link = answer_best(&answer), .is_tie = answer.verdict == ANSWER_AMBIGUOUS};
    if (nearest && nearest->refusal.code)
        ret->refused = nearest;
    else if (ret->is_tie)
        ret->near_miss = EXPLAIN(
            arena, "several-links",
            "no device link is used, because several fit; mark one with 'iccmatch assign --prefer LINK'");
    else if (!ret->link)
        ret->near_miss = link_explain_near_miss(service, arena, &answer, source, &destination);
    return 0;
}

bool link_leads_to(const ServiceProxy *service, const char *destination_id) {
    _cleanup_(arena_done) Arena arena = {0};
    const LinkEndDescription any = {0}, destination = {.reference = destination_id};
    return links_between(service, &arena, &any, &destination, /* limit= */ 1).count > 0;
}
