/* Edits a profile's 'meta' tag, for the command tag. */
#pragma once

#include "client/cli/cli.h"
#include "icc/profile.h"

typedef struct MetaEdit {
    /* The caller sets these. The command's first word is the profile's path. */
    Cli *cli;
    const IccProfile *profile;

    IccDict meta;          /* the tag as it will be written */
    Strings written_names; /* the names that this command has set */
    bool changed;
} MetaEdit;

/* Starts from the profile's own tag, and applies --remove, --from-facts, the pairs and --no-value in turn. */
int meta_edit_apply(MetaEdit *edit, const Pairs *pairs, Error *err);
/* Adds the entries that lead back to the profile's earlier IDs, and appends the finished tag to the buffer. */
int meta_edit_write(MetaEdit *edit, Buffer *out, Error *err);

/* Returns whether the header has an ID that is not the one computed from the profile's bytes. */
bool has_stale_header_id(const IccProfile *profile);
