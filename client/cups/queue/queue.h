/* A queue on the CUPS server, and its PPD. queue-query.c asks cupsd, and queue.c parses the PPD. */
#pragma once

#include "client/cups/ppd/libcups.h"
#include "client/cups/ppd/ppd-text.h"
#include "client/cups/queue/cups-helpers.h"

/* A queue's default option of this name, the "enable option", records that the queue is meant to be enabled,
 * and how. It outlasts the PPD. */
#define QUEUE_MARK "iccmatch"

/* What a change of the PPD must not disturb. */
typedef struct QueueStatus {
    const char *uuid; /* a queue that is deleted and made again has another */
    ipp_pstate_t state;
    Strings reasons;
    const char *message;
    const char *colour_mode;  /* the default, which cupsd takes from a new PPD */
    const char *port_monitor; /* NULL unless cupsd would take it again */
} QueueStatus;

typedef struct Queue {
    Arena arena;
    const char *name;

    /* These come from the queue's attributes. */
    const char *device, *info;
    const char *defaults; /* the job options of ours that the server adds */
    const char *mark;     /* the value of the enable option; NULL unless the queue is meant to be enabled */
    Strings members;      /* the printers of a class, which has no PPD itself */
    QueueStatus status;
    bool is_class;
    bool takes_added_types; /* whether cupsd knows iccmatch.types, and the PPD has filters for them */
    bool temporary;         /* whether CUPS has made it, and will remove it */
    bool browsed;           /* whether cups-browsed has made it, and will replace or remove it */

    /* These come from its PPD. */
    Buffer text;      /* empty for a raw queue */
    ppd_file_t *ppd;  /* NULL for a raw queue */
    bool takes_pwg;   /* whether any of the PPD's filters ends in PWG raster */
    bool driverless;  /* whether the printer takes PWG or Apple raster as it is */
    bool is_ppd_only; /* whether it is only a PPD file, of which CUPS knows nothing */
} Queue;

void queue_done(Queue *queue);

/* The functions that ask the server fail with -EHOSTDOWN if it cannot be reached. */

/* Gives the names of all printers, without classes. */
int queue_names(Arena *arena, Strings *ret, Error *err);

/* Finds a queue by its name in any case, and reads all but its PPD. A printer on the network that has no queue
 * yet counts as temporary. */
int queue_describe(const char *name, Queue *queue, Error *err);
/* Reads and parses the PPD of a described queue. Fails with -ENOTSUP if it has none. */
int queue_read_ppd(Queue *queue, Error *err);
/* Does the same, but succeeds and leaves `ppd` NULL if the queue has none. */
int queue_read_ppd_if_any(Queue *queue, Error *err);
/* Does queue_describe() and then queue_read_ppd(). */
int queue_open(const char *name, Queue *queue, Error *err);
/* Makes a queue of this name from a PPD file, without asking the server. */
int queue_from_ppd(const char *name, const char *ppd, Queue *queue, Error *err);

/* Reads all but the PPD anew, by the queue's exact name. Fails with -ENOENT if the queue has been deleted. */
int queue_read_attributes(Queue *queue, Error *err);
/* Reads only the PPD's text anew, by the queue's exact name. */
int queue_read_text(Queue *queue, Error *err);
/* Reads the attributes and the text anew, and parses the PPD if there is one. */
int queue_reload(Queue *queue, Error *err);

/* Returns whether the queue has the enable option or the hook. The PPD's text must have been read. */
bool queue_is_enabled(const Queue *queue);
/* Reads the attributes and the PPD's text. Returns 1 if the queue is enabled, and 0 if not or if it is gone. */
int queue_read_whether_enabled(Queue *queue, Error *err);
/* Returns whether the PPD, which must have been parsed, does not tell the printer's model. */
bool queue_is_nameless(const Queue *queue);
/* Says what to do about an enabled queue that does not take the added types. */
#define ADDED_TYPES_REMEDY                                                                                     \
    "run 'iccmatch printer refresh', and restart CUPS once it has " MIMEDIR "/iccmatch.* in " CUPS_DATADIR     \
    "/mime or " CUPS_SERVERROOT
