//! Runs a block's `update` symbolically.
//!
//! Each wire ends as one expression, so none can be a latch or hide an unknown value behind an `if`.
//! Assignments to registers keep their order and their conditions.

use super::scope::{Leaf, Role, Scope};
use super::tree::{Node, literal_bits, number};
use super::value::Value;
use rust_hdl::core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogCase, VerilogExpression as Expression,
    VerilogLink, VerilogOp, VerilogOpUnary, VerilogStatement as Statement,
};
use std::collections::{BTreeMap, HashSet};

/// A statement of the clocked block.
pub enum Clocked {
    Assign(String, Value),
    If(Value, Vec<Clocked>, Vec<Clocked>),
}

impl Clocked {
    /// Collects what it may assign to a register.
    pub fn values_of<'a>(&'a self, register: &str, values: &mut Vec<&'a Value>) {
        match self {
            Self::Assign(name, value) => values.extend((name == register).then_some(value)),
            Self::If(_, yes, no) => {
                yes.iter().chain(no).for_each(|it| it.values_of(register, values))
            }
        }
    }
}

/// A wire's value so far: whole, or bit by bit.
#[derive(Clone, PartialEq)]
enum Driver {
    Whole(Value),
    Bits(Vec<Option<Value>>),
}

impl Driver {
    fn value(&self, name: &str) -> Value {
        match self {
            Self::Whole(value) => value.clone(),
            Self::Bits(bits) => {
                let bits: Option<Vec<_>> = bits.iter().cloned().collect();
                Value::concat(&bits.unwrap_or_else(|| panic!("a bit of {name} is not driven")))
            }
        }
    }
}

pub struct Lowered {
    scope: Scope,
    pub clocked: Vec<Clocked>,
    /// Named parts of expressions, which Verilog needs in order to slice them.
    pub temporaries: Vec<(String, Value)>,
    drivers: BTreeMap<String, Driver>,
    read: HashSet<String>,
    /// The wire being assigned, whose reads mean its value so far.
    target: String,
    depth: usize,
}

impl Lowered {
    pub fn new(node: &Node, body: &[Statement]) -> Self {
        let mut lowered = Self {
            scope: Scope::of(node),
            clocked: Vec::new(),
            temporaries: Vec::new(),
            drivers: BTreeMap::new(),
            read: HashSet::new(),
            target: String::new(),
            depth: 0,
        };
        lowered.block(body);
        lowered
    }

    /// What drives a wire, a child's input or a register's clock.
    pub fn driver(&self, name: &str) -> Option<Value> {
        Some(self.drivers.get(name)?.value(name))
    }

    fn block(&mut self, block: &[Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assignment(target, value) => {
                let target = self.leaves(target);
                self.assign(&target, value);
            }
            Statement::SliceAssignment { base, offset, replacement, .. } => {
                let field = self.field(base, offset);
                self.assign(&[field], replacement);
            }
            Statement::If(branch) => {
                let condition = self.value(&branch.test);
                self.branch(condition, &branch.then, |this| match &branch.otherwise {
                    Otherwise::Block(block) => this.block(block),
                    Otherwise::Conditional(statement) => this.statement(statement),
                    Otherwise::None => {}
                });
            }
            Statement::Match(choice) => self.cases(&choice.test, &choice.cases),
            Statement::Loop(repeat) => {
                for index in repeat.from.as_usize()..repeat.to.as_usize() {
                    self.scope.indices.insert(repeat.index.clone(), index);
                    self.block(&repeat.block);
                }
                self.scope.indices.remove(&repeat.index);
            }
            Statement::Link(links) => links.iter().for_each(|link| self.link(link)),
            Statement::Macro(block) => self.block(block),
            Statement::Comment(_) => {}
        }
    }

    fn link(&mut self, link: &VerilogLink) {
        let (to, from, member) = match link {
            VerilogLink::Forward(ends) => (&ends.other_name, &ends.owner_name, &ends.my_name),
            VerilogLink::Backward(ends) => (&ends.owner_name, &ends.other_name, &ends.my_name),
            VerilogLink::Bidirectional(_) => panic!("the design has no tristate"),
        };
        let target = self.scope.resolve(&format!("{to}{member}"));
        self.assign(&target, &Expression::Signal(format!("{from}{member}")));
    }

    /// Rust has checked that the cases are exhaustive, so the last needs no test.
    fn cases(&mut self, subject: &Expression, cases: &[VerilogCase]) {
        match cases {
            [] => {}
            [last] => self.block(&last.block),
            [first, rest @ ..] => {
                let pattern = self.value(&Expression::Signal(first.condition.clone()));
                let condition = Value::binary(self.value(subject), "==", pattern);
                self.branch(condition, &first.block, |this| this.cases(subject, rest));
            }
        }
    }

    fn branch(&mut self, condition: Value, then: &[Statement], otherwise: impl FnOnce(&mut Self)) {
        let (before, earlier) = (self.drivers.clone(), std::mem::take(&mut self.clocked));
        self.depth += 1;
        self.block(then);
        let yes = std::mem::replace(&mut self.drivers, before);
        let yes_clocked = std::mem::take(&mut self.clocked);
        otherwise(self);
        self.depth -= 1;
        let no_clocked = std::mem::replace(&mut self.clocked, earlier);

        assert!(yes.keys().eq(self.drivers.keys()), "a latch under {condition}");
        for ((name, no), yes) in self.drivers.iter_mut().zip(yes.values()) {
            if no != yes {
                *no = Driver::Whole(Value::choose(&condition, yes.value(name), no.value(name)));
            }
        }
        if !yes_clocked.is_empty() || !no_clocked.is_empty() {
            self.clocked.push(Clocked::If(condition, yes_clocked, no_clocked));
        }
    }

    fn assign(&mut self, target: &[Leaf], source: &Expression) {
        if let ([leaf], Expression::IndexReplace(word, index, bit)) = (target, source) {
            assert_eq!(self.leaves(word)[0].name, leaf.name, "replace_bit works in place");
            let (index, bit) = (self.index(index), self.value(bit));
            let mut bits = match self.drivers.get(&leaf.name).cloned() {
                Some(Driver::Bits(bits)) => bits,
                Some(Driver::Whole(whole)) => {
                    (0..whole.bits).map(|at| Some(self.slice(whole.clone(), at, 1))).collect()
                }
                None => vec![None; leaf.value.bits],
            };
            bits[index] = Some(bit);
            return self.drive(leaf, Driver::Bits(bits));
        }
        for (at, leaf) in target.iter().enumerate() {
            self.target.clone_from(&leaf.name);
            let value = if target.len() == 1 {
                self.value(source)
            } else if matches!(source, Expression::Signal(_)) && self.leaves(source).len() > 1 {
                let field = self.leaves(source).swap_remove(at);
                self.read(field)
            } else {
                // A struct takes its fields from a word, the first lowest.
                let word = self.value(source);
                self.slice(word, leaf.offset, leaf.value.bits)
            };
            self.target.clear();
            let value = value.fit(leaf.value.bits);
            if leaf.role != Role::RegisterInput {
                self.drive(leaf, Driver::Whole(value));
            } else if self.depth > 0 || value != leaf.value {
                self.clocked.push(Clocked::Assign(leaf.name.clone(), value));
            } else {
                let mut earlier = Vec::new();
                self.clocked.iter().for_each(|done| done.values_of(&leaf.name, &mut earlier));
                assert!(earlier.is_empty(), "{} is set up late", leaf.name);
            }
        }
    }

    fn drive(&mut self, leaf: &Leaf, driver: Driver) {
        assert!(!matches!(leaf.role, Role::Given | Role::RegisterInput), "{} is driven", leaf.name);
        assert!(
            !self.read.contains(&leaf.name),
            "{} is read before its last assignment",
            leaf.name
        );
        self.drivers.insert(leaf.name.clone(), driver);
    }

    fn leaves(&mut self, signal: &Expression) -> Vec<Leaf> {
        let Expression::Signal(path) = signal else { panic!("{signal:?} is no signal") };
        self.scope.resolve(path)
    }

    fn field(&mut self, signal: &Expression, offset: &Expression) -> Leaf {
        let offset = self.index(offset);
        self.leaves(signal).into_iter().find(|leaf| leaf.offset == offset).expect("a field")
    }

    fn index(&mut self, index: &Expression) -> usize {
        self.value(index).as_number().expect("an index is constant; shift for any other") as usize
    }

    fn read(&mut self, leaf: Leaf) -> Value {
        match leaf.role {
            Role::Given => leaf.value,
            Role::Wire if leaf.name == self.target => self.drivers[&leaf.name].value(&leaf.name),
            Role::Wire => {
                self.read.insert(leaf.name);
                leaf.value
            }
            _ => panic!("{} is a child's input, which reads late in simulation", leaf.name),
        }
    }

    fn slice(&mut self, value: Value, offset: usize, bits: usize) -> Value {
        value.slice(offset, bits).unwrap_or_else(|| {
            let known = self.temporaries.iter().position(|(_, earlier)| *earlier == value);
            let name = format!("part_{}", known.unwrap_or(self.temporaries.len()));
            let wire = Value::net(&name, value.bits);
            self.temporaries.extend(known.is_none().then_some((name, value)));
            self.slice(wire, offset, bits)
        })
    }

    fn value(&mut self, expression: &Expression) -> Value {
        match expression {
            Expression::Signal(path) => {
                let leaves = self.scope.resolve(path).into_iter();
                Value::concat(&leaves.map(|leaf| self.read(leaf)).collect::<Vec<_>>())
            }
            Expression::Literal(literal) => {
                let is_bool = literal.to_string().starts_with("1'");
                Value::number(number(&literal_bits(literal), 0, 64), is_bool.into())
            }
            Expression::Paren(inner) => self.value(inner),
            Expression::Cast(inner, bits) => match self.value(inner) {
                value if value.bits > *bits => self.slice(value, 0, *bits),
                value => value.widen(*bits),
            },
            Expression::Unary(operator, inner) => {
                let symbol = match operator {
                    VerilogOpUnary::Not => "~",
                    VerilogOpUnary::All => "&",
                    VerilogOpUnary::Any => "|",
                    VerilogOpUnary::Xor => "^",
                    VerilogOpUnary::Neg => panic!("the design has no signed word"),
                };
                Value::unary(symbol, &self.value(inner))
            }
            Expression::Binary(left, operator, right) => {
                Value::binary(self.value(left), symbol(operator), self.value(right))
            }
            Expression::Slice(base, _, offset)
                if matches!(**base, Expression::Signal(_)) && self.leaves(base).len() > 1 =>
            {
                let field = self.field(base, offset);
                self.read(field)
            }
            Expression::Slice(base, bits, offset) => {
                let (value, offset) = (self.value(base), self.index(offset));
                let reach = value.bits.max(offset + bits);
                self.slice(value.widen(reach), offset, *bits)
            }
            Expression::Index(base, index) => {
                let (value, index) = (self.value(base), self.index(index));
                self.slice(value, index, 1)
            }
            other => panic!("the design has no use for {other:?}"),
        }
    }
}

fn symbol(operator: &VerilogOp) -> &'static str {
    match operator {
        VerilogOp::Add => "+",
        VerilogOp::Sub => "-",
        VerilogOp::Mul => "*",
        VerilogOp::LogicalAnd => "&&",
        VerilogOp::LogicalOr => "||",
        VerilogOp::BitXor => "^",
        VerilogOp::BitAnd => "&",
        VerilogOp::BitOr => "|",
        VerilogOp::Shl => "<<",
        VerilogOp::Shr => ">>",
        VerilogOp::Eq => "==",
        VerilogOp::Lt => "<",
        VerilogOp::Le => "<=",
        VerilogOp::Ne => "!=",
        VerilogOp::Ge => ">=",
        VerilogOp::Gt => ">",
    }
}
