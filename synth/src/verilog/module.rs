//! The text of the modules.

use super::lower::{Clocked, Lowered};
use super::tree::{Node, Signal, flatten};
use lzwcam_hdl::KEEP_WHOLE;
use rust_hdl::core::prelude::{AtomKind, Block, Verilog};
use std::collections::{HashMap, HashSet};

const COLUMNS: usize = 110;
const INDENT: &str = "    ";

/// What registers hold before the first reset.
#[derive(Clone, Copy, PartialEq)]
pub enum PowerUp {
    /// Anything, as in an ASIC.
    Unknown,
    /// Zero, as in the iCE40.
    Zero,
}

/// A port of a Verilog module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name.
    pub name: String,
    /// Its width.
    pub bits: usize,
    /// Its direction.
    pub is_input: bool,
}

impl Port {
    /// Its range in a declaration, with a space after it; nothing for one bit.
    pub(crate) fn range(&self) -> String {
        range(self.bits)
    }
}

/// A design as text.
pub struct Printed {
    /// Each module comes before those that use it.
    pub text: String,
    /// Those of the top module.
    pub ports: Vec<Port>,
}

/// Prints `block` as the module `top`, and each block within it as `family`, `_` and a name.
pub fn print(block: &dyn Block, top: &str, family: &str, power_up: PowerUp) -> Printed {
    let node = Node::of(block);
    let mut printer = Printer { family, power_up, names: HashMap::new(), text: String::new() };
    let body = printer.body(&node);
    printer.emit(&node, top, &body);
    Printed { text: printer.text, ports: nets(node.ports()) }
}

/// A module's list of ports, from its `(` to its `;`.
pub fn declare_ports(ports: &[Port]) -> String {
    let declare = |port: &Port| {
        let direction = if port.is_input { "input " } else { "output" };
        format!("{INDENT}{direction} wire {:7}{}", port.range(), port.name)
    };
    format!("(\n{}\n);\n", ports.iter().map(declare).collect::<Vec<_>>().join(",\n"))
}

/// An instance, with each port connected to the text that `connect` gives.
pub fn instantiate(
    module: &str,
    name: &str,
    ports: &[Port],
    connect: impl Fn(&Port) -> String,
) -> String {
    let pin = |port: &Port| line(2, &format!(".{}({})", port.name, connect(port)));
    let pins: Vec<_> = ports.iter().map(|port| pin(port).trim_end().to_owned()).collect();
    format!("{INDENT}{module} {name} (\n{}\n{INDENT});\n", pins.join(",\n"))
}

fn range(bits: usize) -> String {
    if bits == 1 { String::new() } else { format!("[{}:0] ", bits - 1) }
}

fn nets<'a>(signals: impl Iterator<Item = &'a Signal>) -> Vec<Port> {
    let fields = |signal: &'a Signal| {
        signal.fields.iter().map(|field| Port {
            name: flatten(&signal.path) + &field.suffix,
            bits: field.bits,
            is_input: signal.kind == AtomKind::InputParameter,
        })
    };
    signals.flat_map(fields).collect()
}

/// An indented line, folded after an operator or a comma if it is long.
fn line(depth: usize, text: &str) -> String {
    let (mut folded, mut row) = (String::new(), INDENT.repeat(depth));
    let mut phrase = String::new();
    for word in text.split_inclusive(' ').chain([""]) {
        phrase.push_str(word);
        if ["", "&& ", "|| ", "| ", ": "].contains(&word) || word.ends_with(", ") {
            if row.len() + phrase.len() > COLUMNS && !row.trim().is_empty() {
                folded.extend([row.trim_end(), "\n"]);
                row = INDENT.repeat(depth + 1);
            }
            row.push_str(&std::mem::take(&mut phrase));
        }
    }
    folded + &row + "\n"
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
        let mark = if node.keep_whole { format!("(* {KEEP_WHOLE} *)\n") } else { String::new() };
        self.text += &format!("\n{mark}module {name} {body}endmodule\n");
    }

    /// Prints a child's module unless an equal one is there, and returns its name.
    fn module(&mut self, node: &Node) -> String {
        let body = self.body(node);
        if let Some(name) = self.names.get(&body) {
            return name.clone();
        }
        let stem = format!("{}_{}", self.family, node.name.split('$').next().unwrap_or_default());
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
        declare_ports(&nets(node.ports())) + &inside
    }

    fn logic(&mut self, node: &Node, lowered: &Lowered) -> String {
        let ports = nets(node.ports());
        let locals =
            nets(node.signals.iter().filter(|signal| signal.kind == AtomKind::LocalSignal));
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
            if child.is_register {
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
            let pins = nets(child.ports());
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
            let connect = |pin: &Port| {
                inputs.get(&pin.name).cloned().unwrap_or_else(|| format!("{name}_{}", pin.name))
            };
            instances.push(instantiate(&self.module(child), &format!("u_{name}"), &pins, connect));
        }
        for local in &locals {
            wires += &declare("wire", &local.name, local.bits, "");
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
