/* Packs a record into one value of its row, since SQLite spends more time on handing out a column than on its
 * bytes. Unpacking is safe with the bytes of a damaged index. */
#pragma once

#include "base/buffer.h"
#include "daemon/store/record.h"

IccIds ids_unpack(Arena *arena, Span packed);

void pairs_pack(const Pairs *pairs, Buffer *out);

/* The texts are copied into the arena. */
Pairs pairs_unpack(Arena *arena, Span packed);

/* Packs everything but the record's number, ID, pending task and steps. */
void record_pack(const IndexRecord *record, Buffer *out);

/* The texts borrow from packed. The record's list of facts is used again. */
void record_unpack(Arena *arena, Span packed, IndexRecord *record);
