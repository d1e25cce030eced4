/* The service's operations. They take and give values, and know nothing of D-Bus. */
#pragma once

#include <sys/types.h>

#include "daemon/catalog/sync-pass.h"
#include "daemon/match/query.h"

/* A page of results has at most this many items, and ends early once the call has used this much memory. */
#define PAGE_MAX 1000
#define PAGE_MEMORY_MAX (8 * MIB)
/* The system bus disconnects whoever sends a message of 32 MiB. */
#define REPLY_MAX (31 * MIB)
/* Read gives a file in pieces of this size. */
#define READ_MAX (1 * MIB)
#define ASSIGNED_VALUES_MAX 256
/* Anyone may ask for a dry run, so that may take only so much for a caller who may not make the change. */
#define UNTRUSTED_MEMORY_MAX (512 * MIB)

/* Whether a call that has failed is run again later, instead of being answered with the error. */
typedef enum CallRetry {
    RETRY_NEVER,
    RETRY_WHEN_FULLY_INDEXED,
    RETRY_AFTER_NEXT_PASS,
} CallRetry;

typedef struct MethodCall {
    Catalog *catalog;
    Arena *arena;
    const Value *arguments, *options;
    SequenceNumber awaited_pass;
    uid_t caller;
    bool trusted;            /* the caller may change the assignments */
    bool has_awaited_change; /* the call has had its RETRY_AFTER_NEXT_PASS, and gets no other */

    /* These are set by the call. */
    Value *results;
    CallRetry retry;
    bool stored; /* its change has reached the disk */
    int fd;      /* a descriptor that the results need, which is closed after the reply; or negative */
} MethodCall;

typedef int (*MethodHandler)(MethodCall *call, Error *err);

int api_select(MethodCall *call, Error *err);
int api_find_links(MethodCall *call, Error *err);
int api_list(MethodCall *call, Error *err);
int api_values(MethodCall *call, Error *err);
int api_get(MethodCall *call, Error *err);
int api_open(MethodCall *call, Error *err);
int api_read(MethodCall *call, Error *err);
int api_assign(MethodCall *call, Error *err);
int api_unassign(MethodCall *call, Error *err);
int api_list_papers(MethodCall *call, Error *err);
int api_set_papers(MethodCall *call, Error *err);
int api_load_paper(MethodCall *call, Error *err);
int api_export(MethodCall *call, Error *err);
int api_import(MethodCall *call, Error *err);
int api_check(MethodCall *call, Error *err);
int api_status(MethodCall *call, Error *err);
int api_registry(MethodCall *call, Error *err);
int api_normalize(MethodCall *call, Error *err);

/* Returns how a command in a message must begin, so that it reaches this service. */
const char *call_command_prefix(const MethodCall *call);

int call_parse_query(MethodCall *call, const Value *conditions, Query *ret, Error *err);

/* Fails while some assignments are unavailable, since any list of papers might then be wrong. */
int call_require_papers(const MethodCall *call, Error *err);

/* A call that has started a write is answered only after this. */
int call_finish_write(MethodCall *call, Error *err);

/* The next four functions may fail and set the call's `retry`. The method must then return their result. */
int call_retry_when_fully_indexed(MethodCall *call, Error *err);
int call_require_fully_indexed(MethodCall *call, Error *err);
/* Checks that the file is as it was indexed, since not every change can be watched. */
int call_require_fresh(MethodCall *call, const IndexRecord *record, Error *err);
int call_reload_assignments(MethodCall *call, Error *err);

static inline const char *call_string(const MethodCall *call, size_t position) {
    return value_as_string(value_at(call->arguments, position));
}

static inline bool call_flag(const MethodCall *call, const char *option) {
    return value_get_integer(call->options, option) != 0;
}

static inline const char *call_locale(const MethodCall *call) {
    return value_get_string(call->options, "locale");
}

static inline size_t call_offset(const MethodCall *call) {
    return (size_t)MIN(MAX(value_get_integer(call->options, "offset"), 0), UINT32_MAX);
}

/* Returns 0 if the caller has set no limit. */
static inline size_t call_limit(const MethodCall *call) {
    return (size_t)MIN(MAX(value_get_integer(call->options, "limit"), 0), PAGE_MAX);
}

static inline size_t call_page_size(const MethodCall *call) {
    return call_limit(call) > 0 ? call_limit(call) : PAGE_MAX;
}

/* Profiles with very long texts fill a page early. */
static inline bool call_page_is_full(const MethodCall *call, const Value *page) {
    size_t count = value_count(page);
    return count >= call_page_size(call) || (count > 0 && call->arena->size > PAGE_MEMORY_MAX);
}
