//! Verilog expressions in which no operand is ever widened or cut by the language's own rules.
//!
//! Each constructor folds what is constant.

use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
enum Form {
    /// With no bits, it takes the width of whatever it meets. It may have a name.
    Number(u128, Option<Rc<str>>),
    /// Some bits of a net, which has `whole` in all.
    Net { name: Rc<str>, low: usize, whole: usize },
    /// An operator and its one, two or three operands; or `,` and the parts of a word, the lowest first.
    Operation(&'static str, Rc<[Value]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    form: Form,
    pub bits: usize,
}

fn ones(bits: usize) -> u128 {
    if bits == 0 { u128::MAX } else { u128::MAX >> (128 - bits) }
}

impl Value {
    pub fn number(value: u128, bits: usize) -> Self {
        Self { form: Form::Number(value & ones(bits), None), bits }
    }

    pub fn named(name: &str, value: u128, bits: usize) -> Self {
        Self { form: Form::Number(value, (bits > 0).then(|| name.into())), bits }
    }

    pub fn net(name: &str, bits: usize) -> Self {
        Self { form: Form::Net { name: name.into(), low: 0, whole: bits }, bits }
    }

    fn operation(operator: &'static str, operands: impl Into<Rc<[Value]>>, bits: usize) -> Self {
        Self { form: Form::Operation(operator, operands.into()), bits }
    }

    pub fn as_number(&self) -> Option<u128> {
        if let Form::Number(value, _) = self.form { Some(value) } else { None }
    }

    /// The name of its net or its constant.
    pub fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Number(_, Some(name)) | Form::Net { name, .. } => Some(name),
            _ => None,
        }
    }

    /// Its operands, if it has this operator.
    fn operands(&self, operator: &str) -> &[Value] {
        match &self.form {
            Form::Operation(own, operands) if *own == operator => operands,
            _ => &[],
        }
    }

    /// Shows each net and each number in it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Value)) {
        match &self.form {
            Form::Operation(_, operands) => operands.iter().for_each(|it| it.visit(visitor)),
            _ => visitor(self),
        }
    }

    /// The same with some nets replaced, each by a number or by another net.
    pub fn with(&self, known: &impl Fn(&str) -> Option<Value>) -> Self {
        let (operator, operands) = match &self.form {
            Form::Operation(operator, operands) => (*operator, operands),
            Form::Net { name, low, .. } => {
                return known(name)
                    .and_then(|it| it.slice(*low, self.bits))
                    .unwrap_or(self.clone());
            }
            Form::Number(..) => return self.clone(),
        };
        match &operands.iter().map(|it| it.with(known)).collect::<Vec<_>>()[..] {
            parts if operator == "," => Self::concat(parts),
            [only] => Self::unary(operator, only),
            [left, right] => Self::binary(left.clone(), operator, right.clone()),
            three => Self::choose(&three[0], three[1].clone(), three[2].clone()),
        }
    }

    /// The text as an operand of `outer`.
    fn within(&self, outer: &str) -> String {
        let is_plain = match &self.form {
            Form::Operation(",", _) | Form::Number(..) | Form::Net { .. } => true,
            Form::Operation("~", _) => outer != "~",
            // A reduction looks too much like its binary twin to go without parentheses.
            Form::Operation(inner, operands) => {
                operands.len() == 2 && *inner == outer && "&& || ^".contains(outer)
            }
        };
        if is_plain { self.to_string() } else { format!("({self})") }
    }

    /// Gives a bare number this width, and checks that anything else has it.
    pub fn fit(mut self, bits: usize) -> Self {
        if let (Some(value), 0) = (self.as_number(), self.bits) {
            assert!(value <= ones(bits), "{value} in {bits} bits");
            self.bits = bits;
        }
        assert_eq!(self.bits, bits, "the width of {self}");
        self
    }

    /// Some of its bits, unless Verilog needs a wire to take them from.
    pub fn slice(&self, offset: usize, bits: usize) -> Option<Self> {
        assert!(offset + bits <= self.bits, "bits past the end of {self}");
        match &self.form {
            _ if bits == self.bits => Some(self.clone()),
            Form::Number(value, _) => Some(Self::number(value >> offset, bits)),
            Form::Net { name, low, whole } => {
                let form = Form::Net { name: name.clone(), low: low + offset, whole: *whole };
                Some(Self { form, bits })
            }
            Form::Operation(",", parts) => {
                let (mut start, mut pieces) = (0, Vec::new());
                for part in parts.iter() {
                    let (from, to) = (offset.max(start), (offset + bits).min(start + part.bits));
                    if from < to {
                        pieces.push(part.slice(from - start, to - from)?);
                    }
                    start += part.bits;
                }
                Some(Self::concat(&pieces))
            }
            Form::Operation(">>", operands) => {
                let places = operands[1].as_number()? as usize;
                let moved = operands[0].clone().widen(self.bits + places);
                moved.slice(offset + places, bits)
            }
            Form::Operation(..) => None,
        }
    }

    pub fn widen(self, bits: usize) -> Self {
        match self.as_number() {
            _ if self.bits == bits => self,
            Some(value) => Self::number(value, bits),
            None => Self::concat(&[self.clone(), Self::number(0, bits - self.bits)]),
        }
    }

    /// The lowest part first.
    pub fn concat(parts: &[Value]) -> Self {
        let mut joined = Vec::<Value>::new();
        for part in parts {
            let inner = part.operands(",");
            for next in if inner.is_empty() { std::slice::from_ref(part) } else { inner } {
                match (joined.last_mut(), next.as_number()) {
                    (Some(Self { form: Form::Number(low, name), bits }), Some(high))
                        if *bits + next.bits <= 128 =>
                    {
                        (*low, *name, *bits) = (*low | high << *bits, None, *bits + next.bits);
                    }
                    _ => joined.push(next.clone()),
                }
            }
        }
        let bits = parts.iter().map(|part| part.bits).sum();
        if joined.len() == 1 { joined.remove(0) } else { Self::operation(",", joined, bits) }
    }

    pub fn choose(condition: &Value, yes: Value, no: Value) -> Self {
        let (bits, arms) = (yes.bits, (yes.as_number(), no.as_number()));
        match condition.as_number() {
            Some(0) => no,
            Some(_) => yes,
            None if yes == no || arms.0.is_some() && arms.0 == arms.1 => yes,
            None => Self::operation("?", [condition.clone(), yes, no], bits),
        }
    }

    /// For a word under a mask of one bit: that bit.
    fn lone_bit(&self) -> Option<Self> {
        let [word, mask] = self.operands("&") else { return None };
        word.slice(mask.as_number().filter(|mask| mask.is_power_of_two())?.ilog2() as usize, 1)
    }

    /// `~`, or one of the reductions `&`, `|` and `^`.
    pub fn unary(operator: &'static str, value: &Value) -> Self {
        match (operator, value.as_number(), value.lone_bit()) {
            ("~", Some(number), ..) => Self::number(!number, value.bits),
            ("~", ..) => Self::operation("~", [value.clone()], value.bits),
            ("&", Some(number), ..) => Self::number((number == ones(value.bits)).into(), 1),
            ("|", Some(number), ..) => Self::number((number != 0).into(), 1),
            (_, Some(number), ..) => Self::number(number.count_ones().into(), 1),
            _ if value.bits == 1 => value.clone(),
            ("|" | "^", _, Some(bit)) => bit,
            _ => Self::operation(operator, [value.clone()], 1),
        }
    }

    pub fn binary(left: Value, operator: &'static str, right: Value) -> Self {
        let (left, right) = if matches!(operator, "<<" | ">>") {
            (left, right.as_number().map_or(right, |places| Self::number(places, 0)))
        } else {
            let bits = left.bits.max(right.bits);
            (left.fit(bits), right.fit(bits))
        };
        let compares = matches!(operator, "==" | "!=" | "<" | "<=" | ">" | ">=");
        let (bits, all) = (if compares { 1 } else { left.bits }, ones(left.bits));
        match (left.as_number(), operator, right.as_number()) {
            (Some(a), _, Some(b)) => Self::number(calculate(a, operator, b), bits),
            (Some(0), "&&" | "&" | "<<" | ">>", _) | (_, "&&" | "&", Some(0)) => {
                Self::number(0, bits)
            }
            (Some(0), "||" | "|" | "^" | "+", _) => right,
            (_, "||" | "|" | "^" | "+" | "-" | "<<" | ">>", Some(0)) => left,
            (Some(a), "&&" | "&", _) if a == all => right,
            (_, "&&" | "&", Some(b)) if b == all => left,
            (Some(a), "||" | "|", _) | (_, "||" | "|", Some(a)) if a == all => {
                Self::number(a, bits)
            }
            _ => Self::operation(operator, [left, right], bits),
        }
    }
}

fn calculate(a: u128, operator: &str, b: u128) -> u128 {
    match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "&" | "&&" => a & b,
        "|" | "||" => a | b,
        "^" => a ^ b,
        "<<" => a.unbounded_shl(b as u32),
        ">>" => a.unbounded_shr(b as u32),
        "!=" => (a != b).into(),
        // The rest compare, and each has a letter for every order in which it holds.
        _ => operator.contains(['<', '=', '>'][(a.cmp(&b) as i8 + 1) as usize]).into(),
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.form, self.bits) {
            (Form::Number(_, Some(name)), _) => f.write_str(name),
            (Form::Number(value, _), 0) => write!(f, "{value}"),
            (Form::Number(value, _), 1) => write!(f, "1'b{value}"),
            (Form::Number(value @ 0..16, _), bits) => write!(f, "{bits}'d{value}"),
            (Form::Number(value, _), bits) => write!(f, "{bits}'h{value:x}"),
            (Form::Net { name, whole, .. }, bits) if bits == *whole => f.write_str(name),
            (Form::Net { name, low, .. }, 1) => write!(f, "{name}[{low}]"),
            (Form::Net { name, low, .. }, bits) => write!(f, "{name}[{}:{low}]", low + bits - 1),
            (Form::Operation(operator, operands), bits) => match &operands[..] {
                parts if *operator == "," => {
                    let texts: Vec<_> = parts.iter().rev().map(Self::to_string).collect();
                    write!(f, "{{{}}}", texts.join(", "))
                }
                [only] if *operator == "~" && bits == 1 => write!(f, "!{}", only.within("~")),
                [only] => write!(f, "{operator}{}", only.within("~")),
                [left, right] => {
                    write!(f, "{} {operator} {}", left.within(operator), right.within(operator))
                }
                three => {
                    let [condition, yes] = [0, 1].map(|at| three[at].within("?"));
                    let is_chain = !three[2].operands("?").is_empty();
                    let no = if is_chain { three[2].to_string() } else { three[2].within("?") };
                    write!(f, "{condition} ? {yes} : {no}")
                }
            },
        }
    }
}
