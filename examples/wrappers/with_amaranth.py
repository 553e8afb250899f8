"""Prints an Amaranth design around a core, for bench.v: `with_amaranth.py CORE BYTES`.

An input beat has BYTES bytes. The core's wrapper must be on the PYTHONPATH.
"""

import sys
from importlib import import_module
from typing import Any

from amaranth import Module, Signal
from amaranth.back import verilog
from amaranth.lib import fifo, wiring


def design(core: Any, beat_bytes: int) -> str:
    """Feeds the core through one of Amaranth's own FIFOs."""
    m = Module()
    m.submodules.core = core
    beat = Signal(core.i.payload.shape())
    m.submodules.queue = queue = fifo.SyncFIFO(width=beat.shape().size, depth=4)
    inputs = {name: Signal(name=name) for name in ("in_valid", "in_last", "in_flush", "out_ready")}
    inputs["in_data"] = Signal(8 * beat_bytes, name="in_data")
    results = {
        "in_ready": (1, queue.w_rdy),
        "out_valid": (1, core.o.valid),
        "out_data": (64, core.o.payload.data),
        "out_keep": (8, core.o.payload.keep),
        "out_last": (1, core.o.payload.last),
    }
    outputs = [Signal(bits, name=name) for name, (bits, _) in results.items()]
    m.d.comb += [port.eq(results[port.name][1]) for port in outputs]
    m.d.comb += [
        beat.data.eq(inputs["in_data"]),
        beat.keep.eq(2**beat_bytes - 1),
        beat.last.eq(inputs["in_last"]),
        queue.w_data.eq(beat),
        queue.w_en.eq(inputs["in_valid"]),
        core.o.ready.eq(inputs["out_ready"]),
    ]
    if "user" in beat.shape().members:
        m.d.comb += beat.user.eq(inputs["in_flush"])
    wiring.connect(m, queue.r_stream, core.i)
    return str(verilog.convert(m, name="top", ports=[*inputs.values(), *outputs]))


if __name__ == "__main__":
    name = sys.argv[1]
    wrapper = getattr(import_module(f"lzwcam_{name}_amaranth"), f"Lzwcam{name.title()}")
    print(design(wrapper(), int(sys.argv[2])))
