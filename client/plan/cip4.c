#include "client/plan/cip4.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

/* The first of the reader's keys has no name, and stands for the top of the metadata. It is never a child. */
#define TOP_KEY 0

#define FINDINGS_MAX 1000
/* In a part with more properties than this, repeated keys are not looked for, as that would take too long. */
#define CHECKED_PROPERTIES_MAX 256
/* A double holds every integer up to this exactly. */
#define EXACT_INTEGER_MAX 1e15

/* The reading of one part's metadata. */
typedef struct MetadataWalk {
    Cip4Reader *reader;
    Arena *arena;
    Part *part;
} MetadataWalk;

/* Reports a fault of a key. It takes what EXPLAIN() takes, for a text that follows the key's name. */
#define REPORT_KEY(walk, severity, key, ...)                                                                   \
    do {                                                                                                       \
        _cleanup_(arena_done) Arena scratch_ = {0};                                                            \
        report_key_once(walk, &scratch_, severity, key, EXPLAIN(&scratch_, __VA_ARGS__));                      \
    } while (0)

/* A variable-data job repeats a fault in every part, so it is reported only for the first. */
static void report_key_once(const MetadataWalk *walk, Arena *scratch, Severity severity, const char *key,
                            Explanation finding) {
    PartTree *tree = walk->reader->tree;
    const char *shown_key = text_excerpt(scratch, key);
    finding.text = arena_printf(scratch, "%s %s", shown_key, finding.text);
    if (tree->reported.count > FINDINGS_MAX || map_find(&tree->reported, finding.text, NULL))
        return;

    map_add(walk->arena, &tree->reported, arena_strdup(walk->arena, finding.text), 0);
    explanation_add_argument(scratch, &finding, "key", shown_key);
    part_add_problem(tree, walk->part, severity, finding);
}

const Value *cip4_name(Arena *arena, const char *name) {
    return value_bytes(arena, span_of_text(name));
}

/* The result is valid only until another key is added. */
static MetadataKey *key_at(const MetadataWalk *walk, size_t position) {
    return &walk->reader->keys.items[position];
}

static bool is_personal(const PartProperty *property) {
    static const char *const words[] = {"recipient", "contact",  "person",  "address",    "customer",
                                        "firstname", "lastname", "surname", "familyname", "fullname",
                                        "street",    "city",     "postal",  "postcode",   "zip",
                                        "email",     "phone"};
    if (startswith(property->key, "CIP4/Recipient"))
        return true;

    bool is_vendors = !startswith(property->key, "CIP4/") || strchr(property->key, ':');
    if (!is_vendors)
        return false;

    /* A vendor's keys can only be judged by their names. */
    for (size_t i = 0; i < ELEMENTSOF(words); i++)
        if (strstr(property->squashed, words[i]))
            return true;

    return strcaseeq(path_name(property->squashed), "name");
}

/* A key as a file writes it, such as "CIP4_Production". */
typedef struct WrittenKey {
    const char *whole;
    const char *prefix; /* the part before the first underscore; NULL if there is none */
    const char *name;   /* the part after the prefix */
} WrittenKey;

static WrittenKey split_written_key(Arena *arena, const char *written) {
    const char *underscore = strchr(written, '_');
    if (!underscore)
        return (WrittenKey){.whole = written, .name = written};

    const char *prefix = arena_strndup(arena, written, (size_t)(underscore - written));
    return (WrittenKey){.whole = written, .prefix = prefix, .name = underscore + 1};
}

/* "ACME_Root" opens the hierarchy "ACME". Any other key at the top stays as it is written. */
static MetadataKey name_top_level_key(WrittenKey written) {
    bool opens_hierarchy = written.prefix && strcaseeq(written.name, "Root");
    if (!opens_hierarchy)
        return (MetadataKey){.property.key = written.whole};

    const char *prefix = strcaseeq(written.prefix, "CIP4") ? "CIP4" : written.prefix;
    return (MetadataKey){.property.key = prefix, .prefix = prefix};
}

static MetadataKey name_cip4_key(const MetadataWalk *walk, const MetadataKey *parent, WrittenKey written) {
    const char *spelling = text_or(cip4_spelling(walk->arena, written.name), written.name);
    const char *key = arena_printf(walk->arena, "%s/%s", parent->property.key, spelling);

    if (!streq(spelling, written.name))
        REPORT_KEY(walk, SEVERITY_WARNING, key, "metadata-key-misspelt",
                   "is misspelt as '{written}', but is accepted", written.name);
    if (!written.prefix)
        REPORT_KEY(walk, SEVERITY_WARNING, key, "metadata-prefix-missing",
                   "lacks CIP4's prefix or namespace, but is accepted");

    return (MetadataKey){.property.key = key, .prefix = parent->prefix};
}

/* Returns a key that has only its full name and its prefix. */
static MetadataKey name_key(const MetadataWalk *walk, const MetadataKey *parent, WrittenKey written) {
    Arena *arena = walk->arena;
    const char *path = parent->property.key;
    if (!path)
        return name_top_level_key(written);

    if (!parent->prefix)
        return (MetadataKey){.property.key = arena_printf(arena, "%s/%s", path, written.whole)};

    bool has_other_prefix = written.prefix && !strcaseeq(written.prefix, parent->prefix);
    if (has_other_prefix) {
        const char *key = arena_printf(arena, "%s/%s:%s", path, written.prefix, written.name);
        return (MetadataKey){.property.key = key, .prefix = written.prefix};
    }

    /* Type is PDF's own key, which any dictionary may have. */
    if (streq(parent->prefix, "CIP4") && !streq(written.whole, "Type"))
        return name_cip4_key(walk, parent, written);

    return (MetadataKey){.property.key = arena_printf(arena, "%s/%s", path, written.name),
                         .prefix = parent->prefix};
}

static const char *squash_levels(Arena *arena, const char *key) {
    Strings levels = strings_split(arena, key, "/");
    FOREACH (level, &levels)
        *level = text_squash(arena, *level);

    return strings_join(arena, &levels, "/");
}

/* Returns the child's position among the reader's keys, or TOP_KEY if memory has run out. */
static size_t find_or_add_key(const MetadataWalk *walk, size_t parent, const char *written) {
    Arena *arena = walk->arena;
    size_t position = walk->reader->keys.count;
    if (map_find(&key_at(walk, parent)->children, written, &position))
        return position;

    written = arena_strdup(arena, written);
    MetadataKey child =
        name_key(walk, key_at(walk, parent), split_written_key(arena, text_escape_invalid(arena, written)));
    child.property.squashed = squash_levels(arena, child.property.key);
    child.property.personal = is_personal(&child.property);
    child.schema = cip4_find_key(child.property.key);

    LIST_PUSH(arena, &walk->reader->keys, child);
    if (!map_add(arena, &key_at(walk, parent)->children, written, position))
        return TOP_KEY;
    return position;
}

static bool reads_as_boolean(const char *text, const Cip4Key *schema) {
    if (schema)
        return schema->type == CIP4_BOOLEAN && text_in_list(text, "true false");
    return streq(text, "true") || streq(text, "false");
}

static bool reads_as_number(Arena *arena, const char *text, const Cip4Key *schema, double *ret) {
    if (schema) {
        bool is_numeric =
            schema->type == CIP4_NUMBER || schema->type == CIP4_COUNT || schema->type == CIP4_NUMBERS;
        return is_numeric && number_parse(text, ret);
    }

    /* Where no type is laid down, a number must be written in the usual way, so that "007" stays text. */
    return number_parse(text, ret) && streq(number_format(arena, *ret), text);
}

/* XML writes booleans and numbers as text, in PDF's syntax. */
static const Value *read_untyped(Arena *arena, const char *text, const Cip4Key *schema) {
    if (reads_as_boolean(text, schema))
        return value_boolean(arena, strcaseeq(text, "true"));

    double number;
    if (!reads_as_number(arena, text, schema, &number))
        return value_string(arena, text);

    bool is_real = strpbrk(text, ".eE") || number > EXACT_INTEGER_MAX || number < -EXACT_INTEGER_MAX;
    if (is_real)
        return value_real(arena, number);
    return value_integer(arena, (int64_t)number);
}

/* Returns the text in the spelling of the key's closed list, or unchanged if the list lacks it. A personal
 * value is never quoted. */
static const char *check_closed_list(const MetadataWalk *walk, const MetadataKey *key, const char *text) {
    const char *allowed = key->schema->values;
    const char *listed = cip4_listed_spelling(walk->arena, allowed, text);
    if (streq(listed, text))
        return listed;

    const char *name = key->property.key;
    const char *quoted = key->property.personal ? NULL : text_excerpt(walk->arena, text);
    if (listed && quoted)
        REPORT_KEY(walk, SEVERITY_WARNING, name, "metadata-value-misspelt",
                   "has '{value}', which is accepted as a misspelling of '{spelling}'", quoted, listed);
    else if (listed)
        REPORT_KEY(walk, SEVERITY_WARNING, name, "metadata-value-misspelt",
                   "has a value that is accepted as a misspelling of '{spelling}'", listed);
    else if (quoted)
        REPORT_KEY(walk, SEVERITY_ERROR, name, "metadata-value-not-listed",
                   "has '{value}', which is not in its closed list ({allowed})", quoted, allowed);
    else
        REPORT_KEY(walk, SEVERITY_ERROR, name, "metadata-value-not-listed",
                   "has a value that is not in its closed list ({allowed})", allowed);

    return text_or(listed, text);
}

static const Value *read_text(const MetadataWalk *walk, const MetadataKey *key, const char *text,
                              bool is_name) {
    const Cip4Key *schema = key->schema;

    Cip4Type opposite_type = is_name ? CIP4_STRING : CIP4_NAME;
    const char *actual_type = is_name ? "name" : "string";
    if (schema && schema->type == opposite_type && !walk->reader->untyped)
        REPORT_KEY(walk, SEVERITY_WARNING, key->property.key, "metadata-type-tolerated",
                   "must be {expected}, and is accepted as a {actual}", cip4_type_name(schema->type),
                   actual_type);

    if (schema && schema->values)
        text = check_closed_list(walk, key, text);

    if (walk->reader->untyped)
        return read_untyped(walk->arena, text, schema);
    return value_string(walk->arena, text);
}

static bool is_number(const Value *value) {
    return value_type(value) == VALUE_INTEGER || value_type(value) == VALUE_REAL;
}

static bool is_string(const Value *value) {
    return value_type(value) == VALUE_STRING;
}

static bool is_dictionary(const Value *value) {
    return value_type(value) == VALUE_OBJECT;
}

static bool is_list_of(const Value *value, bool (*is_item)(const Value *item)) {
    VALUE_FOREACH (item, value)
        if (!is_item(item->value))
            return false;

    return value_type(value) == VALUE_LIST;
}

/* Names have become strings by now. */
static bool has_type(const Value *value, Cip4Type type) {
    switch (type) {
    case CIP4_STRING:
    case CIP4_NAME:
    case CIP4_TEXT:
        return is_string(value);
    case CIP4_BOOLEAN:
        return value_type(value) == VALUE_BOOLEAN;
    case CIP4_NUMBER:
        return is_number(value);
    case CIP4_COUNT:
        return value_type(value) == VALUE_INTEGER && value->integer > 0;

    case CIP4_TEXTS:
        return is_string(value) || is_list_of(value, is_string);
    case CIP4_STRINGS:
        return is_list_of(value, is_string);
    case CIP4_NUMBERS:
        return is_list_of(value, is_number);
    case CIP4_CHANNELS:
        return is_list_of(value, is_dictionary);
    }
    return false;
}

/* These two copy a value of the key at this position into the document's arena. */
static const Value *read_value(const MetadataWalk *walk, size_t position, const Value *raw);
static const Value *read_and_check_value(const MetadataWalk *walk, size_t position, const Value *raw);

static const Value *read_list(const MetadataWalk *walk, size_t position, const Value *raw) {
    Value *list = value_list(walk->arena);
    VALUE_FOREACH (item, raw)
        value_append(list, read_value(walk, position, item->value));

    return list;
}

static const Value *read_dictionary(const MetadataWalk *walk, size_t position, const Value *raw) {
    Value *dictionary = value_object(walk->arena);

    VALUE_FOREACH (member, raw) {
        size_t child = find_or_add_key(walk, position, member->key);
        if (child == TOP_KEY)
            break;

        const char *name = path_name(key_at(walk, child)->property.key);
        value_set(dictionary, name, read_and_check_value(walk, child, member->value));
    }
    return dictionary;
}

static const Value *read_value(const MetadataWalk *walk, size_t position, const Value *raw) {
    switch (value_type(raw)) {
    case VALUE_BYTES:
        return read_text(walk, key_at(walk, position), (const char *)raw->bytes.data, /* is_name= */ true);
    case VALUE_STRING:
        return read_text(walk, key_at(walk, position), raw->string, /* is_name= */ false);
    case VALUE_BOOLEAN:
        return value_boolean(walk->arena, raw->integer);
    case VALUE_INTEGER:
        return value_integer(walk->arena, raw->integer);
    case VALUE_REAL:
        return value_real(walk->arena, raw->real);

    case VALUE_LIST:
        return read_list(walk, position, raw);
    case VALUE_OBJECT:
        return read_dictionary(walk, position, raw);

    default:
        return NULL;
    }
}

static bool is_unknown_cip4_key(const MetadataKey *key) {
    const char *name = key->property.key;
    return !key->schema && streq(key->prefix, "CIP4") && !cip4_level_is_open(name) &&
           !streq(path_name(name), "Type");
}

static const Value *read_and_check_value(const MetadataWalk *walk, size_t position, const Value *raw) {
    const Value *value = read_value(walk, position, raw);
    const MetadataKey *key = key_at(walk, position);

    if (key->schema && !has_type(value, key->schema->type))
        REPORT_KEY(walk, SEVERITY_ERROR, key->property.key, "metadata-wrong-type",
                   "has the wrong type: it must be {expected}", cip4_type_name(key->schema->type));

    /* In XML, a level without properties arrives as an empty string. */
    bool is_empty = streq(value_as_string(value), "");
    if (is_unknown_cip4_key(key) && !is_empty)
        REPORT_KEY(walk, SEVERITY_WARNING, key->property.key, "metadata-key-unknown",
                   "is not a property of the standard; a vendor's own property needs the vendor's prefix");

    return value;
}

static bool has_nested_values(const Value *value) {
    VALUE_FOREACH (item, value)
        if (value_count(item->value) > 0)
            return true;

    return false;
}

static void add_property(const MetadataWalk *walk, size_t position, const Value *raw) {
    PartProperty property = key_at(walk, position)->property;
    property.value = read_and_check_value(walk, position, raw);

    /* What the dictionaries in an unknown array hold cannot be told from the array's key. */
    bool is_known = key_at(walk, position)->schema || startswith(property.key, "CIP4/Intent");
    if (!is_known && has_nested_values(property.value))
        property.personal = true;

    Part *part = walk->part;
    if (part->properties.count < CHECKED_PROPERTIES_MAX && part_value(part, property.key))
        REPORT_KEY(walk, SEVERITY_WARNING, property.key, "metadata-key-repeated",
                   "is given twice, and the first is used");
    else if (property.value)
        LIST_PUSH(walk->arena, &part->properties, property);
}

/* A Person is a string or a level. No other property of the standard is ever a level. */
static bool may_be_level(const MetadataKey *key) {
    return !key->schema || streq(key->schema->path, "@/Person");
}

static void add_level(const MetadataWalk *walk, size_t position, const Value *level) {
    if (!is_dictionary(level))
        return;

    VALUE_FOREACH (member, level) {
        size_t child = find_or_add_key(walk, position, member->key);
        if (child == TOP_KEY)
            return;

        if (is_dictionary(member->value) && may_be_level(key_at(walk, child)))
            add_level(walk, child, member->value);
        else
            add_property(walk, child, member->value);
    }
}

void cip4_add_metadata(Cip4Reader *reader, uint32_t part, const Value *metadata) {
    Arena *arena = &reader->tree->document.arena;
    if (reader->keys.count == 0)
        LIST_PUSH(arena, &reader->keys, (MetadataKey){0});
    if (arena->failed)
        return;

    MetadataWalk walk = {.reader = reader, .arena = arena, .part = &reader->tree->parts.items[part]};
    add_level(&walk, TOP_KEY, metadata);
}
