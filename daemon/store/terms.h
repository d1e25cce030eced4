/* Computes terms: the hashed keys under which the index files a record, and under which queries look for it. */
#pragma once

#include "daemon/store/record.h"

typedef LIST(Hash) Hashes;

/* This term finds the profiles that have RECORD_JP2. */
#define TERM_JP2 ((Hash)1)
/* This one finds every profile that a paper has, and some others. */
#define TERM_PAPER ((Hash)2)

/* Finds the profiles of a printer model. The key 0 finds those that name no model. */
Hash term_printer(Hash model_key);

/* Returns whether a search goes through this name's values for one device at a time. */
bool entry_is_searched_per_device(const RegistryEntry *entry);

/* Returns whether each value of this name that the terms do not find as equal or near is a conflict. */
bool entry_terms_prove_conflict(const RegistryEntry *entry);

/* Finds the profiles that have a value, other than advice, for the name with this key in each fact set. The
 * term exists only for the names of printing, and among them only where entry_terms_prove_conflict() holds. */
Hash term_has_value(Hash name, bool inferred);

/* Finds the files whose name is the last part of this path. */
Hash term_file_name(const char *path);

/* Finds the profiles whose value for this name is equal to the given one. */
Hash term_equal(Arena *arena, const RegistryEntry *entry, const char *normal);

/* Adds terms that together find every profile whose value is near the one that was asked for. */
void terms_near(Arena *arena, const RegistryEntry *entry, const ParsedValue *asked, Hashes *terms);

/* Finds the profiles that carry a name which the registry does not have. */
Hash term_name(Hash name);

Hash term_class(uint32_t device_class);
Hash term_colorspace(uint32_t colorspace);

/* Finds the profiles that have this header ID or former ID. Computed IDs have an SQL index of their own. */
Hash term_alias(IccId id);

/* Finds the profiles that have this description or device text. */
Hash term_text(Arena *arena, const char *text);

/* Finds the profiles for which this is a verified former ID. */
Hash term_former_id(IccId id);

/* Finds the profiles that claim this former ID, whether it is verified or not. */
Hash term_claimed_id(IccId id);

/* Returns the term that a link's step looks for, or 0 if the step names nothing. */
Hash term_of_step(Arena *arena, const SequenceStep *step);

/* Returns the terms that a step may look for to find this profile. */
Hashes terms_of_identity(Arena *arena, const ProfileIdentity *identity);

/* Finds the links that have a step which looks for this term. */
Hash term_link_step(Hash step_term);

/* Finds the links whose step at the given end looks for this term. */
Hash term_link_end(Hash step_term, LinkEnd end);

/* Returns all terms of the record, sorted and each once. */
Hashes terms_of_record(const Registry *registry, Arena *arena, const IndexRecord *record);
