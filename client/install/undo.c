#include "client/install/undo.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/paper.h"
#include "client/cups/switch.h"
#include "client/install/fact-table.h"
#include "icc/profile.h"

int receipts_of_sources(Site *site, const Receipts *all, const Strings *sources, Receipts *ret, Error *err) {
    *ret = (Receipts){0};
    FOREACH (source, sources) {
        const char *path = path_absolute(site->arena, *source);
        bool exact = false, found = false;
        FOREACH (receipt, all)
            exact |= streq(receipt->source, path);
        FOREACH (receipt, all) {
            if (!(exact ? streq(receipt->source, path) : streq(path_name(receipt->source), *source)) ||
                (site->queue && !strcaseeq(receipt->queue, site->queue)))
                continue;
            found = true;
            LIST_PUSH(site->arena, ret, *receipt);
        }
        if (!found)
            return error_set(err, -ENOENT,
                             "nothing was installed from %s%s%s; 'iccmatch uninstall' lists what was", *source,
                             site->queue ? " for " : "", text_or(site->queue, ""));
    }
    return 0;
}

/* Another installation that has brought the same profile, or relies on the same queue or folder. */
static const Receipt *heir_of(const Receipts *kept, const Receipt *receipt) {
    FOREACH (other, kept) {
        bool same_queue = strcaseeq(other->queue, receipt->queue),
             has_profile = other->deed == DEED_FILE && streq(other->id, receipt->id);
        if (receipt->deed == DEED_ENABLED ? same_queue
            : receipt->deed == DEED_FOLDER
                ? other->deed == DEED_FILE && path_is_within(other->value, receipt->value)
                : has_profile && (same_queue || !streq(receipt->name, "PRINT_queue")))
            return other;
    }
    return NULL;
}

static int restore_facts(Site *site, const Receipts *undone, Error *err) {
    FactTable table = {.arena = site->arena};
    FOREACH (receipt, undone)
        if (*receipt->name)
            fact_table_want(&table, receipt->id, receipt->name);
    int r = fact_table_read(&table, site->client, err);
    for (size_t i = undone->count; r >= 0 && i-- > 0;) {
        const Receipt *receipt = &undone->items[i];
        FactCell *cell = fact_table_cell(&table, receipt->id, receipt->name);
        bool corrected = false;
        if (!cell)
            continue;
        FOREACH (value, &cell->values) {
            Receipt own = *receipt;
            own.deed = DEED_REMOVED;
            own.value = *value;
            corrected |= !receipts_contain(undone, &own);
        }
        if (receipt->deed == DEED_ADDED)
            cell->values = strings_without(site->arena, &cell->values, receipt->value);
        else if (!corrected)
            strings_add(site->arena, &cell->values, receipt->value);
    }
    return r < 0 ? r : fact_table_write(&table, site->client, err);
}

static int remove_file(Site *site, const Receipt *receipt, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    if (access(receipt->value, F_OK) < 0 && errno == ENOENT)
        return 0;
    if (icc_profile_load(&scratch, receipt->value, &bytes, &profile, err) >= 0 &&
        streq(icc_id_digits(&scratch, icc_profile_id(&profile)), receipt->id))
        return unlink(receipt->value) < 0 ? error_errno(err, "remove", receipt->value) : 0;
    LIST_PUSH(site->arena, &site->notes,
              arena_printf(site->arena, "%s has been changed, so it stays", receipt->value));
    return 0;
}

int restore_queue(Site *site, const char *name, bool was_enabled, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    Switching how = {.client = site->client};
    Papers papers = {0};
    int r = queue_describe(name, &queue, err);
    if (r == -ENOENT || (r < 0 && !was_enabled))
        return 0;
    if (r >= 0 && was_enabled)
        r = papers_of_queue(site->client, &queue.arena, name, &papers, err);
    if (r >= 0 && was_enabled && papers.count == 0)
        return queue_disable(&queue, err);
    if (r >= 0 && queue_refresh(&queue, &how, err) < 0)
        LIST_PUSH(site->arena, &site->notes, arena_strdup(site->arena, err->message));
    return r;
}

static int carry_out(Site *site, const Receipts *undone, Error *err) {
    Strings queues = {0}, enabled = {0};
    FOREACH (receipt, undone) {
        if (*receipt->queue && !site->ppd)
            strings_add(site->arena, &queues, receipt->queue);
        if (receipt->deed == DEED_ENABLED)
            strings_add(site->arena, &enabled, receipt->queue);
    }
    FOREACH (queue, &enabled)
        if (queue_is_printing(*queue))
            return error_set(err, -EBUSY,
                             "%s is printing, and a change would start that job anew; try again afterwards",
                             *queue);
    int r = restore_facts(site, undone, err);
    FOREACH (receipt, undone)
        if (r >= 0 && receipt->deed == DEED_FILE)
            r = remove_file(site, receipt, err);
    for (size_t i = undone->count; r >= 0 && i-- > 0;)
        if (undone->items[i].deed == DEED_FOLDER)
            rmdir(undone->items[i].value);
    FOREACH (queue, &queues)
        if (r >= 0)
            r = restore_queue(site, *queue, strings_contain(&enabled, *queue), err);
    return r;
}

int undo_receipts(Site *site, ReceiptBook *book, const Receipts *undone, Error *err) {
    Receipts others = {0}, kept = {0}, due = {0};
    FOREACH (receipt, &book->list)
        if (!receipts_contain(undone, receipt))
            LIST_PUSH(site->arena, &others, *receipt);
    FOREACH (receipt, &book->list) {
        Receipt passed = *receipt;
        const Receipt *heir = receipts_contain(undone, receipt) ? heir_of(&others, receipt) : receipt;
        if (heir) {
            passed.source = heir->source;
            passed.queue = heir->queue;
        }
        if (heir && (heir == receipt || !receipts_contain(&others, &passed)))
            LIST_PUSH(site->arena, &kept, passed);
        else if (!heir)
            LIST_PUSH(site->arena, &due, passed);
    }
    int r = site->arena->failed ? error_memory(err) : carry_out(site, &due, err);
    if (r < 0)
        return r;
    book->list = kept;
    return book_write(book, err);
}

int undo_sources(Site *site, const Strings *sources, Error *err) {
    _cleanup_(book_close) ReceiptBook book = {0};
    const Value *status;
    Receipts undone;
    int r = service_await(site->client, site->arena, &status, err);
    if (r >= 0)
        r = book_open(site->arena, status, /* for_change= */ true, &book, err);
    if (r >= 0)
        r = receipts_of_sources(site, &book.list, sources, &undone, err);
    return r < 0 ? r : undo_receipts(site, &book, &undone, err);
}
