#include "icc/profile.h"

#include "base/file.h"
#include "base/text.h"
#include "icc/fault.h"

/* So much of a file is read at once. It usually holds the tag table and the descriptive tags. */
#define FIRST_READ_SIZE (4 * KIB)
/* This leaves room for ICC_TEXT_MAX in UTF-16, with its tables. */
#define DESCRIPTIVE_TAG_MAX (16 * MIB)
#define FORMER_IDS_MAX 1000

#define GET_INTACT_COPY "get an intact copy of the profile"

typedef struct DescriptiveTag {
    const char *signature;
    unsigned malformed_bit; /* the IccMalformed bit that is set if the tag is malformed, or 0 */
    const char *advice;     /* what to do if the tag is malformed */
} DescriptiveTag;

static const DescriptiveTag descriptive_tags[] = {
    {"desc", 0, GET_INTACT_COPY},
    {"dmnd", 0, GET_INTACT_COPY},
    {"dmdd", 0, GET_INTACT_COPY},
    {"psid", ICC_MALFORMED_PSID, "write it again with 'iccmatch tag --sequence'"},
    {"pseq", ICC_MALFORMED_PSEQ, "in a link, write it again with 'iccmatch tag --sequence'"},
    {"meta", ICC_MALFORMED_META, "replace it with 'iccmatch tag --force'"},
};

/* Borrows the bytes if they are in memory, and otherwise reads them into the arena. */
static int source_read(Arena *arena, const IccSource *source, uint64_t offset, size_t size, Span *ret,
                       Error *err) {
    if (offset > source->size || size > source->size - offset)
        return error_set(err, -EBADMSG, "it runs past the end of the file");

    if (source->fd < 0 || span_has(source->memory, offset, size)) {
        *ret = span_slice(source->memory, offset, size);
        return 0;
    }

    uint8_t *bytes = arena_alloc(arena, size, 1);
    if (!bytes)
        return error_memory(err);

    *ret = (Span){bytes, size};
    return file_read_at(source->fd, offset, bytes, size, err);
}

static char printable_signature_byte(uint8_t byte) {
    if (byte == 0)
        return ' ';
    if (byte < ' ' || byte > '~')
        return '?';

    return (char)byte;
}

const char *icc_signature_text(Arena *arena, uint32_t signature) {
    char text[5] = "";
    for (size_t i = 0; i < 4; i++)
        text[i] = printable_signature_byte((uint8_t)(signature >> (24 - 8 * i)));

    const char *trimmed = text_trim(arena, text);
    if (isempty(trimmed))
        return NULL;

    return arena_strdup(arena, trimmed);
}

const char *icc_class_name(Arena *arena, uint32_t device_class) {
    static const struct {
        const char *signature, *name;
    } classes[] = {
        {"scnr", "input"},      {"mntr", "display"},  {"prtr", "output"}, {"link", "link"},
        {"spac", "colorspace"}, {"abst", "abstract"}, {"nmcl", "named"},
    };

    for (size_t i = 0; i < ELEMENTSOF(classes); i++)
        if (fourcc(classes[i].signature) == device_class)
            return classes[i].name;

    return icc_signature_text(arena, device_class);
}

/* Returns the header's date in the form of ISO 8601, or NULL if it is not valid. */
static const char *read_date(Arena *arena, Span header) {
    unsigned year = span_be16(header, ICC_DATE_OFFSET);
    unsigned month = span_be16(header, ICC_DATE_OFFSET + 2);
    unsigned day = span_be16(header, ICC_DATE_OFFSET + 4);
    unsigned hour = span_be16(header, ICC_DATE_OFFSET + 6);
    unsigned minute = span_be16(header, ICC_DATE_OFFSET + 8);
    unsigned second = span_be16(header, ICC_DATE_OFFSET + 10);

    bool is_valid_date = year >= 1900 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
    bool is_valid_time = hour <= 23 && minute <= 59 && second <= 60;
    if (!is_valid_date || !is_valid_time)
        return NULL;

    return arena_printf(arena, "%04u-%02u-%02uT%02u:%02u:%02uZ", year, month, day, hour, minute, second);
}

static bool starts_with_text(Span bytes, const char *text) {
    return span_matches(bytes, 0, text, strlen(text));
}

static bool contains_text(Span bytes, const char *text) {
    return memmem(bytes.data, bytes.size, text, strlen(text)) != NULL;
}

/* Says why a file is not a profile, given its first bytes. */
static const char *describe_non_profile(Span start) {
    if (start.size == 0)
        return "the file is empty";
    if (starts_with_text(start, "version https://git-lfs"))
        return "it is a Git LFS pointer";
    if (starts_with_text(start, "PK\3\4"))
        return "it is a ZIP archive";
    if (contains_text(start, "<html") || contains_text(start, "<!DOCTYPE"))
        return "it is a web page or other markup";
    if (start.size < ICC_TAG_TABLE_OFFSET)
        return "it is shorter than a profile's header";

    return "it lacks the signature 'acsp'";
}

static void report_header_problems(Arena *arena, IccProfile *profile) {
    uintmax_t file_size = profile->source.size;
    if (profile->truncated)
        ICC_FAULT_ADD(arena, &profile->problems, "copy it again", "profile-truncated",
                      "the file is truncated: it has {size} of the {expected_size} bytes that its header gives",
                      arena_printf(arena, "%ju", file_size), arena_printf(arena, "%u", profile->size));
    else if (profile->size < file_size)
        PROBLEM_ADD(arena, &profile->problems, SEVERITY_INFO, "profile-trailing-bytes",
                    "{bytes} bytes follow the end of the profile; nothing needs doing",
                    arena_printf(arena, "%ju", file_size - profile->size));

    bool is_known_version = profile->major == 2 || profile->major == 4 || profile->major == 5;
    if (!is_known_version)
        PROBLEM_ADD(arena, &profile->problems, SEVERITY_INFO, "profile-version-unknown",
                    "no ICC specification has the version {version}; ask the maker for a newer profile if a "
                    "program refuses it",
                    arena_printf(arena, "%u.%u", profile->major, profile->minor));
}

static int read_header(Arena *arena, IccProfile *profile, Error *err) {
    IccSource *source = &profile->source;
    Span start;
    int r = source_read(arena, source, 0, (size_t)MIN(source->size, FIRST_READ_SIZE), &start, err);
    if (r < 0)
        return r;
    if (source->fd >= 0)
        source->memory = start;

    if (start.size < ICC_TAG_TABLE_OFFSET || span_be32(start, ICC_MAGIC_OFFSET) != fourcc("acsp"))
        return error_set(err, -ENOEXEC, "not an ICC profile: %s", describe_non_profile(start));

    uint32_t size = span_be32(start, ICC_SIZE_OFFSET);
    if (size > ICC_PROFILE_MAX || source->size > ICC_PROFILE_MAX)
        return error_set(err, -E2BIG, "the profile is over the limit of %zu MiB", ICC_PROFILE_MAX / MIB);
    if (size < ICC_TAG_TABLE_OFFSET)
        return error_set(err, -ENOEXEC, "not an ICC profile: its header gives a size of %u bytes", size);

    profile->header = span_slice(start, 0, ICC_TAG_TABLE_OFFSET);
    profile->size = size;
    profile->major = span_u8(start, ICC_VERSION_OFFSET);
    profile->minor = span_u8(start, ICC_VERSION_OFFSET + 1) >> 4;
    profile->device_class = span_be32(start, ICC_CLASS_OFFSET);
    profile->colorspace = span_be32(start, ICC_COLORSPACE_OFFSET);
    profile->pcs = span_be32(start, ICC_PCS_OFFSET);
    profile->created = read_date(arena, start);
    profile->header_id = icc_id_at(start, ICC_ID_OFFSET);

    profile->truncated = size > source->size;
    profile->damaged = profile->truncated;
    report_header_problems(arena, profile);
    return 0;
}

static bool is_colour_tag(const char *name) {
    return startswith(name, "A2B") || startswith(name, "B2A") || startswith(name, "D2B") ||
           startswith(name, "B2D") || text_in_list(name, "rTRC gTRC bTRC kTRC rXYZ gXYZ bXYZ ncl2");
}

static const IccTag *find_tag(const IccProfile *profile, uint32_t signature) {
    FOREACH (tag, &profile->tags)
        if (tag->signature == signature)
            return tag;

    return NULL;
}

static bool tag_ends_within(const IccTag *tag, uint64_t size) {
    return (uint64_t)tag->offset + tag->size <= size;
}

static const char *tag_name(Arena *arena, const IccTag *tag) {
    return text_or(icc_signature_text(arena, tag->signature), "");
}

/* Checks an entry of the tag table, before it is added to the profile's tags. */
static void check_tag_entry(Arena *arena, IccProfile *profile, const IccTag *tag) {
    /* One problem says all there is to say about a truncated file. */
    if (profile->truncated)
        return;

    /* Little CMS, and so Ghostscript, refuses a profile that repeats a tag. */
    if (tag->signature != 0 && find_tag(profile, tag->signature)) {
        profile->damaged = true;
        ICC_FAULT_ADD(arena, &profile->problems, GET_INTACT_COPY, "tag-repeated",
                      "the tag '{tag}' occurs twice", tag_name(arena, tag));
        return;
    }

    if (tag_ends_within(tag, profile->size))
        return;

    /* Engines skip a tag beyond the size that the header gives, which matters only if it converts colours. */
    const char *name = tag_name(arena, tag);
    bool converts_colours = is_colour_tag(name);
    if (converts_colours)
        profile->damaged = true;
    if (converts_colours || !tag_ends_within(tag, profile->source.size))
        ICC_FAULT_ADD(arena, &profile->problems, GET_INTACT_COPY, "tag-past-end",
                      "the tag '{tag}' runs past the end of the profile", name);
}

static void report_missing_tag_table(Arena *arena, IccProfile *profile, uint32_t count) {
    profile->damaged = true;
    if (profile->truncated)
        return;

    if (count == 0)
        ICC_FAULT_ADD(arena, &profile->problems, GET_INTACT_COPY, "tag-table-empty", "the tag table is empty");
    else
        ICC_FAULT_ADD(arena, &profile->problems, GET_INTACT_COPY, "tag-table-truncated",
                      "the tag table is truncated");
}

static int read_tag_table(Arena *arena, IccProfile *profile, Error *err) {
    uint32_t count = span_be32(profile->header, ICC_TAG_COUNT_OFFSET);
    if (count > ICC_TAGS_MAX)
        return error_set(err, -E2BIG, "%u tags are over the limit of %d", count, ICC_TAGS_MAX);

    Span table;
    int r = source_read(arena, &profile->source, ICC_TAG_TABLE_OFFSET, (size_t)count * ICC_TAG_ENTRY_SIZE,
                        &table, err);
    if (r == -EBADMSG || count == 0) {
        report_missing_tag_table(arena, profile, count);
        return 0;
    }
    if (r < 0)
        return r;

    for (size_t entry = 0; entry < table.size; entry += ICC_TAG_ENTRY_SIZE) {
        IccTag tag = {
            .signature = span_be32(table, entry),
            .offset = span_be32(table, entry + 4),
            .size = span_be32(table, entry + 8),
        };
        check_tag_entry(arena, profile, &tag);
        LIST_PUSH(arena, &profile->tags, tag);
    }
    return 0;
}

const IccTag *icc_profile_tag(const IccProfile *profile, const char *signature) {
    return find_tag(profile, fourcc(signature));
}

int icc_profile_tag_bytes(Arena *arena, const IccProfile *profile, const IccTag *tag, size_t limit, Span *ret,
                          Error *err) {
    return source_read(arena, &profile->source, tag->offset, MIN(tag->size, limit), ret, err);
}

static int decode_descriptive_tag(IccDecoder *decoder, IccProfile *profile, const IccTag *tag, Error *err) {
    if (tag->size > DESCRIPTIVE_TAG_MAX)
        return error_set(err, -E2BIG, "it is over the limit of %zu MiB", DESCRIPTIVE_TAG_MAX / MIB);

    Span bytes;
    int r = icc_profile_tag_bytes(decoder->arena, profile, tag, DESCRIPTIVE_TAG_MAX, &bytes, err);
    if (r < 0)
        return r;

    if (tag->signature == fourcc("meta"))
        return icc_dict_read(decoder, bytes, &profile->meta, err);
    if (tag->signature == fourcc("psid"))
        return icc_psid_read(decoder, bytes, &profile->psid, err);
    if (tag->signature == fourcc("pseq"))
        return icc_pseq_read(decoder, bytes, &profile->pseq, err);
    if (tag->signature == fourcc("dmnd"))
        return icc_text_read(decoder, bytes, &profile->manufacturer, /* ret_end= */ NULL, err);
    if (tag->signature == fourcc("dmdd"))
        return icc_text_read(decoder, bytes, &profile->model, /* ret_end= */ NULL, err);

    return icc_text_read(decoder, bytes, &profile->description, /* ret_end= */ NULL, err);
}

/* A tag that is malformed or too large is ignored, and becomes a problem. */
static int read_descriptive_tag(IccDecoder *decoder, IccProfile *profile, const DescriptiveTag *descriptive,
                                Error *err) {
    const IccTag *tag = icc_profile_tag(profile, descriptive->signature);
    if (!tag)
        return 0;

    size_t decoded_before = decoder->decoded_size;
    int r = decode_descriptive_tag(decoder, profile, tag, err);
    if (r != -EBADMSG && r != -E2BIG)
        return r;

    /* The texts of an ignored tag do not count against the limit for the others. */
    decoder->decoded_size = decoded_before;
    profile->malformed |= descriptive->malformed_bit;

    /* A tag that runs past the end of the file has been reported already. */
    if (tag_ends_within(tag, profile->source.size))
        ICC_FAULT_ADD(decoder->arena, &profile->problems, descriptive->advice, "tag-malformed",
                      "the tag '{tag}' is ignored: {cause}", descriptive->signature, err->message);
    return 0;
}

static int read_descriptive_tags(Arena *arena, IccProfile *profile, Error *err) {
    IccDecoder decoder = {.arena = arena, .problems = &profile->problems};
    for (size_t i = 0; i < ELEMENTSOF(descriptive_tags); i++) {
        int r = read_descriptive_tag(&decoder, profile, &descriptive_tags[i], err);
        if (r < 0)
            return r;
    }

    if (!profile->damaged && !icc_profile_tag(profile, "desc"))
        PROBLEM_ADD(arena, &profile->problems, SEVERITY_WARNING, "profile-description-missing",
                    "the profile has no description; name it by its path or ID");
    return 0;
}

static void read_former_ids(Arena *arena, IccProfile *profile) {
    Strings texts = strings_split(arena, icc_dict_value(&profile->meta, ICC_FORMER_IDS), ",");
    FOREACH (text, &texts) {
        IccId id;
        if (profile->former_ids.count < FORMER_IDS_MAX && icc_id_parse(*text, &id) && icc_id_is_set(id))
            LIST_PUSH(arena, &profile->former_ids, id);
    }

    const char *header_id = icc_dict_value(&profile->meta, ICC_FORMER_HEADER_ID);
    if (header_id)
        icc_id_parse(header_id, &profile->former_header_id);
}

int icc_profile_read(Arena *arena, IccSource source, IccProfile *ret, Error *err) {
    IccProfile profile = {.source = source};
    int r = read_header(arena, &profile, err);
    if (r < 0)
        return r;

    r = read_tag_table(arena, &profile, err);
    if (r < 0)
        return r;

    r = read_descriptive_tags(arena, &profile, err);
    if (r < 0)
        return r;

    read_former_ids(arena, &profile);
    *ret = profile;
    return arena_check(arena, err);
}

static int load_open_file(Arena *arena, int fd, uint64_t size, Buffer *bytes, IccProfile *ret, Error *err) {
    /* The header is checked first, so that a large file of another kind is not read. */
    IccProfile header_only = {.source = icc_source_file(fd, size)};
    int r = read_header(arena, &header_only, err);
    if (r < 0)
        return r;

    if (!buffer_extend(bytes, (size_t)size))
        return error_memory(err);

    r = file_read_at(fd, 0, bytes->data, bytes->size, err);
    if (r < 0)
        return r;

    return icc_profile_read(arena, icc_source_memory(buffer_span(bytes)), ret, err);
}

int icc_profile_load(Arena *arena, const char *path, Buffer *bytes, IccProfile *ret, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;

    int r = load_open_file(arena, fd, (uint64_t)status.st_size, bytes, ret, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);

    return 0;
}

IccId icc_profile_id(const IccProfile *profile) {
    if (profile->truncated)
        return (IccId){0};

    return icc_id_compute(span_slice(profile->source.memory, 0, profile->size));
}

bool icc_has_profile_suffix(const char *name) {
    return text_has_suffix(name, ".icc") || text_has_suffix(name, ".icm");
}
