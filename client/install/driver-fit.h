/* Asks the service how a profile fits a printer and the media of its driver. */
#pragma once

#include "client/common/service.h"

/* How the printer that a profile was made for compares with the queue's. */
typedef enum PrinterFit {
    PRINTER_FIT_UNKNOWN, /* they have not been compared */
    PRINTER_FIT_EQUAL,
    PRINTER_FIT_NEAR,     /* it is a regional name of the same model, or a model of the same series */
    PRINTER_FIT_UNSTATED, /* the profile says too little to tell */
    PRINTER_FIT_CONFLICT,
} PrinterFit;

/* This is the "proposal" in Get's reply. It borrows its strings from the reply. */
typedef struct DriverFit {
    PrinterFit printer;
    const char *medium;     /* the code of the driver's medium; NULL unless exactly one suits the paper */
    const char *ink;        /* the profile's black ink; may be NULL */
    const char *finish;     /* the paper's finish; may be NULL */
    Pairs finish_by_medium; /* the finishes of those media whose names tell one */
} DriverFit;

/* The printer and its driver's media, as codes with labels. Both are empty if there is no queue. */
typedef struct DriverDescription {
    const char *printer;
    Pairs media;
} DriverDescription;

/* Gives a profile, named by ID or path, together with its fit. */
int driver_fit_get(const ServiceProxy *service, Arena *arena, const char *reference,
                   const DriverDescription *driver, ProfileInfo *ret_profile, DriverFit *ret_fit, Error *err);
