/* Makes the 'psid' and 'pseq' tags, which say what profiles a device link was made from, for tag --sequence. */
#pragma once

#include "client/cli/cli.h"
#include "icc/profile.h"

/* Appends the two tags to the buffers. The words name the link's steps, with the source first. */
int write_sequence_tags(Cli *cli, const IccProfile *link, const Strings *words, Buffer *psid_out,
                        Buffer *pseq_out, Error *err);
