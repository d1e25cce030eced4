#include "client/lookup/link-source.h"

#include "client/document/source-profile.h"
#include "icc/space.h"

#define HEADER_CLASS_OFFSET 12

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

int link_choose(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned,
                const LinkEndDescription *source, const char *destination_id, LinkChoice *ret, Error *err) {
    request_set_link_ends(owned, source, &(LinkEndDescription){.reference = destination_id});

    Answer answer;
    int r = service_answer(service, arena, owned, /* limit= */ 0, &answer, err);
    if (r < 0)
        return r;

    const Match *nearest = answer_nearest(&answer);
    if (nearest && nearest->refusal.code)
        *ret = (LinkChoice){.refused = nearest};
    else
        *ret = (LinkChoice){.link = answer_best(&answer), .is_tie = answer.verdict == ANSWER_AMBIGUOUS};
    return 0;
}

bool link_leads_to(const ServiceProxy *service, const char *destination_id) {
    const QueryOptions one = {.limit = 1};
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_FIND_LINKS);
    request_set_link_ends(request, &(LinkEndDescription){0},
                          &(LinkEndDescription){.reference = destination_id});
    request_set_options(request, &one);

    _cleanup_(arena_done) Arena arena = {0};
    Answer answer;
    return service_answer(service, &arena, request, one.limit, &answer, &(Error){0}) >= 0 &&
           answer.matches.count > 0;
}
