//! The iCE40's PLL, by the limits in its data sheet.

use std::ops::RangeInclusive;

const DETECTOR_MHZ: RangeInclusive<f64> = 10.0..=133.0;
const OSCILLATOR_MHZ: RangeInclusive<f64> = 533.0..=1066.0;
/// `FILTER_RANGE` starts at 1, and rises by one at each of these rates of the phase detector.
const FILTER_STEPS_MHZ: [f64; 5] = [17.0, 26.0, 44.0, 66.0, 101.0];

/// The parameters of an `SB_PLL40` with simple feedback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PllSettings([u64; 4]);

impl PllSettings {
    /// The settings that make exactly `output_hz`, if any do.
    pub fn new(input_hz: u64, output_hz: u64) -> Option<Self> {
        let dividers =
            (0..16).flat_map(|r| (0..128).flat_map(move |f| (1..=6).map(move |q| (r, f, q))));
        dividers.into_iter().find_map(|(divr, divf, divq): (u64, u64, u64)| {
            let detector = input_hz as f64 / 1e6 / (divr + 1) as f64;
            let works = DETECTOR_MHZ.contains(&detector)
                && OSCILLATOR_MHZ.contains(&(detector * (divf + 1) as f64))
                && input_hz * (divf + 1) == (output_hz * (divr + 1)) << divq;
            let filter = 1 + FILTER_STEPS_MHZ.iter().filter(|&&step| detector >= step).count();
            works.then_some(Self([divr, divf, divq, filter as u64]))
        })
    }

    /// Each parameter's name and value.
    pub fn parameters(self) -> impl Iterator<Item = (&'static str, u64)> {
        ["DIVR", "DIVF", "DIVQ", "FILTER_RANGE"].into_iter().zip(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    #[test]
    fn every_setting_is_icepll_s() {
        let mut made = 0;
        for (input, output) in
            [12, 25, 48, 100].into_iter().flat_map(|it| (17..=120).map(move |to| (it, to)))
        {
            let options = format!("-i {input} -o {output}");
            let printed = Command::new("icepll").args(options.split(' ')).output().unwrap().stdout;
            let printed = String::from_utf8(printed).unwrap();
            let words = printed.split_whitespace().collect::<Vec<_>>().join(" ");
            let ours = PllSettings::new(input * 1_000_000, output * 1_000_000);
            assert_eq!(
                ours.is_some(),
                words.contains(&format!("F_PLLOUT: {output}.000 MHz (achieved)"))
            );
            for (name, value) in ours.into_iter().flat_map(PllSettings::parameters) {
                assert!(words.contains(&format!("{name}: {value} (")), "{options}: {name}");
                made += 1;
            }
        }
        assert!(made > 400);
    }
}
