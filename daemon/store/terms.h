/* The keys under which the index files a record, and under which queries look for it. */
#pragma once

#include "daemon/store/record.h"

typedef LIST(Hash) Hashes;

#define TERM_JP2 ((Hash)1)

/* Finds the profiles of a printer's model; for the key 0, those that name no model. */
Hash term_printer(Hash model_key);
/* Whether a search goes through its values for one device at a time. */
bool entry_is_searched_per_device(const RegistryEntry *entry);

/* Whether each value that the terms do not find as equal or near is a conflict. */
bool entry_terms_prove_conflict(const RegistryEntry *entry);
/* For such a name, finds the profiles that have a value for it, other than advice. Only printing's names have
 * it. */
Hash term_has_value(Hash name, bool inferred);
Hash term_file_name(const char *path);

/* Finds the profiles whose value is equal. */
Hash term_equal(Arena *arena, const RegistryEntry *entry, const char *normal);
/* Adds keys that together find every profile whose value is near. */
void terms_near(Arena *arena, const RegistryEntry *entry, const ParsedValue *asked, Hashes *keys);
/* Finds the profiles that carry a name which the registry does not have. */
Hash term_name(Hash name);
Hash term_class(uint32_t device_class);
Hash term_colorspace(uint32_t colorspace);

/* Header and former IDs share a key; so do descriptions and device texts. Computed IDs have their own index. */
Hash term_alias(IccId id);
Hash term_text(Arena *arena, const char *text);
/* Former IDs alone. */
Hash term_former_id(IccId id);
/* The same, whether they are borne out or not. */
Hash term_claimed_id(IccId id);
/* The key that a step looks for; 0 if it names nothing. */
Hash term_of_step(Arena *arena, const SequenceStep *step);
/* The keys that a step may look for to find this profile. */
Hashes terms_of_identity(Arena *arena, const ProfileIdentity *identity);
/* Finds the links with a step that looks for key, or with such a step at one end. */
Hash term_link_step(Hash key);
Hash term_link_end(Hash key, LinkEnd end);

/* Sorted, and each once. */
Hashes terms_of_record(const Registry *registry, Arena *arena, const IndexRecord *record);
