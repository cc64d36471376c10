"""On the path of every process that the tests start: refuses any host but this one."""

import sys


def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in (None, "127.0.0.1", "::1", "localhost"):
        raise OSError(f"tests may not reach {host}")


sys.addaudithook(refuse_other_hosts)
