#include "icc/writer.h"

typedef struct IccOutputTag {
    uint32_t signature;
    Span bytes;
    size_t offset; /* the place of the bytes in the new file */
} IccOutputTag;

typedef LIST(IccOutputTag) IccOutputTags;

/* Returns the last replacement with this signature, or NULL. */
static const IccReplacement *find_replacement(const IccReplacements *replacements, uint32_t signature) {
    const IccReplacement *found = NULL;
    FOREACH (replacement, replacements)
        if (replacement->signature == signature)
            found = replacement;

    return found;
}

static bool has_tag(const IccProfile *profile, uint32_t signature) {
    FOREACH (tag, &profile->tags)
        if (tag->signature == signature)
            return true;

    return false;
}

/* Lists the profile's tags in their order, replaced or not, and then the replacements that are new. */
static int list_output_tags(Arena *arena, const IccProfile *profile, const IccReplacements *replacements,
                            IccOutputTags *tags, Error *err) {
    FOREACH (tag, &profile->tags) {
        IccOutputTag output = {.signature = tag->signature};
        const IccReplacement *replacement = find_replacement(replacements, tag->signature);
        if (replacement)
            output.bytes = replacement->bytes;
        else if (icc_profile_tag_bytes(arena, profile, tag, ICC_PROFILE_MAX, &output.bytes, err) < 0)
            return error_set(err, -EBADMSG, "the tag '%s' cannot be copied: %s",
                             icc_signature_text(arena, tag->signature), err->message);

        LIST_PUSH(arena, tags, output);
    }

    FOREACH (replacement, replacements) {
        IccOutputTag output = {.signature = replacement->signature, .bytes = replacement->bytes};
        if (!has_tag(profile, replacement->signature))
            LIST_PUSH(arena, tags, output);
    }

    if (tags->count > ICC_TAGS_MAX)
        return error_set(err, -E2BIG, "the result would be over the limit of %d tags", ICC_TAGS_MAX);

    return arena_check(arena, err);
}

/* Appends the tag's bytes, unless it shares them with an earlier tag, and sets its offset. */
static int write_tag_data(const IccOutputTags *tags, IccOutputTag *tag, Buffer *out, Error *err) {
    for (const IccOutputTag *earlier = tags->items; earlier < tag; earlier++) {
        if (earlier->bytes.data == tag->bytes.data && earlier->bytes.size == tag->bytes.size) {
            tag->offset = earlier->offset;
            return 0;
        }
    }

    if (out->size + tag->bytes.size > ICC_PROFILE_MAX)
        return error_set(err, -E2BIG, "the result would be over the limit of %zu MiB", ICC_PROFILE_MAX / MIB);

    tag->offset = out->size;
    buffer_add(out, tag->bytes.data, tag->bytes.size);
    buffer_align(out);
    return 0;
}

/* Appends the tag table and the tags' data to the header. */
static int write_tags(const IccOutputTags *tags, Buffer *out, Error *err) {
    buffer_add_be32(out, (uint32_t)tags->count);
    size_t entry = out->size;
    buffer_extend(out, tags->count * ICC_TAG_ENTRY_SIZE);

    FOREACH (tag, tags) {
        int r = write_tag_data(tags, tag, out, err);
        if (r < 0)
            return r;

        buffer_set_be32(out, entry, tag->signature);
        buffer_set_be32(out, entry + 4, (uint32_t)tag->offset);
        buffer_set_be32(out, entry + 8, (uint32_t)tag->bytes.size);
        entry += ICC_TAG_ENTRY_SIZE;
    }
    return buffer_check(out, err);
}

int icc_profile_rewrite(const IccProfile *profile, const IccReplacements *replacements, Buffer *out,
                        Error *err) {
    if (profile->damaged)
        return error_set(err, -EBADMSG, "the profile is damaged; 'iccmatch check' says how");

    _cleanup_(arena_done) Arena arena = {0};
    IccOutputTags tags = {0};
    int r = list_output_tags(&arena, profile, replacements, &tags, err);
    if (r < 0)
        return r;

    buffer_add(out, profile->header.data, ICC_HEADER_SIZE);
    r = write_tags(&tags, out, err);
    if (r < 0)
        return r;

    /* The size is set first, because the ID covers it. */
    buffer_set_be32(out, ICC_SIZE_OFFSET, (uint32_t)out->size);
    IccId id = icc_id_compute(buffer_span(out));
    memcpy(out->data + ICC_ID_OFFSET, id.bytes, sizeof id.bytes);
    return 0;
}
