"""Starts a review server for each line of input, and prints its process id and port.

Forking spares each of them the seconds that the imports take.
"""

import os
import socket
import sys
from pathlib import Path

import uvicorn

from linkgraph.web.review import review_app

if __name__ == "__main__":
    config = uvicorn.Config(review_app(Path(sys.argv[1]), "secret"), log_level="error")
    config.load()
    for _ in sys.stdin:
        with socket.create_server(("127.0.0.1", 0)) as listening:
            if not (process := os.fork()):
                uvicorn.Server(config).run([listening])
                os._exit(0)
            print(process, listening.getsockname()[1], flush=True)
        os.waitpid(process, 0)
