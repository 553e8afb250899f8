//! The Burrows-Wheeler transform in blocks, then move-to-front, then run-length.
//!
//! A block is sorted as if it ended with a mark below every byte. The mark is not sent; the number
//! of the row that ends with it comes before the block.

use super::{rle, within};
use crate::DecodeError;

const BLOCK: usize = 1 << 19;
const ROW_BYTES: usize = size_of::<u32>();

/// The row of the mark, and the last column without it.
fn transform(block: &[u8]) -> (usize, Vec<u8>) {
    let (_, suffixes) = divsufsort::sort(block).into_parts();
    // The empty suffix sorts first.
    let rows = || [block.len()].into_iter().chain(suffixes.iter().map(|&start| start as usize));
    let mark = rows().position(|start| start == 0).expect("the block is its own suffix");
    (mark, rows().filter(|&start| start > 0).map(|start| block[start - 1]).collect())
}

fn restore(mark: usize, column: &[u8], plain: &mut Vec<u8>) -> Result<(), DecodeError> {
    let mut first_row = [0; 256];
    column.iter().for_each(|&byte| first_row[usize::from(byte)] += 1);
    first_row.iter_mut().fold(1, |row, count| row + std::mem::replace(count, row));
    let row_of = |&byte: &u8| {
        first_row[usize::from(byte)] += 1;
        first_row[usize::from(byte)] - 1
    };
    let earlier: Vec<u32> = column.iter().map(row_of).collect();
    let (start, mut row) = (plain.len(), 0);
    for _ in column {
        let at = row - usize::from(row > mark);
        plain.push(*column.get(at).ok_or(DecodeError)?);
        row = earlier[at] as usize;
    }
    plain[start..].reverse();
    Ok(())
}

/// The byte values, the latest used first.
struct Recency([u8; 256]);

impl Recency {
    fn new() -> Self {
        Self(std::array::from_fn(|byte| byte as u8))
    }

    fn byte(&mut self, rank: u8) -> u8 {
        self.0[..=rank.into()].rotate_right(1);
        self.0[0]
    }

    fn rank(&mut self, byte: u8) -> u8 {
        let rank =
            self.0.iter().position(|&known| known == byte).expect("every value is there") as u8;
        self.byte(rank);
        rank
    }
}

pub fn encode(plain: &[u8]) -> Vec<u8> {
    let (mut ranks, mut recency) = (Vec::new(), Recency::new());
    for block in plain.chunks(BLOCK) {
        let (mark, column) = transform(block);
        ranks.extend((mark as u32).to_le_bytes());
        ranks.extend(column.into_iter().map(|byte| recency.rank(byte)));
    }
    rle::encode(&ranks)
}

pub fn decode(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    let ranks = rle::decode(packed, limit.saturating_add(limit.div_ceil(BLOCK) * ROW_BYTES))?;
    let (mut plain, mut recency) = (Vec::new(), Recency::new());
    for block in ranks.chunks(ROW_BYTES + BLOCK) {
        let (&mark, ranks) = block.split_first_chunk().ok_or(DecodeError)?;
        let column: Vec<u8> = ranks.iter().map(|&rank| recency.byte(rank)).collect();
        restore(u32::from_le_bytes(mark) as usize, &column, &mut plain)?;
    }
    within(limit, &plain)?;
    Ok(plain)
}

#[cfg(test)]
mod tests {
    #[test]
    fn banana_gives_the_textbooks_column() {
        // annb$aa
        assert_eq!(super::transform(b"banana"), (4, b"annbaa".to_vec()));
    }
}
