/* Reads the parts of a PPML job: its fixed tree of jobs, documents and pages, with the metadata in
 * METADATA/DATUM and PRIVATE_INFO. */
#include <expat.h>

#include "base/encoding.h"
#include "base/text.h"
#include "client/plan/cip4.h"
#include "client/plan/part-readers.h"

/* expat 2.9 has given these new names, and warns of the old ones. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#define XML_GetCurrentColumnNumber64 XML_GetCurrentColumnNumber
#endif

/* This is followed by a prefix, such as "CIP4" or a vendor's. */
#define METADATA_NAMESPACE "urn:cip4.org:CommonMetadata:"
/* expat reports a name as its namespace, this separator and its local name. */
#define NAMESPACE_SEPARATOR '\n'

#define PARSE_CHUNK_SIZE MIB
#define METADATA_MAX (16 * MIB)
#define DECLARATION_SIZE_MAX 200
#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef enum PpmlElementKind {
    ELEMENT_OTHER,
    ELEMENT_PART, /* PPML, JOB, DOCUMENT_SET or DOCUMENT */
    ELEMENT_PAGE,
    ELEMENT_METADATA,
    ELEMENT_PRIVATE_INFO,
    ELEMENT_VALUE, /* a DATUM, a metadata element in PRIVATE_INFO, or any element inside those */
} PpmlElementKind;

/* An element whose end tag has not been read yet. */
typedef struct PpmlElement {
    PpmlElementKind kind;
    uint32_t part; /* the part that the element is, or lies in */

    /* These are used only for ELEMENT_VALUE. The objects are NULL until they have a member. */
    const char *key; /* the value's key, as PDF would spell it */
    Value *children;
    Value *attributes;
} PpmlElement;

typedef struct PpmlReader {
    XML_Parser parser;
    PartTree *tree;
    Cip4Reader cip4;
    const char *namespace; /* the root element's namespace, with the separator */

    PpmlElement open_elements[NESTING_MAX + 1]; /* indexed by depth; the root element is at 1 */
    size_t depth;

    Arena scratch;       /* the memory of the outermost value that is being read */
    Buffer text;         /* the text of the innermost value that is being read */
    bool in_escaped_xml; /* whether the XML being read was itself the text of a DATUM */

    int status; /* the first failure in a handler */
    Error *err;
} PpmlReader;

static void stop_with_error(PpmlReader *reader, int code, const char *message) {
    uintmax_t line = XML_GetCurrentLineNumber64(reader->parser);
    if (reader->status == 0)
        reader->status = error_set(reader->err, code, "line %ju: %s", line, message);

    XML_StopParser(reader->parser, XML_FALSE);
}

static void check_metadata_size(PpmlReader *reader) {
    if (reader->text.size + reader->scratch.size > METADATA_MAX)
        stop_with_error(reader, -E2BIG, "a metadata element is over the limit of 16 MiB");
}

static const char *local_name(const char *name) {
    const char *separator = strrchr(name, NAMESPACE_SEPARATOR);
    return separator ? separator + 1 : name;
}

/* Returns the length of the name's namespace with its separator, or 0 if it has none. */
static size_t namespace_length(const char *name) {
    return (size_t)(local_name(name) - name);
}

/* An element without a namespace counts as PPML's too. */
static bool is_in_ppml_namespace(const PpmlReader *reader, const char *name) {
    return namespace_length(name) == 0 || startswith(name, reader->namespace) == local_name(name);
}

/* expat gives attributes as an array of names and values in turn. */
static const char *find_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (streq(attributes[0], name))
            return attributes[1];

    return NULL;
}

/* Returns an element's or attribute's name as PDF would spell the key, such as "CIP4_Production". */
static const char *key_of_name(Arena *arena, const char *name) {
    const char *local = local_name(name);
    if (namespace_length(name) == 0)
        return arena_strdup(arena, local);

    const char *prefix = startswith(name, METADATA_NAMESPACE);
    if (prefix && local > prefix)
        return arena_printf(arena, "%.*s_%s", (int)(local - prefix - 1), prefix, local);

    /* An element of a foreign namespace is no CIP4 key, whatever it is called. */
    return arena_printf(arena, "xmlns_%s", local);
}

/* Returns a DATUM's Key as PDF would spell it: "CIP4:Root" becomes "CIP4_Root". */
static const char *key_of_datum(Arena *arena, const char **attributes) {
    const char *key = text_trim(arena, text_or(find_attribute(attributes, "Key"), ""));
    const char *colon = strchr(key, ':');
    if (!colon)
        return arena_strdup(arena, key);

    return arena_printf(arena, "%.*s_%s", (int)(colon - key), key, colon + 1);
}

static void begin_part(PpmlReader *reader, PpmlElement *element, uint32_t parent, const char **attributes) {
    PartTree *tree = reader->tree;
    Part part = {.parent = parent, .location = (uint32_t)XML_GetCurrentLineNumber64(reader->parser)};
    text_to_unsigned(find_attribute(attributes, "DocumentCopies"), &part.copies);

    if (parent != NO_PART)
        tree->parts.items[parent].children++;
    element->part = (uint32_t)tree->parts.count;
    LIST_PUSH(&tree->document.arena, &tree->parts, part);
}

/* CIP4's clause 6.5.1 lets a property be an attribute. An attribute without a namespace is in its element's. */
static void read_attribute_properties(Arena *arena, PpmlElement *element, const char *element_name,
                                      const char **attributes) {
    size_t inherited_length = startswith(element_name, METADATA_NAMESPACE) ? namespace_length(element_name) : 0;

    for (; *attributes; attributes += 2) {
        const char *name = attributes[0];
        if (namespace_length(name) == 0)
            name = arena_printf(arena, "%.*s%s", (int)inherited_length, element_name, name);
        if (!startswith(name, METADATA_NAMESPACE))
            continue;

        if (!element->attributes)
            element->attributes = value_object(arena);
        value_set_string(element->attributes, key_of_name(arena, name), text_trim(arena, attributes[1]));
    }
}

static PpmlElementKind kind_of_element(const PpmlReader *reader, PpmlElementKind parent, const char *name) {
    if (parent == ELEMENT_VALUE || (parent == ELEMENT_PRIVATE_INFO && startswith(name, METADATA_NAMESPACE)))
        return ELEMENT_VALUE;
    if (!is_in_ppml_namespace(reader, name))
        return ELEMENT_OTHER;

    const char *local = local_name(name);
    bool may_have_metadata = parent == ELEMENT_PART || parent == ELEMENT_PAGE;
    if (may_have_metadata && streq(local, "METADATA"))
        return ELEMENT_METADATA;
    if (may_have_metadata && streq(local, "PRIVATE_INFO"))
        return ELEMENT_PRIVATE_INFO;
    if (parent == ELEMENT_METADATA && streq(local, "DATUM"))
        return ELEMENT_VALUE;

    if (parent == ELEMENT_PART && strcaseeq(local, "PAGE"))
        return ELEMENT_PAGE;
    if (parent == ELEMENT_PART && text_in_list(local, "JOB DOCUMENT_SET DOCUMENT"))
        return ELEMENT_PART;
    return ELEMENT_OTHER;
}

static void begin_value(PpmlReader *reader, PpmlElement *element, const PpmlElement *parent, const char *name,
                        const char **attributes) {
    Arena *arena = &reader->scratch;

    if (parent->kind == ELEMENT_METADATA)
        element->key = key_of_datum(arena, attributes);
    else if (is_in_ppml_namespace(reader, name))
        element->key = key_of_name(arena, local_name(name));
    else
        element->key = key_of_name(arena, name);

    read_attribute_properties(arena, element, name, attributes);
}

static void begin_child(PpmlReader *reader, PpmlElement *element, const PpmlElement *parent, const char *name,
                        const char **attributes) {
    element->kind = kind_of_element(reader, parent->kind, name);

    if (element->kind == ELEMENT_VALUE)
        begin_value(reader, element, parent, name, attributes);
    else if (element->kind == ELEMENT_PART || element->kind == ELEMENT_PAGE)
        begin_part(reader, element, parent->part, attributes);
}

static void begin_root(PpmlReader *reader, PpmlElement *element, const char *name, const char **attributes) {
    if (!streq(local_name(name), "PPML")) {
        stop_with_error(reader, -ENOEXEC, "it is XML, but its root element is not PPML");
        return;
    }

    reader->namespace = arena_strndup(&reader->tree->document.arena, name, namespace_length(name));
    element->kind = ELEMENT_PART;
    begin_part(reader, element, NO_PART, attributes);
}

static void on_start_tag(void *userdata, const char *name, const char **attributes) {
    PpmlReader *reader = userdata;
    if (reader->status < 0)
        return;
    if (reader->depth == NESTING_MAX) {
        stop_with_error(reader, -E2BIG, "the elements are nested past the limit of 64 levels");
        return;
    }

    const PpmlElement *parent = &reader->open_elements[reader->depth];
    reader->depth++;
    PpmlElement *element = &reader->open_elements[reader->depth];
    *element = (PpmlElement){.part = parent->part};
    buffer_clear(&reader->text);

    if (reader->depth == 1)
        begin_root(reader, element, name, attributes);
    else
        begin_child(reader, element, parent, name, attributes);

    if (reader->tree->document.arena.failed)
        stop_with_error(reader, -ENOMEM, "out of memory");
}

static void on_text(void *userdata, const char *text, int length) {
    PpmlReader *reader = userdata;
    if (reader->open_elements[reader->depth].kind == ELEMENT_VALUE)
        buffer_add(&reader->text, text, (size_t)length);
    check_metadata_size(reader);
}

static void on_end_tag(void *userdata, const char *name);

static XML_Parser new_parser(PpmlReader *reader) {
    /* Without a handler for external entities, expat fetches nothing. */
    XML_Parser parser = XML_ParserCreateNS("UTF-8", NAMESPACE_SEPARATOR);
    if (!parser)
        return NULL;

    XML_SetUserData(parser, reader);
    XML_SetElementHandler(parser, on_start_tag, on_end_tag);
    XML_SetCharacterDataHandler(parser, on_text);
    return parser;
}

/* Where a page language allows no foreign elements, a DATUM holds its XML as text. A second parser reads that
 * as if it were a child of the current element. Returns the object of its elements. */
static const Value *read_escaped_xml(PpmlReader *reader, const char *text) {
    const char *wrapped = arena_printf(&reader->scratch, "<Nested>%s</Nested>", text);
    size_t depth = reader->depth;
    XML_Parser parser = new_parser(reader);

    reader->in_escaped_xml = true;
    bool is_parsed = parser && XML_Parse(parser, wrapped, (int)strlen(wrapped), XML_TRUE) == XML_STATUS_OK;
    reader->in_escaped_xml = false;
    reader->depth = depth;
    XML_ParserFree(parser);

    if (!is_parsed)
        stop_with_error(reader, -EBADMSG, "the XML inside a DATUM is malformed");
    return value_at(reader->open_elements[depth].children, 0);
}

/* XML writes an array as a series of Item elements. Any other members stay an object. */
static const Value *items_to_list(Arena *arena, const Value *members) {
    Value *list = value_list(arena);

    VALUE_FOREACH (member, members) {
        if (!streq(member->key, "Item") && !text_has_suffix(member->key, "_Item"))
            return members;
        value_append(list, member->value);
    }
    return list;
}

/* Puts the element's attributes in front of its children. */
static void merge_attributes(PpmlElement *element) {
    VALUE_FOREACH (child, element->children)
        value_set(element->attributes, child->key, child->value);
    element->children = element->attributes;
}

static const Value *value_of_element(PpmlReader *reader, PpmlElement *element, bool is_outermost) {
    Arena *arena = &reader->scratch;
    const char *text = text_trim(arena, buffer_to_arena(&reader->text, arena));

    /* An element with text is a property, which has no properties of its own. So its attributes are dropped. */
    if (element->attributes && !*text)
        merge_attributes(element);

    const Value *members = element->children;
    bool may_hold_escaped_xml =
        is_outermost && !reader->in_escaped_xml && text_has_suffix(element->key, "_Root");
    if (!members && may_hold_escaped_xml && *text == '<')
        members = read_escaped_xml(reader, text);
    if (!members)
        return value_string(arena, text);

    /* A DATUM's only child may repeat the DATUM's key. */
    bool repeats_key = is_outermost && value_count(members) == 1 && value_get(members, element->key);
    if (repeats_key)
        return value_at(members, 0);

    return items_to_list(arena, members);
}

static void end_value(PpmlReader *reader, PpmlElement *element, PpmlElement *parent) {
    bool is_outermost = parent->kind != ELEMENT_VALUE;
    const Value *value = value_of_element(reader, element, is_outermost);
    buffer_clear(&reader->text);

    Value *siblings = parent->children;
    if (!siblings)
        siblings = value_object(&reader->scratch);
    value_set(siblings, element->key, value);

    check_metadata_size(reader);
    if (reader->scratch.failed)
        stop_with_error(reader, -ENOMEM, "out of memory");

    if (is_outermost) {
        cip4_add_metadata(&reader->cip4, element->part, siblings);
        arena_done(&reader->scratch);
    } else {
        parent->children = siblings;
    }
}

/* A page stays a part of its own only if it has metadata. Otherwise its part, which is the last, is removed. */
static void end_page(PartTree *tree, uint32_t part) {
    Part *owner = &tree->parts.items[part];
    if (owner->properties.count == 0) {
        owner = &tree->parts.items[owner->parent];
        owner->children--;
        tree->parts.count--;
    }

    tree->document.page_count++;
    LIST_PUSH(&tree->document.arena, &owner->pages, tree->document.page_count);
}

static void on_end_tag(void *userdata, const char *name) {
    (void)name;
    PpmlReader *reader = userdata;
    if (reader->status < 0)
        return;

    PpmlElement *element = &reader->open_elements[reader->depth];
    if (element->kind == ELEMENT_VALUE)
        end_value(reader, element, &reader->open_elements[reader->depth - 1]);
    else if (element->kind == ELEMENT_PAGE)
        end_page(reader->tree, element->part);
    reader->depth--;
}

/* Returns the encoding that the XML declaration names, or NULL. */
static const char *declared_encoding(Arena *arena, Span bytes) {
    const char *start = arena_strndup(arena, (const char *)bytes.data, MIN(bytes.size, DECLARATION_SIZE_MAX));
    if (!startswith(start, "<?xml"))
        return NULL;

    const char *end = strstr(start, "?>");
    const char *attribute = strstr(start, "encoding");
    if (!end || !attribute || attribute > end)
        return NULL;

    const char *name = attribute + strlen("encoding");
    name += strspn(name, " \t\r\n=\"'");
    return arena_strndup(arena, name, strcspn(name, "\"' ?/"));
}

/* The declaration of a file in EBCDIC must itself be decoded before it can name the exact code page. */
static const char *find_encoding(Arena *arena, Span bytes) {
    if (!span_matches(bytes, 0, XML_START_IN_EBCDIC, strlen(XML_START_IN_EBCDIC)))
        return declared_encoding(arena, bytes);

    _cleanup_(buffer_done) Buffer declaration = {0};
    if (encoding_decode_named("IBM037", span_slice(bytes, 0, DECLARATION_SIZE_MAX), &declaration, &(Error){0}) <
        0)
        return NULL;

    return text_or(declared_encoding(arena, buffer_span(&declaration)), "IBM037");
}

/* expat knows only four encodings, but XML allows any that a declaration names. The buffer stays empty if the
 * file is in UTF-8 already. */
static int convert_to_utf8(Span bytes, Buffer *converted, Error *err) {
    Encoding wide;
    if (encoding_detect_wide(bytes, &wide))
        return encoding_decode(wide, bytes, converted, err);

    _cleanup_(arena_done) Arena scratch = {0};
    const char *name = find_encoding(&scratch, bytes);

    /* Programs write "utf-16" into files that they then save as UTF-8. */
    if (!name || strncasecmp(name, "utf", strlen("utf")) == 0)
        return 0;

    return encoding_decode_named(name, bytes, converted, err);
}

static int error_from_parser(XML_Parser parser, Error *err) {
    enum XML_Error code = XML_GetErrorCode(parser);
    uintmax_t line = XML_GetCurrentLineNumber64(parser);
    uintmax_t column = XML_GetCurrentColumnNumber64(parser) + 1;

    bool is_truncated = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
    const char *fault = is_truncated ? "truncated" : "malformed";
    const char *advice = "";
    if (code == XML_ERROR_INVALID_TOKEN)
        advice = "; if the file is not UTF-8, its declaration must name the encoding";

    return error_set(err, -EBADMSG, "line %ju, column %ju: the XML is %s: %s%s", line, column, fault,
                     XML_ErrorString(code), advice);
}

static int parse_file(PpmlReader *reader, Span bytes, Error *err) {
    _cleanup_(buffer_done) Buffer converted = {0};
    int r = convert_to_utf8(bytes, &converted, err);
    if (r < 0)
        return r;

    Span rest = converted.size > 0 ? buffer_span(&converted) : bytes;
    if (span_matches(rest, 0, UTF8_BYTE_ORDER_MARK, strlen(UTF8_BYTE_ORDER_MARK)))
        rest = span_from(rest, strlen(UTF8_BYTE_ORDER_MARK));

    while (rest.size > 0) {
        Span chunk = span_slice(rest, 0, PARSE_CHUNK_SIZE);
        rest = span_from(rest, chunk.size);

        bool is_last = rest.size == 0;
        enum XML_Status status = XML_Parse(reader->parser, (const char *)chunk.data, (int)chunk.size, is_last);
        if (reader->status < 0)
            return reader->status;
        if (status != XML_STATUS_OK)
            return error_from_parser(reader->parser, err);
    }
    return 0;
}

int read_ppml(const DocumentFile *input, PartTree *tree, Error *err) {
    tree->stated = true;

    PpmlReader reader = {.tree = tree, .cip4 = {.tree = tree, .untyped = true}, .err = err};
    reader.parser = new_parser(&reader);
    if (!reader.parser)
        return error_memory(err);

    int r = parse_file(&reader, input->bytes, err);
    XML_ParserFree(reader.parser);
    arena_done(&reader.scratch);
    buffer_done(&reader.text);
    return r;
}
