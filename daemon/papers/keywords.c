#include "daemon/papers/keywords.h"

#include "base/map.h"
#include "base/paper-keyword.h"

static const char *label_of(const Papers *labelled, const Paper *paper) {
    FOREACH (other, labelled)
        if (other->profiles.items == paper->profiles.items)
            return other->label;
    return paper->name;
}

void papers_give_keywords(Arena *arena, Papers *papers) {
    Map taken = {0};
    Papers labelled = {0};
    FOREACH (paper, papers) {
        LIST_PUSH(arena, &labelled, *paper);
        if (paper->keyword)
            map_add(arena, &taken, text_fold(arena, paper->keyword), 0);
    }
    papers_label(arena, &labelled);

    FOREACH (paper, papers)
        if (!paper->keyword)
            paper->keyword = paper_keyword_claim(arena, &taken, "", label_of(&labelled, paper));
}
