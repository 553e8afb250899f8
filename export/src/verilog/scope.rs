//! What the names in one block's `update` stand for.

use super::tree::{Field, Node, flatten, number};
use super::value::Value;
use lzwcam_hdl::constants::NAMED;
use rust_hdl::core::prelude::AtomKind;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// An input, a child's output, a register's output or a constant.
    Given,
    /// An output or a local.
    Wire,
    ChildInput,
    RegisterInput,
    RegisterClock,
}

/// One net of a signal.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// Its Verilog name. A register's input and output share one. A child's input is no net of
    /// its own, and keeps its path.
    pub name: String,
    pub role: Role,
    pub offset: usize,
    pub value: Value,
}

#[derive(Default)]
pub struct Scope {
    signals: HashMap<String, Vec<Leaf>>,
    named: HashMap<String, Value>,
    /// The loops that are being unrolled.
    pub indices: HashMap<String, usize>,
}

impl Scope {
    pub fn of(node: &Node) -> Self {
        let mut scope = Self::default();
        for named in NAMED {
            scope.named.insert(
                named.name.into(),
                Value::named(named.name, named.value.into(), named.bits),
            );
        }
        for signal in &node.signals {
            let given = matches!(signal.kind, AtomKind::InputParameter | AtomKind::Constant);
            let role = if given { Role::Given } else { Role::Wire };
            let leaves = scope.add(&signal.path, &signal.path, &signal.fields, role);
            for leaf in leaves.iter_mut().filter(|_| signal.kind == AtomKind::Constant) {
                let bits = leaf.value.bits;
                leaf.value = Value::number(number(&signal.constant, leaf.offset, bits), bits);
            }
        }
        for child in &node.children {
            for port in child.ports() {
                let path = format!("{}${}", child.name, port.path);
                let (name, role) = match (child.is_register, port.path.as_str(), port.kind) {
                    (true, "q", _) => (&child.name, Role::Given),
                    (true, "d", _) => (&child.name, Role::RegisterInput),
                    (true, _, _) => (&path, Role::RegisterClock),
                    (false, _, AtomKind::InputParameter) => (&path, Role::ChildInput),
                    (false, _, _) => (&path, Role::Given),
                };
                scope.add(&path, name, &port.fields, role);
                for (value, variant) in port.variants.iter().enumerate() {
                    let path = variant.replace("::", "$");
                    let value = Value::named(&shout(&path), value as u128, port.fields[0].bits);
                    scope.named.insert(path, value);
                }
            }
        }
        scope
    }

    fn add(&mut self, path: &str, name: &str, fields: &[Field], role: Role) -> &mut Vec<Leaf> {
        let leaf = |field: &Field| {
            let is_net = !matches!(role, Role::ChildInput | Role::RegisterClock);
            let name = if is_net { flatten(name) } else { name.into() } + &field.suffix;
            Leaf { value: Value::net(&name, field.bits), name, role, offset: field.offset }
        };
        self.signals.entry(path.into()).or_insert(fields.iter().map(leaf).collect())
    }

    /// The nets of a signal, or the one value of a loop index or a named constant.
    pub fn resolve(&self, path: &str) -> Vec<Leaf> {
        let path = self.normalise(path);
        let given = |value| vec![Leaf { name: String::new(), role: Role::Given, offset: 0, value }];
        if let Some(&index) = self.indices.get(&path) {
            return given(Value::number(index as u128, 0));
        }
        if let Some(value) = self.named.get(&path) {
            return given(value.clone());
        }
        self.signals.get(&path).unwrap_or_else(|| panic!("no signal {path}")).clone()
    }

    /// From `bank[i-1].ram$next` to `bank$3$ram`.
    fn normalise(&self, path: &str) -> String {
        let path: String = path.replace('.', "$").split_whitespace().collect();
        let path = path.trim_start_matches("self$").trim_end_matches("$next");
        let term = |term: &str| match self.indices.get(term) {
            Some(&index) => index,
            None => term.parse().unwrap_or_else(|_| panic!("the index in {path}")),
        };
        let index = |text: &str| match text.split_once('-') {
            Some((left, right)) => term(left) - term(right),
            None => text.split('+').map(term).sum(),
        };
        let parts = path.split(['[', ']']).enumerate();
        parts
            .map(|(at, part)| if at % 2 == 0 { part.into() } else { format!("${}", index(part)) })
            .collect()
    }
}

/// From `Part$HeaderLow` to `PART_HEADER_LOW`.
pub fn shout(path: &str) -> String {
    let mut name = String::new();
    for letter in path.chars().filter(|&letter| letter != '$') {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}
