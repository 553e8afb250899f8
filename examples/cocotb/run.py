"""Runs test_cores.py under Icarus: `run.py DIR`, where DIR has both cores, exported as `z`."""

import sys
from pathlib import Path

from cocotb.runner import get_results, get_runner


def passes(folder: Path, core: str) -> bool:
    """Builds one core, and runs the test that has its name."""
    top = f"lzwcam_{core}"
    runner = get_runner("icarus")
    runner.build(
        sources=[folder / f"{top}.v"],
        hdl_toplevel=top,
        build_dir=folder / core,
        timescale=("1ns", "1ps"),
        always=True,
    )
    tests, failures = get_results(runner.test("test_cores", hdl_toplevel=top, testcase=core))
    return bool(tests == 1 and failures == 0)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    verdicts = [
        passes(Path(sys.argv[1]).resolve(), core) for core in ("compressor", "decompressor")
    ]
    sys.exit(0 if all(verdicts) else 1)
