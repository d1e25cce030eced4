#include "daemon/api/method-options.h"

#include "base/text.h"

typedef enum OptionType {
    OPTION_BOOLEAN,
    OPTION_INTEGER,
    OPTION_STRING,
    OPTION_STRING_DICTIONARY,
    OPTION_DICTIONARY_LIST,
} OptionType;

typedef struct MethodOption {
    const char *name;
    const char *methods; /* their D-Bus names, separated by blanks; NULL for every method */
    OptionType type;
    bool lenient; /* a wrong type is ignored, unless the caller asks for strict options */
} MethodOption;

#define SELECTING_METHODS "Select FindLinks"
#define QUERY_METHODS SELECTING_METHODS " List Values"
#define IMPORT_METHODS "Import ImportFile"

static const MethodOption method_options[] = {
    {"strict-options", NULL, .type = OPTION_BOOLEAN},
    {"locale", NULL, .type = OPTION_STRING},
    {"limit", QUERY_METHODS " Check Status ListPapers", .type = OPTION_INTEGER},
    {"offset", QUERY_METHODS " Check Read ListPapers", .type = OPTION_INTEGER},
    {"unattended", SELECTING_METHODS, .type = OPTION_BOOLEAN},
    {"reader", SELECTING_METHODS, .type = OPTION_INTEGER},
    {"ignore-unknown", QUERY_METHODS, .type = OPTION_BOOLEAN},
    {"media-label", QUERY_METHODS, .type = OPTION_STRING, .lenient = true},
    {"driver-options", QUERY_METHODS, .type = OPTION_STRING_DICTIONARY, .lenient = true},
    {"among", "Select", .type = OPTION_STRING, .lenient = true},
    {"paper", "Select", .type = OPTION_STRING, .lenient = true},
    {"chain", "FindLinks", .type = OPTION_BOOLEAN},
    {"source-profiles", "FindLinks", .type = OPTION_DICTIONARY_LIST, .lenient = true},
    {"destination-profiles", "FindLinks", .type = OPTION_DICTIONARY_LIST, .lenient = true},
    {"printer", "Get", .type = OPTION_STRING, .lenient = true},
    {"media", "Get", .type = OPTION_STRING_DICTIONARY, .lenient = true},
    {"dry-run", IMPORT_METHODS " SetPapers", .type = OPTION_BOOLEAN},
    {"merge", IMPORT_METHODS, .type = OPTION_BOOLEAN},
    {"all-names", IMPORT_METHODS, .type = OPTION_BOOLEAN},
    {"report-limit", IMPORT_METHODS, .type = OPTION_INTEGER},
    {"force", IMPORT_METHODS " Normalize SetPapers", .type = OPTION_BOOLEAN},
    {"more-facts", "Normalize", .type = OPTION_DICTIONARY_LIST},
    {"all-sources", "Export ExportFile", .type = OPTION_BOOLEAN},
    {"unload", "LoadPaper", .type = OPTION_BOOLEAN},
    {"wait", "Status", .type = OPTION_BOOLEAN},
};

static const char *const type_descriptions[] = {
    [OPTION_BOOLEAN] = "a boolean",
    [OPTION_INTEGER] = "an integer",
    [OPTION_STRING] = "a string",
    [OPTION_STRING_DICTIONARY] = "a dictionary of strings",
    [OPTION_DICTIONARY_LIST] = "an array of dictionaries",
};

static const MethodOption *find_option(const char *name) {
    for (size_t i = 0; i < ELEMENTSOF(method_options); i++)
        if (streq(method_options[i].name, name))
            return &method_options[i];
    return NULL;
}

static bool is_taken_by(const MethodOption *option, const char *method) {
    return !option->methods || text_in_list(method, option->methods);
}

static bool is_container_of(const Value *value, ValueType container_type, ValueType member_type) {
    if (value_type(value) != container_type)
        return false;

    VALUE_FOREACH (member, value)
        if (value_type(member->value) != member_type)
            return false;
    return true;
}

static bool has_type(const Value *value, OptionType type) {
    switch (type) {
    case OPTION_BOOLEAN:
        return value_type(value) == VALUE_BOOLEAN;
    case OPTION_INTEGER:
        return value_type(value) == VALUE_INTEGER;
    case OPTION_STRING:
        return value_type(value) == VALUE_STRING;
    case OPTION_STRING_DICTIONARY:
        return is_container_of(value, VALUE_OBJECT, VALUE_STRING);
    case OPTION_DICTIONARY_LIST:
        return is_container_of(value, VALUE_LIST, VALUE_OBJECT);
    }
    return false;
}

static int refuse_unknown_option(Arena *arena, const char *method, const char *name, Error *err) {
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < ELEMENTSOF(method_options); i++)
        if (is_taken_by(&method_options[i], method))
            suggestion_offer(&suggestion, method_options[i].name);

    return error_set(err, -EINVAL, "%s has no option '%s'%s", method, text_excerpt(arena, name),
                     suggestion_text(arena, &suggestion));
}

static int check_strictly(Arena *arena, const char *method, const Value *options, Error *err) {
    VALUE_FOREACH (given, options) {
        const MethodOption *option = find_option(given->key);
        if (!option || !is_taken_by(option, method))
            return refuse_unknown_option(arena, method, given->key, err);

        if (!has_type(given->value, option->type))
            return error_set(err, -EINVAL, "the option '%s' has the wrong type; it must be %s", option->name,
                             type_descriptions[option->type]);
    }
    return 0;
}

static int check_leniently(const Value *options, Error *err) {
    VALUE_FOREACH (given, options) {
        const MethodOption *option = find_option(given->key);
        if (option && !option->lenient && !has_type(given->value, option->type))
            return error_set(err, -EINVAL, "the option '%s' has the wrong type", option->name);
    }
    return 0;
}

int method_options_check(Arena *arena, const char *method, const Value *options, Error *err) {
    if (value_get_integer(options, "strict-options"))
        return check_strictly(arena, method, options, err);

    return check_leniently(options, err);
}
