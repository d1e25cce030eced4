/* Works out where the daemon looks and keeps things, from its command line and iccmatchd.conf. */
#pragma once

#include "daemon/store/assignments.h"

typedef enum ServiceMode {
    MODE_SYSTEM,  /* on the system bus */
    MODE_USER,    /* on a session bus */
    MODE_PRIVATE, /* without a bus, for the one client that has started it */
} ServiceMode;

typedef struct DaemonArguments {
    ServiceMode mode;
    Strings directories;
    const char *state, *config;
    bool no_index;
    uint32_t exit_idle_sec;
} DaemonArguments;

typedef struct DaemonSettings {
    Arena arena;
    ServiceMode mode;
    Strings directories;                       /* the folders and files to scan */
    Strings named_directories;                 /* those of them that an argument or a key has named */
    const char *index_path, *assignments_path; /* NULL if there is no place for them */
    Strings personal_folders; /* the standard folders of those two in a home, which others must not read */
    const char *registry_base;
    Strings registry_dropins;
    AssignmentSources assignment_sources;
    Strings watched; /* the configuration files and the registry's folders, whether they exist or not */
    bool allow_inferred;
    uint32_t exit_idle_sec, rescan_interval_sec, scan_wait_sec;
} DaemonSettings;

int daemon_settings_load(const DaemonArguments *arguments, DaemonSettings *ret, Error *err);
void daemon_settings_done(DaemonSettings *settings);
const char *service_mode_name(ServiceMode mode);

/* Creates the folder of the index or the assignments database. */
int daemon_settings_make_folder_of(const DaemonSettings *settings, const char *file, Error *err);

/* Takes away other users' access to the personal folders. */
void daemon_settings_protect_personal_folders(const DaemonSettings *settings);
