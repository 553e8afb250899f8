//! Verilog expressions in which no operand is ever widened or cut by the language's own rules.

use rust_hdl::core::ast::{VerilogOp, VerilogOpUnary};

#[derive(Clone, Debug, PartialEq)]
enum Form {
    /// With no bits, it takes the width of whatever it meets.
    Number(u64),
    /// Some bits of a net, which has `whole` in all.
    Net { name: String, low: usize, whole: usize },
    /// Text, and its outermost operator: empty if it needs no parentheses.
    Text(String, &'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    form: Form,
    pub bits: usize,
}

impl Value {
    pub fn number(value: u64, bits: usize) -> Self {
        Self { form: Form::Number(value), bits }
    }

    pub fn net(name: &str, bits: usize) -> Self {
        Self { form: Form::Net { name: name.into(), low: 0, whole: bits }, bits }
    }

    fn compound(text: String, operator: &'static str, bits: usize) -> Self {
        Self { form: Form::Text(text, operator), bits }
    }

    pub fn as_number(&self) -> Option<u64> {
        if let Form::Number(value) = self.form { Some(value) } else { None }
    }

    /// Whether it can be sliced, and repeated at no cost.
    pub fn is_simple(&self) -> bool {
        !matches!(self.form, Form::Text(..))
    }

    pub fn text(&self) -> String {
        match (&self.form, self.bits) {
            (Form::Number(value), 0) => value.to_string(),
            (Form::Number(value), 1) => format!("1'b{value}"),
            (Form::Number(value @ 0..16), bits) => format!("{bits}'d{value}"),
            (Form::Number(value), bits) => format!("{bits}'h{value:x}"),
            (Form::Net { name, whole, .. }, bits) if bits == *whole => name.clone(),
            (Form::Net { name, low, .. }, 1) => format!("{name}[{low}]"),
            (Form::Net { name, low, .. }, bits) => format!("{name}[{}:{low}]", low + bits - 1),
            (Form::Text(text, _), _) => text.clone(),
        }
    }

    /// The text as an operand of `outer`.
    fn within(&self, outer: &str) -> String {
        let associative = ["&&", "||", "&", "|", "^"].contains(&outer);
        match self.form {
            Form::Text(_, "") => self.text(),
            Form::Text(_, "!") if outer != "!" => self.text(),
            Form::Text(_, inner) if inner == outer && associative => self.text(),
            Form::Text(..) => format!("({})", self.text()),
            _ => self.text(),
        }
    }

    /// Gives a bare number this width, and checks that anything else has it.
    pub fn fit(mut self, bits: usize) -> Self {
        if let (Form::Number(value), 0) = (&self.form, self.bits) {
            assert!(
                bits == 0 || value.checked_shr(bits as u32).unwrap_or(0) == 0,
                "{value} in {bits} bits"
            );
            self.bits = bits;
        }
        assert_eq!(self.bits, bits, "the width of {}", self.text());
        self
    }

    pub fn slice(&self, offset: usize, bits: usize) -> Self {
        assert!(offset + bits <= self.bits, "bits past the end of {}", self.text());
        let form = match self.form.clone() {
            Form::Number(value) => Form::Number(value >> offset & u64::MAX >> (64 - bits)),
            Form::Net { name, low, whole } => Form::Net { name, low: low + offset, whole },
            Form::Text(text, _) => panic!("Verilog cannot slice {text}"),
        };
        Self { form, bits }
    }

    pub fn widen(self, bits: usize) -> Self {
        match self.form {
            _ if self.bits == bits => self,
            Form::Number(value) => Self::number(value, bits),
            _ => Self::concat(&[self.clone(), Self::number(0, bits - self.bits)]),
        }
    }

    /// The lowest part first.
    pub fn concat(parts: &[Value]) -> Self {
        let texts: Vec<_> = parts.iter().rev().map(Value::text).collect();
        let bits = parts.iter().map(|part| part.bits).sum();
        Self::compound(format!("{{{}}}", texts.join(", ")), "", bits)
    }

    pub fn choose(condition: &Value, yes: Value, no: Value) -> Self {
        if yes == no {
            return yes;
        }
        let otherwise =
            if matches!(no.form, Form::Text(_, "?")) { no.text() } else { no.within("?") };
        let text = format!("{} ? {} : {otherwise}", condition.within("?"), yes.within("?"));
        Self::compound(text, "?", yes.bits)
    }

    pub fn unary(operator: &VerilogOpUnary, value: &Value) -> Self {
        let (symbol, bits) = match operator {
            VerilogOpUnary::Not if value.bits == 1 => ("!", 1),
            VerilogOpUnary::Not => ("~", value.bits),
            VerilogOpUnary::Neg => ("-", value.bits),
            _ if value.bits == 1 => return value.clone(),
            VerilogOpUnary::All => ("&", 1),
            VerilogOpUnary::Any => ("|", 1),
            VerilogOpUnary::Xor => ("^", 1),
        };
        // A reduction looks too much like its binary twin to go without parentheses.
        let operator = if matches!(operator, VerilogOpUnary::Not) { "!" } else { "reduce" };
        Self::compound(format!("{symbol}{}", value.within("!")), operator, bits)
    }

    pub fn binary(left: Value, operator: &VerilogOp, right: Value) -> Self {
        use VerilogOp::*;
        let symbol = match operator {
            Add => "+",
            Sub => "-",
            Mul => "*",
            LogicalAnd => "&&",
            LogicalOr => "||",
            BitXor => "^",
            BitAnd => "&",
            BitOr => "|",
            Shl => "<<",
            Shr => ">>",
            Eq => "==",
            Lt => "<",
            Le => "<=",
            Ne => "!=",
            Ge => ">=",
            Gt => ">",
        };
        if let (Some(a), Some(b), 0, 0) =
            (left.as_number(), right.as_number(), left.bits, right.bits)
        {
            let value = match operator {
                Add => a + b,
                Sub => a - b,
                Mul => a * b,
                BitXor => a ^ b,
                BitAnd => a & b,
                _ => panic!("{symbol} on loop indices"),
            };
            return Self::number(value, 0);
        }
        let (left, right) = match operator {
            BitOr if left.as_number() == Some(0) => return right,
            Shl | Shr => match right.as_number() {
                Some(places) => (left, Self::number(places, 0)),
                None => (left, right),
            },
            _ => {
                let bits = left.bits.max(right.bits);
                (left.fit(bits), right.fit(bits))
            }
        };
        let bits = if matches!(operator, Eq | Lt | Le | Ne | Ge | Gt) { 1 } else { left.bits };
        Self::compound(
            format!("{} {symbol} {}", left.within(symbol), right.within(symbol)),
            symbol,
            bits,
        )
    }
}
