/* A record as one value of its row: SQLite spends more on handing out a column than on its bytes. */
#pragma once

#include "base/buffer.h"
#include "daemon/store/record.h"

IccIds ids_unpack(Arena *arena, Span packed);

void pairs_pack(const Pairs *pairs, Buffer *out);
/* The texts are copied into the arena. */
Pairs pairs_unpack(Arena *arena, Span packed);

/* All but the number, the ID, the pending task and the steps. */
void record_pack(const IndexRecord *record, Buffer *out);
/* The texts borrow from packed. The record's list of facts is used again. */
void record_unpack(Arena *arena, Span packed, IndexRecord *record);
