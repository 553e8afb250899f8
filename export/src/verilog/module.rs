//! The text of the modules.

use super::lower::{Clocked, Lowered};
use super::scope::shout;
use super::text::{INDENT, Net, comment, declare_ports, instantiate, line, range};
use super::tree::{Node, flatten};
use rust_hdl::core::prelude::{AtomKind, Block, Verilog};
use std::collections::{HashMap, HashSet};

/// The attribute on a module that synthesis should map on its own.
pub const KEEP_WHOLE: &str = "lzwcam_keep";

/// What registers hold before the first reset.
#[derive(Clone, Copy, PartialEq)]
pub enum PowerUp {
    /// Anything, as in an ASIC.
    Unknown,
    /// Zero, as in the iCE40.
    Zero,
}

/// A design as text.
pub struct Printed {
    /// Each module comes before those that use it.
    pub text: String,
    /// Those of the top module.
    pub ports: Vec<Net>,
}

/// Prints `block` as the module `top`, and each block within it as `family`, `_` and a name.
pub fn print(block: &dyn Block, top: &str, family: &str, power_up: PowerUp) -> Printed {
    let node = Node::of(block);
    let mut printer = Printer { family, power_up, names: HashMap::new(), text: String::new() };
    let body = printer.body(&node);
    printer.emit(&node, top, &body);
    Printed { text: printer.text, ports: ports(&node) }
}

/// The nets of those of a block's signals that are `wanted`. The first of a field's has its comment.
fn nets(node: &Node, wanted: fn(&AtomKind) -> bool) -> Vec<Net> {
    let (mut nets, mut last_field) = (Vec::new(), "");
    for signal in node.signals.iter().filter(|signal| wanted(&signal.kind)) {
        let owner = stem(&signal.path);
        let mut about = if std::mem::replace(&mut last_field, owner) == owner {
            ""
        } else {
            node.doc_of(owner)
        };
        nets.extend(signal.fields.iter().map(|field| Net {
            name: flatten(&signal.path) + &field.suffix,
            bits: field.bits,
            is_input: signal.kind == AtomKind::InputParameter,
            about: std::mem::take(&mut about).into(),
        }));
    }
    nets
}

fn ports(node: &Node) -> Vec<Net> {
    nets(node, AtomKind::is_parameter)
}

/// The field that a path starts with.
fn stem(path: &str) -> &str {
    path.split('$').next().unwrap_or_default()
}

fn clocked(statements: &[Clocked], depth: usize) -> String {
    let mut text = String::new();
    for mut statement in statements {
        let mut opening = "";
        while let Clocked::If(condition, yes, no) = statement {
            text += &line(depth, &format!("{opening}if ({}) begin", condition.text()));
            text += &clocked(yes, depth + 1);
            if let [next @ Clocked::If(..)] = &no[..] {
                (statement, opening) = (next, "end else ");
                continue;
            }
            if !no.is_empty() {
                text += &(line(depth, "end else begin") + &clocked(no, depth + 1));
            }
            text += &line(depth, "end");
            break;
        }
        if let Clocked::Assign(name, value) = statement {
            text += &line(depth, &format!("{name} <= {};", value.text()));
        }
    }
    text
}

struct Printer<'a> {
    family: &'a str,
    power_up: PowerUp,
    /// Each module's name, by its body.
    names: HashMap<String, String>,
    text: String,
}

impl Printer<'_> {
    fn emit(&mut self, node: &Node, name: &str, body: &str) {
        let mark = match node.attributes {
            [] => String::new(),
            attributes => format!("(* {} *)\n", attributes.join(", ")),
        };
        self.text += &format!("\n{}{mark}module {name} {body}endmodule\n", comment(0, &node.doc));
    }

    /// Prints a child's module unless an equal one is there, and returns its name.
    fn module(&mut self, node: &Node) -> String {
        let body = self.body(node);
        if let Some(name) = self.names.get(&body) {
            return name.clone();
        }
        let stem = format!(
            "{}_{}",
            self.family,
            node.kind.as_ref().map_or(stem(&node.name).into(), |kind| shout(kind).to_lowercase())
        );
        let mut candidates =
            std::iter::once(stem.clone()).chain((1..).map(|n| format!("{stem}_{n}")));
        let name = candidates.find(|name| !self.names.values().any(|taken| taken == name));
        let name = name.expect("the candidates have no end");
        self.emit(node, &name, &body);
        self.names.insert(body, name.clone());
        name
    }

    fn body(&mut self, node: &Node) -> String {
        let inside = match &node.body {
            Verilog::Combinatorial(statements) => self.logic(node, &Lowered::new(node, statements)),
            Verilog::Custom(text) => text
                .lines()
                .map(|row| format!("{INDENT}{row}").trim_end().to_owned() + "\n")
                .collect(),
            other => panic!("{} is {other:?}", node.name),
        };
        declare_ports(&ports(node)) + &inside
    }

    fn logic(&mut self, node: &Node, lowered: &Lowered) -> String {
        let ports = ports(node);
        let locals = nets(node, |kind| *kind == AtomKind::LocalSignal);
        let mut names: HashSet<_> = ports.iter().map(|port| port.name.clone()).collect();
        let mut claim =
            |name: &str| assert!(names.insert(name.into()), "{}: two of {name}", node.name);
        let mut declare = |kind: &str, name: &str, bits: usize, rest: &str| {
            claim(name);
            line(1, &format!("{kind} {}{name}{rest};", range(bits)))
        };
        let [mut parameters, mut registers, mut wires, mut assigns] = [const { String::new() }; 4];
        let (mut instances, mut clocks) = (Vec::new(), HashSet::new());

        for (name, value) in &lowered.scope.parameters {
            parameters += &declare("localparam", name, value.bits, &format!(" = {}", value.text()));
        }
        for child in &node.children {
            let name = flatten(&child.name);
            let about = comment(
                1,
                if child.name.ends_with("$0") || !child.name.contains('$') {
                    node.doc_of(stem(&child.name))
                } else {
                    ""
                },
            );
            if child.is_register {
                registers += &about;
                clocks.insert(lowered.driver(&format!("{}$clock", child.name)).text());
                for field in
                    child.signals.iter().filter(|port| port.path == "q").flat_map(|q| &q.fields)
                {
                    let zero = format!(" = {}'d0", field.bits);
                    let rest = if self.power_up == PowerUp::Zero { &zero } else { "" };
                    registers +=
                        &declare("reg", &format!("{name}{}", field.suffix), field.bits, rest);
                }
                continue;
            }
            let pins = self::ports(child);
            for pin in pins.iter().filter(|pin| !pin.is_input) {
                wires += &declare("wire", &format!("{name}_{}", pin.name), pin.bits, "");
            }
            let mut inputs = HashMap::new();
            for port in child.ports().filter(|port| port.kind == AtomKind::InputParameter) {
                for field in &port.fields {
                    let pin = format!("{}{}", port.path, field.suffix);
                    inputs.insert(
                        flatten(&pin),
                        lowered.driver(&format!("{}${pin}", child.name)).text(),
                    );
                }
            }
            let connect = |pin: &Net| {
                inputs.get(&pin.name).cloned().unwrap_or_else(|| format!("{name}_{}", pin.name))
            };
            let connections = pins.iter().map(|pin| (&pin.name[..], connect(pin)));
            instances
                .push(about + &instantiate(&self.module(child), &format!("u_{name}"), connections));
        }
        for local in &locals {
            wires += &(comment(1, &local.about) + &declare("wire", &local.name, local.bits, ""));
        }
        for (name, value) in &lowered.temporaries {
            wires += &declare("wire", name, value.bits, &format!(" = {}", value.text()));
        }
        for net in locals.iter().chain(ports.iter().filter(|port| !port.is_input)) {
            assigns +=
                &line(1, &format!("assign {} = {};", net.name, lowered.driver(&net.name).text()));
        }

        assert!(clocks.len() <= 1, "{} has more than one clock", node.name);
        let always = clocks.iter().map(|clock| {
            let head = line(1, &format!("always @(posedge {clock}) begin"));
            head + &clocked(&lowered.clocked, 2) + &line(1, "end")
        });
        let sections =
            [parameters, registers, wires, assigns].into_iter().chain(always).chain(instances);
        sections.filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
    }
}
