import os

from hypothesis import settings

from epitide.machine import collect_garbage_rarely

# Two test processes share two cores; BLAS threads would only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
collect_garbage_rarely()

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")
