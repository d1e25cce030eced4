#include "client/install/delivery.h"

#include <grp.h>
#include <pwd.h>
#include <signal.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/entry-name.h"
#include "client/install/fact-table.h"
#include "client/install/haul.h"
#include "client/install/undo.h"
#include "client/lookup/papers.h"
#include "icc/profile.h"

#define NAME_QUEUE "PRINT_queue"
#define NAME_MEDIA_TYPE "PRINT_media_type"
#define SYSTEM_FOLDER "/usr/local/share/color/icc"

/* All that is to be done, worked out before anything is. */
typedef struct Work {
    Site *site;
    Delivery *delivery;
    ServiceStatus status;
    ReceiptBook book;
    Receipts deeds;
    Map paths; /* that are taken */
    FactTable table;
    Queue queue, driver; /* the second is only to be read */
    bool changes, offers, withdraws;
    bool queue_in_doubt; /* cupsd ended while it was being enabled */
} Work;

static void work_done(Work *w) {
    book_close(&w->book);
    queue_done(&w->queue);
    queue_done(&w->driver);
}

const char *usual_folder(Arena *arena, const ServiceStatus *status) {
    const char *data = path_xdg(arena, "XDG_DATA_HOME", ".local/share"), *first = NULL,
               *wanted = geteuid() == 0 || streq(status->kind, "system") || !data
                             ? SYSTEM_FOLDER
                             : path_absolute(arena, path_join(arena, data, "icc"));
    FOREACH (member, &status->directories) {
        const char *folder = text_unescape(arena, *member);
        struct stat file;
        if (streq(folder, wanted))
            return folder;
        if (!first && (stat(folder, &file) < 0 || S_ISDIR(file.st_mode)))
            first = folder;
    }
    return text_or(first, wanted);
}

static void plan(Work *w, const Parcel *parcel, Deed deed, const char *name, const char *value) {
    Receipt receipt = {parcel->source, text_or(w->site->queue, ""),
                       deed,           deed == DEED_FOLDER || deed == DEED_ENABLED ? "" : parcel->id,
                       name,           value};
    if (deed != DEED_ENABLED || !receipts_contain(&w->deeds, &receipt))
        LIST_PUSH(w->site->arena, &w->deeds, receipt);
}

static void plan_folders(Work *w, const Parcel *parcel, const char *folder) {
    if (access(folder, F_OK) == 0 || strlen(folder) <= 1 || !map_add(w->site->arena, &w->paths, folder, 0))
        return;
    plan_folders(w, parcel, path_parent(w->site->arena, folder));
    plan(w, parcel, DEED_FOLDER, "", folder);
}

static bool holds_profile(const char *path, const char *id) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    return icc_profile_load(&scratch, path, &bytes, &profile, &(Error){0}) >= 0 &&
           streq(icc_id_digits(&scratch, icc_profile_id(&profile)), id);
}

/* Another file of that name is never replaced. */
static void plan_file(Work *w, Parcel *parcel) {
    Arena *arena = w->site->arena;
    const char *name = entry_name_for_profile(arena, path_name(parcel->staged)), *suffix = strrchr(name, '.');
    struct stat status;
    parcel->path = path_join(arena, w->delivery->folder, name);
    for (unsigned number = 2;
         !arena->failed && (lstat(parcel->path, &status) == 0 || !map_add(arena, &w->paths, parcel->path, 0));
         number++) {
        if (holds_profile(parcel->path, parcel->id))
            return;
        parcel->path = arena_printf(arena, "%s/%.*s (%u)%s", w->delivery->folder, (int)(suffix - name), name,
                                    number, suffix);
    }
    plan_folders(w, parcel, w->delivery->folder);
    plan(w, parcel, DEED_FILE, "", parcel->path);
    w->changes = true;
}

static int plan_parcel(Work *w, Parcel *parcel, Error *err) {
    const Value *installed = NULL;
    int r = service_send(&w->site->service, w->site->arena, request_with_text(ICCMATCH_GET, parcel->id),
                         &installed, err);
    if (r < 0 && r != -ENOENT && r != -ENOTUNIQ && r != -EACCES)
        return r;
    struct stat status;
    bool usable = streq(value_get_string(installed, "id"), parcel->id) &&
                  stat(value_get_path(installed), &status) == 0 &&
                  (!w->site->queue || (status.st_mode & S_IROTH));
    if (usable)
        parcel->path = value_get_path(installed);
    else
        plan_file(w, parcel);
    /* Then it stays until both installations are undone. */
    FOREACH (receipt, &w->book.list)
        if (usable && receipt->deed == DEED_FILE && streq(receipt->value, parcel->path)) {
            plan(w, parcel, DEED_FILE, "", parcel->path);
            break;
        }
    return 0;
}

static int normalize(Work *w, const Parcel *parcel, Pairs *ret, Error *err) {
    const Value *entries;
    IccmatchRequest *request = request_with_pairs(ICCMATCH_NORMALIZE, &parcel->facts);
    iccmatch_request_set_flag(request, "force", true);
    int r = service_send(&w->site->service, w->site->arena, request, &entries, err);
    VALUE_FOREACH (entry, r >= 0 ? entries : NULL)
        *ret = pairs_with(w->site->arena, ret, value_get_string(entry->value, "name"),
                          value_get_string(entry->value, "value"));
    *ret = pairs_with(w->site->arena, ret, NAME_QUEUE, w->site->queue);
    return r;
}

/* A paper may serve several queues, each with its driver's own medium. */
static void plan_fact(Work *w, const Parcel *parcel, const Pair *fact) {
    Arena *arena = w->site->arena;
    FactCell *cell = fact_table_cell(&w->table, parcel->id, fact->name),
             *queues = fact_table_cell(&w->table, parcel->id, NAME_QUEUE);
    if (!cell || !queues || strings_contain(&cell->values, fact->value))
        return;
    bool shared = strings_without(arena, &queues->before, w->site->queue).count > 0,
         adds = streq(fact->name, NAME_QUEUE) || (shared && streq(fact->name, NAME_MEDIA_TYPE));
    ppd_option_t *media = streq(fact->name, NAME_MEDIA_TYPE) ? medium_option(w->driver.ppd) : NULL;
    FOREACH (value, &cell->before)
        if (!adds || !**value || (media && ppdFindChoice(media, *value))) {
            plan(w, parcel, DEED_REMOVED, fact->name, *value);
            cell->values = strings_without(arena, &cell->values, *value);
        }
    LIST_PUSH(arena, &cell->values, fact->value);
    plan(w, parcel, DEED_ADDED, fact->name, fact->value);
    w->changes = true;
}

/* The other queues are assigned, or else none, to overrule a drop-in table or the profile's own word too. */
static int plan_withdrawal(Work *w, const Parcel *parcel, Error *err) {
    Arena *arena = w->site->arena;
    FactCell *cell = fact_table_cell(&w->table, parcel->id, NAME_QUEUE);
    ProfileInfo profile;
    int r = service_get_profile(&w->site->service, arena, request_with_text(ICCMATCH_GET, parcel->id), &profile,
                                err);
    if (r < 0 || !cell)
        return r;
    cell->values = profile_other_queues(arena, &profile, w->site->queue);
    if (cell->values.count == 0)
        LIST_PUSH(arena, &cell->values, "");
    FOREACH (value, &cell->before)
        if (!strings_contain(&cell->values, *value))
            plan(w, parcel, DEED_REMOVED, NAME_QUEUE, *value);
    FOREACH (value, &cell->values)
        if (!strings_contain(&cell->before, *value))
            plan(w, parcel, DEED_ADDED, NAME_QUEUE, *value);
    w->changes = w->withdraws = true;
    return 0;
}

static int plan_facts(Work *w, Error *err) {
    size_t count = w->delivery->parcels.count;
    Pairs *facts = arena_alloc(w->site->arena, count + 1, sizeof *facts);
    if (!facts)
        return error_memory(err);
    for (size_t i = 0; i < count && w->site->queue; i++) {
        const Parcel *parcel = &w->delivery->parcels.items[i];
        int r = parcel->facts.count > 0 ? normalize(w, parcel, &facts[i], err) : 0;
        if (r < 0)
            return r;
        FOREACH (fact, &facts[i])
            fact_table_want(&w->table, parcel->id, fact->name);
        if (parcel->withdrawn)
            fact_table_want(&w->table, parcel->id, NAME_QUEUE);
        w->offers |= facts[i].count > 0;
    }
    int r = !w->offers     ? 0
            : w->site->ppd ? queue_from_ppd(w->site->queue, w->site->ppd, &w->driver, err)
                           : queue_open(w->site->queue, &w->driver, err);
    if (r >= 0)
        r = fact_table_read(&w->table, &w->site->service, err);
    for (size_t i = 0; i < count && r >= 0; i++) {
        const Parcel *parcel = &w->delivery->parcels.items[i];
        FOREACH (fact, &facts[i])
            plan_fact(w, parcel, fact);
        if (parcel->withdrawn)
            r = plan_withdrawal(w, parcel, err);
    }
    return r;
}

static int plan_queue(Work *w, Error *err) {
    EnableOptions how = {&w->site->service, w->delivery->force_raster, .dry_run = true};
    int r = queue_describe(w->site->queue, &w->queue, err);
    if (r >= 0)
        r = queue_enable(&w->queue, &how, err);
    if (r < 0)
        return r;
    w->changes |= !hook_is_in_force(&w->queue.arena, buffer_span(&w->queue.text));
    FOREACH (parcel, &w->delivery->parcels)
        if (parcel->facts.count > 0 && !queue_is_enabled(&w->queue))
            plan(w, parcel, DEED_ENABLED, "", "");
    return 0;
}

static int check_folder(Work *w, Error *err) {
    Site *site = w->site;
    const char *folder = w->delivery->folder;
    FOREACH (scanned, &w->status.directories) {
        const char *root = text_unescape(site->arena, *scanned);
        if (path_is_within(folder, root) && !strstr(folder + strlen(root), "/."))
            return 0;
    }
    error_format(
        err,
        "the service does not look into %s; add it to iccmatchd.conf as an ExtraDirectory, or leave out --into",
        folder);
    if (!site->queue)
        strings_add(site->arena, &site->notes, arena_strdup(site->arena, err->message));
    return site->queue ? -EINVAL : 0;
}

static int prepare(Work *w, bool for_change, Error *err) {
    Site *site = w->site;
    w->table.arena = site->arena;
    int r = service_await_ready(&site->service, site->arena, &w->status, err);
    if (r < 0)
        return r;
    w->delivery->folder = w->delivery->folder ? path_absolute(site->arena, w->delivery->folder)
                                              : usual_folder(site->arena, &w->status);
    r = check_folder(w, err);
    if (r >= 0 && site->queue && !site->ppd)
        r = server_require_local(err);
    if (r >= 0 && for_change)
        r = book_open(site->arena, &w->status, for_change, &w->book, err);
    FOREACH (parcel, &w->delivery->parcels)
        if (r >= 0)
            r = plan_parcel(w, parcel, err);
    if (r >= 0)
        r = plan_facts(w, err);
    if (r >= 0 && w->offers && !site->ppd)
        r = plan_queue(w, err);
    return r < 0 ? r : arena_check(site->arena, err);
}

int delivery_rehearse(Site *site, Delivery *delivery, Error *err) {
    _cleanup_(work_done) Work w = {site, .delivery = delivery};
    int r = prepare(&w, /* for_change= */ false, err);
    return r < 0 ? r : w.changes;
}

static int load_as_user(uid_t uid, Arena *arena, const char *path, Buffer *bytes, Error *err) {
    IccProfile profile;
    if (uid == 0)
        return icc_profile_load(arena, path, bytes, &profile, err);

    const struct passwd *user = getpwuid(uid);
    gid_t own_group = getegid();
    if (!user)
        return error_set(err, -EACCES, "there is no user with the ID %ju", (uintmax_t)uid);

    bool is_user =
        initgroups(user->pw_name, user->pw_gid) == 0 && setegid(user->pw_gid) == 0 && seteuid(uid) == 0;
    int r = is_user ? icc_profile_load(arena, path, bytes, &profile, err)
                    : error_errno(err, "act as", "the caller");
    if (seteuid(0) < 0 || setegid(own_group) < 0 || setgroups(0, NULL) < 0)
        return error_errno(err, "act as", "root");
    return r;
}

/* The file is checked again, because root may be copying what another user has staged. */
static int copy_parcel(const Parcel *parcel, uid_t reader, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    const char *id;
    if (access(parcel->path, F_OK) == 0 && holds_profile(parcel->path, parcel->id))
        return 0;
    int r = load_as_user(reader, &scratch, parcel->staged, &bytes, err);
    if (r >= 0 && (profile_verify(&scratch, buffer_span(&bytes), &id, err) < 0 || !streq(id, parcel->id)))
        return error_set(err, -ESTALE, "%s has changed meanwhile", parcel->staged);
    return r < 0 ? r : file_put(parcel->path, buffer_span(&bytes), /* overwrite= */ false, err);
}

static int enable(Work *w, Error *err) {
    EnableOptions how = {&w->site->service, .force_raster = w->delivery->force_raster};
    bool in_force = hook_is_in_force(&w->queue.arena, buffer_span(&w->queue.text));
    int r = queue_enable(&w->queue, &how, err);
    if (r == -EBUSY && in_force)
        LIST_PUSH(&w->queue.arena, &how.notes, "the queue is printing, so its menu follows afterwards");
    FOREACH (note, &how.notes)
        if (r > 0 || r == -EBUSY)
            LIST_PUSH(w->site->arena, &w->site->notes, arena_strdup(w->site->arena, *note));
    w->changes |= r > 0;
    w->queue_in_doubt = r == -ECONNRESET;
    return r == -EBUSY && in_force ? 0 : r;
}

static int carry_out(Work *w, Error *err) {
    Site *site = w->site;
    int r = 0;
    /* The print filter runs as another user, whatever this one's umask. */
    FOREACH (deed, &w->deeds)
        if (r >= 0 && deed->deed == DEED_FOLDER &&
            (mkdir(deed->value, 0755) < 0 || chmod(deed->value, 0755) < 0))
            r = error_errno(err, "create", deed->value);
    FOREACH (parcel, &w->delivery->parcels)
        if (r >= 0)
            r = copy_parcel(parcel, w->delivery->reader, err);
    if (r >= 0)
        r = service_await_ready(&site->service, site->arena, NULL, err);
    FOREACH (parcel, &w->delivery->parcels)
        if (r >= 0 && parcel->facts.count > 0)
            r = service_send(&site->service, site->arena, request_with_text(ICCMATCH_GET, parcel->path), NULL,
                             err);
    if (r >= 0)
        r = fact_table_write(&w->table, &site->service, err);
    if (r < 0 || site->ppd)
        return r;
    if (w->offers)
        return enable(w, err);
    if (w->withdraws)
        refresh_menu(site, site->queue);
    return 0;
}

static int take_back(Work *w, Receipts *fresh, int status, Error *err) {
    Receipts done = {0};
    Error second;
    /* Its menu may hold the papers by now, and then they must exist. */
    if (w->queue_in_doubt)
        return error_set(
            err, status,
            "the profiles and papers are installed, but CUPS stopped while %s was being enabled; once "
            "it runs, install again to finish that, or undo it all with 'iccmatch uninstall'",
            w->site->queue);

    /* Enabling comes last, so it has not happened. */
    FOREACH (receipt, fresh)
        if (receipt->deed != DEED_ENABLED)
            LIST_PUSH(w->site->arena, &done, *receipt);
    w->book.list.count -= fresh->count;
    FOREACH (receipt, &done)
        LIST_PUSH(w->site->arena, &w->book.list, *receipt);
    if (undo_receipts(w->site, &w->book, &done, &second) < 0)
        return error_set(err, status,
                         "%.400s; nor could it be taken back: %.400s; run it again, or 'iccmatch uninstall'",
                         err->message, second.message);
    return error_set(err, status, "%s; nothing was installed", err->message);
}

int delivery_make(Site *site, Delivery *delivery, Error *err) {
    _cleanup_(work_done) Work w = {site, .delivery = delivery};
    Receipts fresh = {0};
    sigset_t ending, before;
    if (!isatty(STDIN_FILENO))
        cups_never_prompt();
    int r = prepare(&w, /* for_change= */ true, err);
    if (r < 0)
        return r;
    FOREACH (deed, &w.deeds)
        if (!receipts_contain(&w.book.list, deed))
            LIST_PUSH(site->arena, &fresh, *deed);
    FOREACH (deed, &fresh)
        LIST_PUSH(site->arena, &w.book.list, *deed);
    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    sigaddset(&ending, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &ending, &before);
    /* The receipts come first, so that even what a power cut leaves can be undone. */
    r = site->arena->failed ? error_memory(err) : fresh.count > 0 ? book_write(&w.book, err) : 0;
    if (r >= 0 && (r = carry_out(&w, err)) < 0)
        r = take_back(&w, &fresh, r, err);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return r < 0 ? r : w.changes;
}
