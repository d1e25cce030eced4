/* libiccmatch asks which installed ICC profile or device link is right for a job.
 *
 * Functions that return int give a negative errno on failure, and iccmatch_client_error() then has a sentence
 * for people. These are the usual codes:
 *
 *     -EINVAL      A name or a value is unknown.
 *     -ENOENT      There is no such profile or paper.
 *     -ENOTUNIQ    Several profiles have that name.
 *     -EACCES      The caller is not authorised.
 *     -EBUSY       The service is still indexing. Ask again.
 *     -ETIMEDOUT   The service did not answer in time.
 *     -ECONNRESET  The service stopped during the call. A change may or may not be stored, so make it again.
 *
 * A client outlives restarts of the service and of the bus. In a forked child it connects anew, as long as the
 * child has left the client's descriptors open. While a call blocks, the thread's signals are held back, except
 * for those that end a program.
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
    ICCMATCH_SETTING_DIRECTORY = 0, /* a folder or file that replaces the configured ones; may be repeated */
    ICCMATCH_SETTING_STATE = 1,     /* the folder for the index and the assignments */
    ICCMATCH_SETTING_CONFIG = 2,    /* the configuration file */
    ICCMATCH_SETTING_NO_INDEX = 3,  /* an index in memory only; the value is ignored */
    ICCMATCH_SETTING_DAEMON = 4     /* the path of iccmatchd */
} IccmatchSetting;

/* Makes a client, which does not connect yet. */
int iccmatch_client_new(IccmatchService service, IccmatchClient **ret);

/* Drops the unfinished calls without running their callbacks, and blocks while a private daemon exits. It must
 * not be called from a callback. */
void iccmatch_client_free(IccmatchClient *client);

/* Configures the private daemon, before the client connects. Every setting but ICCMATCH_SETTING_DAEMON makes
 * ICCMATCH_SERVICE_ANY use a private daemon. */
int iccmatch_client_set(IccmatchClient *client, IccmatchSetting setting, const char *value);

/* Sets how long a service on a bus may take to be found, and then how long each query may take. The default is
 * 30 seconds. A change may take longer, since it may wait for a password. */
void iccmatch_client_set_timeout(IccmatchClient *client, uint32_t milliseconds);

/* Connects now, which the first call otherwise does. For ICCMATCH_SERVICE_ANY, this blocks until a service is
 * chosen, which may have to start first. */
int iccmatch_client_connect(IccmatchClient *client);

/* Returns the service that the client uses, or ICCMATCH_SERVICE_ANY while none is chosen yet. */
IccmatchService iccmatch_client_service(const IccmatchClient *client);

/* Returns why the last call failed. The text is valid until the next call. */
const char *iccmatch_client_error(const IccmatchClient *client);

/* Requests
 *
 * They mirror the D-Bus methods, whose options and results org.iccmatch.Selector1(5) describes. The functions
 * that build a request copy their strings and accept a NULL request, because a lack of memory is reported only
 * when the request is used in a call. */

/* The comments give each method's arguments and its reply. */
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

    /* The others are there since 1.1.0. */
    ICCMATCH_READ = 14,        /* profile                    -> bytes, from the option "offset" on */
    ICCMATCH_LIST_PAPERS = 15, /* queue, or ""               -> [paper] */
    ICCMATCH_SET_PAPERS = 16,  /* changes of papers          -> report */
    ICCMATCH_LOAD_PAPER = 17   /* queue, paper               -> null */
} IccmatchMethod;

IccmatchRequest *iccmatch_request_new(IccmatchMethod method);
void iccmatch_request_free(IccmatchRequest *request);

/* Adds the next of the method's text arguments. Those that are left out are empty. */
void iccmatch_request_add_text(IccmatchRequest *request, const char *text);

/* Adds a condition, or a fact to assign. */
void iccmatch_request_add_pair(IccmatchRequest *request, const char *name, const char *value);

/* These set an option, and replace its earlier value. */
void iccmatch_request_set_flag(IccmatchRequest *request, const char *option, bool on);
void iccmatch_request_set_number(IccmatchRequest *request, const char *option, uint32_t number);
void iccmatch_request_set_text(IccmatchRequest *request, const char *option, const char *text);

/* Adds an entry to an option that is a dictionary. If the option is a list of dictionaries, the entry goes into
 * the last one. */
void iccmatch_request_add_entry(IccmatchRequest *request, const char *option, const char *key,
                                const char *text);

/* Appends an empty dictionary to an option that is a list of dictionaries. */
void iccmatch_request_add_object(IccmatchRequest *request, const char *option);

/* These four make the changes for ICCMATCH_SET_PAPERS. Since 1.1.0. */

/* Begins a change to the paper with this ID or, with NULL, a new paper. */
void iccmatch_request_add_paper(IccmatchRequest *request, const char *id);

/* Sets "name", "queue" or "keyword" in the last change, or appends to its "profiles" or "unset". */
void iccmatch_request_add_paper_text(IccmatchRequest *request, const char *key, const char *text);

/* Adds an entry to "settings" or "facts" in the last change. */
void iccmatch_request_add_paper_entry(IccmatchRequest *request, const char *key, const char *name,
                                      const char *text);

/* Adds a change that removes the paper with this ID. */
void iccmatch_request_remove_paper(IccmatchRequest *request, const char *id);

/* Blocking calls
 *
 * They run no callbacks, and may be made from one. */

/* Sends the request and waits for its reply. ret may be NULL. The request can be used again. */
int iccmatch_call(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret);

/* Returns a read-only descriptor for an installed profile, which is named by its ID, path or description. The
 * caller closes it. */
int iccmatch_open(IccmatchClient *client, const char *profile);

/* Non-blocking calls
 *
 * None of these functions waits for the bus or the service, not even the first time. Callbacks run only from
 * iccmatch_client_process(). */

/* With status 0, the callback gets the reply and must free it. With a negative errno, reply is NULL. */
typedef void (*IccmatchCallback)(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata);
typedef void (*IccmatchChanged)(IccmatchClient *client, void *userdata);

/* Identifies a call among those of its client. An ID is never 0, and is never used again. Since 1.1.0. */
typedef uint64_t IccmatchCallId;

/* Starts a call. The request can be changed or freed at once. Calls that are started while the service is being
 * found are sent in order when it is found, and their callbacks get the error if it is not. If this function
 * itself fails, as it does when there is no bus, the callback does not run. */
int iccmatch_call_async(IccmatchClient *client, const IccmatchRequest *request, IccmatchCallback callback,
                        void *userdata);

/* Starts a call as iccmatch_call_async() does, and on success gives its ID. ret_id may be NULL. Since 1.1.0. */
int iccmatch_call_start(IccmatchClient *client, const IccmatchRequest *request, IccmatchCallback callback,
                        void *userdata, IccmatchCallId *ret_id);

/* Cancels a call, so that its callback never runs, and returns true. Returns false and does nothing if the ID
 * is 0, the call is cancelled already, or its callback has begun. It may be called from any callback. A call
 * that has been sent is still carried out, so a cancelled change may be stored. Since 1.1.0. */
bool iccmatch_call_cancel(IccmatchClient *client, IccmatchCallId id);

/* Has the callback run when answers may have changed, or the service has started anew. Watching keeps the
 * service from exiting as idle, and has it started again when it ends or could not be found. */
int iccmatch_client_watch(IccmatchClient *client, IccmatchChanged callback, void *userdata);

/* Gives the arguments for poll(). Ask again before each wait, because only the descriptor stays the same. */
int iccmatch_client_poll_state(IccmatchClient *client, int *ret_fd, short *ret_events, int *ret_timeout_ms);

/* Handles all that has arrived, and runs the callbacks. Calls that were lost with their connection get
 * -ECONNRESET. It must not be called from a callback. If the client has not yet started a call or a watch, a
 * failure to choose a service for ICCMATCH_SERVICE_ANY is returned from here. */
int iccmatch_client_process(IccmatchClient *client);

/* Replies
 *
 * Values have the keys of the command line's JSON, and last as long as their reply. NULL is the null value, and
 * every function accepts it. */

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

/* Returns the file name of the one best match of a Select or FindLinks, or NULL for a tie or no match. */
const char *iccmatch_reply_path(const IccmatchReply *reply);

IccmatchType iccmatch_value_type(const IccmatchValue *value);
size_t iccmatch_value_count(const IccmatchValue *array_or_object);
const IccmatchValue *iccmatch_value_at(const IccmatchValue *array_or_object, size_t position);
const char *iccmatch_value_key_at(const IccmatchValue *object, size_t position);
const IccmatchValue *iccmatch_value_get(const IccmatchValue *object, const char *key);

/* Returns a string in UTF-8, or NULL for a value of another type. */
const char *iccmatch_value_string(const IccmatchValue *value);

/* Returns NULL and a size of 0 for a value of another type. Since 1.1.0. */
const uint8_t *iccmatch_value_bytes(const IccmatchValue *value, size_t *ret_size);

/* Returns an integer, 0 or 1 for a boolean, and 0 for a value of another type. */
int64_t iccmatch_value_integer(const IccmatchValue *value);

/* Returns a real number or an integer, and 0 for a value of another type. */
double iccmatch_value_real(const IccmatchValue *value);

/* Returns the exact file name of a profile or a match, which need not be UTF-8. */
const char *iccmatch_value_path(const IccmatchValue *object);

#ifdef __cplusplus
}
#endif

#endif
