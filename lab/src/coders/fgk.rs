//! Adaptive Huffman coding by the method of Faller, Gallager and Knuth.
//!
//! Both sides grow the same tree as bytes pass. A byte's first appearance is sent as the code of an
//! escape leaf, and then its 8 bits. The length comes first.

use crate::DecodeError;
use crate::bits::{Reader, Writer};

#[derive(Clone, Copy)]
enum Content {
    Escape,
    Leaf(u8),
    /// The place of the child on the 0 side. The other comes after it.
    Fork(usize),
}

struct Node {
    weight: u64,
    parent: usize,
    content: Content,
}

/// The nodes run from the root to the escape leaf, and their weights never rise along the way.
struct Tree {
    nodes: Vec<Node>,
    leaves: [Option<usize>; 256],
}

const ROOT: usize = 0;

impl Tree {
    fn new() -> Self {
        Self {
            nodes: vec![Node { weight: 0, parent: ROOT, content: Content::Escape }],
            leaves: [None; 256],
        }
    }

    fn escape(&self) -> usize {
        self.nodes.len() - 1
    }

    fn put(&self, place: usize, out: &mut Writer) {
        if place != ROOT {
            self.put(self.nodes[place].parent, out);
            // The root is alone at 0, so each pair of children starts at an odd place.
            out.put(1, (place.is_multiple_of(2)).into());
        }
    }

    fn set(&mut self, place: usize, content: Content) {
        self.nodes[place].content = content;
        match content {
            Content::Leaf(byte) => self.leaves[usize::from(byte)] = Some(place),
            Content::Fork(child) => {
                self.nodes[child..][..2].iter_mut().for_each(|it| it.parent = place)
            }
            Content::Escape => {}
        }
    }

    fn count(&mut self, byte: u8) {
        let mut place = self.leaves[usize::from(byte)].unwrap_or_else(|| {
            let fork = self.escape();
            self.nodes.extend([0; 2].map(|weight| Node {
                weight,
                parent: fork,
                content: Content::Escape,
            }));
            self.set(fork, Content::Fork(fork + 1));
            self.set(fork + 1, Content::Leaf(byte));
            fork + 1
        });
        while place != ROOT {
            // Move to the front of the nodes of this weight, so that adding one keeps the order.
            let Node { weight, parent, content } = self.nodes[place];
            let equals = self.nodes[..place].iter().rev().take_while(|node| node.weight == weight);
            let mut leader = place - equals.count();
            // Beside the escape leaf, a leaf weighs as much as its parent, which cannot become its child.
            leader += usize::from(leader == parent);
            if leader != place {
                self.set(place, self.nodes[leader].content);
                self.set(leader, content);
            }
            self.nodes[leader].weight += 1;
            place = self.nodes[leader].parent;
        }
        self.nodes[ROOT].weight += 1;
    }
}

pub fn encode(plain: &[u8]) -> Vec<u8> {
    let (mut tree, mut out) = (Tree::new(), Writer::new());
    out.put_length(plain.len());
    for &byte in plain {
        let leaf = tree.leaves[usize::from(byte)];
        tree.put(leaf.unwrap_or(tree.escape()), &mut out);
        if leaf.is_none() {
            out.put(u8::BITS, byte.into());
        }
        tree.count(byte);
    }
    out.finish()
}

pub fn decode(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    let (mut tree, mut input, mut plain) = (Tree::new(), Reader::new(packed), Vec::new());
    for _ in 0..input.length(limit)? {
        let mut place = ROOT;
        let byte = loop {
            match tree.nodes[place].content {
                Content::Fork(child) => place = child + usize::from(input.bit()?),
                Content::Leaf(byte) => break byte,
                Content::Escape => break input.take(u8::BITS)? as u8,
            }
        };
        plain.push(byte);
        tree.count(byte);
    }
    Ok(plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gallager's sibling property: a tree is a Huffman tree exactly when it has it.
    #[test]
    fn the_tree_is_a_huffman_tree_after_every_byte() {
        for seed in 0..50 {
            let (mut tree, mut random) = (Tree::new(), fastrand::Rng::with_seed(seed));
            for _ in 0..1000 {
                tree.count(random.u8(..=seed as u8) & random.u8(..));
                assert!(tree.nodes.is_sorted_by(|a, b| a.weight >= b.weight), "seed {seed}");
                for node in &tree.nodes {
                    if let Content::Fork(child) = node.content {
                        assert_eq!(
                            node.weight,
                            tree.nodes[child].weight + tree.nodes[child + 1].weight
                        );
                    }
                }
            }
        }
    }
}
