"""Runs the benchmarks named on the command line, or all of them. See docs/performance.md."""

import os
import platform
import subprocess
import sys
from importlib import import_module

BENCHMARKS = (
    *("engine", "byon", "scheduling", "valuation", "lookahead", "policies", "beliefs"),
    *("offshore", "scaling", "reading", "uncertainty", "operations", "libraries"),
    *("environment", "release"),
)

if __name__ == "__main__":
    if unknown := [name for name in sys.argv[1:] if name not in BENCHMARKS]:
        sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from {', '.join(BENCHMARKS)}.")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if len(sys.argv) == 2:
        print(f"\n{sys.argv[1]} (Python {platform.python_version()}, {os.cpu_count()} cores)")
        for label, measured in import_module(sys.argv[1]).measure():
            print(f"  {label:<66} {measured}", flush=True)
    else:
        # Each gets a fresh process, so that none inherits another's tables or memory.
        for name in sys.argv[1:] or BENCHMARKS:
            subprocess.run([sys.executable, __file__, name], check=True)
