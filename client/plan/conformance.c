#include "client/plan/conformance.h"

#include <regex.h>

#include "base/text.h"
#include "client/plan/cip4-schema.h"
#include "client/plan/countries.h"

#define KEY_MODIFICATION_DATE "CIP4/Metadata/ModificationDate"
#define KEY_NOT_UPDATED "CIP4/Metadata/NotUpdated"
#define KEY_UNIFORM_RECIPIENTS "CIP4/Summary/UniformRecipientStructure"
#define KEY_UNIFORM_NODES "CIP4/Summary/UniformNodeStructure"
#define KEY_CLASS "CIP4/Production/Part/Class"
#define KEY_WEIGHT "CIP4/Intent/MediaIntent/Weight"

#define PHONE_TYPES "LandLine Mobile Secure ISDN"

/* What a part and all the parts below it add up to. */
typedef struct SubtreeSummary {
    uint64_t pages;
    uint64_t recipients;
    bool in_recipient; /* whether this part or one above it has a recipient's ID */

    /* A shape is a hash of a subtree's nesting and page counts. The latest shapes are 0 until one is seen. */
    Hash shape;
    Hash latest_child_shape;
    bool children_differ;

    /* These two are used only for the root. */
    Hash latest_recipient_shape;
    bool recipients_differ;
} SubtreeSummary;

static bool is_iso8601_date(const char *text) {
    /* The pattern allows ISO 8601's two forms to be mixed, as the standard's own example does. */
    static const char pattern[] = "^[0-9]{4}-?(0[1-9]|1[0-2])-?(0[1-9]|[12][0-9]|3[01])"
                                  "(T[0-2][0-9](:?[0-5][0-9](:?[0-6][0-9]([.,][0-9]+)?)?)?"
                                  "(Z|[-+][0-9]{2}(:?[0-9]{2})?)?)?$";
    regex_t compiled;
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        return true;

    bool matches = regexec(&compiled, text, 0, NULL, 0) == 0;
    regfree(&compiled);
    return matches;
}

/* Returns whether the character is a NameChar of XML 1.0. */
static bool is_xml_name_character(uint32_t character) {
    static const struct {
        uint32_t first, last;
    } ranges[] = {
        {'-', '.'},       {'0', ':'},       {'A', 'Z'},         {'_', '_'},       {'a', 'z'},
        {0xb7, 0xb7},     {0xc0, 0xd6},     {0xd8, 0xf6},       {0xf8, 0x37d},    {0x37f, 0x1fff},
        {0x200c, 0x200d}, {0x203f, 0x2040}, {0x2070, 0x218f},   {0x2c00, 0x2fef}, {0x3001, 0xd7ff},
        {0xf900, 0xfdcf}, {0xfdf0, 0xfffd}, {0x10000, 0xeffff},
    };

    for (size_t i = 0; i < ELEMENTSOF(ranges); i++)
        if (character >= ranges[i].first && character <= ranges[i].last)
            return true;

    return false;
}

/* Returns whether the text is an Nmtoken of XML 1.0. */
static bool is_xml_name_token(const char *text) {
    if (!*text)
        return false;

    while (*text)
        if (!is_xml_name_character(utf8_next(&text)))
            return false;

    return true;
}

/* Returns true the first time that it is called for a key. A job repeats some faults for every recipient, and
 * those are reported only once. */
static bool claim_first_report(PartTree *tree, const char *key) {
    return !map_find(&tree->reported, key, NULL) && map_add(&tree->document.arena, &tree->reported, key, 0);
}

static bool is_true(const Part *part, const char *key) {
    return value_as_integer(part_value(part, key)) != 0;
}

static bool has_property_below(const Part *part, const char *level) {
    FOREACH (property, &part->properties)
        if (startswith(property->key, level))
            return true;

    return false;
}

static bool has_cip4_metadata(const PartTree *tree) {
    FOREACH (part, &tree->parts)
        if (has_property_below(part, "CIP4/"))
            return true;

    return false;
}

static void check_required_properties(PartTree *tree, const Part *root) {
    static const char *const required[] = {"CIP4/Metadata/Conformance", "CIP4/Metadata/Creator",
                                           KEY_MODIFICATION_DATE};
    bool uses_cip4 = has_cip4_metadata(tree);

    for (size_t i = 0; i < ELEMENTSOF(required); i++) {
        if (part_value(root, required[i]))
            continue;

        if (uses_cip4)
            PART_PROBLEM_ADD(tree, root, SEVERITY_ERROR, "metadata-required-missing",
                             "the root lacks the required property {key}", required[i]);
        else
            PART_PROBLEM_ADD(tree, root, SEVERITY_WARNING, "metadata-absent",
                             "the root lacks the required property {key}, as it has no CIP4 metadata at all",
                             required[i]);
    }
}

static void check_not_updated(PartTree *tree, const Part *root) {
    _cleanup_(arena_done) Arena scratch = {0};

    Map managed = {0};
    VALUE_FOREACH (item, part_value(root, "CIP4/Metadata/Managed"))
        map_add(&scratch, &managed, text_or(value_as_string(item->value), ""), 0);
    tree->document.arena.failed |= scratch.failed;

    VALUE_FOREACH (item, part_value(root, KEY_NOT_UPDATED)) {
        const char *name = value_as_string(item->value);
        if (name && !map_find(&managed, name, NULL) && claim_first_report(tree, KEY_NOT_UPDATED))
            PART_PROBLEM_ADD(tree, root, SEVERITY_ERROR, "metadata-not-managed",
                             "{key} names a property that Managed does not list", KEY_NOT_UPDATED);
    }
}

static void check_modification_date(PartTree *tree, const Part *root) {
    const char *date = value_as_string(part_value(root, KEY_MODIFICATION_DATE));
    if (!date || is_iso8601_date(date))
        return;

    bool is_pdf_date = startswith(date, "D:");
    Severity severity = is_pdf_date ? SEVERITY_WARNING : SEVERITY_ERROR;
    PART_PROBLEM_ADD(tree, root, severity, "metadata-date-invalid", "{key} is not an ISO 8601 date",
                     KEY_MODIFICATION_DATE);
}

static const Value *recipient_id(const Part *part) {
    const Value *id = part_value(part, KEY_RECIPIENT_ID);
    if (id)
        return id;
    return part_value(part, "CIP4/Recipient/ExternalID");
}

/* One recipient may have several parts under one parent, and is counted only for the first. */
static bool is_new_recipient(const PartTree *tree, size_t position, const char *id, Arena *scratch,
                             Map *part_by_id) {
    size_t earlier;
    if (!map_find(part_by_id, id, &earlier))
        return map_add(scratch, part_by_id, id, position);

    return tree->parts.items[earlier].parent != tree->parts.items[position].parent;
}

/* Checks the recipients' IDs, and marks in the summaries where each recipient's parts are. */
static void check_recipients(PartTree *tree, SubtreeSummary summaries[], Arena *scratch) {
    Map part_by_id = {0};

    for (size_t i = 0; i < tree->parts.count; i++) {
        const Part *part = &tree->parts.items[i];
        const char *id = value_to_text(scratch, recipient_id(part));
        bool parent_in_recipient = part->parent != NO_PART && summaries[part->parent].in_recipient;
        summaries[i].in_recipient = parent_in_recipient || id;

        if (!id && has_property_below(part, "CIP4/Recipient/Contact/"))
            PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "recipient-id-missing",
                             "it has a recipient's Contact but no {key}", KEY_RECIPIENT_ID);
        else if (id && parent_in_recipient)
            PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "recipient-id-nested",
                             "it has a {key} inside a part that has one too", KEY_RECIPIENT_ID);
        else if (id && is_new_recipient(tree, i, id, scratch, &part_by_id))
            summaries[i].recipients = 1;
    }
}

/* Returns whether the shape differs from the latest one, which it then replaces. */
static bool replace_latest_shape(Hash *latest, Hash shape) {
    bool differs = *latest != 0 && *latest != shape;
    *latest = shape;
    return differs;
}

/* Children come after their parents, so going backwards completes each summary before it is added to its
 * parent's. */
static void summarise_subtrees(const PartTree *tree, SubtreeSummary summaries[]) {
    SubtreeSummary *root = &summaries[0];

    for (size_t i = tree->parts.count; i-- > 0;) {
        const Part *part = &tree->parts.items[i];
        SubtreeSummary *summary = &summaries[i];
        summary->pages += part->pages.count;
        summary->shape = hash_number(summary->shape ^ HASH_SEED, part->pages.count);
        if (part->parent == NO_PART)
            continue;

        SubtreeSummary *parent = &summaries[part->parent];
        parent->pages += summary->pages;
        parent->recipients += summary->recipients;
        parent->shape = hash_number(parent->shape, summary->shape);
        parent->children_differ |= replace_latest_shape(&parent->latest_child_shape, summary->shape);

        bool starts_recipient = summary->in_recipient && !parent->in_recipient;
        if (starts_recipient)
            root->recipients_differ |= replace_latest_shape(&root->latest_recipient_shape, summary->shape);
    }
}

static void check_root_only_properties(PartTree *tree, const Part *part) {
    if (part->parent == NO_PART)
        return;

    FOREACH (property, &part->properties)
        if (startswith(property->key, "CIP4/Metadata/") || streq(property->key, KEY_UNIFORM_RECIPIENTS))
            PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "metadata-only-at-root",
                             "{key} is allowed only at the root", property->key);
}

static bool has_unlisted_phone_type(const Value *channels) {
    VALUE_FOREACH (channel, channels) {
        const char *details = value_get_string(channel->value, "ChannelTypeDetails");
        bool is_phone = streq(value_get_string(channel->value, "ChannelType"), "Phone");
        if (is_phone && details && !text_in_list(details, PHONE_TYPES))
            return true;
    }
    return false;
}

static void check_contact_property(PartTree *tree, const Part *part, const PartProperty *property) {
    const char *key = property->key;
    if (!text_has_suffix(key, "/CountryCode") && !text_has_suffix(key, "/ComChannel"))
        return;

    const Cip4Key *schema = cip4_find_key(key);
    if (!schema)
        return;

    const char *country = schema->type == CIP4_STRING ? value_as_string(property->value) : NULL;
    if (country && !is_country_code(country) && claim_first_report(tree, key))
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "metadata-country-unknown",
                         "{key} is not a country code of ISO 3166-1", key);

    if (has_unlisted_phone_type(property->value) && claim_first_report(tree, key))
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "metadata-phone-type-not-listed",
                         "{key} has a phone whose ChannelTypeDetails is not in its closed list ({allowed})",
                         key, PHONE_TYPES);
}

/* unit says what is counted, in the plural. */
static void check_count(PartTree *tree, const Part *part, const char *key, uint64_t actual, const char *unit) {
    Arena *arena = &tree->document.arena;

    double stated = value_as_real(part_value(part, key), (double)actual);
    if (stated != (double)actual)
        PART_PROBLEM_ADD(
            tree, part, SEVERITY_ERROR, "summary-count-wrong", "{key} is {stated}, but it has {actual} {unit}",
            key, arena_printf(arena, "%.15g", stated), arena_printf(arena, "%ju", (uintmax_t)actual), unit);
}

static void check_uniform_nodes(PartTree *tree, const Part *part, const SubtreeSummary *summary) {
    if (!part_value(part, KEY_UNIFORM_NODES))
        return;

    if (part->children == 0 && tree->document.format == FORMAT_PDF)
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "summary-uniform-on-leaf",
                         "{key} is not allowed on a leaf", KEY_UNIFORM_NODES);
    else if (is_true(part, KEY_UNIFORM_NODES) && summary->children_differ)
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "summary-not-uniform",
                         "{key} is true, but its parts differ", KEY_UNIFORM_NODES);
}

static void check_uniform_colour(PartTree *tree, const Part *part) {
    int64_t claims = value_as_integer(part_value(part, "CIP4/Summary/Uniform/Color")) +
                     value_as_integer(part_value(part, "CIP4/Summary/Uniform/Monochrome")) +
                     value_as_integer(part_value(part, "CIP4/Summary/Uniform/Black"));
    if (claims > 1)
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "summary-colours-conflict",
                         "only one of CIP4/Summary/Uniform's Color, Monochrome and Black can be true");
}

/* Holds the part's CIP4/Summary against what its subtree really has. */
static void check_summary(PartTree *tree, const Part *part, const SubtreeSummary *summary) {
    if (summary->recipients_differ && is_true(part, KEY_UNIFORM_RECIPIENTS))
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "summary-not-uniform",
                         "{key} is true, but the recipients' parts differ", KEY_UNIFORM_RECIPIENTS);

    check_count(tree, part, "CIP4/Summary/PageCount", summary->pages, "pages");
    /* Recipients need not carry an ID, and without any they cannot be counted. */
    if (summary->recipients > 0)
        check_count(tree, part, "CIP4/Summary/RecipientCount", summary->recipients, "recipients");

    const Value *referenced = part_value(part, "CIP4/Summary/Content/Referenced");
    const Value *counts = part_value(part, "CIP4/Summary/Content/ReferenceCount");
    if (counts && value_count(counts) != value_count(referenced))
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "summary-references-mismatch",
                         "CIP4/Summary/Content/ReferenceCount and Referenced differ in length");

    check_uniform_nodes(tree, part, summary);
    check_uniform_colour(tree, part);
}

static void check_part(PartTree *tree, const Part *part, const SubtreeSummary *summary) {
    check_root_only_properties(tree, part);
    FOREACH (property, &part->properties)
        check_contact_property(tree, part, property);
    check_summary(tree, part, summary);

    const char *class = value_as_string(part_value(part, KEY_CLASS));
    if (class && !is_xml_name_token(class))
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "metadata-class-invalid", "{key} is not an XML name token",
                         KEY_CLASS);

    if (value_as_real(part_value(part, KEY_WEIGHT), 1) <= 0)
        PART_PROBLEM_ADD(tree, part, SEVERITY_ERROR, "metadata-weight-invalid", "{key} must be above 0",
                         KEY_WEIGHT);
}

void parts_check_conformance(PartTree *tree) {
    if (!tree->stated || tree->parts.count == 0)
        return;

    _cleanup_(arena_done) Arena scratch = {0};
    SubtreeSummary *summaries = arena_alloc(&scratch, tree->parts.count, sizeof *summaries);
    if (!summaries) {
        tree->document.arena.failed = true;
        return;
    }

    const Part *root = &tree->parts.items[0];
    check_required_properties(tree, root);
    check_not_updated(tree, root);
    check_modification_date(tree, root);

    check_recipients(tree, summaries, &scratch);
    summarise_subtrees(tree, summaries);
    for (size_t i = 0; i < tree->parts.count; i++)
        check_part(tree, &tree->parts.items[i], &summaries[i]);

    tree->document.arena.failed |= scratch.failed;
}
