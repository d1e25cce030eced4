/* Turns the words of `paper add` and `paper set` into a change for the service. Nothing here makes it. */
#pragma once

#include "client/cli/cli.h"
#include "client/common/paper-service.h"

/* The queue is NULL for a paper without one. The change has an ID if a paper of that name and those settings is
 * there already, and only gets the profile. */
int paper_edit_to_add(Cli *cli, const char *queue, const char *name, PaperChange *ret, Error *err);
int paper_edit_to_set(Cli *cli, const PaperInfo *paper, PaperChange *ret, Error *err);
