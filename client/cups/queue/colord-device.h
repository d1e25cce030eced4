/* A queue's device in colord, which the stock renderers ask for their profile. */
#pragma once

#include "base/wire.h"

#define COLORD_NAME "org.freedesktop.ColorManager"
#define COLORD_PATH "/org/freedesktop/ColorManager"
#define COLORD_DEVICE COLORD_NAME ".Device"
#define COLORD_PROFILE COLORD_NAME ".Profile"
/* Starts the ID of each profile that the bridge publishes. */
#define COLORD_OFFER_PREFIX "iccmatch"

typedef struct Colord {
    sd_bus *bus;
    Arena *arena;
    Error *err;
} Colord;

typedef struct ColordDevice {
    bool inhibited;      /* a profiling program wants no profile applied */
    bool switched_off;   /* a person has turned its colour management off, as in GNOME's panel */
    bool has_choice;     /* a person has put a profile on it, which beats every suggestion */
    bool has_suggestion; /* a program other than the bridge suggests a profile with a file */
} ColordDevice;

/* Gives the reply's first value. colord's own refusals are -ENOENT, -EEXIST or -EREMOTEIO; all else is
 * -ENOTCONN. */
int colord_call(const Colord *colord, const char *path, const char *interface, const char *member,
                const Value **ret, const char *types, ...);
int colord_get(const Colord *colord, const char *path, const char *interface, const char *name,
               const Value **ret);
int colord_find_device(const Colord *colord, const char *queue, const char **ret_path);
bool colord_is_chosen(const Colord *colord, const char *device, const char *profile);
int colord_read_device(const Colord *colord, const char *path, ColordDevice *ret);
/* The same over a connection of its own. Without colord, or without an answer in time, nothing is set. */
ColordDevice colord_device_of_queue(const char *queue);
