//! The text of the modules.

use super::lower::Clocked;
use super::module::Module;
use super::prune::PowerUp;
use super::text::{INDENT, Net, comment, declare_ports, instantiate, line, once_each};
use super::value::Value;
use std::collections::{BTreeMap, HashMap};

fn clocked(statements: &[Clocked], depth: usize) -> String {
    let mut text = String::new();
    for mut statement in statements {
        let mut opening = "";
        while let Clocked::If(condition, yes, no) = statement {
            text += &line(depth, &format!("{opening}if ({condition}) begin"));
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
            text += &line(depth, &format!("{name} <= {value};"));
        }
    }
    text
}

/// Prints `top` under that name, after each distinct module within it as `family`, `_` and its kind.
pub fn modules(module: &mut Module, top: &str, family: &str, power_up: PowerUp) -> String {
    let mut printer = Printer { family, power_up, names: HashMap::new(), text: String::new() };
    let body = printer.body(module);
    printer.emit(module, top, &body);
    printer.text
}

struct Printer<'a> {
    family: &'a str,
    power_up: PowerUp,
    /// Each module's name, by its body.
    names: HashMap<String, String>,
    text: String,
}

impl Printer<'_> {
    fn emit(&mut self, module: &Module, name: &str, body: &str) {
        let mark = match module.attributes {
            [] => String::new(),
            attributes => format!("(* {} *)\n", attributes.join(", ")),
        };
        self.text += &format!("\n{}{mark}module {name} {body}endmodule\n", comment(0, &module.doc));
    }

    /// Prints a child's module unless an equal one is there, and returns its name.
    fn module(&mut self, module: &mut Module) -> String {
        let body = self.body(module);
        if let Some(name) = self.names.get(&body) {
            return name.clone();
        }
        let stem = format!("{}_{}", self.family, module.kind);
        let mut candidates = [stem.clone()].into_iter().chain((1..).map(|n| format!("{stem}_{n}")));
        let name = candidates.find(|name| !self.names.values().any(|taken| taken == name));
        let name = name.expect("the candidates have no end");
        self.emit(module, &name, &body);
        self.names.insert(body, name.clone());
        name
    }

    fn body(&mut self, module: &mut Module) -> String {
        let indent = |row| format!("{INDENT}{row}").trim_end().to_owned() + "\n";
        let literal = module.literal.as_ref().map(|text| text.lines().map(indent).collect());
        declare_ports(&module.ports) + &literal.unwrap_or_else(|| self.logic(module))
    }

    fn logic(&mut self, module: &mut Module) -> String {
        let declare = |kind: &str, net: &Net, rest: &str| {
            comment(1, &net.about) + &line(1, &format!("{kind} {}{}{rest};", net.range(), net.name))
        };
        let mut parameters = BTreeMap::new();
        for value in module.values() {
            value.visit(&mut |leaf| {
                if let Some((name, number)) = leaf.name().zip(leaf.as_number()) {
                    let rest = format!(" = {}", Value::number(number, leaf.bits));
                    let text = declare("localparam", &Net::wire(name, leaf.bits), &rest);
                    parameters.insert(name.to_owned(), text);
                }
            });
        }
        let register = |net: Net| {
            let zero = format!(" = {}'d0", net.bits);
            declare("reg", &net, if self.power_up != PowerUp::Unknown { &zero } else { "" })
        };
        let assign = |net: &Net| {
            Some(line(1, &format!("assign {} = {};", net.name, module.drivers.get(&net.name)?)))
        };
        let always = |clock: &Value| {
            let head = line(1, &format!("always @(posedge {clock}) begin"));
            head + &clocked(&module.clocked, 2) + &line(1, "end")
        };
        let mut sections = vec![
            parameters.into_values().collect(),
            once_each(&module.registers).map(register).collect(),
            once_each(&module.wires).map(|net| declare("wire", &net, "")).collect(),
            module.wires.iter().chain(&module.ports).filter_map(assign).collect(),
            module.clock.iter().filter(|_| !module.clocked.is_empty()).map(always).collect(),
        ];
        let mut last_field = String::new();
        for child in &mut module.children {
            let (kind, name) = (self.module(child), format!("u_{}", child.name));
            let connected = |pin| {
                child.inputs.get(pin).map_or_else(|| child.outputs[pin].clone(), Value::to_string)
            };
            let pins = child.ports.iter().map(|port| (&port.name[..], connected(&port.name)));
            let is_first = std::mem::replace(&mut last_field, child.field.clone()) != child.field;
            let about = comment(1, if is_first { &child.about } else { "" });
            sections.push(about + &instantiate(&kind, &name, pins));
        }
        sections.retain(|section: &String| !section.is_empty());
        sections.join("\n")
    }
}
