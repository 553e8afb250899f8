"""Prints a recorder's wrapper as a design for the tutorial's bench: `recorder.py FRAMEWORK`.

The wrapper must be on the PYTHONPATH.
"""

import sys
from importlib import import_module
from typing import Any

from amaranth import ClockDomain, Module, Signal
from amaranth.back import verilog
from migen import ClockDomain as MigenDomain
from migen import Signal as MigenSignal
from migen.fhdl.verilog import convert


def wiring(core: Any, stream: Any, data: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """What each of the bench's inputs drives, and what drives each of its outputs."""
    inputs = {"pins": core.in_data, "run": core.in_run, "link_ready": stream.ready}
    outputs = {"link_byte": data, "link_valid": stream.valid}
    return inputs, {**outputs, "ready": core.ready, "overflow": core.overflow}


def with_amaranth(core: Any) -> str:
    m = Module()
    m.submodules.core = core
    m.domains.pin = pin = ClockDomain(reset_less=True)
    inputs, outputs = wiring(core, core.o, core.o.payload.data)
    ports = {name: Signal(len(it), name=name) for name, it in {**inputs, **outputs}.items()}
    m.d.comb += [it.eq(ports[name]) for name, it in inputs.items()]
    m.d.comb += [ports[name].eq(it) for name, it in outputs.items()]
    m.d.comb += [core.in_valid.eq(1), core.in_first.eq(1)]
    return str(verilog.convert(m, name="recorder", ports=[*ports.values(), pin.clk]))


def with_litex(core: Any) -> str:
    core.cd_sys, core.cd_pin = MigenDomain("sys"), MigenDomain("pin", reset_less=True)
    inputs, outputs = wiring(core, core.source, core.source.data)
    ports = {**inputs, **outputs, "pin_clk": core.cd_pin.clk}
    ports.update(clk=core.cd_sys.clk, rst=core.cd_sys.rst)
    for name, it in ports.items():
        it.name_override = name
    high = MigenSignal(reset=1)
    core.comb += [core.in_valid.eq(high), core.in_first.eq(high)]
    return str(convert(core, ios=set(ports.values()), name="recorder"))


if __name__ == "__main__":
    wrapper = import_module(f"lzwcam_recorder_{sys.argv[1]}").LzwcamRecorder(in_domain="pin")
    print((with_amaranth if sys.argv[1] == "amaranth" else with_litex)(wrapper))
