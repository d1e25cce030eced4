#include "client/cups/filter/log-gate.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"

/* The keeper has its two pipes here. It closes all others, whose readers wait for their end. */
#define FD_LINES STDIN_FILENO
#define FD_CONTROL STDOUT_FILENO

#define NO_GATE ((LogGate){.input = STDERR_FILENO, .control = -1, .keeper = -1})

typedef enum GateState {
    GATE_CLOSED,
    GATE_OPEN,
    GATE_ABANDONED,
} GateState;

/* Each line is written in one piece, because the job's other programs write to the same pipe. */
static void pass_line(Span line, GateState state, Buffer *kept) {

    bool is_gated = span_matches(line, 0, "PAGE:", 5) || span_matches(line, 0, "ERROR:", 6);

    if (!is_gated || state == GATE_OPEN) {
        file_write_all(STDERR_FILENO, line);
    } else if (state == GATE_CLOSED) {
        buffer_add(kept, line.data, line.size);
    } else {
        _cleanup_(buffer_done) Buffer demoted = {0};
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

/* Reads more of the programs' output. Returns false at its end, where an unfinished line is ended. */
static bool read_lines(Buffer *text) {
    uint8_t piece[4 * KIB];
    ssize_t size = read(FD_LINES, piece, sizeof piece);

    if (size > 0)
        buffer_add(text, piece, (size_t)size);
    else if (text->size > 0)
        buffer_add_char(text, '\n');
    return size > 0;
}

/* The filter opens the gate by writing a byte, and abandons it by closing the pipe without one. */
static GateState read_control(void) {
    uint8_t byte;
    return read(FD_CONTROL, &byte, 1) == 1 ? GATE_OPEN : GATE_ABANDONED;
}

/* This is the keeper's whole life. */
static void keep_gate(void) {
    _cleanup_(buffer_done) Buffer text = {0};
    _cleanup_(buffer_done) Buffer kept = {0};
    GateState state = GATE_CLOSED;

    struct pollfd both[] = {{.fd = FD_LINES, .events = POLLIN}, {.fd = FD_CONTROL, .events = POLLIN}};
    struct pollfd *lines = &both[0];
    struct pollfd *control = &both[1];

    while (lines->fd >= 0 || control->fd >= 0) {
        if (poll(both, ELEMENTSOF(both), -1) < 0)
            continue;

        if (control->revents) {
            state = read_control();
            control->fd = -1;
            pass_lines(&kept, state, NULL);
        }

        if (lines->revents) {
            if (!read_lines(&text))
                lines->fd = -1;
            pass_lines(&text, state, &kept);
        }
    }
}

LogGate log_gate_new(void) {
    int lines[2] = {-1, -1};
    int control[2] = {-1, -1};
    bool has_pipes = pipe2(lines, O_CLOEXEC) == 0 && pipe2(control, O_CLOEXEC) == 0;

    pid_t keeper = has_pipes ? fork() : -1;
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
        return (LogGate){.input = lines[1], .control = control[1], .keeper = keeper};

    closep(&lines[1]);
    closep(&control[1]);
    return NO_GATE;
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
    *gate = NO_GATE;
}
