//! Improves nextpnr's placement before it routes.
//!
//! The CAM's loop crosses the chip twice, and two thirds of its time is wire. nextpnr's placer
//! minimises weighted wire length, which leaves detours on that one path. So each bank's RAMs are
//! pinned side by side ([`pin_banks`]), and the logic is then annealed against the delay of whole
//! paths ([`refine`]). The delays here only steer the search: every figure that is reported is
//! nextpnr's own, after routing.

mod anneal;
mod netlist;
mod timing;

use lzwcam_model::cam::geometry::Geometry;
use netlist::{Netlist, RAM_COLUMNS};
use serde_json::Value;

/// The script that nextpnr runs to take up the result of [`refine`], saved as `placement.json`.
pub const APPLY_SCRIPT: &str = include_str!("apply.py");

/// In yosys's netlist, gives each bank's RAMs places one above the other. Returns the
/// number of RAMs that it did not find.
pub fn pin_banks(netlist: &mut Value, top: &str, geometry: Geometry) -> usize {
    const RAM_BITS: usize = 4096;
    const RAMS_PER_COLUMN: usize = 16;
    let per_bank = (2 * usize::from(geometry.bits) * geometry.rows()).div_ceil(RAM_BITS);
    let mut missing = geometry.banks * per_bank;
    // A small CAM goes in the middle of one column.
    let per_column = geometry.banks.min(RAMS_PER_COLUMN / per_bank);
    let per_column = geometry.banks.div_ceil(geometry.banks.div_ceil(per_column.max(1)).max(1));
    let bottom = (RAMS_PER_COLUMN - per_column * per_bank) / 2;
    let Some(cells) = netlist["modules"][top]["cells"].as_object_mut() else { return missing };
    for bank in 0..geometry.banks {
        let (column, height) = (bank / per_column, bank % per_column);
        // The compressor's own RAM, or two of the codec's pool.
        let owners = [
            format!(".u_bank_ram_{bank}."),
            format!(".u_unit_{bank}."),
            format!(".u_unit_{}.", geometry.banks + bank),
        ];
        let rams = cells.iter_mut().filter(|(name, cell)| {
            cell["type"] == "SB_RAM40_4K" && owners.iter().any(|owner| name.contains(owner))
        });
        for (lane, (_, ram)) in rams.take(per_bank).enumerate() {
            // A RAM is two tiles tall.
            let y = 1 + 2 * (bottom + height * per_bank + lane);
            ram["attributes"]["BEL"] = format!("X{}/Y{y}/ram", RAM_COLUMNS[column]).into();
            missing -= 1;
        }
    }
    missing
}

/// From nextpnr's placed netlist to a better place for each logic cell, by name. The same seed gives
/// the same places. `None` if the netlist is not as expected.
pub fn refine(placed: &Value, seed: u32) -> Option<Value> {
    let netlist = Netlist::read(placed)?;
    let places = anneal::anneal(&netlist, seed.into());
    let moved = netlist.cells.iter().zip(places).filter(|(cell, _)| cell.movable);
    Some(
        moved
            .map(|(cell, at)| (cell.name.clone(), format!("X{}/Y{}/lc{}", at.x, at.y, at.z)))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use lzwcam_testkit::attempt_in;

    /// No nextpnr from 0.5 on that has Python is packaged for Debian 12, so a stand-in has its call.
    #[test]
    fn the_script_suits_nextpnr_before_and_after_0_5() {
        for (parameters, legal) in [("", "True"), (", explain", "True"), (", explain", "False")] {
            let folder = tempfile::tempdir().unwrap();
            let context = format!(
                "class ctx:\n  cells = {{'a': type('Cell', (), {{'bel': 'old'}})}}\n  unbindBel = bindBel = print\n  \
                 def isBelLocationValid(bel{parameters}): return {legal}\nSTRENGTH_WEAK = 1\n"
            );
            std::fs::write(folder.path().join("apply.py"), context + super::APPLY_SCRIPT).unwrap();
            std::fs::write(folder.path().join("placement.json"), r#"{"a": "new"}"#).unwrap();
            let output = attempt_in(folder.path(), "python3 apply.py");
            assert_eq!(output.status.success(), legal == "True");
            assert!(output.stdout.starts_with(b"old\nnew "));
        }
    }
}
