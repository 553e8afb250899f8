use super::recycler::Landing;
use super::{Place, RowHash, inverse_hash};
use crate::basics::*;
use crate::blocks::fixed::Fixed;
use crate::shared::probes::InsertProbe;
use lzwcam_model::recycle;

/// The probe of a string that has landed, whose slot has only a part of what the model shows.
#[block]
pub struct InsertWatch {
    pub valid: Input<Bit>,
    pub landed: Input<Landing>,
    pub probe: Output<InsertProbe>,
    /// A compressor's slot has the string's last byte in place of its prefix's row.
    has_byte: Fixed<Bit>,
    other: RowHash,
    slot: Wire<Place>,
    prefix: Wire<Place>,
    place: Wire<Place>,
}

#[logic]
impl InsertWatch {
    pub fn new(has_byte: bool) -> Self {
        let other =
            inverse_hash(if has_byte { |byte, row| recycle::row(row, byte) } else { recycle::row });
        Self { has_byte: Fixed::new(has_byte), other, ..Self::default() }
    }

    fn update(&mut self) {
        self.slot.next = self.landed.val().word.into();
        self.other.given.next = self.landed.val().row;
        self.other.next_byte.next = self.slot.val().row;
        self.prefix.next = self.slot.val();
        self.probe.next.byte = self.other.result.val();
        if self.has_byte.val() {
            self.prefix.next.row = self.other.result.val();
            self.probe.next.byte = self.slot.val().row;
        }
        self.place.next.way = self.landed.val().way;
        self.place.next.row = self.landed.val().row;
        self.probe.next.valid = self.valid.val() && self.landed.val().way.any();
        self.probe.next.prefix = bits::<CODE_BITS>(self.prefix.val());
        self.probe.next.code = bits::<CODE_BITS>(self.place.val());
        self.probe.next.stored = true;
    }
}
