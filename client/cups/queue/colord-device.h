/* Reads a queue's device in colord, which the stock renderers ask for their profile. */
#pragma once

#include "base/wire.h"

#define COLORD_NAME "org.freedesktop.ColorManager"
#define COLORD_PATH "/org/freedesktop/ColorManager"
#define COLORD_DEVICE COLORD_NAME ".Device"
#define COLORD_PROFILE COLORD_NAME ".Profile"
/* This starts the ID of each profile that the bridge publishes. */
#define COLORD_OFFER_PREFIX "iccmatch"

/* A connection to colord, with the places for its replies and for the message of a failure. */
typedef struct Colord {
    sd_bus *bus;
    Arena *arena;
    Error *err;
} Colord;

typedef struct ColordDevice {
    bool inhibited;      /* whether a profiling program wants no profile applied */
    bool switched_off;   /* whether a person has turned its colour management off, as in GNOME's panel */
    bool has_choice;     /* whether a person has put a profile on it, which beats every suggestion */
    bool has_suggestion; /* whether a program other than the bridge suggests a profile with a file */
} ColordDevice;

/* Calls a method, and gives the reply's first value unless ret is NULL. If colord refuses, this fails with
 * -ENOENT for what does not exist, -EEXIST for what exists already, and otherwise -EREMOTEIO. Any failure that
 * is not colord's own is -ENOTCONN. */
int colord_call(const Colord *colord, const char *path, const char *interface, const char *member,
                const Value **ret, const char *types, ...);
/* Reads a property. Fails as colord_call() does. */
int colord_get(const Colord *colord, const char *path, const char *interface, const char *name,
               const Value **ret);

/* Returns the ID under which cupsd registers a queue with colord. */
const char *colord_device_id(Arena *arena, const char *queue);
int colord_find_device(const Colord *colord, const char *queue, const char **ret_path);
/* Returns whether a person has put the profile on the device. Both are object paths, and may be NULL. */
bool colord_is_chosen(const Colord *colord, const char *device, const char *profile);
int colord_read_device(const Colord *colord, const char *path, ColordDevice *ret);
/* Reads a queue's device over a connection of its own. Without colord, or without an answer in time, all fields
 * are false. */
ColordDevice colord_device_of_queue(const char *queue);
