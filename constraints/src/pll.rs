//! The iCE40's PLL, by the limits in its data sheet.

use std::ops::RangeInclusive;

const DETECTOR_MHZ: RangeInclusive<f64> = 10.0..=133.0;
const OSCILLATOR_MHZ: RangeInclusive<f64> = 533.0..=1066.0;
/// `FILTER_RANGE` starts at 1, and rises by one at each of these rates of the phase detector.
const FILTER_STEPS_MHZ: [f64; 5] = [17.0, 26.0, 44.0, 66.0, 101.0];

/// The parameters of an `SB_PLL40` with simple feedback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PllSettings {
    values: [u64; 4],
    /// The clock that they make, to the nearest hertz.
    pub output_hz: u64,
}

impl PllSettings {
    /// The settings that come nearest to `wanted_hz`. `None` if the input is out of range.
    pub fn new(input_hz: u64, wanted_hz: u64) -> Option<Self> {
        let dividers =
            (0..16).flat_map(|r| (0..128).flat_map(move |f| (1..=6).map(move |q| (r, f, q))));
        let settings = dividers.filter_map(|(divr, divf, divq): (u64, u64, u64)| {
            let detector = input_hz as f64 / 1e6 / (divr + 1) as f64;
            let oscillator = detector * (divf + 1) as f64;
            let works = DETECTOR_MHZ.contains(&detector) && OSCILLATOR_MHZ.contains(&oscillator);
            let filter = 1 + FILTER_STEPS_MHZ.iter().filter(|&&step| detector >= step).count();
            let output = oscillator / f64::from(1 << divq);
            let (values, output_hz) =
                ([divr, divf, divq, filter as u64], (output * 1e6).round() as u64);
            works.then_some(((output - wanted_hz as f64 / 1e6).abs(), Self { values, output_hz }))
        });
        settings.min_by(|a, b| a.0.total_cmp(&b.0)).map(|nearest| nearest.1)
    }

    /// Each parameter's name and value.
    pub fn parameters(self) -> impl Iterator<Item = (&'static str, u64)> {
        ["DIVR", "DIVF", "DIVQ", "FILTER_RANGE"].into_iter().zip(self.values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    #[test]
    fn every_setting_is_icepll_s() {
        let usual = [12, 25, 48, 100].into_iter().flat_map(|it| (17..=120).map(move |to| (it, to)));
        for (input, output) in usual {
            let options = format!("-i {input} -o {output}");
            let printed = Command::new("icepll").args(options.split(' ')).output().unwrap().stdout;
            let printed = String::from_utf8(printed).unwrap();
            let words = printed.split_whitespace().collect::<Vec<_>>().join(" ");
            let ours = PllSettings::new(input * 1_000_000, output * 1_000_000).unwrap();
            let made = format!("F_PLLOUT: {:.3} MHz (achieved)", ours.output_hz as f64 / 1e6);
            assert!(words.contains(&made), "{options}: {made}");
            for (name, value) in ours.parameters() {
                assert!(words.contains(&format!("{name}: {value} (")), "{options}: {name}");
            }
        }
    }
}
