#include "daemon/store/assignments-writer.h"

#include <sys/eventfd.h>

void ledger_writer_open(LedgerWriter *writer) {
    *writer = (LedgerWriter){.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)};
}

void ledger_writer_done(LedgerWriter *writer) {
    ledger_writer_wait(writer);
    closep(&writer->fd);
}

static void *write_changes(void *userdata) {
    LedgerWriter *writer = userdata;
    writer->result = ledger_write(writer->path, &writer->changes, &writer->error);
    writer->ended = true;
    eventfd_write(writer->fd, 1);
    return NULL;
}

void ledger_writer_start(LedgerWriter *writer, const char *path, const LedgerEntries *changes) {
    writer->path = path;
    writer->changes = *changes;
    writer->ended = false;
    writer->joinable = writer->fd >= 0 && pthread_create(&writer->thread, NULL, write_changes, writer) == 0;
    if (!writer->joinable)
        write_changes(writer);
}

bool ledger_writer_has_ended(const LedgerWriter *writer) {
    return writer->ended;
}

void ledger_writer_wait(LedgerWriter *writer) {
    if (writer->joinable)
        pthread_join(writer->thread, NULL);
    writer->joinable = false;
}

int ledger_writer_finish(LedgerWriter *writer, Error *err) {
    ledger_writer_wait(writer);
    eventfd_read(writer->fd, &(eventfd_t){0});
    if (writer->result < 0)
        *err = writer->error;
    return writer->result;
}
