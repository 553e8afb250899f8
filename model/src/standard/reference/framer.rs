//! Puts a format's header, control codes and padding around the codes, and gives each its width.

use super::packer::Packer;
use super::widths::Widths;
use crate::rules::Rules;
use crate::{Code, Event, Observer};

#[derive(Clone, Debug)]
pub struct Framer {
    rules: Rules,
    widths: Widths,
    pub packer: Packer,
}

impl Framer {
    pub fn new(rules: Rules, observer: &mut dyn Observer) -> Self {
        let mut framer =
            Self { rules, widths: Widths::new(rules), packer: Packer::new(rules.msb_first) };
        if rules.z_framing {
            rules.z_header().iter().for_each(|&byte| framer.packer.put(byte.into(), u8::BITS));
        }
        if rules.has_eoi {
            framer.clear(observer);
        }
        framer
    }

    pub fn data(&mut self, code: Code, observer: &mut dyn Observer) {
        self.code(code, observer);
        self.packer.pad(self.widths.after_data());
    }

    pub fn clear(&mut self, observer: &mut dyn Observer) {
        self.code(self.rules.clear().expect("a format with no CLEAR only freezes"), observer);
        self.packer.pad(self.widths.after_clear());
    }

    /// A CLEAR, and more of them up to a byte boundary.
    pub fn end_segment(&mut self, observer: &mut dyn Observer) {
        self.clear(observer);
        while self.packer.bits_to_boundary() > 0 {
            self.clear(observer);
        }
    }

    pub fn end(&mut self, observer: &mut dyn Observer) {
        if let Some(eoi) = self.rules.eoi() {
            self.code(eoi, observer);
        }
        self.packer.pad(self.packer.bits_to_boundary());
    }

    fn code(&mut self, code: Code, observer: &mut dyn Observer) {
        observer.observe(Event::Code(code));
        self.packer.put(code, self.widths.width());
    }
}
