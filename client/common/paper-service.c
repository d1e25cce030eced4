#include "client/common/paper-service.h"

#include "base/text.h"

int service_list_papers(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                        Error *err) {
    *ret = (PaperInfos){0};
    const Value *reply;
    int r = service_send(service, arena, request_with_text(ICCMATCH_LIST_PAPERS, queue), &reply, err);
    if (r < 0)
        return r;

    PaperInfos papers = {0};
    LIST_RESERVE(arena, &papers, value_count(reply));
    VALUE_FOREACH (item, reply) {
        PaperInfo paper = paper_info_from_value(arena, item->value);
        if (paper.profiles.count > 0)
            LIST_PUSH(arena, &papers, paper);
    }

    r = arena_check(arena, err);
    if (r >= 0)
        *ret = papers;
    return r;
}

int service_list_papers_if_known(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                                 Error *err) {
    int r = service_list_papers(service, arena, queue, ret, err);
    if (r != -EIO)
        return r;

    ServiceStatus status;
    bool is_unavailable =
        service_get_status(service, arena, &status, &(Error){0}) >= 0 && !status.assignments_available;
    return is_unavailable ? 0 : r;
}

static void add_text_if_set(IccmatchRequest *request, const char *key, const char *text) {
    if (text)
        iccmatch_request_add_paper_text(request, key, text);
}

static void add_change(IccmatchRequest *request, const PaperChange *change) {
    if (change->remove) {
        iccmatch_request_remove_paper(request, change->id);
        return;
    }

    iccmatch_request_add_paper(request, change->id);
    add_text_if_set(request, "queue", change->queue);
    add_text_if_set(request, "name", change->name);
    add_text_if_set(request, "keyword", change->keyword);

    FOREACH (profile, &change->profiles)
        iccmatch_request_add_paper_text(request, "profiles", *profile);
    FOREACH (name, &change->unset)
        iccmatch_request_add_paper_text(request, "unset", *name);
    FOREACH (setting, &change->settings)
        iccmatch_request_add_paper_entry(request, "settings", setting->name, setting->value);
    FOREACH (fact, &change->facts)
        iccmatch_request_add_paper_entry(request, "facts", fact->name, fact->value);
}

int service_set_papers(const ServiceProxy *service, Arena *arena, const PaperChanges *changes, bool dry_run,
                       SetPapersResult *ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SET_PAPERS);
    iccmatch_request_set_flag(request, "force", true);
    iccmatch_request_set_flag(request, "dry-run", dry_run);
    FOREACH (change, changes)
        add_change(request, change);

    const Value *reply;
    int r = dry_run ? service_call(service, arena, request, &reply, err)
                    : service_call_to_change(service, arena, request, &reply, err);
    if (r < 0 || !ret)
        return r;

    *ret = (SetPapersResult){
        .ids = strings_from_value(arena, value_get(reply, "papers")),
        .changes = import_result_from_value(arena, reply).changes,
    };
    return arena_check(arena, err);
}

int service_load_paper(const ServiceProxy *service, const char *queue, const char *paper_id, bool loaded,
                       Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = request_with_text(ICCMATCH_LOAD_PAPER, queue);
    iccmatch_request_add_text(request, paper_id);
    iccmatch_request_set_flag(request, "unload", !loaded);

    return service_call_to_change(service, &arena, request, NULL, err);
}

void paper_change_set(Arena *arena, PaperChange *change, Pair setting) {
    bool can_be_inferred = text_in_list(setting.name, "printer media-type ink quality resolution intent");
    if (isempty(setting.value) && !can_be_inferred)
        strings_add(arena, &change->unset, setting.name);
    else
        change->settings = pairs_with(arena, &change->settings, setting.name, setting.value);
}

Strings paper_profiles_with(Arena *arena, const PaperInfo *paper, const ProfileSummaries *new_profiles) {
    Strings ids = {0};
    ProfileSummaries old_profiles = paper ? paper->profiles : (ProfileSummaries){0};

    FOREACH (old, &old_profiles) {
        const ProfileSummary *in_place = old;
        FOREACH (profile, new_profiles)
            if (streq(old->colorspace, profile->colorspace))
                in_place = profile;
        if (old->exact_path)
            strings_add(arena, &ids, in_place->id);
    }

    FOREACH (profile, new_profiles)
        strings_add(arena, &ids, profile->id);
    return ids;
}
