#include "client/plan/cip4.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

#define ADVICE "; the program that wrote the file must correct that"

typedef struct Walk {
    Cip4Reader *reader;
    Arena *arena;
    uint32_t part;
} Walk;

const Value *cip4_name(Arena *arena, const char *name) {
    return value_bytes(arena, span_of_text(name));
}

/* A variable-data job repeats a fault in every part; it is reported for the first. */
_printf_(4, 5) static void report(const Walk *w, Severity severity, const char *key, const char *format, ...) {
    _cleanup_(arena_done) Arena scratch = {0};
    PartTree *tree = w->reader->tree;
    va_list ap;
    va_start(ap, format);
    const char *finding =
        arena_printf(&scratch, "%s %s", text_excerpt(&scratch, key), arena_vprintf(&scratch, format, ap));
    va_end(ap);
    if (tree->reported.count > 1000 || map_find(&tree->reported, finding, NULL))
        return;
    map_add(w->arena, &tree->reported, arena_strdup(w->arena, finding), 0);
    problems_add(w->arena, &tree->document.problems, severity, "%s: %s" ADVICE,
                 part_place(tree, &scratch, &tree->parts.items[w->part]), finding);
}

static bool is_personal(const char *key, const char *squashed) {
    static const char *const words[] = {"recipient", "contact",  "person",  "address",    "customer",
                                        "firstname", "lastname", "surname", "familyname", "fullname",
                                        "street",    "city",     "postal",  "postcode",   "zip",
                                        "email",     "phone"};
    if (startswith(key, "CIP4/Recipient"))
        return true;
    if (startswith(key, "CIP4/") && !strchr(key, ':'))
        return false;
    /* A vendor's keys can only be judged by their names. */
    for (size_t i = 0; i < ELEMENTSOF(words); i++)
        if (strstr(squashed, words[i]))
            return true;
    return text_in_list(path_name(squashed), "name");
}

static MetadataKey name_child(const Walk *w, const MetadataKey *parent, const char *written) {
    const char *underscore = strchrnul(written, '_'),
               *prefix = arena_strndup(w->arena, written, (size_t)(underscore - written));
    const char *name = *underscore ? underscore + 1 : written, *above = parent->property.key;
    if (!above) {
        bool root = *underscore && strcaseeq(name, "Root");
        if (root && strcaseeq(prefix, "CIP4"))
            prefix = "CIP4";
        return (MetadataKey){.property.key = root ? prefix : written, .prefix = root ? prefix : NULL};
    }
    if (!parent->prefix)
        return (MetadataKey){.property.key = arena_printf(w->arena, "%s/%s", above, written)};
    if (*underscore && !strcaseeq(prefix, parent->prefix))
        return (MetadataKey){.property.key = arena_printf(w->arena, "%s/%s:%s", above, prefix, name),
                             .prefix = prefix};

    bool standard = streq(parent->prefix, "CIP4") && !streq(written, "Type");
    const char *spelling = standard ? text_or(cip4_spelling(w->arena, name), name) : name,
               *key = arena_printf(w->arena, "%s/%s", above, spelling);
    if (!streq(spelling, name))
        report(w, SEVERITY_WARNING, key, "is misspelt as '%s', which is accepted", name);
    if (standard && !*underscore)
        report(w, SEVERITY_WARNING, key, "lacks CIP4's prefix or namespace, which is accepted");
    return (MetadataKey){.property.key = key, .prefix = parent->prefix};
}

/* Returns the child's position among the known keys; 0, the top, after a failure. */
static size_t find_child(const Walk *w, size_t parent, const char *written) {
    Cip4Reader *reader = w->reader;
    size_t position = reader->keys.count;
    if (map_find(&reader->keys.items[parent].children, written, &position))
        return position;
    written = arena_strdup(w->arena, written);
    MetadataKey child = name_child(w, &reader->keys.items[parent], text_escape_invalid(w->arena, written));
    Strings levels = strings_split(w->arena, child.property.key, "/");
    FOREACH (level, &levels)
        *level = text_squash(w->arena, *level);
    child.property.squashed = strings_join(w->arena, &levels, "/");
    child.property.personal = is_personal(child.property.key, child.property.squashed);
    child.schema = cip4_find_key(child.property.key);
    LIST_PUSH(w->arena, &reader->keys, child);
    return map_add(w->arena, &reader->keys.items[parent].children, written, position) ? position : 0;
}

/* XML writes booleans and numbers in PDF's syntax. Where no type is laid down, "007" stays text. */
static const Value *read_untyped(Arena *arena, const char *text, const Cip4Key *schema) {
    double number;
    bool numeric =
        !schema || schema->type == CIP4_NUMBER || schema->type == CIP4_COUNT || schema->type == CIP4_NUMBERS;
    if (schema ? schema->type == CIP4_BOOLEAN && text_in_list(text, "true false")
               : streq(text, "true") || streq(text, "false"))
        return value_boolean(arena, strcaseeq(text, "true"));
    if (!numeric || !number_parse(text, &number) || (!schema && !streq(number_format(arena, number), text)))
        return value_string(arena, text);
    return strpbrk(text, ".eE") || number > 1e15 || number < -1e15 ? value_real(arena, number)
                                                                   : value_integer(arena, (int64_t)number);
}

static const Value *read_text(const Walk *w, const MetadataKey *key, const char *text, bool is_name) {
    const Cip4Key *schema = key->schema;
    const char *listed = schema && schema->values ? cip4_listed_spelling(w->arena, schema->values, text) : text;
    const char *shown = key->property.personal || streq(listed, text)
                            ? "a value"
                            : arena_printf(w->arena, "'%s'", text_excerpt(w->arena, text));
    if (schema && !w->reader->untyped && schema->type == (is_name ? CIP4_STRING : CIP4_NAME))
        report(w, SEVERITY_WARNING, key->property.key, "must be %s, and is accepted as a %s",
               cip4_type_name(schema->type), is_name ? "name" : "string");
    if (schema && !listed)
        report(w, SEVERITY_ERROR, key->property.key, "has %s, which is not in its closed list (%s)", shown,
               schema->values);
    else if (!streq(listed, text))
        report(w, SEVERITY_WARNING, key->property.key, "has %s for '%s', which is accepted", shown, listed);
    return w->reader->untyped ? read_untyped(w->arena, text_or(listed, text), schema)
                              : value_string(w->arena, text_or(listed, text));
}

static bool has_type(const Value *value, Cip4Type type) {
    ValueType actual = value_type(value);
    if (type == CIP4_BOOLEAN)
        return actual == VALUE_BOOLEAN;
    if (type == CIP4_NUMBER)
        return actual == VALUE_INTEGER || actual == VALUE_REAL;
    if (type == CIP4_COUNT)
        return actual == VALUE_INTEGER && value->integer > 0;
    if (type <= CIP4_TEXTS && (actual == VALUE_STRING || type != CIP4_TEXTS))
        return actual == VALUE_STRING;
    VALUE_FOREACH (item, value)
        if (type == CIP4_CHANNELS ? value_type(item->value) != VALUE_OBJECT
                                  : !has_type(item->value, type == CIP4_NUMBERS ? CIP4_NUMBER : CIP4_STRING))
            return false;
    return actual == VALUE_LIST;
}

static const Value *read_checked(const Walk *w, size_t position, const Value *raw);

static const Value *read_value(const Walk *w, size_t position, const Value *raw) {
    const MetadataKey *key = &w->reader->keys.items[position];
    Value *container = NULL;
    switch (value_type(raw)) {
    case VALUE_BYTES:
        return read_text(w, key, (const char *)raw->bytes.data, /* is_name= */ true);
    case VALUE_STRING:
        return read_text(w, key, raw->string, /* is_name= */ false);
    case VALUE_BOOLEAN:
        return value_boolean(w->arena, raw->integer);
    case VALUE_INTEGER:
        return value_integer(w->arena, raw->integer);
    case VALUE_REAL:
        return value_real(w->arena, raw->real);
    case VALUE_LIST:
        container = value_list(w->arena);
        break;
    case VALUE_OBJECT:
        container = value_object(w->arena);
        break;
    default:
        return NULL;
    }
    VALUE_FOREACH (member, raw) {
        size_t child = member->key ? find_child(w, position, member->key) : position;
        if (child == 0)
            break;
        if (member->key)
            value_set(container, path_name(w->reader->keys.items[child].property.key),
                      read_checked(w, child, member->value));
        else
            value_append(container, read_value(w, position, member->value));
    }
    return container;
}

static const Value *read_checked(const Walk *w, size_t position, const Value *raw) {
    const Value *value = read_value(w, position, raw);
    const MetadataKey *key = &w->reader->keys.items[position];
    const char *name = key->property.key;
    if (key->schema && !has_type(value, key->schema->type))
        report(w, SEVERITY_ERROR, name, "has the wrong type: it must be %s", cip4_type_name(key->schema->type));
    if (!key->schema && streq(key->prefix, "CIP4") && !cip4_level_is_open(name) &&
        !streq(path_name(name), "Type") && !streq(value_as_string(value), ""))
        report(w, SEVERITY_WARNING, name,
               "is no property of the standard, and a vendor's own needs the vendor's prefix");
    return value;
}

static void add_level(const Walk *w, size_t position, const Value *level) {
    VALUE_FOREACH (member, level) {
        size_t child = member->key ? find_child(w, position, member->key) : 0;
        if (child == 0)
            return;
        const Cip4Key *schema = w->reader->keys.items[child].schema;
        /* A person is a string or a level; any other property of the standard is never a level. */
        if (value_type(member->value) == VALUE_OBJECT && (!schema || streq(schema->path, "@/Person"))) {
            add_level(w, child, member->value);
            continue;
        }
        PartProperty property = w->reader->keys.items[child].property;
        property.value = read_checked(w, child, member->value);
        /* What an array's dictionaries hold cannot be told from its key. */
        VALUE_FOREACH (item, property.value)
            property.personal |=
                !schema && !startswith(property.key, "CIP4/Intent") && value_count(item->value) > 0;
        Part *part = &w->reader->tree->parts.items[w->part];
        if (part->properties.count < 256 && part_value(part, property.key))
            report(w, SEVERITY_WARNING, property.key, "is given twice, and the first is used");
        else if (property.value)
            LIST_PUSH(w->arena, &part->properties, property);
    }
}

void cip4_add_metadata(Cip4Reader *reader, uint32_t part, const Value *metadata) {
    Walk walk = {reader, &reader->tree->document.arena, part};
    if (reader->keys.count == 0)
        LIST_PUSH(walk.arena, &reader->keys, (MetadataKey){0});
    if (!walk.arena->failed)
        add_level(&walk, 0, metadata);
}
