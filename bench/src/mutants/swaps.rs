//! The operators of an exported core, and what each may be swapped for.

use std::ops::Range;

/// As the printer writes them. The last drops a negation.
const SWAPS: [(&str, &str); 16] = [
    (" &&", " ||"),
    (" ||", " &&"),
    (" &", " |"),
    (" |", " &"),
    (" ^", " |"),
    (" +", " -"),
    (" -", " +"),
    (" ==", " !="),
    (" !=", " =="),
    (" <<", " >>"),
    (" >>", " <<"),
    (" <", " >="),
    (" >=", " <"),
    (" >", " <="),
    (" <=", " >"),
    ("!", ""),
];

/// One swapped operator.
#[derive(Clone, Debug)]
pub struct Swap {
    /// The whole expression that it is in, and that with the swap.
    place: Range<usize>,
    swapped: String,
    /// Its module, and its statement with the operator in brackets.
    pub name: String,
}

/// The Verilog with no comments, and each statement on one line.
pub fn plain(verilog: &str) -> String {
    let lines = verilog.lines().map(|line| line.split("//").next().unwrap_or_default().trim());
    let goes_on = |line: &str| line.ends_with(['&', '|', '^', '?', ':', '+', '-', '=', '<', '>']);
    let mut text = String::new();
    for line in lines.filter(|line| !line.is_empty()) {
        let own = text.rsplit('\n').next().unwrap_or_default().to_owned() + line;
        let is_open = own.starts_with("assign") && !own.ends_with(';')
            || own.matches('{').count() > own.matches('}').count();
        text += line;
        text.push(if is_open || goes_on(line) { ' ' } else { '\n' });
    }
    text
}

/// Where a line has an expression.
fn expression(line: &str) -> Option<Range<usize>> {
    let after = |mark: &str| line.find(mark).map(|at| at + mark.len());
    if line.starts_with("assign") {
        Some(after(" = ")?..line.rfind(';')?)
    } else if line.ends_with(") begin") && !line.starts_with("always") {
        Some(after("if (")?..line.rfind(')')?)
    } else if line.starts_with('.') {
        Some(after("(")?..line.rfind(')')?)
    } else {
        // A RAM's lines have no operator, but for those that only a simulation has.
        Some(after(" <= ").filter(|_| !line.contains("^word"))?..line.rfind(';')?)
    }
}

/// Every swap that [`plain`] text allows.
pub fn all(text: &str, top: &str) -> Vec<Swap> {
    let (mut all, mut start, mut module) = (Vec::new(), 0, "");
    for line in text.lines() {
        if let Some(name) = line.strip_prefix("module ").and_then(|it| it.split(' ').next()) {
            module = name.strip_prefix(top).unwrap_or(name).trim_start_matches('_');
        }
        let place = expression(line).unwrap_or(0..0);
        for (at, (old, new)) in place.clone().flat_map(|at| SWAPS.map(|swap| (at, swap))) {
            let Some(rest) = line[at..place.end].strip_prefix(old) else { continue };
            if if old == "!" { !rest.starts_with('=') } else { rest.starts_with(' ') } {
                all.push(Swap {
                    place: start + place.start..start + place.end,
                    swapped: format!("{}{new}{rest}", &line[place.start..at]),
                    name: format!(
                        "{module}: {} «{}»{}",
                        line[..at].trim_end(),
                        old.trim(),
                        &line[at + old.len()..]
                    ),
                });
            }
        }
        start += line.len() + 1;
    }
    all
}

impl Swap {
    /// The core with this swap alone.
    pub fn alone(&self, text: &str) -> String {
        [&text[..self.place.start], &self.swapped, &text[self.place.end..]].concat()
    }
}

/// One core with all of them, of which `+mutant=N` chooses one, from 1. So it is compiled only once.
pub fn together(text: &str, swaps: &[Swap]) -> String {
    let mut numbered: Vec<_> = (1..).zip(swaps).collect();
    numbered.sort_by_key(|(_, swap)| std::cmp::Reverse(swap.place.start));
    let mut text = text.to_owned();
    for (number, Swap { place, swapped, .. }) in numbered {
        text.insert_str(place.start, &format!("mutant::number == {number} ? ({swapped}) : "));
    }
    let choice = "function integer choice; if (!$value$plusargs(\"mutant=%d\", choice)) choice = 0; endfunction";
    format!("package mutant;\n{choice}\ninteger number = choice();\nendpackage\n{text}")
}
