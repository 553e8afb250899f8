//! A design's blocks and signals, as plain data.

use lzwcam_hdl::{Keep, Note};
use rust_hdl::core::prelude::*;
use std::collections::HashMap;

/// The attribute on a module that synthesis should map on its own.
pub const KEEP_WHOLE: &str = "lzwcam_keep";

/// One Verilog net's worth of a signal: all of it, or one field of a struct.
#[derive(Clone, Debug)]
pub struct Field {
    /// Empty, or `_` and the field's name.
    pub suffix: String,
    pub offset: usize,
    pub bits: usize,
}

#[derive(Debug)]
pub struct Signal {
    /// As the syntax tree names it: its parts joined by `$`.
    pub path: String,
    pub kind: AtomKind,
    pub fields: Vec<Field>,
    /// The variants of an enum, as `Type::Variant`.
    pub variants: Vec<String>,
    /// A constant's bits, the lowest first.
    pub constant: Vec<bool>,
}

#[derive(Debug, Default)]
pub struct Node {
    pub name: String,
    /// Its type's name, its doc comment, and those of its fields.
    pub kind: Option<String>,
    pub doc: String,
    pub field_docs: HashMap<String, String>,
    pub body: Verilog,
    pub is_register: bool,
    /// What stands between `(*` and `*)` before its module.
    pub attributes: &'static [&'static str],
    pub signals: Vec<Signal>,
    pub children: Vec<Node>,
}

impl Node {
    pub fn of(block: &dyn Block) -> Node {
        let mut collector = Collector { open: vec![Node::default()], namespace: Vec::new() };
        block.accept("top", &mut collector);
        collector.node().children.remove(0)
    }

    pub fn doc_of(&self, field: &str) -> &str {
        self.field_docs.get(field).map_or("", String::as_str)
    }

    pub fn ports(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| signal.kind.is_parameter())
    }
}

/// The Verilog name of a path.
pub fn flatten(path: &str) -> String {
    path.replace('$', "_")
}

struct Collector {
    open: Vec<Node>,
    namespace: Vec<String>,
}

impl Collector {
    fn node(&mut self) -> &mut Node {
        self.open.last_mut().expect("the root stays open")
    }
}

impl Probe for Collector {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let body = block.hdl();
        let is_register = matches!(body, Verilog::Custom(_))
            && block.timing().iter().any(|info| info.name == "dff");
        self.open.push(Node { name: name.into(), body, is_register, ..Node::default() });
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        // A black box only declares a vendor's cell, which its tools know already.
        if let Some(node) =
            self.open.pop().filter(|node| !matches!(node.body, Verilog::Blackbox(_)))
        {
            self.node().children.push(node);
        }
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        let node = self.node();
        match Note::read(name) {
            Some(Note::Keep(Keep::Whole)) => node.attributes = &[KEEP_WHOLE],
            Some(Note::Keep(_)) => node.attributes = &[KEEP_WHOLE, "keep_hierarchy"],
            Some(Note::Block(kind, doc)) => (node.kind, node.doc) = (Some(kind.into()), doc.into()),
            Some(Note::Field(field, doc)) => drop(node.field_docs.insert(field.into(), doc.into())),
            None => {}
        }
        self.namespace.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.namespace.pop();
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let mut fields = vec![Field { suffix: String::new(), offset: 0, bits: atom.bits() }];
        let mut variants = Vec::new();
        match atom.descriptor().kind {
            TypeKind::Enum(names) => variants = names,
            TypeKind::Composite(parts) => {
                fields.clear();
                for part in parts {
                    let TypeKind::Bits(bits) = part.kind.kind else {
                        panic!("{name}.{} is no plain word", part.fieldname)
                    };
                    let offset = fields.iter().map(|field| field.bits).sum();
                    fields.push(Field { suffix: format!("_{}", part.fieldname), offset, bits });
                }
            }
            _ => {}
        }
        let is_constant = atom.kind() == AtomKind::Constant;
        let constant = if is_constant { literal_bits(&atom.verilog()) } else { Vec::new() };
        let path = self.namespace.concat() + name;
        self.node().signals.push(Signal { path, kind: atom.kind(), fields, variants, constant });
    }
}

/// The lowest first, and without the leading zeros. A literal shows its value only as text.
pub fn literal_bits(literal: &VerilogLiteral) -> Vec<bool> {
    let text = format!("{literal:x}");
    let digits = text.rsplit('h').next().unwrap_or_default().chars().rev();
    let nibbles = digits.map(|digit| digit.to_digit(16).expect("a literal is not negative"));
    nibbles.flat_map(|nibble| (0..4).map(move |bit| nibble >> bit & 1 == 1)).collect()
}

/// The number in some of the bits from [`literal_bits`].
pub fn number(bits: &[bool], offset: usize, width: usize) -> u128 {
    bits.iter().skip(offset).take(width).rev().fold(0, |value, &bit| value << 1 | u128::from(bit))
}
