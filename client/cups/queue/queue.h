/* A queue on the CUPS server, and its PPD. */
#pragma once

#include "client/cups/ppd/libcups.h"
#include "client/cups/ppd/ppd-text.h"

/* A default of this name outlasts the PPD, and records that the queue is meant to be enabled. */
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
    const char *name, *device, *info;
    const char *defaults; /* the job options of ours that the server adds */
    const char *mark;     /* NULL unless it is meant to be enabled */
    Strings members;      /* of a class, which has no PPD */
    QueueStatus status;
    bool is_class;
    bool temporary, browsed; /* CUPS or cups-browsed has made it, and will replace or remove it */
    bool takes_pwg;
    bool driverless;  /* the printer takes PWG or Apple raster as it is */
    bool is_ppd_only; /* it is only a PPD file, of which CUPS knows nothing */
    Buffer text;
    ppd_file_t *ppd;
} Queue;

static inline void ipp_deletep(ipp_t **message) {
    ippDelete(*message);
}

/* Of printers, not classes. Fails with -EHOSTDOWN if the server cannot be reached. */
int queue_names(Arena *arena, Strings *ret, Error *err);
/* All but the PPD. A printer on the network that has no queue yet counts as temporary. */
int queue_describe(const char *name, Queue *queue, Error *err);
/* Fails with -ENOTSUP for a queue that has none. */
int queue_read_ppd(Queue *queue, Error *err);
/* Of a queue whose name is exact: all but the PPD, or only the PPD's text, as they are now. The first fails
 * with -ENOENT if the queue has been deleted. A raw queue's text is empty. */
int queue_read_attributes(Queue *queue, Error *err);
int queue_read_text(Queue *queue, Error *err);
/* Both, and the PPD is parsed if there is one. */
int queue_reload(Queue *queue, Error *err);
/* A queue of this name with this PPD file, without asking the server. */
int queue_from_ppd(const char *name, const char *ppd, Queue *queue, Error *err);
/* The first two. */
int queue_open(const char *name, Queue *queue, Error *err);
void queue_done(Queue *queue);
/* Its PPD, which must have been read, does not tell the printer's model. */
bool queue_is_nameless(const Queue *queue);
/* From here on, libcups asks nobody for a password. */
void cups_never_prompt(void);
ipp_t *queue_request(ipp_op_t operation, const char *name);
/* Returns a descriptor for a file that is only in memory. */
int memory_file(Span bytes, Error *err);
/* Fails as libcups would. */
int ppd_parse(Span text, ppd_file_t **ret, Error *err);
