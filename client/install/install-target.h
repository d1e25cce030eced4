/* The service and the queue that an installation is for. */
#pragma once

#include "client/common/service.h"

typedef struct InstallTarget {
    Arena *arena;
    ServiceProxy service;
    const char *queue; /* NULL if profiles are only to be copied */
    const char *ppd;   /* if set, the queue is only imagined with this file, and CUPS is left alone */
    Strings notes;     /* gets what a person should know */
} InstallTarget;
