#include "daemon/catalog/config-file.h"

#include "base/encoding.h"
#include "base/file.h"

/* Exactly one of the pointers is set. It gives the key's type, and the place for its value. */
typedef struct ConfigKey {
    const char *name;
    Strings *paths;
    const char **path;
    bool *flag;
    uint32_t *seconds;
} ConfigKey;

/* A comment after a value is a '#' or ';' that stands alone, since a path may contain either. */
static bool starts_trailing_comment(const char *text) {
    if (text[0] != ' ' && text[0] != '\t')
        return false;
    return (text[1] == '#' || text[1] == ';') && (text[2] == ' ' || text[2] == '\0');
}

/* Returns what stands between the value's quotes or, if it has none, what stands before a comment. */
static const char *strip_quotes_or_comment(Arena *arena, const char *value) {
    if (*value == '"' || *value == '\'') {
        const char *start = value + 1;
        const char *closing_quote = strrchr(start, *value);
        if (closing_quote)
            return arena_strndup(arena, start, (size_t)(closing_quote - start));
    }

    for (size_t length = 0; value[length]; length++)
        if (starts_trailing_comment(value + length))
            return text_trim(arena, arena_strndup(arena, value, length));
    return value;
}

/* "~/" stands for the home folder, and a relative path starts from the folder of the configuration file. */
static const char *resolve_config_path(Arena *arena, const char *file, const char *path) {
    const char *home = secure_getenv("HOME");
    const char *below_home = startswith(path, "~/");
    if (home && below_home)
        path = path_join(arena, home, below_home);

    if (*path != '/')
        path = path_join(arena, path_parent(arena, file), path);
    return path_absolute(arena, path);
}

static int set_key(Arena *arena, const char *file, const ConfigKey *key, const char *value, Error *err) {
    if (!*value)
        return error_set(err, -EINVAL, "%s has no value", key->name);

    if (key->paths) {
        strings_add(arena, key->paths, resolve_config_path(arena, file, value));
    } else if (key->path) {
        *key->path = resolve_config_path(arena, file, value);
    } else if (key->flag) {
        int flag = text_to_boolean(value);
        if (flag < 0)
            return error_set(err, -EINVAL, "%s is 'yes' or 'no', not '%s'", key->name, value);
        *key->flag = flag > 0;
    } else if (!text_to_unsigned(value, key->seconds)) {
        return error_set(err, -EINVAL, "%s is a whole number of seconds, not '%s'", key->name, value);
    }
    return 0;
}

static int set_key_by_name(Arena *arena, const char *file, const char *name, const char *value,
                           DaemonConfig *config, Error *err) {
    const ConfigKey keys[] = {
        {"Directory", .paths = &config->directories},
        {"ExtraDirectory", .paths = &config->extra_directories},
        {"SystemState", .path = &config->system_state},
        {"AllowInferred", .flag = &config->allow_inferred},
        {"ExitIdleSec", .seconds = &config->exit_idle_sec},
        {"RescanIntervalSec", .seconds = &config->rescan_interval_sec},
        {"ScanWaitSec", .seconds = &config->scan_wait_sec},
    };

    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < ELEMENTSOF(keys); i++) {
        if (strcaseeq(keys[i].name, name))
            return set_key(arena, file, &keys[i], value, err);
        suggestion_offer(&suggestion, keys[i].name);
    }
    return error_set(err, -EINVAL, "unknown key '%s'%s", name, suggestion_text(arena, &suggestion));
}

static int read_config_line(Arena *arena, const char *file, const char *line, DaemonConfig *config,
                            Error *err) {
    const char *equals = strchr(line, '=');
    bool is_section_heading = *line == '[' && !equals;
    if (is_section_heading)
        return 0;
    if (!equals)
        return error_set(err, -EINVAL, "expected Key=Value, found '%s'", text_excerpt(arena, line));

    const char *name = text_trim(arena, arena_strndup(arena, line, (size_t)(equals - line)));
    const char *value = strip_quotes_or_comment(arena, text_trim(arena, equals + 1));
    return set_key_by_name(arena, file, name, value, config, err);
}

int config_file_read(Arena *arena, const char *file, DaemonConfig *config, Error *err) {
    LineReader lines = {0};
    int r = encoding_read_file(arena, file, &lines.rest, err);
    if (r < 0)
        return r;

    Strings earlier_directories = config->directories;
    config->directories = (Strings){0};

    for (const char *line = lines_next(arena, &lines); line; line = lines_next(arena, &lines)) {
        r = read_config_line(arena, file, line, config, err);
        if (r < 0)
            return error_set(err, r, "%s:%u: %s", file, lines.number, err->message);
    }

    if (config->directories.count == 0)
        config->directories = earlier_directories;
    return 0;
}
