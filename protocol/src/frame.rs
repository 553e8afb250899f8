//! One frame, the same both ways: sync, tag, length, payload, grant, CRC-32.

/// The first byte.
pub const SYNC: u8 = 0xa5;
/// The longest payload.
pub const MAX_PAYLOAD: usize = 128;
/// The bytes before the payload.
const HEADER: usize = 3;
/// The bytes after it.
pub const TRAILER: usize = 1 + size_of::<u32>();
/// The bytes around it.
pub const OVERHEAD: usize = HEADER + TRAILER;
/// The tag's low bits count the sender's frames since the hello; the [`Kind`] is above them.
pub const SEQUENCE_BITS: usize = 5;
/// The least input buffer that a board has. The host may be a buffer's worth of bytes ahead of the grant.
pub const LEAST_WINDOW: usize = 512;
/// The largest.
pub const MOST_WINDOW: usize = 4096;
/// The grant counts the input that the board has used in units of this many bytes, and wraps.
pub const GRANT_UNIT: usize = 4;
/// Or of this many, if the job asks for that.
pub const COARSE_GRANT_UNIT: usize = 32;
/// The CRC's polynomial, lowest bit first. It is that of gzip and Ethernet.
pub const CRC_POLYNOMIAL: u32 = 0xedb8_8320;
/// What the CRC register holds after a good frame and its CRC.
pub const CRC_RESIDUE: u32 = 0xdebb_20e3;

/// What a frame is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// From the host: drop everything. From the board: a [`Greeting`](crate::Greeting).
    Hello = 1,
    /// From the host: a [`Job`](crate::message::Job).
    Job = 2,
    /// Input or output. The board sends an empty one for its grant alone.
    Data = 3,
    /// From the host: the input is over.
    End = 4,
    /// From the board: the output is over, with a [`Done`](crate::message::Done).
    Done = 5,
    /// From the board: a frame was damaged or out of place, and only a hello will be heard.
    Refusal = 6,
    /// From the host: a segment ends here. From the board: all of that segment has been sent.
    Flush = 7,
}

impl Kind {
    const ALL: [Kind; 7] =
        [Self::Hello, Self::Job, Self::Data, Self::End, Self::Done, Self::Refusal, Self::Flush];
}

/// A frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// What it is for.
    pub kind: Kind,
    /// Its number; only the low [`SEQUENCE_BITS`] are sent.
    pub sequence: u8,
    /// At most [`MAX_PAYLOAD`] bytes.
    pub payload: Vec<u8>,
    /// 0 from the host.
    pub grant: u8,
}

/// The bytes do not start with a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damaged;

/// The frame number after this one.
pub fn next_sequence(sequence: u8) -> u8 {
    (sequence + 1) % (1 << SEQUENCE_BITS)
}

impl Frame {
    /// The bytes on the line.
    pub fn encode(&self) -> Vec<u8> {
        assert!(self.payload.len() <= MAX_PAYLOAD);
        let tag = (self.kind as u8) << SEQUENCE_BITS | (self.sequence % (1 << SEQUENCE_BITS));
        let mut bytes =
            [&[SYNC, tag, self.payload.len() as u8], &self.payload[..], &[self.grant]].concat();
        bytes.extend(crc32fast::hash(&bytes[1..]).to_le_bytes());
        bytes
    }

    /// The frame at the start of `bytes`, or `None` if it is not all there yet.
    pub fn decode(bytes: &[u8]) -> Result<Option<Frame>, Damaged> {
        let &[sync, tag, length, ..] = bytes else { return Ok(None) };
        let length = usize::from(length);
        let kind = Kind::ALL.into_iter().find(|&kind| kind as u8 == tag >> SEQUENCE_BITS);
        let kind = kind.filter(|_| sync == SYNC && length <= MAX_PAYLOAD).ok_or(Damaged)?;
        let Some(bytes) = bytes.get(..length + OVERHEAD) else { return Ok(None) };
        let frame = Frame {
            kind,
            sequence: tag % (1 << SEQUENCE_BITS),
            payload: bytes[HEADER..][..length].to_vec(),
            grant: bytes[HEADER + length],
        };
        if frame.encode() == bytes { Ok(Some(frame)) } else { Err(Damaged) }
    }

    /// The number of bytes on the line.
    pub fn size(&self) -> usize {
        self.payload.len() + OVERHEAD
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hello() -> Frame {
        Frame { kind: Kind::Hello, sequence: 0, payload: vec![0x34, 0x12], grant: 0 }
    }

    #[test]
    fn a_hello_has_the_documented_bytes() {
        // The CRC is from Python's zlib.crc32.
        assert_eq!(hello().encode(), [0xa5, 0x20, 0x02, 0x34, 0x12, 0x00, 0xd, 0x2d, 0x7c, 0xf6]);
    }

    #[test]
    fn no_frame_with_a_flipped_bit_is_accepted() {
        let good = [hello().encode(), vec![0; MAX_PAYLOAD]].concat();
        assert_eq!(Frame::decode(&good), Ok(Some(hello())));
        for bit in 0..hello().size() * 8 {
            let mut bad = good.clone();
            bad[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(Frame::decode(&bad), Err(Damaged), "bit {bit}");
        }
    }
}
