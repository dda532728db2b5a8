import subprocess
import sys

CHILD = """
import os
from hybrid_wdp.workers.pipes import take_standard_input
pipe = take_standard_input()
print(os.read(0, 9), os.read(pipe, 9))
"""


def test_the_pipe_is_still_read_once_descriptor_0_is_empty():
    child = subprocess.run([sys.executable, "-c", CHILD], input=b"stop", capture_output=True)
    assert child.stdout.split() == [b"b''", b"b'stop'"]
