#include "client/install/undo.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/fact-table.h"
#include "client/lookup/papers.h"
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

static int restore_facts(Site *site, const Receipts *undone, FactTable *table, Error *err) {
    FOREACH (receipt, undone)
        if (*receipt->name)
            fact_table_want(table, receipt->id, receipt->name);
    int r = fact_table_read(table, &site->service, err);
    for (size_t i = undone->count; r >= 0 && i-- > 0;) {
        const Receipt *receipt = &undone->items[i];
        FactCell *cell = fact_table_cell(table, receipt->id, receipt->name);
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
    return r < 0 ? r : fact_table_write(table, &site->service, err);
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

void refresh_menu(Site *site, const char *name) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    Error err;
    if (queue_refresh(&queue, &(EnableOptions){.service = &site->service}, &err) < 0)
        LIST_PUSH(site->arena, &site->notes,
                  arena_printf(site->arena, "%s; its menu follows with the next 'iccmatch printer refresh'",
                               err.message));
}

/* Finds what would fail halfway. enabled are the queues that may have to be switched back. */
static int check_undoable(Site *site, const Receipts *undone, const Strings *enabled, Error *err) {
    FOREACH (name, enabled) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        int r = queue_read_attributes(&queue, err);
        if (r >= 0)
            r = queue_check_idle(&queue, err);
        if (r < 0 && r != -ENOENT)
            return r;
    }

    FOREACH (receipt, undone)
        if (receipt->deed == DEED_FILE && access(receipt->value, F_OK) == 0 &&
            access(path_parent(site->arena, receipt->value), W_OK) < 0)
            return error_errno(err, "remove", receipt->value);
    return 0;
}

/* Switches the queue back if it has no paper left, and then adds its name and its former mark to the list. */
static int disable_if_empty(Site *site, const char *name, Pairs *disabled, Error *err) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    Papers papers;
    int r = papers_of_queue(&site->service, &queue.arena, name, &papers, err);
    if (r < 0 || papers.count > 0)
        return r;

    r = queue_read_attributes(&queue, err);
    const char *mark = arena_strdup(site->arena, queue.mark);
    if (r >= 0)
        r = queue_disable(&queue, &(EnableOptions){0}, err);
    if (r >= 0 && mark)
        LIST_PUSH(site->arena, disabled, (Pair){name, mark});
    return r == -ENOENT ? 0 : r;
}

/* Puts the facts back, and enables again what was switched back. The mark holds all that takes. */
static int give_up(Site *site, FactTable *table, const Pairs *disabled, int status, Error *err) {
    Error second;
    int r = fact_table_revert(table, &site->service, &second);
    FOREACH (one, disabled) {
        _cleanup_(queue_done) Queue queue = {.name = one->name};
        if (r >= 0)
            r = queue_reload(&queue, &second);
        if (r >= 0)
            r = queue_write(&queue, (QueueConfig){buffer_span(&queue.text), one->value}, &second);
        if (r >= 0)
            r = queue_refresh(&queue, &(EnableOptions){.service = &site->service}, &second);
    }

    if (r < 0)
        return error_set(err, status, "%.400s; a part has been undone, so run it again (%.400s)", err->message,
                         second.message);
    return error_set(err, status, "%s; the papers stay installed", err->message);
}

static int remove_files(Site *site, const Receipts *undone, Error *err) {
    FOREACH (receipt, undone) {
        int r = receipt->deed == DEED_FILE ? remove_file(site, receipt, err) : 0;
        if (r < 0)
            return r;
    }

    for (size_t i = undone->count; i-- > 0;)
        if (undone->items[i].deed == DEED_FOLDER)
            rmdir(undone->items[i].value);
    return 0;
}

/* The files go only when the queues have been switched back, since that can still fail. */
static int carry_out(Site *site, const Receipts *undone, Error *err) {
    FactTable table = {.arena = site->arena};
    Strings queues = {0}, enabled = {0};
    Pairs disabled = {0};
    FOREACH (receipt, undone) {
        if (*receipt->queue && !site->ppd)
            strings_add(site->arena, &queues, receipt->queue);
        if (receipt->deed == DEED_ENABLED && !site->ppd)
            strings_add(site->arena, &enabled, receipt->queue);
    }

    int r = queues.count > 0 ? server_require_local(err) : 0;
    if (r >= 0)
        r = check_undoable(site, undone, &enabled, err);
    if (r >= 0)
        r = restore_facts(site, undone, &table, err);
    if (r < 0)
        return r;

    FOREACH (name, &enabled) {
        r = disable_if_empty(site, *name, &disabled, err);
        if (r < 0)
            return give_up(site, &table, &disabled, r, err);
    }

    r = remove_files(site, undone, err);
    FOREACH (name, &queues)
        refresh_menu(site, *name);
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
    ServiceStatus status;
    Receipts undone;
    int r = service_await_ready(&site->service, site->arena, &status, err);
    if (r >= 0)
        r = book_open(site->arena, &status, /* for_change= */ true, &book, err);
    if (r >= 0)
        r = receipts_of_sources(site, &book.list, sources, &undone, err);
    return r < 0 ? r : undo_receipts(site, &book, &undone, err);
}
