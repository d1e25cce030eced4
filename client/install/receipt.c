#include "client/install/receipt.h"

#include <fcntl.h>
#include <sys/file.h>

#include "base/csv.h"
#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

#define BOOK_NAME "installs.csv"
#define HEADING "source,queue,deed,id,name,value"

static const char *const deed_names[N_DEEDS] = {"folder", "file", "added", "removed", "enabled"};

bool receipts_contain(const Receipts *receipts, const Receipt *receipt) {
    FOREACH (other, receipts)
        if (other->deed == receipt->deed && streq(other->id, receipt->id) &&
            streq(other->name, receipt->name) && streq(other->value, receipt->value) &&
            streq(other->source, receipt->source) && streq(other->queue, receipt->queue))
            return true;
    return false;
}

static int read_book(Arena *arena, ReceiptBook *book, Error *err) {
    CsvReader reader = {.separator = ','};
    Strings cells;
    int r = encoding_read_file(arena, book->path, &reader.rest, err);
    if (r == -ENOENT)
        return 0;
    while (r >= 0 && (r = csv_read_row(&reader, arena, &cells, err)) > 0) {
        Deed deed = 0;
        if (streq(strings_join(arena, &cells, ","), HEADING) || (cells.count == 1 && !*cells.items[0]))
            continue;
        while (cells.count == 6 && deed < N_DEEDS && !streq(cells.items[2], deed_names[deed]))
            deed++;
        if (cells.count != 6 || deed == N_DEEDS)
            return error_set(err, -EBADMSG, "%s: row %u cannot be read; mend or remove the file", book->path,
                             reader.row);
        LIST_PUSH(arena, &book->list,
                  (Receipt){text_unescape(arena, cells.items[0]), cells.items[1], deed, cells.items[3],
                            cells.items[4],
                            deed <= DEED_FILE ? text_unescape(arena, cells.items[5]) : cells.items[5]});
    }
    return r;
}

int book_open(Arena *arena, const ServiceStatus *status, bool for_change, ReceiptBook *book, Error *err) {
    const char *ledger = status->assignments_path,
               *folder = ledger ? path_parent(arena, text_unescape(arena, ledger)) : NULL;
    *book = (ReceiptBook){.lock = -1};
    /* Somebody who installs into a folder of their own may not write beside the system's assignments. */
    if (for_change && folder && geteuid() != 0 && streq(status->kind, "system") && access(folder, W_OK) < 0) {
        const char *own = path_xdg(arena, "XDG_STATE_HOME", ".local/state");
        folder = own ? path_join(arena, own, "iccmatch") : NULL;
    }
    if (!folder)
        return error_set(err, -ENOENT, "there is no folder to keep the record in; set HOME or give --state");
    book->path = path_join(arena, folder, BOOK_NAME);
    if (for_change) {
        int r = file_make_directories(folder, streq(status->kind, "system") ? 0755 : 0700, err);
        if (r < 0)
            return r;
        book->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (book->lock < 0 || flock(book->lock, LOCK_EX) < 0)
            return error_errno(err, "lock", folder);
    }
    return read_book(arena, book, err);
}

int book_write(const ReceiptBook *book, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer text = {0};
    if (book->list.count == 0)
        return unlink(book->path) < 0 && errno != ENOENT ? error_errno(err, "remove", book->path) : 0;
    buffer_add_text(&text, HEADING "\r\n");
    FOREACH (receipt, &book->list) {
        const char *const cells[] = {receipt->source, receipt->queue, deed_names[receipt->deed],
                                     receipt->id,     receipt->name,  receipt->value};
        for (size_t i = 0; i < ELEMENTSOF(cells); i++)
            csv_add_cell(&text, text_escape_invalid(&arena, cells[i]), i + 1 == ELEMENTSOF(cells));
    }
    /* The folder is the service's, so root must not follow a link there. */
    return text.failed || arena.failed ? error_memory(err)
                                       : file_put(book->path, buffer_span(&text), /* overwrite= */ true, err);
}

void book_close(ReceiptBook *book) {
    if (book->path)
        closep(&book->lock);
}
