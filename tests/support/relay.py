"""Stands between a program and cupsd, so that a test can act at an exact point of their talk."""
import contextlib
import re
import socket
import threading

ADD_MODIFY_PRINTER = re.compile(rb"\x02\x00\x40\x03.{4}\x01", re.S)


class Relay:
    """Calls act(point) in each request that changes a queue. The points are "begun", "finishing" before the last
    byte is passed on, "sent" after that, and "answered" before the answer is passed back.

    With a host, which must be a name for the loopback address, it listens on a port instead of a file."""

    def __init__(self, cups, act=lambda point: None, host=None):
        self.cups, self.deed = cups, act
        if host:
            self.listener = socket.create_server(("127.0.0.1", 0))
            address = f"{host}:{self.listener.getsockname()[1]}"
        else:
            path = cups.world.root / "relay"
            path.unlink(missing_ok=True)
            address = str(path)
            self.listener = socket.create_server(address, family=socket.AF_UNIX)
        self.env = cups.world.env | {"CUPS_SERVER": address}
        self.acting = threading.Lock()
        threading.Thread(target=self.accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def act(self, point):
        with self.acting:
            self.deed(point)

    def wait(self):
        """For a deed that the program has not waited for."""
        with self.acting:
            pass

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self.serve, args=self.listener.accept()[:1], daemon=True).start()

    def serve(self, client):
        with client, socket.socket(socket.AF_UNIX) as server, contextlib.suppress(OSError):
            server.connect(str(self.cups.root / "socket"))
            changing = threading.Event()
            back = threading.Thread(target=self.pass_answers, args=(server, client, changing), daemon=True)
            back.start()
            try:
                self.pass_requests(client.makefile("rb"), server, changing)
            finally:
                server.shutdown(socket.SHUT_RDWR)
                back.join()

    def pass_requests(self, requests, server, changing):
        while head := b"".join(
            iter(lambda: requests.readline().replace(b"\r\n", b"\n"), b"\n") if requests.peek() else []
        ):
            if head.startswith(b"POST /admin/"):
                self.act("begun")
            # From its own machine, cupsd takes requests only under the usual names.
            server.sendall(re.sub(rb"(?m)^Host: .*", b"Host: localhost", head) + b"\n")
            size = int((re.search(rb"Content-Length: (\d+)", head) or b"00")[1]) if b"POST" in head else 0
            if size == 0:
                continue
            body = requests.read(size - 1)
            is_change = ADD_MODIFY_PRINTER.match(body)
            server.sendall(body)
            if not (last := requests.read(1)):
                return
            if is_change:
                self.act("finishing")
                changing.set()
            server.sendall(last)
            if is_change:
                self.act("sent")

    def pass_answers(self, server, client, changing):
        with contextlib.suppress(OSError):
            while data := server.recv(65536):
                if changing.is_set() and b"200 OK" in data:
                    changing.clear()
                    self.act("answered")
                client.sendall(data)
        with contextlib.suppress(OSError):
            client.shutdown(socket.SHUT_RDWR)


class HastyRelay(Relay):
    """Stops reading a change that comes without credentials, and asks for them. cupsd does so too, but
    whether the PPD is on its way by then is a matter of chance."""

    refusals = 0

    def serve(self, client):
        head = client.recv(4096, socket.MSG_PEEK)
        if not head.startswith(b"POST /admin/") or b"\nAuthorization: " in head:
            return super().serve(client)

        self.refusals += 1
        with client:
            client.shutdown(socket.SHUT_RD)
            client.sendall(
                b"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 401 Unauthorized\r\nConnection: close\r\n"
                b'WWW-Authenticate: Basic realm="CUPS", PeerCred\r\nContent-Length: 0\r\n\r\n'
            )
