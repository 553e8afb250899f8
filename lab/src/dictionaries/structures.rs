//! Four ways to map a key to a value, each counting the stored keys that it looks at.

use lzwcam_model::ENTRIES;
use std::cmp::Ordering;

/// A map that counts its comparisons.
pub trait Structure: Default {
    /// The value of a key.
    fn get(&self, key: u32, comparisons: &mut u64) -> Option<u32>;

    /// Adds a key that is not there.
    fn add(&mut self, key: u32, value: u32, comparisons: &mut u64);

    /// The value of the key that was added `nth`, which a decoder knows from the code.
    fn get_nth(&self, key: u32, _nth: usize, comparisons: &mut u64) -> Option<u32> {
        self.get(key, comparisons)
    }
}

/// Entries in the order that they came. A search reads them all; a decoder goes straight to one.
#[derive(Default)]
pub struct LinearArray(Vec<(u32, u32)>);

impl Structure for LinearArray {
    fn get(&self, key: u32, comparisons: &mut u64) -> Option<u32> {
        let at = self.0.iter().position(|entry| entry.0 == key);
        *comparisons += at.map_or(self.0.len(), |at| at + 1) as u64;
        at.map(|at| self.0[at].1)
    }

    fn add(&mut self, key: u32, value: u32, _: &mut u64) {
        self.0.push((key, value));
    }

    fn get_nth(&self, _: u32, nth: usize, _: &mut u64) -> Option<u32> {
        self.0.get(nth).map(|entry| entry.1)
    }
}

struct Node {
    key: u32,
    value: u32,
    /// Below, and above. The root is no child, so 0 stands for none.
    children: [usize; 2],
}

/// A binary search tree, never rebalanced.
#[derive(Default)]
pub struct SearchTree(Vec<Node>);

impl SearchTree {
    /// The key's node, or else the node that would be its parent.
    fn descend(&self, key: u32, comparisons: &mut u64) -> Option<usize> {
        let (mut at, mut node) = (0, self.0.first()?);
        loop {
            *comparisons += 1;
            let child = node.children[usize::from(key > node.key)];
            if key == node.key || child == 0 {
                return Some(at);
            }
            (at, node) = (child, &self.0[child]);
        }
    }
}

impl Structure for SearchTree {
    fn get(&self, key: u32, comparisons: &mut u64) -> Option<u32> {
        let node = &self.0[self.descend(key, comparisons)?];
        (node.key == key).then_some(node.value)
    }

    fn add(&mut self, key: u32, value: u32, comparisons: &mut u64) {
        if let Some(parent) = self.descend(key, comparisons) {
            let side = usize::from(key > self.0[parent].key);
            self.0[parent].children[side] = self.0.len();
        }
        self.0.push(Node { key, value, children: [0; 2] });
    }
}

/// A hash table with a chain in each bucket, and as many buckets as codes.
pub struct ChainedHash {
    heads: Vec<Option<u16>>,
    /// A key, its value, and the next link.
    links: Vec<(u32, u32, Option<u16>)>,
}

impl Default for ChainedHash {
    fn default() -> Self {
        Self { heads: vec![None; ENTRIES], links: Vec::new() }
    }
}

fn bucket(key: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    (key.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - ENTRIES.ilog2())) as usize
}

impl Structure for ChainedHash {
    fn get(&self, key: u32, comparisons: &mut u64) -> Option<u32> {
        let mut next = self.heads[bucket(key)];
        loop {
            let (stored, value, after) = self.links[usize::from(next?)];
            *comparisons += 1;
            if stored == key {
                return Some(value);
            }
            next = after;
        }
    }

    fn add(&mut self, key: u32, value: u32, _: &mut u64) {
        let after = self.heads[bucket(key)].replace(self.links.len() as u16);
        self.links.push((key, value, after));
    }
}

/// An array kept in order by binary insertion.
#[derive(Default)]
pub struct SortedArray(Vec<(u32, u32)>);

impl SortedArray {
    fn search(&self, key: u32, comparisons: &mut u64) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.0.len());
        while low < high {
            let middle = low.midpoint(high);
            *comparisons += 1;
            match key.cmp(&self.0[middle].0) {
                Ordering::Less => high = middle,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => low = middle + 1,
            }
        }
        Err(low)
    }
}

impl Structure for SortedArray {
    fn get(&self, key: u32, comparisons: &mut u64) -> Option<u32> {
        self.search(key, comparisons).ok().map(|at| self.0[at].1)
    }

    fn add(&mut self, key: u32, value: u32, comparisons: &mut u64) {
        let (Ok(at) | Err(at)) = self.search(key, comparisons);
        self.0.insert(at, (key, value));
    }
}
