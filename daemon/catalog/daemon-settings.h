/* Where the daemon looks and keeps things, from its command line and iccmatchd.conf. */
#pragma once

#include "daemon/store/assignments.h"

typedef enum Mode {
    MODE_SYSTEM,
    MODE_USER,
    MODE_PRIVATE,
} Mode;

typedef struct Arguments {
    Mode mode;
    Strings directories;
    const char *state, *config;
    bool no_index;
    uint32_t exit_idle_sec;
} Arguments;

typedef struct Settings {
    Arena arena;
    Mode mode;
    Strings directories;
    Strings named_directories;            /* those that are not standard */
    const char *index_path, *ledger_path; /* NULL if there is no place for them */
    Strings personal_folders; /* the standard places of these in a home folder, which others must not read */
    const char *registry_base;
    Strings registry_dropins;
    AssignmentPlaces assignment_places;
    Strings watched; /* the configuration and the registry */
    bool allow_inferred;
    uint32_t exit_idle_sec, rescan_interval_sec, scan_wait_sec;
} Settings;

int settings_load(const Arguments *arguments, Settings *ret, Error *err);
void settings_done(Settings *settings);
const char *mode_name(Mode mode);
/* Creates the folder of the index or the ledger. */
int settings_make_folder_of(const Settings *settings, const char *file, Error *err);
