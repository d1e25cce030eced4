/* What is proposed for each downloaded profile, and what a person makes of that. */
#pragma once

#include "client/cups/queue/queue.h"
#include "client/install/delivery.h"
#include "client/install/haul.h"
#include "client/lookup/papers.h"

typedef enum Standing {
    STANDING_OFFERED,   /* it becomes one of the queue's papers */
    STANDING_IN_DOUBT,  /* it is installed, and could be one if a person settled the doubt */
    STANDING_INSTALLED, /* and no more than that */
    STANDING_UNSOUND,   /* it is left where it is */
} Standing;

typedef struct IntakeRow {
    Catch *file;
    ProfileInfo profile; /* with the service's proposal; empty if it is unsound */
    Pairs corrections;
    /* What follows from those. */
    Standing standing;
    const char *paper, *printer, *medium, *ink; /* each may be NULL */
    const char *remark, *unread;                /* likewise */
    Pairs facts;
} IntakeRow;

typedef struct Intake {
    Site site;
    Haul haul;
    Queue queue;
    Papers papers; /* that it has already */
    const char *printer;
    const char *correction; /* the driver has a switch for its own, unless this is "" */
    LIST(IntakeRow) rows;
} Intake;

/* The site must be set. reader is a private daemon's client that has not connected yet. */
int intake_begin(Intake *intake, const Strings *paths, const ServiceProxy *reader, Error *err);
void intake_done(Intake *intake);
/* name is "offer", "medium", a fact's, or one of the driver's options. A medium may be given by its label. */
int intake_correct(Intake *intake, IntakeRow *row, const char *name, const char *value, Error *err);
Delivery intake_delivery(Intake *intake);

/* The driver's codes and labels. */
Pairs intake_media(Intake *intake);
/* Why a paper maker's profiles do not quite hold on this queue; NULL if they may. */
const char *intake_caveat(const Intake *intake);
const char *standing_name(Standing standing);
