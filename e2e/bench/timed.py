"""`python3 timed.py OUTPUT COMMAND...` runs a command with its output in a file, and prints its time and peak memory."""

import json
import os
import subprocess
import sys
import time

with open(sys.argv[1], "wb") as output:
    start = time.perf_counter()
    process = subprocess.Popen(sys.argv[2:], stdout=output)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
if status != 0:
    sys.exit(f"{sys.argv[2]} ended with {os.waitstatus_to_exitcode(status)}")
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"milliseconds": seconds * 1000, "peakBytes": peak}))
