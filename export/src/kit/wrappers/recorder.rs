//! The blanks of a recorder's wrappers.

use super::{Blanks, connection, lines};
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::{Port, Role};

/// `declare` makes the line for each port that is in no stream, which is indented so.
fn blanks(
    design: &Design,
    (blank, indent): (&'static str, usize),
    declare: fn(&Port) -> String,
) -> Blanks {
    let mut pins = design.ports();
    pins.retain(|port| matches!(port.role, Role::Pin));
    vec![
        ("@OUT_BYTES@", design.recorder.map_or(1, |it| it.out_bytes).to_string()),
        (blank, lines(&pins, indent, |port| Some(declare(port)))),
        (
            "@CONNECTIONS@",
            lines(&pins, 12, |port| connection(port, &format!("self.{}", port.name))),
        ),
    ]
}

pub fn amaranth(design: &Design) -> Blanks {
    blanks(design, ("@PINS@", 16), |&Port { name, is_input, bits, .. }| {
        format!("\"{name}\": wiring.{}({bits}),", if is_input { "In" } else { "Out" })
    })
}

pub fn litex(design: &Design) -> Blanks {
    blanks(design, ("@ATTRIBUTES@", 8), |port| {
        format!("self.{} = Signal({})", port.name, port.bits)
    })
}
