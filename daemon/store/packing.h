/* A record as one value of its row: SQLite spends more on handing out a column than on its bytes. */
#pragma once

#include "base/buffer.h"
#include "daemon/store/record.h"

IccIds ids_unpack(Arena *arena, Span packed);

/* All but the number, the ID, the chore and the steps. */
void record_pack(const Record *record, Buffer *out);
/* The texts borrow from packed. The record's list of facts is used again. */
void record_unpack(Arena *arena, Span packed, Record *record);
