/* Holds the queues and media that are assigned to profiles against what CUPS has, for check and import. */
#pragma once

#include "client/cli/cli.h"

typedef struct QueueWarning {
    const char *path; /* the profile's, as the service gives it for people */
    Explanation explanation;
    bool is_reported; /* for the caller */
} QueueWarning;

typedef LIST(QueueWarning) QueueWarnings;

/* Gives a warning for each assigned fact that names no queue, or no medium of its queue, for a paper's missing
 * profile, and for a queue that has papers and is not enabled. A build without CUPS gives none. Only the listed
 * queues are looked at, or all for NULL. */
int check_queue_facts(Cli *cli, const Strings *only, QueueWarnings *ret, Error *err);
