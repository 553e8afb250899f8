//! Widths and named values.
//!
//! `#[hdl_gen]` sees a constant as a bare name, so [`NAMED`] tells the exporter each value.

use crate::word::Word;
use lzwcam_model::cam::geometry::{self, ROW_BITS};
use lzwcam_model::policy::{
    CLEAR_DELAY, GRACE_STEP, MOST_GRACE, NOISE_BYTES, WINDOW_CODES, spoiling_windows,
};
use lzwcam_model::rules::{Z_BLOCK_MODE, Z_GROUP, Z_MAX_BITS_MASK};
use lzwcam_model::stages::numbers;
use lzwcam_model::{Fault, Format, WhenFull, recycle, rules};
use lzwcam_protocol::frame::{self, Kind};
use lzwcam_protocol::message::{Done, Job, Segment};
use lzwcam_protocol::pattern;

pub(crate) use lzwcam_model::CODE_BITS;
pub(crate) const BYTE_BITS: usize = u8::BITS as usize;
/// The width of the compressed side.
pub(crate) const PAIR_BITS: usize = 2 * BYTE_BITS;
/// The widest sample.
pub(crate) const SAMPLE_BITS: usize = 2 * PAIR_BITS;
/// The widest beat.
pub(crate) const WIDE_BITS: usize = 4 * SAMPLE_BITS;
pub(crate) const WIDTH_BITS: usize = PAIR_BITS.ilog2() as usize;
pub(crate) const WINDOW_BITS: usize = WINDOW_CODES.ilog2() as usize;
/// Holds the bytes that fill a dictionary (at most 4096 * 4096 / 2), less 15 times the bytes of a
/// window (at most 256 * 4096), with a sign.
pub(crate) const CREDIT_BITS: usize = 2 * CODE_BITS + 1;
pub(crate) const SPOILING_WINDOWS: usize = spoiling_windows(CODE_BITS as u8);
/// The decompressor's queue holds 256 strings, so that short ones can pile up while a long one goes out.
pub(crate) const QUEUE_BITS: usize = 8;
pub(crate) const NOISE_BITS: usize = NOISE_BYTES.ilog2() as usize + 1;
/// Counts the steps of grace, and is all ones at the most that can be earned.
pub(crate) const GRACE_BITS: usize = (MOST_GRACE / GRACE_STEP).count_ones() as usize;
/// The width of `cam_dropped`, which saturates.
pub const DROPPED_BITS: usize = 16;

pub(crate) type Byte = Word<BYTE_BITS>;
pub(crate) type Pair = Word<PAIR_BITS>;
pub(crate) type Wide = Word<WIDE_BITS>;
pub(crate) type Code = Word<CODE_BITS>;
/// A count of codes, which may reach the size of the table.
pub(crate) type Count = Word<{ CODE_BITS + 1 }>;
pub(crate) type Row = Word<ROW_BITS>;
/// The width of a code, or a bit's place in a [`Pair`].
pub(crate) type Width = Word<WIDTH_BITS>;
/// The same, up to a whole pair.
pub(crate) type FieldWidth = Word<{ WIDTH_BITS + 1 }>;
/// A code's place in a `.Z` padding group.
pub(crate) type Group = Word<{ Z_GROUP.ilog2() as usize }>;
pub(crate) type ErrorCode = Word<3>;
pub(crate) type FormatCode = Word<3>;
pub(crate) type PolicyCode = Word<2>;

pub(crate) use frame::SEQUENCE_BITS;
pub(crate) const KIND_BITS: usize = BYTE_BITS - SEQUENCE_BITS;
/// The address in one block RAM of a buffer of the link.
pub(crate) const PAGE_BITS: usize = frame::LEAST_WINDOW.ilog2() as usize;
pub(crate) type FrameKind = Word<KIND_BITS>;
pub(crate) type Sequence = Word<SEQUENCE_BITS>;
/// A count of the bytes in one of the link's buffers, which may be full.
pub(crate) type Level = Word<{ frame::MOST_WINDOW.ilog2() as usize + 1 }>;

// Where each field of a `Done` starts.
pub(crate) const DONE_CAM_DROPPED: usize = Done::CAM_DROPPED.start;
pub(crate) const DONE_BYTES_IN: usize = Done::BYTES_IN.start;
pub(crate) const DONE_BYTES_OUT: usize = Done::BYTES_OUT.start;
pub(crate) const DONE_CYCLES: usize = Done::CYCLES.start;
pub(crate) const DONE_CHECK: usize = Done::CHECK.start;

/// A constant that the design refers to by name.
#[derive(Clone, Copy, Debug)]
pub struct Named {
    /// The name, in Rust and in Verilog.
    pub name: &'static str,
    /// The width; 0 for a shift or an offset, which is printed as its value.
    pub bits: usize,
    /// The value.
    pub value: u64,
}

macro_rules! size {
    ($name:ident) => {
        Named { name: stringify!($name), bits: 0, value: $name as u64 }
    };
}

macro_rules! named {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr;)*) => {
        $($(#[$doc])* pub(crate) const $name: $type = Word::new(($value) as u64);)*

        /// Every constant that the design refers to by name.
        pub const NAMED: &[Named] = &[$(Named {
            name: stringify!($name),
            bits: <$type as rust_hdl::core::synth::Synth>::BITS,
            value: $name.get(),
        },)* size!(BYTE_BITS), size!(SAMPLE_BITS), size!(WIDE_BITS), size!(PAIR_BITS), size!(CODE_BITS), size!(ROW_BITS),
        size!(DONE_CAM_DROPPED), size!(DONE_BYTES_IN), size!(DONE_BYTES_OUT), size!(DONE_CYCLES), size!(DONE_CHECK)];
    };
}

named! {
    NO_FAULT: ErrorCode = 0;
    BAD_HEADER: ErrorCode = Fault::BadHeader;
    BAD_CODE: ErrorCode = Fault::BadCode;
    TOO_MANY_ENTRIES: ErrorCode = Fault::TooManyEntries;
    BYTE_TOO_LARGE: ErrorCode = Fault::ByteTooLarge;
    MISSING_EOI: ErrorCode = Fault::MissingEoi;
    BAD_CHECK: ErrorCode = Fault::BadCheck;
    BAD_SAMPLE: ErrorCode = Fault::BadSample;

    LEAD_TWO_BYTES: Byte = numbers::TWO_BYTES;
    LEAD_TAIL: Byte = numbers::TAIL;
    LEAD_HALF: Byte = numbers::HALF;
    LEAD_FULL: Byte = numbers::FULL;

    FORMAT_GIF: FormatCode = Format::Gif;
    FORMAT_PDF: FormatCode = Format::Pdf;
    POLICY_ADAPTIVE: PolicyCode = WhenFull::Adaptive;
    POLICY_RESET: PolicyCode = WhenFull::Reset;

    MAX_WIDTH: Width = CODE_BITS;
    BYTE_WIDTH: Width = BYTE_BITS;
    TOP_BIT: Width = PAIR_BITS - 1;
    BIT_0: Pair = 1;
    ABOVE_BIT_0: Pair = !1u16;
    LOW_BYTE: Word<32> = u8::MAX;
    LOW_NIBBLE: Pair = 0xf;
    ALL_CODE_BITS: Code = u16::MAX;
    EVEN_CODES: Code = !1u16;

    HALF_TAPS: Pair = geometry::HALF_TAPS;
    FREE_SLOT: Word<{ 2 * CODE_BITS }> = u64::MAX;

    /// The reverser stops its writer this far before the queue or the ring is full.
    MARGIN: Word<QUEUE_BITS> = 7;

    Z_MAGIC: Pair = u16::from_le_bytes(rules::Z_MAGIC);
    Z_BLOCK_FLAG: Byte = Z_BLOCK_MODE;
    Z_WIDTH_MASK: Byte = Z_MAX_BITS_MASK;

    NOISE_LIMIT: Word<NOISE_BITS> = NOISE_BYTES - 1;
    /// The policy announces a CLEAR two codes ahead, at this code of a window, counted from 0.
    VERDICT_CODE: Word<WINDOW_BITS> = CLEAR_DELAY - 3;

    WAY_0: Word<{ recycle::MOST_WAYS }> = 1;
    FIRST_PLACE: Word<{ recycle::DELAY }> = 1;
    /// The hits in a row that leave a string three bytes short of the longest.
    NEARLY_LONGEST: Byte = recycle::LONGEST - 4;
    KIND_WIDTH: FieldWidth = recycle::KIND_BITS;

    ALL_KEPT: Pair = u16::MAX;

    UART_BITS: Width = BYTE_BITS + 2;
    SYNC: Byte = frame::SYNC;
    MAX_PAYLOAD: Byte = frame::MAX_PAYLOAD;
    TRAILER_BYTES: Byte = frame::TRAILER;
    WHOLE_FRAMES: Level = !(frame::MAX_PAYLOAD - 1);
    GRANT_SHIFT: Width = frame::GRANT_UNIT.ilog2();
    COARSE_GRANT_SHIFT: Width = frame::COARSE_GRANT_UNIT.ilog2();
    CRC_START: Word<32> = u32::MAX;
    CRC_POLYNOMIAL: Word<32> = frame::CRC_POLYNOMIAL;
    CRC_RESIDUE: Word<32> = frame::CRC_RESIDUE;

    KIND_AT: Width = SEQUENCE_BITS;
    KIND_HELLO: FrameKind = Kind::Hello;
    KIND_JOB: FrameKind = Kind::Job;
    KIND_DATA: FrameKind = Kind::Data;
    KIND_END: FrameKind = Kind::End;
    KIND_DONE: FrameKind = Kind::Done;
    KIND_REFUSAL: FrameKind = Kind::Refusal;
    KIND_FLUSH: FrameKind = Kind::Flush;

    JOB_FORMAT: Width = Job::FORMAT;
    JOB_MIN_CODE_SIZE: Width = Job::MIN_CODE_SIZE;
    JOB_EARLY_CHANGE: Width = Job::EARLY_CHANGE;
    JOB_WHEN_FULL: Width = Job::WHEN_FULL;
    JOB_RESUMED: Width = Segment::RESUMED;
    JOB_GOES_ON: Width = Segment::GOES_ON;
    JOB_DECOMPRESS: Width = Job::DECOMPRESS;
    JOB_MEASURE: Width = Job::MEASURE;
    JOB_COARSE_GRANTS: Width = Job::COARSE_GRANTS;
    DONE_BYTES: Byte = Done::CHECK.end;

    PATTERN_SEED: Word<32> = pattern::SEED;
    PATTERN_TAP_0: FieldWidth = pattern::TAPS[0];
    PATTERN_TAP_1: FieldWidth = pattern::TAPS[1];
    PATTERN_ALPHABET_0: Byte = pattern::ALPHABETS[0];
    PATTERN_ALPHABET_1: Byte = pattern::ALPHABETS[1];
    PATTERN_ALPHABET_BIT: FieldWidth = pattern::ALPHABET_BIT;
    PATTERN_LAST_BIT: FieldWidth = pattern::BEAT_BITS;
}
