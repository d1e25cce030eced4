#include "daemon/store/assignments-writer.h"

#include <sys/eventfd.h>

void assignments_writer_open(AssignmentsWriter *writer) {
    *writer = (AssignmentsWriter){.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)};
}

void assignments_writer_done(AssignmentsWriter *writer) {
    assignments_writer_wait(writer);
    closep(&writer->fd);
}

static void *write_changes(void *userdata) {
    AssignmentsWriter *writer = userdata;
    writer->result = assignments_db_write(writer->path, &writer->changes, &writer->error);

    writer->ended = true;
    eventfd_write(writer->fd, 1);
    return NULL;
}

void assignments_writer_start(AssignmentsWriter *writer, const char *path, const AssignmentsData *changes) {
    writer->path = path;
    writer->changes = *changes;
    writer->busy = true;
    writer->ended = false;

    writer->joinable = writer->fd >= 0 && pthread_create(&writer->thread, NULL, write_changes, writer) == 0;
    if (!writer->joinable)
        write_changes(writer);
}

bool assignments_writer_has_ended(const AssignmentsWriter *writer) {
    return writer->ended;
}

void assignments_writer_wait(AssignmentsWriter *writer) {
    if (writer->joinable)
        pthread_join(writer->thread, NULL);
    writer->joinable = false;
}

int assignments_writer_finish(AssignmentsWriter *writer, Error *err) {
    assignments_writer_wait(writer);
    writer->busy = false;
    eventfd_read(writer->fd, &(eventfd_t){0});

    if (writer->result < 0)
        *err = writer->error;
    return writer->result;
}
