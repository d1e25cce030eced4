/* Work that is done in a child with a deadline, so that nothing which the service, a profile or the document
 * does can stop a job. */
#pragma once

#include "client/common/proxy.h"

#include "base/error.h"

/* It fills in plain data, without pointers. */
typedef int (*WorkerFunction)(const ServiceProxy *service, const void *task, void *result, Error *err);

/* The result starts as the caller has set it, and is undefined after a failure. */
int worker_run(WorkerFunction errand, const void *task, void *result, size_t size, Error *err);
