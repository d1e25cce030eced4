#include "daemon/catalog/daemon-settings.h"

#include "base/file.h"
#include "base/text.h"
#include "daemon/catalog/config-file.h"

#define CONFIG_NAME "iccmatchd.conf"
#define ASSIGNMENTS_DB_NAME "assignments.db"
#define INDEX_NAME "index.db"
#define SYSTEM_STATE LOCALSTATEDIR "/lib/iccmatch"
#define SYSTEM_CACHE LOCALSTATEDIR "/cache/iccmatch"
#define DEFAULT_SCAN_WAIT_SEC 20

#define PUBLIC_FOLDER_MODE 0755
#define PRIVATE_FOLDER_MODE 0700

const char *service_mode_name(ServiceMode mode) {
    static const char *const names[] = {
        [MODE_SYSTEM] = "system",
        [MODE_USER] = "user",
        [MODE_PRIVATE] = "private",
    };
    return names[mode];
}

void daemon_settings_done(DaemonSettings *settings) {
    arena_done(&settings->arena);
}

int daemon_settings_make_folder_of(const DaemonSettings *settings, const char *file, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};

    /* Users' own services read the system's assignments. */
    mode_t mode = settings->mode == MODE_SYSTEM ? PUBLIC_FOLDER_MODE : PRIVATE_FOLDER_MODE;
    return file_make_directories(path_parent(&arena, file), mode, err);
}

void daemon_settings_protect_personal_folders(const DaemonSettings *settings) {
    FOREACH (folder, &settings->personal_folders) {
        struct stat status;
        bool is_own = stat(*folder, &status) == 0 && status.st_uid == geteuid();
        if (is_own && (status.st_mode & (S_IRWXG | S_IRWXO)))
            chmod(*folder, PRIVATE_FOLDER_MODE);
    }
}

/* Returns NULL if the folder is NULL. */
static const char *join_if_known(Arena *arena, const char *folder, const char *name) {
    return folder ? path_join(arena, folder, name) : NULL;
}

/* Returns iccmatch's own folder below one of the user's base directories, or NULL if there is no home. */
static const char *personal_folder(Arena *arena, const char *variable, const char *fallback) {
    return join_if_known(arena, path_xdg(arena, variable, fallback), "iccmatch");
}

/* An optional file that cannot be reached counts as absent. Only the system's service insists on one that it is
 * not permitted to reach. */
static bool counts_as_absent(const char *file, ServiceMode mode) {
    if (access(file, F_OK) == 0)
        return false;
    return errno != EACCES || mode != MODE_SYSTEM;
}

static int read_config(DaemonSettings *settings, const char *file, bool required, DaemonConfig *config,
                       Error *err) {
    LIST_PUSH(&settings->arena, &settings->watched, file);
    if (!required && counts_as_absent(file, settings->mode))
        return 0;

    return config_file_read(&settings->arena, file, config, err);
}

/* Does nothing if the base is NULL. */
static void add_directory_below(DaemonSettings *settings, const char *base, const char *name) {
    Arena *arena = &settings->arena;
    if (base)
        strings_add(arena, &settings->directories, path_absolute(arena, path_join(arena, base, name)));
}

static void add_standard_directories(DaemonSettings *settings) {
    static const char *const system_directories[] = {"/usr/share/color/icc", "/usr/local/share/color/icc",
                                                     "/var/lib/color/icc", "/var/lib/colord/icc"};
    Arena *arena = &settings->arena;

    for (size_t i = 0; i < ELEMENTSOF(system_directories); i++)
        strings_add(arena, &settings->directories, system_directories[i]);
    add_directory_below(settings, DATADIR, "color/icc");
    if (settings->mode == MODE_SYSTEM)
        return;

    Strings shared_data = strings_split(arena, secure_getenv("XDG_DATA_DIRS"), ":");
    FOREACH (folder, &shared_data)
        if (**folder == '/')
            add_directory_below(settings, *folder, "color/icc");

    const char *personal_data = path_xdg(arena, "XDG_DATA_HOME", ".local/share");
    add_directory_below(settings, personal_data, "icc");
    add_directory_below(settings, personal_data, "color/icc");
    add_directory_below(settings, path_xdg(arena, "HOME", ""), ".color/icc");
}

/* Directories on the command line replace all others. Those of the key Directory replace the standard ones. */
static void choose_directories(DaemonSettings *settings, const DaemonArguments *arguments,
                               const DaemonConfig *config) {
    Arena *arena = &settings->arena;

    if (arguments->directories.count > 0) {
        FOREACH (directory, &arguments->directories)
            strings_add(arena, &settings->named_directories, path_absolute(arena, *directory));
    } else {
        if (config->directories.count == 0)
            add_standard_directories(settings);

        settings->named_directories = config->directories;
        FOREACH (directory, &config->extra_directories)
            strings_add(arena, &settings->named_directories, *directory);
    }

    FOREACH (directory, &settings->named_directories)
        strings_add(arena, &settings->directories, *directory);
}

/* Returns NULL if the private daemon is to keep its index in memory. */
static const char *private_cache_folder(Arena *arena, const DaemonArguments *arguments,
                                        const char *user_cache) {
    if (arguments->directories.count > 0)
        return NULL;

    /* A private daemon must not hold the lock that the user's service needs. */
    return join_if_known(arena, user_cache, "private");
}

static void choose_database_paths(DaemonSettings *settings, const DaemonArguments *arguments) {
    Arena *arena = &settings->arena;
    const char *state;
    const char *cache;

    if (arguments->state) {
        state = path_absolute(arena, arguments->state);
        cache = state;
    } else if (settings->mode == MODE_SYSTEM) {
        state = text_or(secure_getenv("STATE_DIRECTORY"), SYSTEM_STATE);
        cache = text_or(secure_getenv("CACHE_DIRECTORY"), SYSTEM_CACHE);
    } else {
        state = personal_folder(arena, "XDG_STATE_HOME", ".local/state");
        cache = personal_folder(arena, "XDG_CACHE_HOME", ".cache");
        LIST_PUSH(arena, &settings->personal_folders, text_or(state, ""));
        LIST_PUSH(arena, &settings->personal_folders, text_or(cache, ""));

        if (settings->mode == MODE_PRIVATE)
            cache = private_cache_folder(arena, arguments, cache);
    }

    settings->assignments_path = join_if_known(arena, state, ASSIGNMENTS_DB_NAME);
    if (!arguments->no_index)
        settings->index_path = join_if_known(arena, cache, INDEX_NAME);
}

static void add_assignment_source(DaemonSettings *settings, AssignmentSourceKind kind, const char *path) {
    LIST_PUSH(&settings->arena, &settings->assignment_sources, (AssignmentSource){.path = path, .kind = kind});
}

static void add_dropin_folders(DaemonSettings *settings, const char *parent) {
    Arena *arena = &settings->arena;
    const char *registry_folder = path_join(arena, parent, "registry.d");
    LIST_PUSH(arena, &settings->registry_dropins, registry_folder);
    LIST_PUSH(arena, &settings->watched, registry_folder);

    add_assignment_source(settings, ASSIGNMENTS_FROM_DROPINS, path_join(arena, parent, "assignments.d"));
}

/* Lists the sources of the registry and of the assignments, each winning over those before it. The personal
 * configuration folder may be NULL. */
static void choose_sources(DaemonSettings *settings, const char *config_folder,
                           const char *personal_config_folder, const char *system_state) {
    Arena *arena = &settings->arena;
    settings->registry_base =
        text_or(path_beside_program(arena, "iccmatch-registry"), DATADIR "/iccmatch/registry");
    LIST_PUSH(arena, &settings->watched, settings->registry_base);

    add_dropin_folders(settings, DATADIR "/iccmatch");
    add_dropin_folders(settings, config_folder);

    const char *system_database = path_join(arena, system_state, ASSIGNMENTS_DB_NAME);
    if (settings->mode != MODE_SYSTEM && !streq(system_database, settings->assignments_path))
        add_assignment_source(settings, ASSIGNMENTS_FROM_OTHER_DB, system_database);

    if (personal_config_folder)
        add_dropin_folders(settings, personal_config_folder);
    if (settings->assignments_path)
        add_assignment_source(settings, ASSIGNMENTS_FROM_OWN_DB, settings->assignments_path);
}

static int load_settings(DaemonSettings *settings, const DaemonArguments *arguments, Error *err) {
    Arena *arena = &settings->arena;
    const char *config_file = SYSCONFDIR "/iccmatch/" CONFIG_NAME;
    const char *personal_config_folder = NULL;
    if (arguments->config)
        config_file = path_absolute(arena, arguments->config);
    else if (settings->mode != MODE_SYSTEM)
        personal_config_folder = personal_folder(arena, "XDG_CONFIG_HOME", ".config");

    DaemonConfig config = {
        .system_state = SYSTEM_STATE,
        .exit_idle_sec = arguments->exit_idle_sec,
        .scan_wait_sec = DEFAULT_SCAN_WAIT_SEC,
    };
    int r = read_config(settings, config_file, /* required= */ arguments->config != NULL, &config, err);
    if (r < 0)
        return r;

    if (personal_config_folder) {
        const char *personal_file = path_join(arena, personal_config_folder, CONFIG_NAME);
        r = read_config(settings, personal_file, /* required= */ false, &config, err);
        if (r < 0)
            return r;
    }

    settings->allow_inferred = config.allow_inferred;
    settings->exit_idle_sec = config.exit_idle_sec;
    settings->rescan_interval_sec = config.rescan_interval_sec;
    settings->scan_wait_sec = config.scan_wait_sec;

    choose_directories(settings, arguments, &config);
    choose_database_paths(settings, arguments);
    choose_sources(settings, path_parent(arena, config_file), personal_config_folder, config.system_state);
    return arena_check(arena, err);
}

int daemon_settings_load(const DaemonArguments *arguments, DaemonSettings *ret, Error *err) {
    DaemonSettings settings = {.mode = arguments->mode};
    int r = load_settings(&settings, arguments, err);
    if (r < 0) {
        daemon_settings_done(&settings);
        return r;
    }

    *ret = settings;
    return 0;
}
