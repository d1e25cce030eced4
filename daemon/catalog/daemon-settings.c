#include "daemon/catalog/daemon-settings.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

#define CONFIG_NAME "iccmatchd.conf"
#define ASSIGNMENTS_DB_NAME "assignments.db"
#define SYSTEM_STATE LOCALSTATEDIR "/lib/iccmatch"

typedef struct SettingsLoader {
    DaemonSettings settings;
    Strings directories, extra_directories;
    const char *system_state;
} SettingsLoader;

const char *service_mode_name(ServiceMode mode) {
    static const char *const names[] = {"system", "user", "private"};
    return names[mode];
}

void daemon_settings_done(DaemonSettings *settings) {
    arena_done(&settings->arena);
}

int daemon_settings_make_folder_of(const DaemonSettings *settings, const char *file, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    /* Users' own services read the system's assignments. */
    return file_make_directories(path_parent(&arena, file), settings->mode == MODE_SYSTEM ? 0755 : 0700, err);
}

static const char *unquote(Arena *arena, const char *value) {
    const char *end = *value == '"' || *value == '\'' ? strrchr(value + 1, *value) : NULL;
    if (end)
        return arena_strndup(arena, value + 1, (size_t)(end - value - 1));
    for (const char *c = value; *c; c++)
        if ((*c == ' ' || *c == '\t') && (c[1] == '#' || c[1] == ';') && (c[2] == ' ' || !c[2]))
            return text_trim(arena, arena_strndup(arena, value, (size_t)(c - value)));
    return value;
}

static const char *read_path(Arena *arena, const char *file, const char *value) {
    const char *home = secure_getenv("HOME");
    if (home && startswith(value, "~/"))
        value = path_join(arena, home, value + 2);
    return path_absolute(arena, *value == '/' ? value : path_join(arena, path_parent(arena, file), value));
}

static int apply(SettingsLoader *loader, const char *file, const char *key, const char *value, Error *err) {
    DaemonSettings *s = &loader->settings;
    const struct {
        const char *key;
        Strings *paths;
        const char **path;
        bool *flag;
        uint32_t *seconds;
    } keys[] = {
        {"Directory", .paths = &loader->directories},
        {"ExtraDirectory", .paths = &loader->extra_directories},
        {"SystemState", .path = &loader->system_state},
        {"AllowInferred", .flag = &s->allow_inferred},
        {"ExitIdleSec", .seconds = &s->exit_idle_sec},
        {"RescanIntervalSec", .seconds = &s->rescan_interval_sec},
        {"ScanWaitSec", .seconds = &s->scan_wait_sec},
    };
    Suggestion suggestion = {.typed = key};
    for (size_t i = 0; i < ELEMENTSOF(keys); i++) {
        suggestion_offer(&suggestion, keys[i].key);
        if (!strcaseeq(keys[i].key, key))
            continue;
        if (!*value)
            return error_set(err, -EINVAL, "%s has no value", keys[i].key);
        if (keys[i].paths)
            strings_add(&s->arena, keys[i].paths, read_path(&s->arena, file, value));
        if (keys[i].path)
            *keys[i].path = read_path(&s->arena, file, value);
        if (keys[i].flag && text_to_boolean(value) < 0)
            return error_set(err, -EINVAL, "%s is 'yes' or 'no', not '%s'", keys[i].key, value);
        if (keys[i].flag)
            *keys[i].flag = text_to_boolean(value) > 0;
        if (keys[i].seconds && !text_to_unsigned(value, keys[i].seconds))
            return error_set(err, -EINVAL, "%s is a whole number of seconds, not '%s'", keys[i].key, value);
        return 0;
    }
    return error_set(err, -EINVAL, "unknown key '%s'%s", key, suggestion_text(&s->arena, &suggestion));
}

static int read_config(SettingsLoader *loader, const char *file, bool required, Error *err) {
    Arena *arena = &loader->settings.arena;
    Strings inherited = loader->directories;
    Lines lines = {0};
    LIST_PUSH(arena, &loader->settings.watched, file);
    if (!required && access(file, F_OK) < 0 && (errno != EACCES || loader->settings.mode != MODE_SYSTEM))
        return 0;
    int r = encoding_read_file(arena, file, &lines.rest, err);
    if (r < 0)
        return r;
    loader->directories = (Strings){0};
    for (const char *line; (line = lines_next(arena, &lines));) {
        const char *equals = strchr(line, '=');
        if (*line == '[' && !equals)
            continue;
        if (!equals)
            return error_set(err, -EINVAL, "%s:%u: expected Key=Value, found '%s'", file, lines.number,
                             text_excerpt(arena, line));
        r = apply(loader, file, text_trim(arena, arena_strndup(arena, line, (size_t)(equals - line))),
                  unquote(arena, text_trim(arena, equals + 1)), err);
        if (r < 0)
            return error_set(err, r, "%s:%u: %s", file, lines.number, err->message);
    }
    if (loader->directories.count == 0)
        loader->directories = inherited;
    return 0;
}

static void add_standard_directories(Arena *arena, ServiceMode mode, Strings *directories) {
    static const char *const system[] = {"/usr/share/color/icc", "/usr/local/share/color/icc",
                                         "/var/lib/color/icc", "/var/lib/colord/icc"};
    for (size_t i = 0; i < ELEMENTSOF(system); i++)
        strings_add(arena, directories, system[i]);
    strings_add(arena, directories, path_absolute(arena, DATADIR "/color/icc"));
    if (mode == MODE_SYSTEM)
        return;
    Strings shared = strings_split(arena, secure_getenv("XDG_DATA_DIRS"), ":");
    FOREACH (folder, &shared)
        if (**folder == '/')
            strings_add(arena, directories, path_absolute(arena, path_join(arena, *folder, "color/icc")));
    const char *data = path_xdg(arena, "XDG_DATA_HOME", ".local/share"), *home = path_xdg(arena, "HOME", "");
    if (data)
        strings_add(arena, directories, path_absolute(arena, path_join(arena, data, "icc")));
    if (data)
        strings_add(arena, directories, path_absolute(arena, path_join(arena, data, "color/icc")));
    if (home)
        strings_add(arena, directories, path_absolute(arena, path_join(arena, home, ".color/icc")));
}

static void add_source(DaemonSettings *s, AssignmentSource source) {
    LIST_PUSH(&s->arena, &s->assignment_sources, source);
}

static void add_dropins(DaemonSettings *s, const char *folder) {
    const char *registry = path_join(&s->arena, folder, "registry.d");
    LIST_PUSH(&s->arena, &s->registry_dropins, registry);
    LIST_PUSH(&s->arena, &s->watched, registry);
    add_source(s, (AssignmentSource){path_join(&s->arena, folder, "assignments.d"), ASSIGNMENTS_FROM_DROPINS});
}

static const char *below(Arena *arena, const char *folder, const char *name) {
    return folder ? path_join(arena, folder, name) : NULL;
}

static void choose_state(DaemonSettings *s, const DaemonArguments *arguments) {
    Arena *arena = &s->arena;
    const char *state, *cache;
    if (arguments->state)
        state = cache = path_absolute(arena, arguments->state);
    else if (s->mode == MODE_SYSTEM) {
        state = text_or(secure_getenv("STATE_DIRECTORY"), SYSTEM_STATE);
        cache = text_or(secure_getenv("CACHE_DIRECTORY"), LOCALSTATEDIR "/cache/iccmatch");
    } else {
        state = below(arena, path_xdg(arena, "XDG_STATE_HOME", ".local/state"), "iccmatch");
        cache = below(arena, path_xdg(arena, "XDG_CACHE_HOME", ".cache"), "iccmatch");
        LIST_PUSH(arena, &s->personal_folders, text_or(state, ""));
        LIST_PUSH(arena, &s->personal_folders, text_or(cache, ""));
        /* A private daemon must not hold the lock that the user's service needs. */
        if (s->mode == MODE_PRIVATE)
            cache = below(arena, cache, "private");
        if (s->mode == MODE_PRIVATE && arguments->directories.count > 0)
            cache = NULL;
    }
    s->assignments_path = below(arena, state, ASSIGNMENTS_DB_NAME);
    s->index_path = arguments->no_index ? NULL : below(arena, cache, "index.db");
}

static int load(SettingsLoader *loader, const DaemonArguments *arguments, Error *err) {
    DaemonSettings *s = &loader->settings;
    Arena *arena = &s->arena;
    const char *config =
        arguments->config ? path_absolute(arena, arguments->config) : SYSCONFDIR "/iccmatch/" CONFIG_NAME;
    const char *personal = s->mode == MODE_SYSTEM || arguments->config
                               ? NULL
                               : below(arena, path_xdg(arena, "XDG_CONFIG_HOME", ".config"), "iccmatch");
    int r = read_config(loader, config, arguments->config, err);
    if (r >= 0 && personal)
        r = read_config(loader, path_join(arena, personal, CONFIG_NAME), /* required= */ false, err);
    if (r < 0)
        return r;

    FOREACH (directory, &arguments->directories)
        strings_add(arena, &s->named_directories, path_absolute(arena, *directory));
    if (arguments->directories.count == 0) {
        if (loader->directories.count == 0)
            add_standard_directories(arena, s->mode, &s->directories);
        s->named_directories = loader->directories;
        FOREACH (directory, &loader->extra_directories)
            strings_add(arena, &s->named_directories, *directory);
    }
    FOREACH (directory, &s->named_directories)
        strings_add(arena, &s->directories, *directory);
    choose_state(s, arguments);
    s->registry_base = text_or(path_beside_program(arena, "iccmatch-registry"), DATADIR "/iccmatch/registry");
    LIST_PUSH(arena, &s->watched, s->registry_base);
    add_dropins(s, DATADIR "/iccmatch");
    add_dropins(s, path_parent(arena, config));
    const char *system_database = path_join(arena, loader->system_state, ASSIGNMENTS_DB_NAME);
    if (s->mode != MODE_SYSTEM && !streq(system_database, s->assignments_path))
        add_source(s, (AssignmentSource){system_database, ASSIGNMENTS_FROM_OTHER_DB});
    if (personal)
        add_dropins(s, personal);
    if (s->assignments_path)
        add_source(s, (AssignmentSource){s->assignments_path, ASSIGNMENTS_FROM_OWN_DB});
    return arena_check(arena, err);
}

int daemon_settings_load(const DaemonArguments *arguments, DaemonSettings *ret, Error *err) {
    SettingsLoader loader = {
        .settings = {.mode = arguments->mode, .exit_idle_sec = arguments->exit_idle_sec, .scan_wait_sec = 20},
        .system_state = SYSTEM_STATE};
    int r = load(&loader, arguments, err);
    if (r < 0)
        daemon_settings_done(&loader.settings);
    else
        *ret = loader.settings;
    return r;
}
