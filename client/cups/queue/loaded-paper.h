/* Finds the loaded paper that a job would be printed on. */
#pragma once

#include "client/cups/queue/paper-options.h"
#include "client/job/job.h"

/* A paper that names no tray is in the default one. Returns "" if the driver has no trays. */
const char *paper_tray(const Queue *queue, const PaperInfo *paper);

/* Returns the paper that is loaded in the tray from which the job prints, or NULL. */
const PaperInfo *loaded_paper_in_tray(const Queue *queue, const PaperInfos *papers, const Job *job);

/* Gives that paper, unless the job asks for another medium than the paper's or the default, as for an envelope.
 */
int loaded_paper_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue,
                         const PaperInfos *papers, const char *options, const PaperInfo **ret, Error *err);

/* Gives whether the job's medium is one of the paper's. */
int job_has_medium_of_paper(const ServiceProxy *service, Arena *arena, const Queue *queue,
                            const PaperInfo *paper, const char *options, bool *ret, Error *err);
