#include "client/cups/queue/enable.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/filter-check.h"
#include "client/cups/queue/menu-contents.h"
#include "client/cups/queue/server.h"

/* The mark is one of these, and then what else must outlast the PPD, with a plus in front of each. */
#define MARK_ENABLED "enabled"
#define MARK_RASTER "raster"
#define MARK_STRICT "strict"
/* For a PPD that cupsd is still making, and for a cupsd that is starting again. */
#define LOOKS_MAX 40
#define LOOK_USEC 250000
#define TRIES_MAX 20
#define SERVER_ADVICE                                                                                          \
    "it leads to a CUPS server, which would apply page ranges and the order of pages to raster a second "      \
    "time; "                                                                                                   \
    "install the papers on that server instead"

typedef enum Goal {
    GOAL_ENABLE,
    GOAL_DISABLE,
    GOAL_REFRESH,
} Goal;

/* What is to be written. */
typedef struct Edit {
    Buffer text;
    const char *mark;
    const char *filter; /* NULL if the text names none */
} Edit;

static void edit_done(Edit *edit) {
    buffer_done(&edit->text);
}

static int refuse_transient(Queue *queue, Error *err) {
    Arena *arena = &queue->arena;
    const char *name = shell_word(arena, arena_printf(arena, "%s-color", queue->name));
    /* The address of a queue of cups-browsed is its own name; its description is the printer's on the network.
     */
    const char *device = startswith(queue->device, "implicitclass:") || !queue->device
                             ? arena_printf(arena, "\"$(ippfind --literal-name %s | head -n 1)\"",
                                            shell_word(arena, text_or(queue->info, queue->name)))
                             : shell_word(arena, queue->device);
    return error_set(err, -ENOTSUP,
                     "%s, so a change would not last; make a permanent queue to the same printer: "
                     "lpadmin -p %s -E -m everywhere -v %s && iccmatch printer enable %s",
                     queue->browsed ? "cups-browsed made it and renders for it" : "it is a temporary queue",
                     name, device, name);
}

/* What follows the prefix in one of the mark's parts, or NULL. */
static const char *mark_part(Queue *queue, const char *prefix) {
    Strings parts = strings_split(&queue->arena, queue->mark, "+");
    FOREACH (part, &parts)
        if (startswith(*part, prefix))
            return *part + strlen(prefix);
    return NULL;
}

/* lpadmin sets a menu's default in the PPD. */
static const char *kept_default(Queue *queue, const char *option, const char *prefix) {
    Span text = buffer_span(&queue->text);
    return hook_menu(&queue->arena, text) ? menu_default(&queue->arena, text, option)
                                          : mark_part(queue, prefix);
}

static const char *mark_of(Arena *arena, HookSettings hook, const Menu *menu) {
    return arena_printf(arena, "%s%s%s%s%s%s", hook.force_raster ? MARK_RASTER : MARK_ENABLED,
                        hook.strict ? "+" MARK_STRICT : "", menu->paper ? "+paper:" : "",
                        text_or(menu->paper, ""), menu->intent ? "+intent:" : "", text_or(menu->intent, ""));
}

static const char *fresh_menu(Queue *queue, Span original, Menu *menu, EnableOptions *how) {
    Arena *arena = &queue->arena;
    Error err;
    if (!server_is_local())
        error_format(&err, "its papers are known only to the iccmatch on %s", server_address());
    else if (menu_gather(how->service, arena, queue, menu, &err) >= 0)
        return menu_lines(arena, original, menu);

    LIST_PUSH(arena, &how->notes,
              arena_printf(arena, "the Paper menu of %s may be out of date: %s", queue->name, err.message));
    /* The default must not get lost meanwhile. */
    menu->papers.count = 0;
    if (menu->paper && !strcaseeq(menu->paper, CHOICE_NONE))
        LIST_PUSH(arena, &menu->papers, (MenuChoice){menu->paper, menu->paper, NULL});
    return text_or(hook_menu(arena, buffer_span(&queue->text)), menu_lines(arena, original, menu));
}

/* CUPS's backend passes all of a job's options on to a CUPS server, whose filters apply them to raster again.
 */
static bool sends_raster_to_server(const Queue *queue, Span text) {
    return device_is_print_server(queue->device) && hook_forces_raster(text);
}

static int add_hook(Queue *queue, EnableOptions *how, Edit *edit, Error *err) {
    _cleanup_(buffer_done) Buffer original = {0};
    Span text = buffer_span(&queue->text);
    Menu menu = {.paper = kept_default(queue, OPTION_PAPER, "paper:"),
                 .intent = kept_default(queue, OPTION_INTENT, "intent:")};
    HookSettings hook = {
        .filter = text_or(path_beside_program(&queue->arena, FILTER_NAME), FILTERDIR "/" FILTER_NAME),
        .force_raster = how->force_raster || mark_part(queue, MARK_RASTER) || hook_forces_raster(text),
        .strict = how->strict == STRICT_AS_BEFORE ? mark_part(queue, MARK_STRICT) || hook_is_strict(text)
                                                  : how->strict == STRICT_YES};
    hook_remove(text, &original);
    if (!how->dry_run)
        hook.menu = fresh_menu(queue, buffer_span(&original), &menu, how);
    int r = original.failed
                ? error_memory(err)
                : hook_add(&queue->arena, buffer_span(&original), hook, &edit->text, &how->notes, err);
    if (r >= 0 && sends_raster_to_server(queue, buffer_span(&edit->text)))
        return error_set(err, -ENOTSUP, SERVER_ADVICE);

    edit->mark = mark_of(&queue->arena, hook, &menu);
    edit->filter = hook.filter;
    return r < 0 ? r : filter_check_file(hook.filter, err);
}

/* cupsd makes a driverless queue's PPD in the background, when it has reached the printer. */
static int await_ppd(Queue *queue, Error *err) {
    bool networked = startswith(queue->device, "ipp") || startswith(queue->device, "dnssd:");
    int r = queue->ppd ? 0 : queue_read_ppd(queue, err);
    for (unsigned looks = 0; r == -ENOTSUP && networked && looks < LOOKS_MAX; looks++) {
        usleep(LOOK_USEC);
        r = queue_read_ppd(queue, err);
    }
    return r == -ENOTSUP && networked
               ? error_set(err, r, "it has no PPD: it is a raw queue, or CUPS has not yet reached the printer")
               : r;
}

static int edit_to_enable(Queue *queue, EnableOptions *how, Edit *edit, Error *err) {
    int r = queue->temporary || queue->browsed ? refuse_transient(queue, err) : await_ppd(queue, err);
    if (r < 0)
        return r;

    if (queue_is_nameless(queue))
        LIST_PUSH(&queue->arena, &how->notes,
                  arena_printf(&queue->arena,
                               "its PPD does not name the printer's model, so tie profiles to it with "
                               "'iccmatch --system assign PROFILE queue=%s'",
                               queue->name));
    return add_hook(queue, how, edit, err);
}

static int make_edit(Queue *queue, Goal goal, EnableOptions *how, Edit *edit, Error *err) {
    if (goal == GOAL_ENABLE)
        return edit_to_enable(queue, how, edit, err);

    /* Earlier releases let these queues be enabled, and they lost pages. */
    bool is_for_server = sends_raster_to_server(queue, buffer_span(&queue->text));
    bool is_unsuited = queue->browsed || queue->temporary || is_for_server;
    if (goal == GOAL_REFRESH && is_for_server)
        LIST_PUSH(&queue->arena, &how->notes,
                  arena_printf(&queue->arena, "%s is disabled and has no Paper menu any more: " SERVER_ADVICE,
                               queue->name));

    bool stays_enabled = goal == GOAL_REFRESH && queue_is_enabled(queue) && !is_unsuited;
    if (stays_enabled && !queue->ppd)
        return error_set(err, -ENOTSUP, "it has no PPD; a raw queue cannot be colour-managed");
    if (stays_enabled)
        return add_hook(queue, how, edit, err);

    hook_remove(buffer_span(&queue->text), &edit->text);
    return buffer_check(&edit->text, err);
}

/* Writes the edit, and checks what cupsd has made of it. The queue is loaded anew if cupsd still answers. */
static int apply_edit(Queue *queue, const Edit *edit, bool *changed, Error *err) {
    QueueConfig wanted = {buffer_span(&edit->text), edit->mark};
    bool brings_filter = edit->filter && !strstr(buffer_text(&queue->text), edit->filter);
    int r = brings_filter && !server_is_socket() ? filter_check_server(edit->filter, err) : 0;
    if (r >= 0)
        r = queue_write(queue, wanted, err);
    if (r >= 0 || r == -ECONNRESET)
        *changed |= !queue_has_config(queue, (QueueConfig){wanted.text, queue->mark});
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer earlier = queue->text;
    queue->text = (Buffer){0};
    QueueConfig before = {buffer_span(&earlier), queue->mark};
    QueueStatus status = queue->status;
    Error later;
    if (queue_reload(queue, &later) < 0)
        return 0;

    bool is_as_written = queue_has_config(queue, wanted);
    /* Even behind a socket, cupsd may see other files than we do, as in a container. */
    r = brings_filter && is_as_written ? filter_check_queue(queue, edit->filter, err) : 0;
    if (r < 0 && (queue_write(queue, before, &later) < 0 || queue_reload(queue, &later) < 0))
        return error_set(err, r, "%.500s; run 'iccmatch printer disable %s' at once", err->message,
                         queue->name);

    /* Another program's change may have set some of that on purpose. */
    if (!is_as_written)
        status.colour_mode = NULL;
    queue_restore_status(queue, &status);
    return is_as_written ? r : error_set(err, -ESTALE, "another program keeps changing it");
}

/* systemd starts cupsd again after a crash. */
static int await_server(Queue *queue, Error *err) {
    int r = queue_reload(queue, err);
    for (unsigned looks = 0; r == -EHOSTDOWN && looks < LOOKS_MAX; looks++) {
        usleep(LOOK_USEC);
        r = queue_reload(queue, err);
    }
    return r;
}

/* Each try starts from the queue as it is, so that it keeps what others have changed. */
static int try_until_done(Queue *queue, Goal goal, EnableOptions *how, bool *changed, Error *err) {
    size_t earlier_notes = how->notes.count;
    int r = 0;

    for (unsigned tries = 0; tries < TRIES_MAX; tries += r != -EBUSY) {
        _cleanup_(edit_done) Edit edit = {0};
        how->notes.count = earlier_notes;
        r = r == -ECONNRESET ? await_server(queue, err) : queue_reload(queue, err);
        if (r >= 0)
            r = make_edit(queue, goal, how, &edit, err);
        if (r < 0)
            return r;

        if (queue_has_config(queue, (QueueConfig){buffer_span(&edit.text), edit.mark}))
            return 0;

        r = apply_edit(queue, &edit, changed, err);
        if (r == -EBUSY && how->waits)
            sleep(1);
        else if (r != -ESTALE && r != -ECONNRESET)
            return r;
    }
    return r;
}

static int change(Queue *queue, Goal goal, EnableOptions *how, Error *err) {
    bool changed = false;
    int r = try_until_done(queue, goal, how, &changed, err);
    if (changed && r == -EHOSTDOWN)
        return error_set(
            err, -ECONNRESET,
            "CUPS stopped in the middle of the change, so it may or may not have been made; once CUPS "
            "runs, do the same again");
    return r < 0 ? r : changed;
}

int queue_enable(Queue *queue, EnableOptions *how, Error *err) {
    _cleanup_(edit_done) Edit edit = {0};
    /* A printer that has only been discovered has no queue to load, and is refused. */
    bool only_looks = how->dry_run || queue->temporary;
    int r = only_looks ? edit_to_enable(queue, how, &edit, err) : change(queue, GOAL_ENABLE, how, err);
    return r < 0 ? error_set(err, r, "cannot enable %s: %s", queue->name, err->message) : r;
}

int queue_check_enable(Queue *queue, const EnableOptions *how, Error *err) {
    _cleanup_(edit_done) Edit edit = {0};
    EnableOptions dry_run = *how;
    dry_run.dry_run = true;
    return edit_to_enable(queue, &dry_run, &edit, err);
}

int queue_disable(Queue *queue, EnableOptions *how, Error *err) {
    int r = change(queue, GOAL_DISABLE, how, err);
    return r < 0 ? error_set(err, r, "cannot disable %s: %s", queue->name, err->message) : r;
}

bool queue_is_enabled(const Queue *queue) {
    return queue->mark || hook_is_present(buffer_span(&queue->text));
}

int queue_refresh(Queue *queue, EnableOptions *how, Error *err) {
    int r = change(queue, GOAL_REFRESH, how, err);
    /* A queue that has been deleted meanwhile needs nothing, and another's damaged PPD is not our concern. */
    if (r == -ENOENT || (r == -EBADMSG && !queue_is_enabled(queue)))
        return 0;
    return r < 0 ? error_set(err, r, "cannot bring %s up to date: %s", queue->name, err->message) : r;
}

void queues_follow_change(const ServiceProxy *service) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings names;
    Error err;
    if (!service_is_system(service) || !server_is_local() || queue_names(&arena, &names, &err) < 0)
        return;
    cups_never_prompt();
    /* What is left undone here, the systemd unit does. */
    FOREACH (name, &names) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        queue_refresh(&queue, &(EnableOptions){.service = service}, &err);
    }
}
