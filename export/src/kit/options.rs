//! Writing the file that `--config` reads.

use lzwcam_hdl::Design;

/// A comment, and then each long option with its value, or with none if it is a switch. Both are our own words.
pub fn config_file<'a>(
    about: &str,
    options: impl IntoIterator<Item = (&'a str, Option<String>)>,
) -> String {
    let line = |(key, value): (&str, Option<String>)| match value {
        None => format!("{key} = true\n"),
        Some(number) if number.parse::<i64>().is_ok() => format!("{key} = {number}\n"),
        Some(word) => format!("{key} = \"{word}\"\n"),
    };
    format!("# {about}\n{}", options.into_iter().map(line).collect::<String>())
}

/// All that describes a core. The dictionary is there even if it is the default, which a board may not share.
/// With a recorder's, `compress` writes its bytes.
pub fn options_of(design: &Design) -> Vec<(&'static str, Option<String>)> {
    let mut all = design.option_list();
    let cam = design.core.compresses().then(|| ("cam", design.cam.name().into()));
    let restart = design.plan().map(|plan| ("restart", plan.restart().to_string()));
    all.extend(restart.as_ref().map(|_| ("marks", None)));
    for (key, value) in [("bits", design.bits.to_string())].into_iter().chain(cam).chain(restart) {
        if all.iter().all(|option| option.0 != key) {
            all.push((key, Some(value)));
        }
    }
    all
}
