"""Prints a LiteX design around a core, for bench.v: `with_litex.py CORE`.

The core's wrapper must be on the PYTHONPATH.
"""

import sys
from importlib import import_module
from typing import Any

from litex.soc.interconnect import stream
from migen import ClockDomain, Module, Signal
from migen.fhdl import verilog

PORTS = {"out_data": 64, "out_keep": 8} | dict.fromkeys(
    "in_valid in_ready in_last in_flush out_valid out_ready out_last".split(), 1
)


def design(core: Any) -> str:
    """Puts one of LiteX's own buffers behind the core."""
    top, domain = Module(), ClockDomain("sys")
    domain.clk.name_override, domain.rst.name_override = "clk", "rst"
    top.clock_domains += domain
    buffer = stream.Buffer([("data", len(core.source.data))])
    top.submodules += [core, buffer]
    ports = PORTS | {"in_data": len(core.sink.data)}
    pins = {name: Signal(bits, name_override=name) for name, bits in ports.items()}
    top.comb += [
        core.sink.data.eq(pins["in_data"]),
        core.sink.valid.eq(pins["in_valid"]),
        core.sink.last.eq(pins["in_last"]),
        pins["in_ready"].eq(core.sink.ready),
        core.source.connect(buffer.sink),
        pins["out_data"].eq(buffer.source.data),
        pins["out_keep"].eq(2 ** (len(core.source.data) // 8) - 1),
        pins["out_valid"].eq(buffer.source.valid),
        pins["out_last"].eq(buffer.source.last),
        buffer.source.ready.eq(pins["out_ready"]),
    ]
    if hasattr(core, "flush"):
        top.comb += core.flush.eq(pins["in_flush"] & core.sink.valid & core.sink.ready)
    return str(verilog.convert(top, {*pins.values(), domain.clk, domain.rst}, name="top"))


if __name__ == "__main__":
    name = sys.argv[1]
    print(design(getattr(import_module(f"lzwcam_{name}_litex"), f"Lzwcam{name.title()}")()))
