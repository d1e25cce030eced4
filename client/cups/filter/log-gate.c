#include "client/cups/filter/log-gate.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"

/* Where the keeper has its two pipes. It closes all others, whose readers wait for their end. */
#define FD_LINES STDIN_FILENO
#define FD_CONTROL STDOUT_FILENO

typedef enum GateState {
    GATE_SHUT,
    GATE_OPEN,
    GATE_ABANDONED,
} GateState;

/* Each line is written in one piece, because the job's other programs write to the same pipe. */
static void pass_line(Span line, GateState state, Buffer *kept) {
    _cleanup_(buffer_done) Buffer demoted = {0};
    bool is_gated = span_matches(line, 0, "PAGE:", 5) || span_matches(line, 0, "ERROR:", 6);
    if (!is_gated || state == GATE_OPEN) {
        file_write_all(STDERR_FILENO, line);
    } else if (state == GATE_SHUT) {
        buffer_add(kept, line.data, line.size);
    } else {
        buffer_add_text(&demoted, "DEBUG: ");
        buffer_add(&demoted, line.data, line.size);
        file_write_all(STDERR_FILENO, buffer_span(&demoted));
    }
}

/* Takes the whole lines out of the text. */
static void pass_lines(Buffer *text, GateState state, Buffer *kept) {
    size_t start = 0;
    for (size_t end = 0; end < text->size; end++)
        if (text->data[end] == '\n') {
            pass_line((Span){text->data + start, end + 1 - start}, state, kept);
            start = end + 1;
        }

    if (start > 0)
        memmove(text->data, text->data + start, text->size - start);
    text->size -= start;
}

static void keep_gate(void) {
    _cleanup_(buffer_done) Buffer text = {0}, kept = {0};
    struct pollfd lines = {FD_LINES, POLLIN, 0}, control = {FD_CONTROL, POLLIN, 0};
    GateState state = GATE_SHUT;
    uint8_t piece[4 * KIB];

    while (lines.fd >= 0 || control.fd >= 0) {
        struct pollfd ready[] = {lines, control};
        if (poll(ready, ELEMENTSOF(ready), -1) < 0)
            continue;

        if (ready[1].revents) {
            state = read(FD_CONTROL, piece, 1) == 1 ? GATE_OPEN : GATE_ABANDONED;
            control.fd = -1;
            pass_lines(&kept, state, NULL);
        }
        if (!ready[0].revents)
            continue;

        ssize_t size = read(FD_LINES, piece, sizeof piece);
        if (size > 0)
            buffer_add(&text, piece, (size_t)size);
        else
            lines.fd = -1;
        if (size <= 0 && text.size > 0)
            buffer_add_char(&text, '\n');
        pass_lines(&text, state, &kept);
    }
}

LogGate log_gate_new(void) {
    int lines[2] = {-1, -1}, control[2] = {-1, -1};
    pid_t keeper = pipe2(lines, O_CLOEXEC) < 0 || pipe2(control, O_CLOEXEC) < 0 ? -1 : fork();
    if (keeper == 0) {
        signal(SIGTERM, SIG_IGN);
        dup2(lines[0], FD_LINES);
        dup2(control[0], FD_CONTROL);
        closefrom(STDERR_FILENO + 1);
        keep_gate();
        _exit(EXIT_SUCCESS);
    }

    closep(&lines[0]);
    closep(&control[0]);
    if (keeper > 0)
        return (LogGate){lines[1], control[1], keeper};

    closep(&lines[1]);
    closep(&control[1]);
    return (LogGate){STDERR_FILENO, -1, -1};
}

void log_gate_open(LogGate *gate) {
    if (gate->control >= 0)
        file_write_all(gate->control, span_of_text("!"));
    closep(&gate->control);
    gate->control = -1;
}

void log_gate_finish(LogGate *gate) {
    if (gate->keeper <= 0)
        return;

    closep(&gate->control);
    closep(&gate->input);
    waitpid(gate->keeper, NULL, 0);
    *gate = (LogGate){STDERR_FILENO, -1, -1};
}
