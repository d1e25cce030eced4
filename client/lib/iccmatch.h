/* libiccmatch: ask which installed ICC profile or device link is right for a job.
 *
 * Functions that return int give a negative errno on failure; iccmatch_client_error() then has a sentence for
 * people. The usual codes are -EINVAL (an unknown name or value), -ENOENT (no such profile), -ENOTUNIQ
 * (several), -EACCES (not authorised), -EBUSY (still indexing: ask again), -ETIMEDOUT, and -ECONNRESET (the
 * service stopped during the call, so that a change may or may not be stored: make it again).
 *
 * A client outlives restarts of the service and of the bus, and in a forked child it connects anew, as long as
 * the child has left its descriptors open. While a call blocks, the thread's signals wait, but for those that
 * end a program.
 *
 * A client and all that comes from it belong to one thread at a time. Every _free() function accepts NULL. */
#ifndef ICCMATCH_H
#define ICCMATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct IccmatchClient IccmatchClient;
typedef struct IccmatchRequest IccmatchRequest;
typedef struct IccmatchReply IccmatchReply;
typedef struct IccmatchValue IccmatchValue;

/* Clients */

typedef enum IccmatchService {
    ICCMATCH_SERVICE_ANY = 0, /* the user's service, else the system's, else a private daemon */
    ICCMATCH_SERVICE_SYSTEM = 1,
    ICCMATCH_SERVICE_USER = 2,
    ICCMATCH_SERVICE_PRIVATE = 3 /* a child process that ends with the client */
} IccmatchService;

typedef enum IccmatchSetting {
    ICCMATCH_SETTING_DIRECTORY =
        0,                       /* a folder or file to scan instead of the configured ones; may be repeated */
    ICCMATCH_SETTING_STATE = 1,  /* the folder for the index and the assignments */
    ICCMATCH_SETTING_CONFIG = 2, /* the configuration file */
    ICCMATCH_SETTING_NO_INDEX = 3, /* keep the index in memory; the value is ignored */
    ICCMATCH_SETTING_DAEMON = 4    /* the path of iccmatchd */
} IccmatchSetting;

int iccmatch_client_new(IccmatchService service, IccmatchClient **ret);
/* Calls that are still on their way are dropped without their callbacks. Not from within a callback. */
void iccmatch_client_free(IccmatchClient *client);
/* Configures the private daemon, before the client connects. All but ICCMATCH_SETTING_DAEMON make
 * ICCMATCH_SERVICE_ANY use a private daemon. */
int iccmatch_client_set(IccmatchClient *client, IccmatchSetting setting, const char *value);
/* How long a query may take; 30 seconds at first. Changes may wait longer, for a password. */
void iccmatch_client_set_timeout(IccmatchClient *client, uint32_t milliseconds);
/* Finds the service, and blocks while one starts. The first call does this by itself. */
int iccmatch_client_connect(IccmatchClient *client);
/* Which one was found. */
IccmatchService iccmatch_client_service(const IccmatchClient *client);
/* Why the last call failed. Valid until the next call. */
const char *iccmatch_client_error(const IccmatchClient *client);

/* Requests. They mirror the D-Bus methods, whose options and results org.iccmatch.Selector1(5) describes. */

typedef enum IccmatchMethod {
    ICCMATCH_SELECT = 0,     /* pairs                       -> {verdict, matches, rejected} */
    ICCMATCH_FIND_LINKS = 1, /* source, destination; pairs  -> {verdict, matches, rejected} */
    ICCMATCH_LIST = 2,       /* pairs                       -> [profile] */
    ICCMATCH_GET = 3,        /* profile                     -> profile */
    ICCMATCH_VALUES = 4,     /* name; pairs                 -> [{value, display, count}] */
    ICCMATCH_ASSIGN = 5,     /* profile; pairs              -> null */
    ICCMATCH_UNASSIGN = 6,   /* profile, name, name, ...    -> null */
    ICCMATCH_RESCAN = 7,     /*                             -> null */
    ICCMATCH_STATUS = 8,     /*                             -> status */
    ICCMATCH_REGISTRY = 9,   /* name, or ""                 -> [entry] */
    ICCMATCH_NORMALIZE = 10, /* pairs                       -> [{name, value, ...}] */
    ICCMATCH_EXPORT = 11,    /*                             -> CSV text */
    ICCMATCH_IMPORT = 12,    /* CSV text                    -> report */
    ICCMATCH_CHECK = 13,     /*                             -> [{path, problems}] */
    ICCMATCH_READ = 14       /* profile                     -> bytes, from the option "offset" on */
} IccmatchMethod;

/* The builders copy their strings and accept a NULL request: running out of memory is reported by the call. */
IccmatchRequest *iccmatch_request_new(IccmatchMethod method);
void iccmatch_request_free(IccmatchRequest *request);
/* The next of the method's text arguments. Those left out are empty. */
void iccmatch_request_add_text(IccmatchRequest *request, const char *text);
/* A condition, or a fact to assign. */
void iccmatch_request_add_pair(IccmatchRequest *request, const char *name, const char *value);
/* Options; setting one again replaces it. */
void iccmatch_request_set_flag(IccmatchRequest *request, const char *option, bool on);
void iccmatch_request_set_number(IccmatchRequest *request, const char *option, uint32_t number);
void iccmatch_request_set_text(IccmatchRequest *request, const char *option, const char *text);

/* For an option that is a dictionary. If it is a list of them, the entry goes into the one last added. */
void iccmatch_request_add_entry(IccmatchRequest *request, const char *option, const char *key,
                                const char *text);
void iccmatch_request_add_object(IccmatchRequest *request, const char *option);

/* Blocking calls */

/* ret may be NULL. The request can be used again. */
int iccmatch_call(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret);
/* A read-only descriptor for an installed profile, named by ID, path or description. The caller closes it. */
int iccmatch_open(IccmatchClient *client, const char *profile);

/* Non-blocking calls. Callbacks run from iccmatch_client_process(). */

/* With status 0 the callback gets the reply, and frees it; otherwise reply is NULL. */
typedef void (*IccmatchCallback)(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata);
typedef void (*IccmatchChanged)(IccmatchClient *client, void *userdata);

int iccmatch_call_async(IccmatchClient *client, const IccmatchRequest *request, IccmatchCallback callback,
                        void *userdata);
/* Calls back when answers may have changed, or the service has started anew. Keeps it from exiting as idle,
 * and has it started again when it ends. */
int iccmatch_client_watch(IccmatchClient *client, IccmatchChanged callback, void *userdata);
/* What to give poll(). Ask again before each wait; only the descriptor stays the same. */
int iccmatch_client_poll_state(IccmatchClient *client, int *ret_fd, short *ret_events, int *ret_timeout_ms);
/* Handles all that has arrived, without blocking. Calls that were lost with their connection get -ECONNRESET.
 */
int iccmatch_client_process(IccmatchClient *client);

/* Replies. Values have the keys of the command line's JSON and last as long as their reply. NULL is the null
 * value, and every function accepts it. */

typedef enum IccmatchType {
    ICCMATCH_NULL = 0,
    ICCMATCH_BOOLEAN = 1,
    ICCMATCH_INTEGER = 2,
    ICCMATCH_REAL = 3,
    ICCMATCH_STRING = 4,
    ICCMATCH_BYTES = 5,
    ICCMATCH_ARRAY = 6,
    ICCMATCH_OBJECT = 7
} IccmatchType;

void iccmatch_reply_free(IccmatchReply *reply);
const IccmatchValue *iccmatch_reply_value(const IccmatchReply *reply);
/* The file name of the one best match of a Select or FindLinks; NULL for a tie or none. */
const char *iccmatch_reply_path(const IccmatchReply *reply);

IccmatchType iccmatch_value_type(const IccmatchValue *value);
size_t iccmatch_value_count(const IccmatchValue *array_or_object);
const IccmatchValue *iccmatch_value_at(const IccmatchValue *array_or_object, size_t position);
const char *iccmatch_value_key_at(const IccmatchValue *object, size_t position);
const IccmatchValue *iccmatch_value_get(const IccmatchValue *object, const char *key);
/* UTF-8; NULL for another type. */
const char *iccmatch_value_string(const IccmatchValue *value);
/* NULL and a size of 0 for another type. */
const uint8_t *iccmatch_value_bytes(const IccmatchValue *value, size_t *ret_size);
/* Booleans are 0 and 1; other types are 0. */
int64_t iccmatch_value_integer(const IccmatchValue *value);
double iccmatch_value_real(const IccmatchValue *value);
/* The exact file name of a profile or a match, which need not be UTF-8. */
const char *iccmatch_value_path(const IccmatchValue *object);

#ifdef __cplusplus
}
#endif

#endif
