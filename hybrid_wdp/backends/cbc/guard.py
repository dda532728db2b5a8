"""A program that stands between us and CBC: `python guard.py PROGRAM ARGUMENT...`.

A byte on its standard input asks CBC to stop and write its best solution. The end of that input
means that we have given up or died, even by SIGKILL; it then kills CBC and removes the working
folder. It imports nothing of the package, so that it starts in milliseconds.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading


def main() -> None:
    cbc = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL)
    abandoned = threading.Event()

    def listen() -> None:
        while os.read(0, 1):
            if os.name == "posix":
                cbc.send_signal(signal.SIGINT)
        abandoned.set()
        cbc.kill()

    threading.Thread(target=listen, daemon=True).start()
    status = cbc.wait()
    folder = os.getcwd()
    if abandoned.is_set():
        os.chdir(os.pardir)
        shutil.rmtree(folder, ignore_errors=True)
    elif status != 0 and os.path.exists(sys.argv[-1]):
        os.remove(sys.argv[-1])  # The solution, which may be half written.


if __name__ == "__main__":
    main()
