#include "icc/dict.h"

#include "base/encoding.h"
#include "base/map.h"
#include "base/text.h"
#include "icc/layout.h"

#define DICT_RESERVED_OFFSET 4
#define DICT_COUNT_OFFSET 8
#define DICT_RECORD_SIZE_OFFSET 12
#define DICT_HEADER_SIZE 16

/* A record has a name and a value. It may also have a display name, or that and a display value. */
#define RECORD_SIZE_PLAIN 16
#define RECORD_SIZE_WITH_DISPLAY_NAME 24
#define RECORD_SIZE_WITH_DISPLAY_VALUE 32

/* The specification asks for at least an 'mluc' with one record. */
#define DISPLAY_SIZE_MIN 28

/* These are the offsets of a record's fields. Each field holds the offset and the size of an item. */
typedef enum DictRecordField {
    DICT_FIELD_NAME = 0,
    DICT_FIELD_VALUE = 8,
    DICT_FIELD_DISPLAY_NAME = 16,
    DICT_FIELD_DISPLAY_VALUE = 24,
} DictRecordField;

typedef struct DictReader {
    IccDecoder *decoder;
    Span tag;
    uint64_t storage_offset; /* the end of the records, where the items begin */
    IccDict dict;

    /* These note departures from the specification that do no harm here. */
    uint32_t offset_bits; /* the bitwise OR of all items' offsets, which shows their alignment */
    bool has_terminated_string;
    bool has_short_display;
} DictReader;

/* Returns 1 with the item's bytes, or 0 if the record has no such item. */
static int locate_item(DictReader *reader, Span record, DictRecordField field, Span *ret, Error *err) {
    uint32_t offset = span_be32(record, field);
    uint32_t size = span_be32(record, field + 4);
    if (offset == 0)
        return 0;

    if (size > 0) {
        if (offset < reader->storage_offset || !span_has(reader->tag, offset, size))
            return error_set(err, -EBADMSG, "%u bytes at offset %u lie outside the tag's storage area", size,
                             offset);
        reader->offset_bits |= offset;
    }

    *ret = span_slice(reader->tag, offset, size);
    return 1;
}

static int read_string(DictReader *reader, Span record, DictRecordField field, const char **ret, Error *err) {
    Span bytes;
    int r = locate_item(reader, record, field, &bytes, err);
    if (r <= 0)
        return r;

    if (bytes.size >= 2 && span_be16(bytes, bytes.size - 2) == 0)
        reader->has_terminated_string = true;

    return icc_string_read(reader->decoder, bytes, ret, err);
}

static int read_display(DictReader *reader, Span record, DictRecordField field, IccDisplay *ret, Error *err) {
    Span bytes;
    int r = locate_item(reader, record, field, &bytes, err);
    if (r <= 0)
        return r;

    if (bytes.size == 0) {
        ret->hidden = true;
        return 0;
    }
    if (bytes.size < DISPLAY_SIZE_MIN)
        reader->has_short_display = true;

    if (span_be32(bytes, 0) == fourcc("mluc"))
        return icc_text_read(reader->decoder, bytes, &ret->text, /* ret_end= */ NULL, err);

    r = icc_text_read_headless(reader->decoder, bytes, &ret->text, err);
    if (r < 0)
        return r;

    reader->dict.headless_displays = true;
    return 0;
}

/* A malformed display text does not spoil its entry. */
static int read_display_or_warn(DictReader *reader, Span record, DictRecordField field, IccDisplay *ret,
                                Error *err) {
    int r = read_display(reader, record, field, ret, err);
    if (r != -EBADMSG)
        return r;

    PROBLEM_ADD(reader->decoder->arena, reader->decoder->problems, SEVERITY_WARNING, "meta-display-malformed",
                "a display text in the 'meta' tag is ignored: {cause}; write the entry again with "
                "'iccmatch tag'",
                err->message);
    return 0;
}

static int read_entry(DictReader *reader, Span record, IccDictEntry *entry, Error *err) {
    int r = read_string(reader, record, DICT_FIELD_NAME, &entry->name, err);
    if (r < 0)
        return r;
    if (isempty(entry->name))
        return error_set(err, -EBADMSG, "it has no name");

    r = read_string(reader, record, DICT_FIELD_VALUE, &entry->value, err);
    if (r < 0)
        return r;

    r = read_display_or_warn(reader, record, DICT_FIELD_DISPLAY_NAME, &entry->display_name, err);
    if (r < 0)
        return r;

    return read_display_or_warn(reader, record, DICT_FIELD_DISPLAY_VALUE, &entry->display_value, err);
}

static int read_entries(DictReader *reader, uint32_t count, uint32_t record_size, Error *err) {
    Arena *arena = reader->decoder->arena;
    Map names = {0};

    for (uint32_t i = 0; i < count; i++) {
        Span record = span_slice(reader->tag, DICT_HEADER_SIZE + (uint64_t)i * record_size, record_size);
        IccDictEntry entry = {0};
        int r = read_entry(reader, record, &entry, err);
        if (r < 0)
            return error_set(err, r, "entry %u: %s", i + 1, err->message);

        if (map_add(arena, &names, entry.name, i))
            LIST_PUSH(arena, &reader->dict.entries, entry);
        else
            PROBLEM_ADD(arena, reader->decoder->problems, SEVERITY_WARNING, "meta-name-repeated",
                        "the 'meta' tag repeats the name '{name}' and the first is used; write it again with "
                        "'iccmatch tag'",
                        text_excerpt(arena, entry.name));
    }
    return 0;
}

static void report_irregularity(DictReader *reader, const char *code, const char *irregularity) {
    Arena *arena = reader->decoder->arena;
    const char *text = arena_printf(arena,
                                    "the 'meta' tag has %s, which a strict reader may refuse; write it again "
                                    "with 'iccmatch tag --force'",
                                    irregularity);

    problems_append(arena, reader->decoder->problems, SEVERITY_WARNING,
                    (Explanation){.code = code, .text = text});
    reader->dict.irregular = true;
}

static void report_irregularities(DictReader *reader) {
    if (reader->offset_bits % 4 == 2)
        PROBLEM_ADD(reader->decoder->arena, reader->decoder->problems, SEVERITY_INFO, "meta-offsets-even",
                    "the 'meta' tag has offsets that are not aligned to four bytes, as Little CMS writes them; "
                    "nothing needs doing");

    if (span_be32(reader->tag, DICT_RESERVED_OFFSET) != 0)
        report_irregularity(reader, "meta-reserved-bytes-set", "reserved bytes that are not zero");
    if (reader->offset_bits % 2 != 0)
        report_irregularity(reader, "meta-offsets-odd", "offsets that are not aligned to four bytes");
    if (reader->has_terminated_string)
        report_irregularity(reader, "meta-strings-terminated", "strings that end in a NUL");
    if (reader->has_short_display)
        report_irregularity(reader, "meta-display-short", "a display text of fewer than 28 bytes");
}

int icc_dict_read(IccDecoder *decoder, Span tag, IccDict *ret, Error *err) {
    if (span_be32(tag, 0) != fourcc("dict") || tag.size < DICT_HEADER_SIZE)
        return error_set(err, -EBADMSG, "it is not a dictionary");

    uint32_t count = span_be32(tag, DICT_COUNT_OFFSET);
    if (count > ICC_DICT_ENTRIES_MAX)
        return error_set(err, -E2BIG, "%u entries are over the limit of %d", count, ICC_DICT_ENTRIES_MAX);

    uint32_t record_size = span_be32(tag, DICT_RECORD_SIZE_OFFSET);
    if (record_size != RECORD_SIZE_PLAIN && record_size != RECORD_SIZE_WITH_DISPLAY_NAME &&
        record_size != RECORD_SIZE_WITH_DISPLAY_VALUE)
        return error_set(err, -EBADMSG, "its records have %u bytes, not 16, 24 or 32", record_size);

    /* The ICC's amendment on dictType has 20 in place of the header's 16 here, which is a misprint. */
    uint64_t storage_offset = DICT_HEADER_SIZE + (uint64_t)count * record_size;
    if (storage_offset > tag.size)
        return error_set(err, -EBADMSG, "its %u records do not fit in the tag", count);

    DictReader reader = {.decoder = decoder, .tag = tag, .storage_offset = storage_offset};
    int r = read_entries(&reader, count, record_size, err);
    if (r < 0)
        return r;

    report_irregularities(&reader);
    *ret = reader.dict;
    return arena_check(decoder->arena, err);
}

bool icc_display_is_set(const IccDisplay *display) {
    return display->hidden || display->text.count > 0;
}

/* Enters the item that was appended since item_start into a record's field, and pads it. */
static void finish_item(Buffer *out, size_t field_offset, size_t item_start) {
    buffer_set_be32(out, field_offset, (uint32_t)item_start);
    buffer_set_be32(out, field_offset + 4, (uint32_t)(out->size - item_start));
    buffer_align(out);
}

static int write_string(const char *text, size_t field_offset, Buffer *out, Error *err) {
    if (!text)
        return 0;

    size_t start = out->size;
    int r = encoding_encode_utf16be(text, out, err);
    if (out->size - start > ICC_STRING_MAX)
        return error_set(err, -E2BIG, "a string is over the limit of %zu KiB", ICC_STRING_MAX / KIB);
    if (r < 0)
        return r;

    finish_item(out, field_offset, start);
    return 0;
}

static int write_display(const IccDisplay *display, size_t field_offset, Buffer *out, Error *err) {
    if (!icc_display_is_set(display))
        return 0;

    /* An item with an offset but no size means "not for display". */
    size_t start = out->size;
    if (!display->hidden) {
        int r = icc_text_write(&display->text, out, err);
        if (r < 0)
            return r;
    }

    finish_item(out, field_offset, start);
    return 0;
}

static int write_entry(const IccDictEntry *entry, size_t record_offset, Buffer *out, Error *err) {
    int r = write_string(entry->name, record_offset + DICT_FIELD_NAME, out, err);
    if (r < 0)
        return r;

    r = write_string(entry->value, record_offset + DICT_FIELD_VALUE, out, err);
    if (r < 0)
        return r;

    r = write_display(&entry->display_name, record_offset + DICT_FIELD_DISPLAY_NAME, out, err);
    if (r < 0)
        return r;

    return write_display(&entry->display_value, record_offset + DICT_FIELD_DISPLAY_VALUE, out, err);
}

static size_t smallest_record_size(const IccDict *dict) {
    size_t record_size = RECORD_SIZE_PLAIN;
    FOREACH (entry, &dict->entries) {
        if (icc_display_is_set(&entry->display_value))
            return RECORD_SIZE_WITH_DISPLAY_VALUE;
        if (icc_display_is_set(&entry->display_name))
            record_size = RECORD_SIZE_WITH_DISPLAY_NAME;
    }
    return record_size;
}

int icc_dict_write(const IccDict *dict, Buffer *out, Error *err) {
    size_t count = dict->entries.count;
    if (count > ICC_DICT_ENTRIES_MAX)
        return error_set(err, -E2BIG, "%zu entries are over the limit of %d", count, ICC_DICT_ENTRIES_MAX);

    size_t record_size = smallest_record_size(dict);
    icc_type_header_write(out, "dict");
    buffer_add_be32(out, (uint32_t)count);
    buffer_add_be32(out, (uint32_t)record_size);
    buffer_extend(out, count * record_size);

    size_t record_offset = DICT_HEADER_SIZE;
    FOREACH (entry, &dict->entries) {
        int r = write_entry(entry, record_offset, out, err);
        if (r < 0)
            return r;
        record_offset += record_size;
    }
    return buffer_check(out, err);
}

IccDictEntry *icc_dict_find(const IccDict *dict, const char *name) {
    FOREACH (entry, &dict->entries)
        if (strcaseeq(entry->name, name))
            return entry;

    return NULL;
}

const char *icc_dict_value(const IccDict *dict, const char *name) {
    const IccDictEntry *entry = icc_dict_find(dict, name);
    return entry ? entry->value : NULL;
}
