//! Takes out of a design what is constant, and what no output depends on.
//!
//! So a tied format leaves nothing of the others, and the probes leave nothing in an export.

use super::lower::Clocked;
use super::module::Module;
use super::text::Net;
use super::value::Value;
use std::collections::{HashMap, HashSet};

/// What registers hold before the first reset.
#[derive(Clone, Copy, PartialEq)]
pub enum PowerUp {
    /// Anything, as in an ASIC. So a register that is only ever given one value may as well start with it.
    Unknown,
    /// Zero, as in the iCE40.
    Zero,
    /// The same, in a design that then resets itself, so that only the reset's own registers depend on it.
    ZeroThenReset,
}

/// Drops the branches that are never taken, and each assignment that is not `wanted` or is overwritten.
fn tidy(statements: Vec<Clocked>, wanted: &impl Fn(&str) -> bool) -> Vec<Clocked> {
    let mut kept = Vec::new();
    let mut waiting: Vec<_> = statements.into_iter().rev().collect();
    while let Some(statement) = waiting.pop() {
        match statement {
            Clocked::Assign(name, _) if !wanted(&name) => {}
            Clocked::Assign(name, value) => {
                kept.retain(
                    |earlier| !matches!(earlier, Clocked::Assign(same, _) if *same == name),
                );
                kept.push(Clocked::Assign(name, value));
            }
            Clocked::If(condition, yes, no) => match condition.as_number() {
                Some(holds) => waiting.extend(if holds == 1 { yes } else { no }.into_iter().rev()),
                None => match (tidy(yes, wanted), tidy(no, wanted)) {
                    (yes, no) if yes.is_empty() && no.is_empty() => {}
                    (yes, no) => kept.push(Clocked::If(condition, yes, no)),
                },
            },
        }
    }
    kept
}

/// Repeats a pass until it counts no more than the one before it.
fn until_steady(mut pass: impl FnMut() -> usize) {
    let mut last = None;
    while last.replace(pass()) != last {}
}

fn mark(value: &Value, live: &mut HashSet<String>) {
    value.visit(&mut |leaf| live.extend(leaf.name().map(String::from)));
}

/// Marks what the live registers read. Returns whether these statements assign any.
fn mark_clocked(statements: &[Clocked], live: &mut HashSet<String>) -> bool {
    let mut matters = |statement: &Clocked| {
        let (value, is_live) = match statement {
            Clocked::Assign(name, value) => (value, live.contains(name)),
            Clocked::If(test, yes, no) => (test, mark_clocked(yes, live) | mark_clocked(no, live)),
        };
        is_live.then(|| mark(value, live)).is_some()
    };
    statements.iter().fold(false, |any, statement| matters(statement) | any)
}

impl Module {
    /// It starts from the top module's `constants`, which are its tied inputs, and its `live` ports.
    pub fn prune(&mut self, power_up: PowerUp) {
        until_steady(|| self.spread_constants(power_up));
        until_steady(|| self.spread_liveness());
        self.sweep();
    }

    fn replace(&mut self, nets: &HashMap<String, Value>) {
        self.values().into_iter().for_each(|it| *it = it.with(&|name| nets.get(name).cloned()));
    }

    /// One pass. Returns how many constants are known, here and within.
    fn spread_constants(&mut self, power_up: PowerUp) -> usize {
        let mut constants = std::mem::take(&mut self.constants);
        self.replace(&constants);
        self.clocked = tidy(std::mem::take(&mut self.clocked), &|it| !constants.contains_key(it));
        let is_constant = |(_, value): &(&String, &Value)| value.as_number().is_some();
        let owned = |(name, value): (&String, &Value)| (name.clone(), value.clone());
        constants.extend(self.drivers.iter().filter(is_constant).map(owned));
        for register in &self.registers {
            let zero = Value::number(0, register.bits);
            let mut given = Vec::from_iter((power_up == PowerUp::Zero).then_some(&zero));
            self.clocked.iter().for_each(|it| it.values_of(&register.name, &mut given));
            given.retain(|value| **value != Value::net(&register.name, register.bits));
            let first = given.first().copied().unwrap_or(&zero);
            if given.iter().all(|it| it.as_number().is_some_and(|it| Some(it) == first.as_number()))
            {
                constants.entry(register.name.clone()).or_insert(first.clone());
            }
        }
        let mut within = 0;
        for child in self.children.iter_mut().filter(|child| child.literal.is_none()) {
            child.constants.extend(child.inputs.iter().filter(is_constant).map(owned));
            within += child.spread_constants(power_up);
            let known = |(pin, wire)| Some((wire, child.constants.get(pin)?));
            constants.extend(child.outputs.iter().filter_map(known).map(owned));
        }
        self.constants = constants;
        within + self.constants.len()
    }

    /// One pass. Returns how many nets are live, here and within.
    fn spread_liveness(&mut self) -> usize {
        let (live, mut within) = (&mut self.live, 0);
        for (name, value) in &self.drivers {
            live.contains(name).then(|| mark(value, live));
        }
        if mark_clocked(&self.clocked, live) {
            self.clock.iter().for_each(|clock| mark(clock, live));
        }
        // The blocks of one list keep the same outputs, so that they can share a module.
        let mut wanted = HashSet::new();
        for child in &self.children {
            let used = child.outputs.iter().filter(|(_, wire)| live.contains(*wire));
            wanted.extend(used.map(|(pin, _)| (child.field.clone(), pin.clone())));
        }
        for child in &mut self.children {
            let its = wanted.iter().filter(|(field, _)| *field == child.field);
            child.live.extend(its.map(|(_, pin)| pin.clone()));
            if child.literal.is_some() && !child.live.is_empty() {
                child.live.extend(child.ports.iter().map(|port| port.name.clone()));
            }
            within += child.spread_liveness();
            for pin in &child.live {
                child.inputs.get(pin).inspect(|value| mark(value, live));
                live.extend(child.outputs.get(pin).cloned());
            }
        }
        within + live.len()
    }

    fn sweep(&mut self) {
        let live = std::mem::take(&mut self.live);
        for nets in [&mut self.ports, &mut self.wires, &mut self.registers] {
            nets.retain(|net| live.contains(&net.name));
        }
        self.inputs.retain(|pin, _| live.contains(pin));
        self.drivers.retain(|name, _| live.contains(name));
        self.clocked = tidy(std::mem::take(&mut self.clocked), &|name| live.contains(name));
        self.children.retain(|child| !child.live.is_empty());
        self.children.iter_mut().for_each(Self::sweep);

        // A child drives an output itself, and not through a wire of its own.
        let mut renamed = HashMap::new();
        for port in &self.ports {
            let is_its = |wire: &Net| {
                self.drivers.get(&port.name) == Some(&Value::net(&wire.name, wire.bits))
                    && !self.drivers.contains_key(&wire.name)
            };
            if let Some(at) = self.wires.iter().position(is_its) {
                renamed.insert(self.wires.remove(at).name, Value::net(&port.name, port.bits));
                self.drivers.remove(&port.name);
            }
        }
        for wire in self.children.iter_mut().flat_map(|child| child.outputs.values_mut()) {
            *wire = renamed.get(wire).map_or(wire.clone(), Value::to_string);
        }
        self.replace(&renamed);
    }
}
