//! How many planted faults the tests find. A *mutant* is an exported core with one operator swapped.

mod equivalence;
mod swaps;

use crate::fabric::in_pairs;
use crate::{Table, headed, row};
use anyhow::{Result, ensure};
use lzwcam_hdl::Design;
use lzwcam_testkit::designs::{AUDIT_SEEDS, audited};
use lzwcam_testkit::{attempt_in, printed};
use std::path::Path;
use swaps::Swap;

const MUTANTS_OF_EACH: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    /// The kit's testbench fails, with its default seed.
    KilledByKit,
    /// It fails with another seed, or takes another number of clocks.
    KilledBySuite,
    Proved,
    Survived,
}

fn judge(design: &Design, folder: &Path) -> Result<Vec<Fate>> {
    lzwcam_export::write_kit(design, &[], folder)?;
    let (top, text) = (design.top(), swaps::plain(&lzwcam_export::verilog(design)));
    let mut swaps = swaps::all(&text, &top);
    fastrand::Rng::with_seed(1).shuffle(&mut swaps);
    swaps.truncate(MUTANTS_OF_EACH);
    std::fs::write(folder.join("mutants.v"), swaps::together(&text, &swaps))?;
    let options = "--binary --x-initial unique --x-assign unique -Wno-fatal -DLZWCAM_POISON -MAKEFLAGS OPT_FAST=-O1 -o tb";
    let built = attempt_in(
        folder,
        &format!("verilator {options} --top-module {top}_tb mutants.v {top}_tb.v"),
    );
    ensure!(built.status.success(), "{}", printed(&built));
    let run = |mutant: usize, seed: u32| {
        let line = format!(
            "timeout 60 obj_dir/tb +verilator+rand+reset+2 +verilator+seed+{seed} +seed={seed} +mutant={mutant}"
        );
        printed(&attempt_in(folder, &line))
            .lines()
            .find(|line| line.starts_with("PASS"))
            .map(String::from)
    };
    let sound: Vec<_> = AUDIT_SEEDS.map(|seed| run(0, seed)).collect();
    ensure!(sound.iter().all(Option::is_some), "{} fails with no fault", design.options());
    let fate = |(mutant, swap): (usize, &Swap)| {
        let first = run(mutant, *AUDIT_SEEDS.start());
        let fate = if first.is_none() {
            return Ok(Fate::KilledByKit);
        } else if first != sound[0] || AUDIT_SEEDS.skip(1).any(|seed| run(mutant, seed).is_none()) {
            Fate::KilledBySuite
        } else if equivalence::holds(design, [&text, &swap.alone(&text)], folder)? {
            Fate::Proved
        } else {
            Fate::Survived
        };
        eprintln!("{fate:?}\t{}\t{}", design.options(), swap.name);
        Ok(fate)
    };
    (1..).zip(&swaps).map(fate).collect()
}

pub fn mutants() -> Result<Table> {
    let mut table = headed(
        "core|mutants|proved harmless|the rest|killed by the suite|by the kit's testbench|the same, of all mutants",
    );
    let fates = in_pairs(audited(), |design, folder| {
        Ok((format!("`{}`", design.options()), judge(&design, folder)?))
    })?;
    let all = ("all".into(), fates.iter().flat_map(|it| it.1.clone()).collect());
    for (name, fates) in fates.into_iter().chain([all]) {
        let count = |fate| fates.iter().filter(|&&it| it == fate).count();
        let (kit, rest) = (count(Fate::KilledByKit), fates.len() - count(Fate::Proved));
        let share = |some: usize, all: usize| format!("{:.1}%", 100.0 * some as f64 / all as f64);
        let killed =
            [kit + count(Fate::KilledBySuite), kit].map(|it| format!("{it} ({})", share(it, rest)));
        table.push(row![
            name,
            fates.len(),
            count(Fate::Proved),
            rest,
            killed[0],
            killed[1],
            share(kit, fates.len())
        ]);
    }
    Ok(table)
}
