/* Finds the paper and the print settings in a profile's name. When in doubt, these find nothing. */
#pragma once

#include "daemon/infer/tokenized-name.h"
#include "daemon/registry/finish.h"

typedef enum NameTopic {
    TOPIC_PAPER,
    TOPIC_SECOND_PAPER,
    TOPIC_MEDIA_TYPE,
    TOPIC_FINISH,
    TOPIC_WEIGHT,
    TOPIC_INK,
    TOPIC_RESOLUTION,
    TOPIC_QUALITY,
    N_TOPICS,
} NameTopic;

/* Completes name. */
void infer_media(TokenizedName *name, InferredValue ret[static N_TOPICS]);
