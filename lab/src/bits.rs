//! Bits in memory, the highest first.

use crate::DecodeError;
use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

/// A length is sent in groups of this many bits, each with a bit for "more follow".
const LENGTH_GROUP: u32 = 7;

/// The bits that the numbers below `count` need.
pub fn width_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

pub struct Writer(BitWriter<Vec<u8>, BigEndian>);

impl Writer {
    pub fn new() -> Self {
        Self(BitWriter::new(Vec::new()))
    }

    pub fn put(&mut self, width: u32, value: u64) {
        self.0.write_var(width, value).expect("a value fits its width");
    }

    pub fn put_length(&mut self, mut length: usize) {
        loop {
            self.put(LENGTH_GROUP, length as u64 % (1 << LENGTH_GROUP));
            length >>= LENGTH_GROUP;
            self.put(1, (length > 0).into());
            if length == 0 {
                return;
            }
        }
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        self.0.byte_align().expect("a Vec takes any write");
        self.0.into_writer()
    }
}

pub struct Reader<'a>(BitReader<&'a [u8], BigEndian>);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(BitReader::new(bytes))
    }

    pub fn take(&mut self, width: u32) -> Result<usize, DecodeError> {
        self.0.read_var::<u32>(width).map(|value| value as usize).map_err(|_| DecodeError)
    }

    pub fn bit(&mut self) -> Result<bool, DecodeError> {
        self.0.read_bit().map_err(|_| DecodeError)
    }

    pub fn length(&mut self, limit: usize) -> Result<usize, DecodeError> {
        let mut length = 0;
        for shift in (0..usize::BITS).step_by(LENGTH_GROUP as usize) {
            length |= self.take(LENGTH_GROUP)? << shift;
            if !self.bit()? {
                return if length <= limit { Ok(length) } else { Err(DecodeError) };
            }
        }
        Err(DecodeError)
    }
}
