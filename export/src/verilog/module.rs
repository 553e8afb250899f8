//! A block as Verilog has it: nets, what drives each, and instances.

use super::lower::{Clocked, Lowered};
use super::scope::shout;
use super::text::Net;
use super::tree::{Field, Node, flatten};
use super::value::Value;
use rust_hdl::core::prelude::{AtomKind, Verilog};
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Default)]
pub struct Module {
    /// As an instance: its name, the field that holds it, and that field's comment.
    pub name: String,
    pub field: String,
    pub about: String,
    /// What its parent gives each input, and the net that each output drives there.
    pub inputs: BTreeMap<String, Value>,
    pub outputs: BTreeMap<String, String>,

    pub kind: String,
    pub doc: String,
    pub attributes: &'static [&'static str],
    /// The text of a leaf, which is left as it is.
    pub literal: Option<String>,
    pub ports: Vec<Net>,
    pub wires: Vec<Net>,
    pub registers: Vec<Net>,
    /// For each wire and output that no child drives.
    pub drivers: BTreeMap<String, Value>,
    pub clock: Option<Value>,
    pub clocked: Vec<Clocked>,
    pub children: Vec<Module>,

    /// The nets that are found to be constant, and those that are found to be used.
    pub constants: HashMap<String, Value>,
    pub live: HashSet<String>,
}

/// The field that a path starts with.
fn stem(path: &str) -> &str {
    path.split('$').next().unwrap_or_default()
}

/// The nets of those of a block's signals that are `wanted`.
fn nets(node: &Node, wanted: fn(&AtomKind) -> bool) -> Vec<Net> {
    let signals = node.signals.iter().filter(|signal| wanted(&signal.kind));
    let nets = signals.flat_map(|signal| {
        signal.fields.iter().map(|field| Net {
            name: flatten(&signal.path) + &field.suffix,
            bits: field.bits,
            is_input: signal.kind == AtomKind::InputParameter,
            about: node.doc_of(stem(&signal.path)).into(),
        })
    });
    nets.collect()
}

impl Module {
    pub fn of(node: &Node) -> Self {
        let field = stem(&node.name).to_owned();
        let mut module = Self {
            name: flatten(&node.name),
            kind: node.kind.as_ref().map_or(field.clone(), |kind| shout(kind).to_lowercase()),
            field,
            doc: node.doc.clone(),
            attributes: node.attributes,
            ports: nets(node, AtomKind::is_parameter),
            wires: nets(node, |kind| *kind == AtomKind::LocalSignal),
            ..Self::default()
        };
        match &node.body {
            Verilog::Combinatorial(statements) => module.fill(node, Lowered::new(node, statements)),
            Verilog::Custom(text) => module.literal = Some(text.clone()),
            other => panic!("{} is {other:?}", node.name),
        }
        module
    }

    /// An output or a child's input that nothing drives is 0, and a child's clock and reset are its parent's, as in simulation.
    fn fill(&mut self, node: &Node, lowered: Lowered) {
        let driver = |name: &str, bits| lowered.driver(name).unwrap_or(Value::number(0, bits));
        for net in self.wires.iter().chain(self.ports.iter().filter(|port| !port.is_input)) {
            self.drivers.insert(net.name.clone(), driver(&net.name, net.bits));
        }
        for (name, value) in &lowered.temporaries {
            self.wires.push(Net::wire(name, value.bits));
            self.drivers.insert(name.clone(), value.clone());
        }
        let own = |names: [&str; 2]| {
            let port = self.ports.iter().find(|it| it.is_input && names.contains(&&it.name[..]));
            port.map(|port| Value::net(&port.name, 1))
        };
        let (own_clock, own_reset) = (own(["clock", "clk"]), own(["reset", "port_reset"]));
        for child in &node.children {
            let (name, about) = (flatten(&child.name), node.doc_of(stem(&child.name)));
            let clock = lowered.driver(&format!("{}$clock", child.name)).or(own_clock.clone());
            if child.is_register {
                assert!(self.clock.is_none() || self.clock == clock, "{}: two clocks", node.name);
                self.clock = clock;
                let fields = child.ports().filter(|port| port.path == "q").flat_map(|q| &q.fields);
                self.registers.extend(fields.map(|field| Net {
                    about: about.into(),
                    ..Net::wire(&format!("{name}{}", field.suffix), field.bits)
                }));
                continue;
            }
            let mut instance = Self { about: about.into(), ..Self::of(child) };
            for port in child.ports() {
                for Field { suffix, bits, .. } in &port.fields {
                    let pin = flatten(&port.path) + suffix;
                    if port.kind == AtomKind::InputParameter {
                        let path = format!("{}${}{suffix}", child.name, port.path);
                        let given = clock.clone().filter(|_| pin == "clock");
                        let given = given.or_else(|| lowered.driver(&path));
                        let given = given.or(own_reset.clone().filter(|_| pin == "reset"));
                        instance.inputs.insert(pin, given.unwrap_or(Value::number(0, *bits)));
                    } else {
                        self.wires.push(Net::wire(&format!("{name}_{pin}"), *bits));
                        instance.outputs.insert(pin.clone(), format!("{name}_{pin}"));
                    }
                }
            }
            self.children.push(instance);
        }
        self.clocked = lowered.clocked;
        let mut names = HashSet::new();
        for net in self.ports.iter().chain(&self.wires).chain(&self.registers) {
            assert!(names.insert(&net.name), "{}: two of {}", node.name, net.name);
        }
    }

    /// Every expression in it.
    pub fn values(&mut self) -> Vec<&mut Value> {
        fn within<'a>(statements: &'a mut [Clocked], all: &mut Vec<&'a mut Value>) {
            for statement in statements {
                match statement {
                    Clocked::Assign(_, value) => all.push(value),
                    Clocked::If(condition, yes, no) => {
                        all.push(condition);
                        within(yes, all);
                        within(no, all);
                    }
                }
            }
        }
        let pins = self.children.iter_mut().flat_map(|child| child.inputs.values_mut());
        let mut all = self.drivers.values_mut().chain(&mut self.clock).chain(pins).collect();
        within(&mut self.clocked, &mut all);
        all
    }
}
