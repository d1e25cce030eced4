#include "client/lookup/link-source.h"

#include "client/document/source-profile.h"
#include "icc/space.h"

void describe_profile(Value *list, const IccProfile *profile, IccId id) {
    Value *object = value_append_object(list);
    if (!object)
        return;
    value_set_string(object, "id", icc_id_text(object->arena, id));
    value_set_string(object, "header_id", icc_id_text(object->arena, profile->header_id));
    value_set_string(object, "former_header_id", icc_id_text(object->arena, profile->former_header_id));
    value_set_string(object, "colorspace", icc_signature_text(object->arena, profile->colorspace));
    value_set_string(object, "description", icc_text_pick(&profile->description, NULL));
    value_set_string(object, "manufacturer", icc_text_pick(&profile->manufacturer, NULL));
    value_set_string(object, "model", icc_text_pick(&profile->model, NULL));
    IccSpace space;
    object->arena->failed |= icc_space_of(profile, &space, &(Error){0}) == -ENOMEM;
    value_set_string(object, "signature", icc_space_format(object->arena, &space));
    Value *former = value_set_list(object, "former_ids");
    FOREACH (former_id, &profile->former_ids)
        value_append(former, value_string(object->arena, icc_id_text(object->arena, *former_id)));
}

/* JP2 once allowed only Input profiles, so writers relabel Display ones. */
static IccId id_as_display(const IccProfile *profile) {
    uint8_t header[ICC_HEADER_SIZE];
    IccHasher hasher = {0};
    memcpy(header, profile->header.data, sizeof header);
    memcpy(header + 12, (const uint8_t[]){'m', 'n', 't', 'r'}, 4);
    icc_hasher_add(&hasher, (Span){header, sizeof header});
    icc_hasher_add(&hasher, span_slice(profile->source.memory, sizeof header, profile->size - sizeof header));
    return icc_hasher_finish(&hasher);
}

void request_add_source(IccmatchRequest *request, Arena *arena, const Document *document,
                        const SourceSpace *source) {
    iccmatch_request_add_text(request, source->profile ? icc_id_digits(arena, source->id)
                                                       : arena_printf(arena, "space:%s", source->enumerated));
    Value *list = value_list(arena);
    const IccProfile *made;
    if (!source->profile) {
        /* A space that is given by numbers is found by its colours, whatever it is called. */
        if (source_profile(arena, document, source, &made, &(Error){0}) < 0)
            return;
        describe_profile(list, made, icc_profile_id(made));
        request_set_objects(request, "source-profiles", list);
        return;
    }
    bool jp2 = document->format == FORMAT_JP2;
    FOREACH (other, &document->sources) {
        if (!other->profile || (other != source && !jp2))
            continue;
        describe_profile(list, other->profile, other->id);
        if (jp2 && other->profile->device_class == fourcc("scnr"))
            describe_profile(list, other->profile, id_as_display(other->profile));
    }
    request_set_objects(request, "source-profiles", list);
}
