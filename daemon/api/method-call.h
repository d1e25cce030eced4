/* The service's operations. They take and give values, and know nothing of D-Bus. */
#pragma once

#include <sys/types.h>

#include "daemon/catalog/sync-pass.h"

/* No reply holds more items; the rest is paged. */
#define PAGE_MAX 1000
/* The system bus disconnects whoever sends a message of 32 MiB. */
#define REPLY_MAX (31 * MIB)
/* Read gives a file in pieces of this size. */
#define READ_MAX (1 * MIB)
#define ASSIGNED_VALUES_MAX 256

typedef struct MethodCall {
    Catalog *catalog;
    Arena *arena;
    const Value *arguments, *options;
    Value *results;
    SequenceNumber awaited_pass;
    uid_t caller;
    bool trusted; /* the caller may change the assignments */
    bool retried; /* a file was found changed once already */
    bool stored;  /* set once its change has reached the disk */
    int fd;       /* a descriptor that the results need, closed after the reply; else negative */
} MethodCall;

/* -EINPROGRESS asks to be called again when the catalogue is settled, and -ESTALE after the next pass. */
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
int api_export(MethodCall *call, Error *err);
int api_import(MethodCall *call, Error *err);
int api_check(MethodCall *call, Error *err);
int api_status(MethodCall *call, Error *err);
int api_registry(MethodCall *call, Error *err);
int api_normalize(MethodCall *call, Error *err);

/* How advice starts a command, so that it reaches this service. */
const char *call_command_prefix(const MethodCall *call);
/* A call that has started a write is answered only after this. */
int call_finish_write(MethodCall *call, Error *err);
int call_require_fully_indexed(const MethodCall *call, Error *err);
/* Not every change can be watched, so a file is looked at before it is given as an answer. */
int call_require_fresh(const MethodCall *call, const IndexRecord *record, Error *err);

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

/* 0 if the caller set none. */
static inline size_t call_limit(const MethodCall *call) {
    return (size_t)MIN(MAX(value_get_integer(call->options, "limit"), 0), PAGE_MAX);
}

static inline size_t call_page_size(const MethodCall *call) {
    return call_limit(call) > 0 ? call_limit(call) : PAGE_MAX;
}

/* Pages of profiles with very long texts end early. */
static inline bool call_page_is_full(const MethodCall *call, const Value *page) {
    return value_count(page) >= call_page_size(call) || (value_count(page) > 0 && call->arena->size > 8 * MIB);
}
