#include "client/plan/cip4-schema.h"

#include "base/text.h"

#define COATINGS "None Coated Gloss Matte Satin"

static const Cip4Key keys[] = {
    {"Metadata/Conformance", CIP4_TEXTS, NULL},
    {"Metadata/Creator", CIP4_STRING, NULL},
    {"Metadata/ModificationDate", CIP4_STRING, NULL},
    {"Metadata/JobID", CIP4_TEXT, NULL},
    {"Metadata/Managed", CIP4_STRINGS, NULL},
    {"Metadata/NotUpdated", CIP4_STRINGS, NULL},
    {"Summary/PageCount", CIP4_NUMBER, NULL},
    {"Summary/RecipientCount", CIP4_NUMBER, NULL},
    {"Summary/Uniform/Orientation", CIP4_BOOLEAN, NULL},
    {"Summary/Uniform/Size", CIP4_BOOLEAN, NULL},
    {"Summary/Uniform/Color", CIP4_BOOLEAN, NULL},
    {"Summary/Uniform/Monochrome", CIP4_BOOLEAN, NULL},
    {"Summary/Uniform/Black", CIP4_BOOLEAN, NULL},
    {"Summary/UniformRecipientStructure", CIP4_BOOLEAN, NULL},
    {"Summary/UniformNodeStructure", CIP4_BOOLEAN, NULL},
    {"Summary/Content/Referenced", CIP4_STRINGS, NULL},
    {"Summary/Content/ReferenceCount", CIP4_NUMBERS, NULL},
    {"Recipient/UniqueId", CIP4_STRING, NULL},
    {"Recipient/ExternalID", CIP4_TEXT, NULL},
    {"Production/CopyCount", CIP4_COUNT, NULL},
    {"Production/Part/Class", CIP4_STRING, NULL},
    {"Production/Part/ProductType", CIP4_NAME,
     "Map Envelope Label Box Poster Postcard Newspaper Chapter Section Letter Body Book Booklet Brochure "
     "Leaflet BusinessCard "
     "Cover WrapAroundCover Spine Insert Jacket CoverLetter ResponseCard SelfMailer Other"},
    {"Production/Part/Side", CIP4_NAME, "Front Back Both"},
    {"Production/Part/BindingSide", CIP4_NAME, "Left Right Top Bottom"},
    {"Intent/ProductType", CIP4_NAME, NULL},
    {"Intent/MediaIntent/Coating", CIP4_NAME, COATINGS},
    {"Intent/MediaIntent/BackCoating", CIP4_NAME, COATINGS},
    {"Intent/MediaIntent/ISOPaperSubstrate", CIP4_NAME, "PS1 PS2 PS3 PS4 PS5 PS6 PS7 PS8"},
    {"Intent/MediaIntent/MediaColor", CIP4_NAME,
     "Black Silver Gray White Maroon Red Purple Fuchsia Green Lime Olive Yellow Navy Blue Teal Aqua"},
    {"Intent/MediaIntent/LABColorValue", CIP4_NUMBERS, NULL},
    {"Intent/MediaIntent/Weight", CIP4_NUMBER, NULL},
    {"Intent/MediaIntent/MediaTypeDetails", CIP4_NAME, NULL},
    {"Intent/MediaIntent/MediaQuality", CIP4_STRING, NULL},
    {"Intent/MediaIntent/MediaColorDetails", CIP4_STRING, NULL},
    {"Intent/ColorIntent/Coatings", CIP4_STRINGS, NULL},
    {"Intent/LayoutIntent/Sides", CIP4_NAME, "OneSided OneSidedBack TwoSidedHeadToHead TwoSidedHeadToFoot"},
    {"Intent/ProductionIntent/PrintPreference", CIP4_NAME, "Balanced CostEffective Fastest HighestQuality"},
    {"Intent/ProductionIntent/PrintProcess", CIP4_STRINGS, NULL},
    {"@/Person", CIP4_STRING, NULL},
    {"@/Person/NamePrefix", CIP4_STRING, NULL},
    {"@/Person/NameSuffix", CIP4_STRING, NULL},
    {"@/Person/FirstName", CIP4_STRING, NULL},
    {"@/Person/AdditionalNames", CIP4_STRING, NULL},
    {"@/Person/LastName", CIP4_STRING, NULL},
    {"@/Person/FamilyName", CIP4_STRING, NULL},
    {"@/Person/JobTitle", CIP4_STRING, NULL},
    {"@/Person/Organization", CIP4_STRING, NULL},
    {"@/Person/Department", CIP4_STRING, NULL},
    {"@/Address/AddressLines", CIP4_STRINGS, NULL},
    {"@/Address/Block", CIP4_STRING, NULL},
    {"@/Address/Level", CIP4_STRING, NULL},
    {"@/Address/Suite", CIP4_STRING, NULL},
    {"@/Address/StreetName", CIP4_STRING, NULL},
    {"@/Address/CivicNumber", CIP4_STRING, NULL},
    {"@/Address/Street", CIP4_STRING, NULL},
    {"@/Address/City", CIP4_STRING, NULL},
    {"@/Address/PostalCode", CIP4_STRING, NULL},
    {"@/Address/PostBox", CIP4_STRING, NULL},
    {"@/Address/Region", CIP4_STRING, NULL},
    {"@/Address/Country", CIP4_STRING, NULL},
    {"@/Address/CountryCode", CIP4_STRING, NULL},
    {"@/ComChannel", CIP4_CHANNELS, NULL},
    {"@/ComChannel/ChannelType", CIP4_NAME, "Phone Email Fax InstantMessaging"},
    {"@/ComChannel/ChannelTypeDetails", CIP4_STRING, NULL},
    {"@/ComChannel/ChannelUsage", CIP4_STRINGS, "Business Private DayTime NightTime Weekend"},
    {"@/ComChannel/Locator", CIP4_STRING, NULL},
};

/* These are the levels that "@" stands for in the table above. */
static const char *const contact_levels[] = {"Recipient/Contact", "Metadata/Accounting", "Metadata/Sender",
                                             "Metadata/Author", "Metadata/Administrator"};

/* Returns the rest of a path that begins with a level of contact information, or NULL for any other path. */
static const char *path_within_contact(const char *path) {
    for (size_t i = 0; i < ELEMENTSOF(contact_levels); i++) {
        const char *rest = startswith(path, contact_levels[i]);
        if (rest)
            return rest;
    }
    return NULL;
}

const Cip4Key *cip4_find_key(const char *key) {
    const char *path = startswith(key, "CIP4/");
    const char *within_contact = path_within_contact(path);

    for (size_t i = 0; i < ELEMENTSOF(keys); i++) {
        const char *contact_key = startswith(keys[i].path, "@");
        bool matches = contact_key ? streq(contact_key, within_contact) : streq(keys[i].path, path);
        if (matches)
            return &keys[i];
    }
    return NULL;
}

/* Returns a copy of the list's entry that equals the word in any case, or NULL. */
static const char *find_spelling(Arena *arena, const char *list, char separator, const char *word) {
    size_t length = strlen(word);
    const char *entry = list;

    for (;;) {
        if (strncasecmp(entry, word, length) == 0 && (entry[length] == '\0' || entry[length] == separator))
            return arena_strndup(arena, entry, length);

        const char *end = strchr(entry, separator);
        if (!end)
            return NULL;
        entry = end + 1;
    }
}

const char *cip4_spelling(Arena *arena, const char *name) {
    /* These three misspellings are in the standard's own text. */
    if (text_in_list(name, "Uniqueld UniquelId"))
        return "UniqueId";
    if (strcaseeq(name, "Organisation"))
        return "Organization";

    const char *spelling = NULL;
    for (size_t i = 0; i < ELEMENTSOF(keys) && !spelling; i++)
        spelling = find_spelling(arena, keys[i].path, '/', name);
    for (size_t i = 0; i < ELEMENTSOF(contact_levels) && !spelling; i++)
        spelling = find_spelling(arena, contact_levels[i], '/', name);
    return spelling;
}

const char *cip4_listed_spelling(Arena *arena, const char *list, const char *word) {
    if (strchr(word, ' '))
        return NULL;
    return find_spelling(arena, list, ' ', word);
}

bool cip4_level_is_open(const char *key) {
    return startswith(key, "CIP4/Intent");
}

const char *cip4_type_name(Cip4Type type) {
    static const char *const names[] = {
        [CIP4_STRING] = "a string",
        [CIP4_NAME] = "a name",
        [CIP4_TEXT] = "a string",
        [CIP4_TEXTS] = "a string",
        [CIP4_BOOLEAN] = "a boolean",
        [CIP4_NUMBER] = "a number",
        [CIP4_COUNT] = "a positive integer",
        [CIP4_STRINGS] = "an array of names or strings",
        [CIP4_NUMBERS] = "an array of numbers",
        [CIP4_CHANNELS] = "an array of dictionaries",
    };
    return names[type];
}
