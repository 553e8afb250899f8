//! The payloads that a board makes itself.

use crate::prelude::*;
use lzwcam_model::stages::AnyStage;
use lzwcam_protocol::Greeting;

/// Gives one of up to 64 bytes, of which those that are not wired are 0. Latency: two clocks.
#[block]
pub struct Picker {
    pub bytes: Vec<Input<Byte>>,
    pub index: Input<Byte>,
    pub value: Output<Byte>,
    is_long: Fixed<Bit>,
    /// One of each four.
    of_four: Vec<DFF<Byte>>,
    picked: DFF<Byte>,
}

#[logic]
impl Picker {
    pub fn new(count: usize) -> Self {
        let fours = count.div_ceil(4);
        Self {
            bytes: several(4 * fours),
            of_four: several(fours),
            is_long: Fixed::new(count > 32),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.value.next = self.picked.q.val();
        self.picked.d.next = 0.into();
        for i in 0..self.of_four.len() {
            for j in 0..4 {
                if bits::<2>(self.index.val()) == j {
                    self.of_four[i].d.next = self.bytes[i + i + i + i + j].val();
                }
            }
            if self.index.val().get_bits::<3>(2) == i & 7
                && (!self.is_long.val() || self.index.val().get_bit(5) == (i > 7))
            {
                self.picked.d.next = self.of_four[i].q.val();
            }
        }
    }
}

/// What a board with this design says to a hello.
pub fn greeting(design: &Design) -> Greeting {
    let build = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    // A stage or a dictionary that a flush keeps would have to last from one job to the next.
    let forgets = !design.family().keeps_dictionary
        && design.tied.is_none_or(|config| AnyStage::of(config).is_none());
    Greeting {
        nonce: 0,
        clock_hz: design.line().clock_hz() as u32,
        build: build.map(|part| part.parse().unwrap_or(u8::MAX)),
        core: design.carried(),
        segments: design.core.compresses() && forgets && !design.flush,
        measures: design.core.compresses(),
        window: design.window(),
    }
}

/// The payload of a greeting, by its bytes. Latency: two clocks.
#[block]
pub struct Greeter {
    pub nonce: Input<Pair>,
    pub index: Input<Byte>,
    pub value: Output<Byte>,
    pub length: Output<Byte>,
    text: Vec<Fixed<Byte>>,
    text_length: Fixed<Byte>,
    picker: Picker,
}

#[logic]
impl Greeter {
    pub fn new(design: &Design) -> Self {
        let text = greeting(design).encode();
        Self {
            text_length: Fixed::of(text.len()),
            picker: Picker::new(text.len()),
            text: text.into_iter().map(Fixed::of).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.length.next = self.text_length.val();
        self.picker.index.next = self.index.val();
        self.value.next = self.picker.value.val();
        for i in Greeting::NONCE.start..Greeting::NONCE.end {
            self.picker.bytes[i].next = self.nonce.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
        }
        for i in Greeting::NONCE.end..self.text.len() {
            self.picker.bytes[i].next = self.text[i].val();
        }
    }
}
