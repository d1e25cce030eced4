#include "icc/edition.h"

#include "base/text.h"

int icc_edition_compare(IccEdition first, IccEdition second) {
    if (first.generated != second.generated)
        return first.generated ? -1 : 1;

    return strcmp(text_or(first.created, ""), text_or(second.created, ""));
}
