/* Reads and writes the two tags that record which profiles a device link was made from. 'psid' has their IDs
 * and descriptions, and 'pseq' has their devices. */
#pragma once

#include "icc/id.h"
#include "icc/text-tag.h"

#define ICC_STEPS_MAX 255
#define ICC_DEVICE_SIZE 20

typedef struct IccIdentifier {
    IccId id;
    IccText description;
} IccIdentifier;

typedef struct IccDeviceStep {
    uint8_t device[ICC_DEVICE_SIZE]; /* the manufacturer, model, attribute and technology fields */
    IccText manufacturer, model;
} IccDeviceStep;

typedef LIST(IccIdentifier) IccPsid;
typedef LIST(IccDeviceStep) IccPseq;

int icc_psid_read(IccDecoder *decoder, Span tag, IccPsid *ret, Error *err);
int icc_pseq_read(IccDecoder *decoder, Span tag, IccPseq *ret, Error *err);

/* These need out to be empty. */
int icc_psid_write(const IccPsid *psid, Buffer *out, Error *err);
int icc_pseq_write(const IccPseq *pseq, uint8_t major_version, Buffer *out, Error *err);
