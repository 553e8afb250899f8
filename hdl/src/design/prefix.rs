use std::str::FromStr;

/// The start of each module's and file's name: an identifier in Verilog, Tcl and YAML alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(pub(crate) String);

impl Default for Prefix {
    fn default() -> Self {
        Self("lzwcam".into())
    }
}

impl FromStr for Prefix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const LONGEST: usize = 64;
        // The `_` before the core's name is ours to add.
        let text = text.strip_suffix('_').unwrap_or(text);
        let valid = text.starts_with(|first: char| first.is_ascii_alphabetic())
            && text.len() <= LONGEST
            && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        valid
            .then(|| Self(text.into()))
            .ok_or("a prefix is a letter, then up to 63 letters, digits or _")
    }
}
