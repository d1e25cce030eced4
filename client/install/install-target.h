/* Says which service and which queue an installation is for. */
#pragma once

#include "client/common/service.h"
#include "client/cups/queue/queue.h"

typedef struct InstallTarget {
    Arena *arena;
    ServiceProxy service;
    const char *queue; /* NULL if profiles are only to be copied */
    const char *ppd;   /* if set, this PPD file stands in for the queue, and CUPS is left alone */
    Strings notes;     /* collects what the person should be told afterwards */
} InstallTarget;

/* Adds a copy of the text to the notes. */
void install_target_add_note(InstallTarget *target, const char *text);
/* Reads the target's queue and its PPD, from CUPS or from the file that stands in for it. */
int install_target_open_queue(const InstallTarget *target, Queue *queue, Error *err);
