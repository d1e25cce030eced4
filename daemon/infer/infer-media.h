/* Finds the paper, its properties and the print settings in a profile's name. What is in doubt is left out. */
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

/* Fills in a value for each topic. This also sets the name's `brand` and `names_press_condition`. */
void infer_media(TokenizedName *name, InferredValue ret[static N_TOPICS]);
