#include "icc/writer.h"

#define TAG_ENTRY_SIZE 12

typedef struct Element {
    uint32_t signature;
    Span bytes;
    size_t offset; /* in the new file */
} Element;

typedef LIST(Element) Elements;

static int gather(Arena *arena, const IccProfile *profile, const IccReplacements *replacements,
                  Elements *elements, Error *err) {
    FOREACH (tag, &profile->tags) {
        Element element = {.signature = tag->signature};
        bool replaced = false;
        FOREACH (replacement, replacements)
            if (replacement->signature == tag->signature) {
                element.bytes = replacement->bytes;
                replaced = true;
            }
        if (!replaced && icc_profile_tag_bytes(arena, profile, tag, ICC_PROFILE_MAX, &element.bytes, err) < 0)
            return error_set(err, -EBADMSG, "the tag '%s' cannot be copied: %s",
                             icc_signature_text(arena, tag->signature), err->message);
        LIST_PUSH(arena, elements, element);
    }
    FOREACH (replacement, replacements) {
        bool present = false;
        FOREACH (tag, &profile->tags)
            present |= tag->signature == replacement->signature;
        if (!present)
            LIST_PUSH(arena, elements,
                      (Element){.signature = replacement->signature, .bytes = replacement->bytes});
    }
    if (elements->count > ICC_TAGS_MAX)
        return error_set(err, -E2BIG, "the result would be over the limit of %d tags", ICC_TAGS_MAX);
    return arena_check(arena, err);
}

static int place(const Elements *elements, Element *element, Buffer *out, Error *err) {
    for (const Element *earlier = elements->items; earlier < element; earlier++)
        if (earlier->bytes.data == element->bytes.data && earlier->bytes.size == element->bytes.size) {
            element->offset = earlier->offset;
            return 0;
        }
    if (out->size + element->bytes.size > ICC_PROFILE_MAX)
        return error_set(err, -E2BIG, "the result would be over the limit of %zu MiB", ICC_PROFILE_MAX / MIB);
    element->offset = out->size;
    buffer_add(out, element->bytes.data, element->bytes.size);
    buffer_align(out);
    return 0;
}

int icc_profile_rewrite(const IccProfile *profile, const IccReplacements *replacements, Buffer *out,
                        Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    Elements elements = {0};
    if (profile->damaged)
        return error_set(err, -EBADMSG, "the profile is damaged; 'iccmatch check' says how");
    int r = gather(&arena, profile, replacements, &elements, err);
    if (r < 0)
        return r;

    buffer_add(out, profile->header.data, ICC_HEADER_SIZE);
    buffer_add_be32(out, (uint32_t)elements.count);
    size_t entry = out->size;
    buffer_extend(out, elements.count * TAG_ENTRY_SIZE);
    FOREACH (element, &elements) {
        r = place(&elements, element, out, err);
        if (r < 0)
            return r;
        buffer_set_be32(out, entry, element->signature);
        buffer_set_be32(out, entry + 4, (uint32_t)element->offset);
        buffer_set_be32(out, entry + 8, (uint32_t)element->bytes.size);
        entry += TAG_ENTRY_SIZE;
    }
    if (out->failed)
        return error_memory(err);
    buffer_set_be32(out, 0, (uint32_t)out->size);
    IccId id = icc_id_compute(buffer_span(out));
    memcpy(out->data + ICC_ID_OFFSET, id.bytes, sizeof id.bytes);
    return 0;
}
