//! Lines, comments, ports and instances.

use lzwcam_hdl::ports::Port;

const COLUMNS: usize = 110;
pub const INDENT: &str = "    ";

/// A port or a wire of a Verilog module.
#[derive(Clone, Debug)]
pub struct Net {
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
    /// Its comment, or nothing.
    pub about: String,
}

impl From<&Port> for Net {
    fn from(port: &Port) -> Self {
        Self {
            name: port.name.into(),
            bits: port.bits,
            is_input: port.is_input,
            about: port.meaning.into(),
        }
    }
}

impl Net {
    pub fn wire(name: &str, bits: usize) -> Self {
        Self { name: name.into(), bits, is_input: false, about: String::new() }
    }

    pub fn range(&self) -> String {
        range(self.bits)
    }
}

/// The nets, less each comment that is the same as the one before it.
pub fn once_each(nets: &[Net]) -> impl Iterator<Item = Net> {
    let earlier = [""].into_iter().chain(nets.iter().map(|net| &net.about[..]));
    nets.iter().zip(earlier).map(|(net, earlier)| Net {
        about: if net.about == earlier { String::new() } else { net.about.clone() },
        ..net.clone()
    })
}

/// A range in a declaration, with a space after it; nothing for one bit.
pub fn range(bits: usize) -> String {
    if bits == 1 { String::new() } else { format!("[{}:0] ", bits - 1) }
}

/// A doc comment as lines of Verilog, without the brackets of its links.
pub fn comment(depth: usize, text: &str) -> String {
    let text = text.replace("[`", "`").replace("`]", "`");
    text.lines()
        .map(|row| format!("{}// {row}", INDENT.repeat(depth)).trim_end().to_owned() + "\n")
        .collect()
}

/// A module's list of ports, from its `(` to its `;`.
pub fn declare_ports(ports: &[Net]) -> String {
    let declare = |(at, port): (usize, Net)| {
        let direction = if port.is_input { "input " } else { "output" };
        let name = port.name.clone() + if at + 1 < ports.len() { "," } else { "" };
        let about = comment(0, &port.about.replace('\n', " "));
        format!("{INDENT}{direction} wire {:7}{name:18} {about}", port.range())
            .trim_end()
            .to_owned()
            + "\n"
    };
    format!("(\n{});\n", once_each(ports).enumerate().map(declare).collect::<String>())
}

/// An instance, with each port connected to some text.
pub fn instantiate<'a>(
    module: &str,
    name: &str,
    connections: impl Iterator<Item = (&'a str, String)>,
) -> String {
    let pin = |(port, text)| line(2, &format!(".{port}({text})")).trim_end().to_owned();
    format!(
        "{INDENT}{module} {name} (\n{}\n{INDENT});\n",
        connections.map(pin).collect::<Vec<_>>().join(",\n")
    )
}

/// An indented line, folded after an operator or a comma if it is long.
pub fn line(depth: usize, text: &str) -> String {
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
