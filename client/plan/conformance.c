#include "client/plan/conformance.h"

#include <regex.h>

#include "base/text.h"
#include "client/plan/cip4-schema.h"
#include "client/plan/countries.h"

/* What a part and all below it add up to. */
typedef struct Totals {
    uint64_t pages, recipients;
    Hash shape, first_child_shape;
    Hash first_recipient_shape;
    bool mixed_recipients;
    bool mixed_children, in_recipient;
} Totals;

_printf_(4, 5) static void report(PartTree *tree, Severity severity, const Part *part, const char *format,
                                  ...) {
    _cleanup_(arena_done) Arena scratch = {0};
    va_list ap;
    va_start(ap, format);
    problems_add(&tree->document.arena, &tree->document.problems, severity,
                 "%s: %s; the program that wrote the file must correct that", part_place(tree, &scratch, part),
                 arena_vprintf(&scratch, format, ap));
    va_end(ap);
}

static bool is_date(const char *text) {
    regex_t pattern;
    /* Lenient in mixing ISO 8601's two forms, as the standard's own example does. */
    if (regcomp(&pattern,
                "^[0-9]{4}-?(0[1-9]|1[0-2])-?(0[1-9]|[12][0-9]|3[01])(T[0-2][0-9](:?[0-5][0-9](:?[0-6][0-9]([.,"
                "][0-9]+)?)?)?(Z|[-+][0-9]{2}(:?[0-9]{2})?)?)?$",
                REG_EXTENDED | REG_NOSUB) != 0)
        return true;
    bool matches = regexec(&pattern, text, 0, NULL, 0) == 0;
    regfree(&pattern);
    return matches;
}

/* XML 1.0's Nmtoken. */
static bool is_name_token(const char *text) {
    static const uint32_t ranges[][2] = {
        {'-', '.'},       {'0', ':'},       {'A', 'Z'},         {'_', '_'},       {'a', 'z'},
        {0xb7, 0xb7},     {0xc0, 0xd6},     {0xd8, 0xf6},       {0xf8, 0x37d},    {0x37f, 0x1fff},
        {0x200c, 0x200d}, {0x203f, 0x2040}, {0x2070, 0x218f},   {0x2c00, 0x2fef}, {0x3001, 0xd7ff},
        {0xf900, 0xfdcf}, {0xfdf0, 0xfffd}, {0x10000, 0xeffff},
    };
    bool valid = *text;
    while (valid && *text) {
        uint32_t c = utf8_next(&text);
        valid = false;
        for (size_t i = 0; i < ELEMENTSOF(ranges); i++)
            valid |= c >= ranges[i][0] && c <= ranges[i][1];
    }
    return valid;
}

/* A job repeats such a fault for every recipient; it is reported for the first. */
static void report_once(PartTree *tree, const Part *part, const char *key, const char *fault) {
    if (!map_find(&tree->reported, key, NULL) && map_add(&tree->document.arena, &tree->reported, key, 0))
        report(tree, SEVERITY_ERROR, part, "%s %s", key, fault);
}

static void check_contact(PartTree *tree, const Part *part, const PartProperty *property) {
    const Cip4Key *schema =
        text_has_suffix(property->key, "/CountryCode") || text_has_suffix(property->key, "/ComChannel")
            ? cip4_find_key(property->key)
            : NULL;
    if (schema && value_as_string(property->value) && schema->type == CIP4_STRING &&
        !is_country_code(property->value->string))
        report_once(tree, part, property->key, "is no code of ISO 3166-1");
    VALUE_FOREACH (channel, schema ? property->value : NULL) {
        const char *details = value_get_string(channel->value, "ChannelTypeDetails");
        if (details && streq(value_get_string(channel->value, "ChannelType"), "Phone") &&
            !text_in_list(details, "LandLine Mobile Secure ISDN"))
            report_once(
                tree, part, property->key,
                "has a phone whose ChannelTypeDetails is not in its closed list (LandLine Mobile Secure ISDN)");
    }
}

static void check_not_updated(PartTree *tree, const Part *root) {
    _cleanup_(arena_done) Arena scratch = {0};
    Map managed = {0};
    VALUE_FOREACH (name, part_value(root, "CIP4/Metadata/Managed"))
        map_add(&scratch, &managed, text_or(value_as_string(name->value), ""), 0);
    VALUE_FOREACH (name, part_value(root, "CIP4/Metadata/NotUpdated"))
        if (value_as_string(name->value) && !map_find(&managed, name->value->string, NULL))
            report_once(tree, root, "CIP4/Metadata/NotUpdated", "names a property that Managed does not list");
    tree->document.arena.failed |= scratch.failed;
}

static void check_root(PartTree *tree) {
    static const char *const required[] = {"CIP4/Metadata/Conformance", "CIP4/Metadata/Creator",
                                           "CIP4/Metadata/ModificationDate"};
    const Part *root = &tree->parts.items[0];
    bool claims = false;
    FOREACH (part, &tree->parts)
        FOREACH (property, &part->properties)
            claims |= startswith(property->key, "CIP4/") != NULL;
    for (size_t i = 0; i < ELEMENTSOF(required); i++)
        if (!part_value(root, required[i]))
            report(tree, claims ? SEVERITY_ERROR : SEVERITY_WARNING, root,
                   "the root lacks the required property %s%s", required[i],
                   claims ? "" : ", as it has no CIP4 metadata at all");
    check_not_updated(tree, root);
    const char *date = value_as_string(part_value(root, "CIP4/Metadata/ModificationDate"));
    if (date && !is_date(date))
        report(tree, startswith(date, "D:") ? SEVERITY_WARNING : SEVERITY_ERROR, root,
               "CIP4/Metadata/ModificationDate is no ISO 8601 date");
}

static const Value *recipient_id(const Part *part) {
    const Value *id = part_value(part, KEY_RECIPIENT_ID);
    return id ? id : part_value(part, "CIP4/Recipient/ExternalID");
}

static void check_recipient(PartTree *tree, const Part *part, Totals totals[], Arena *arena, Map *ids) {
    size_t position = (size_t)(part - tree->parts.items), earlier;
    const char *id = value_to_text(arena, recipient_id(part));
    bool inside = part->parent != NO_PART && totals[part->parent].in_recipient, has_contact = false;
    totals[position].in_recipient = inside || id;
    FOREACH (property, &part->properties)
        has_contact |= startswith(property->key, "CIP4/Recipient/Contact/") != NULL;
    if (has_contact && !id)
        report(tree, SEVERITY_ERROR, part, "it has a recipient's Contact but no " KEY_RECIPIENT_ID);
    if (id && inside)
        report(tree, SEVERITY_ERROR, part, "it has a " KEY_RECIPIENT_ID " inside a part that has one too");
    /* One recipient may have several parts, and is counted once. */
    else if (id && !map_find(ids, id, &earlier))
        totals[position].recipients = map_add(arena, ids, id, position);
    else if (id && tree->parts.items[earlier].parent != part->parent)
        totals[position].recipients = 1;
}

static void check_count(PartTree *tree, const Part *part, const char *key, uint64_t actual,
                        const char *things) {
    double stated = value_as_real(part_value(part, key), (double)actual);
    if (stated != (double)actual)
        report(tree, SEVERITY_ERROR, part, "%s is %.15g, but it has %ju %s", key, stated, (uintmax_t)actual,
               things);
}

static void check_part(PartTree *tree, const Part *part, const Totals *totals) {
    const Value *referenced = part_value(part, "CIP4/Summary/Content/Referenced"),
                *counts = part_value(part, "CIP4/Summary/Content/ReferenceCount");
    const Value *uniform = part_value(part, "CIP4/Summary/UniformNodeStructure"),
                *weight = part_value(part, "CIP4/Intent/MediaIntent/Weight");
    const char *class = value_as_string(part_value(part, "CIP4/Production/Part/Class"));
    FOREACH (property, &part->properties)
        if (part->parent != NO_PART && (startswith(property->key, "CIP4/Metadata/") ||
                                        streq(property->key, "CIP4/Summary/UniformRecipientStructure")))
            report(tree, SEVERITY_ERROR, part, "%s is allowed only at the root", property->key);
    FOREACH (property, &part->properties)
        check_contact(tree, part, property);
    if (totals->mixed_recipients &&
        value_as_integer(part_value(part, "CIP4/Summary/UniformRecipientStructure")))
        report(tree, SEVERITY_ERROR, part,
               "CIP4/Summary/UniformRecipientStructure is true, but the recipients' parts differ");
    check_count(tree, part, "CIP4/Summary/PageCount", totals->pages, "pages");
    /* Recipients need not carry an ID, and without any they cannot be counted. */
    if (totals->recipients > 0)
        check_count(tree, part, "CIP4/Summary/RecipientCount", totals->recipients, "recipients");
    if (counts && value_count(counts) != value_count(referenced))
        report(tree, SEVERITY_ERROR, part,
               "CIP4/Summary/Content/ReferenceCount and Referenced differ in length");
    if (uniform && part->children == 0 && tree->document.format == FORMAT_PDF)
        report(tree, SEVERITY_ERROR, part, "CIP4/Summary/UniformNodeStructure is not allowed on a leaf");
    else if (value_as_integer(uniform) && totals->mixed_children)
        report(tree, SEVERITY_ERROR, part, "CIP4/Summary/UniformNodeStructure is true, but its parts differ");
    if (value_as_integer(part_value(part, "CIP4/Summary/Uniform/Color")) +
            value_as_integer(part_value(part, "CIP4/Summary/Uniform/Monochrome")) +
            value_as_integer(part_value(part, "CIP4/Summary/Uniform/Black")) >
        1)
        report(tree, SEVERITY_ERROR, part,
               "only one of CIP4/Summary/Uniform's Color, Monochrome and Black can be true");
    if (class && !is_name_token(class))
        report(tree, SEVERITY_ERROR, part, "CIP4/Production/Part/Class is no XML name token");
    if (value_as_real(weight, 1) <= 0)
        report(tree, SEVERITY_ERROR, part, "CIP4/Intent/MediaIntent/Weight must be above 0");
}

void parts_check_conformance(PartTree *tree) {
    _cleanup_(arena_done) Arena arena = {0};
    Map ids = {0};
    if (!tree->stated || tree->parts.count == 0)
        return;
    Totals *totals = arena_alloc(&arena, tree->parts.count, sizeof *totals);
    tree->document.arena.failed |= !totals;
    if (!totals)
        return;
    check_root(tree);
    FOREACH (part, &tree->parts)
        check_recipient(tree, part, totals, &arena, &ids);
    for (size_t i = tree->parts.count; i-- > 0;) {
        const Part *part = &tree->parts.items[i];
        totals[i].pages += part->pages.count;
        totals[i].shape = hash_number(totals[i].shape ^ HASH_SEED, part->pages.count);
        if (part->parent == NO_PART)
            continue;
        Totals *parent = &totals[part->parent];
        if (totals[i].in_recipient && !parent->in_recipient) {
            totals[0].mixed_recipients |=
                totals[0].first_recipient_shape && totals[0].first_recipient_shape != totals[i].shape;
            totals[0].first_recipient_shape = totals[i].shape;
        }
        parent->pages += totals[i].pages;
        parent->recipients += totals[i].recipients;
        parent->shape = hash_number(parent->shape, totals[i].shape);
        parent->mixed_children |= parent->first_child_shape && parent->first_child_shape != totals[i].shape;
        parent->first_child_shape = totals[i].shape;
    }
    for (size_t i = 0; i < tree->parts.count; i++)
        check_part(tree, &tree->parts.items[i], &totals[i]);
    tree->document.arena.failed |= arena.failed;
}
