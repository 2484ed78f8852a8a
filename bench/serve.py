"""The drivers' side of peers.js: a request on each line of standard input, and a reply on each line of the output."""

import json
import sys
import time

import numpy as np


def timed(work):
    """What `work` returns, and its CPU seconds."""
    began = time.process_time()
    value = work()
    return value, time.process_time() - began


def averaged(samples):
    """Means and standard errors over the last axis."""
    samples = np.asarray(samples, dtype=float)
    return {"mean": samples.mean(-1), "error": samples.std(-1, ddof=1) / np.sqrt(samples.shape[-1])}


def serve(answer, note):
    """`spent` is the CPU time since the last reply, so the first has the imports."""
    replies, sys.stdout = sys.stdout, None
    last = 0
    for line in sys.stdin:
        reply = answer(**json.loads(line))
        now = time.process_time()
        reply.update(spent=now - last, note=f"{note}, NumPy {np.__version__}")
        print(json.dumps(reply, default=lambda array: array.tolist()), file=replies, flush=True)
        last = now
