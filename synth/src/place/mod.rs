//! Improves nextpnr's placement before it routes.
//!
//! The CAM's loop crosses the chip twice, and two thirds of its time is wire. nextpnr's placer
//! minimises weighted wire length, which leaves detours on that one path. So the RAMs are
//! pinned ([`pin_banks`], [`pin_table`]), and the logic is then annealed against the delay of whole
//! paths ([`refine`]). The delays here only steer the search: every figure that is reported is
//! nextpnr's own, after routing.

mod anneal;
mod lanes;
mod netlist;
mod timing;

pub use lanes::pin_lanes;

use lzwcam_model::cam::geometry::Geometry;
use netlist::{Netlist, RAM_COLUMNS};
use serde_json::{Map, Value};

/// The script that nextpnr runs to take up the result of [`refine`], saved as `placement.json`.
pub const APPLY_SCRIPT: &str = include_str!("apply.py");

const RAMS_PER_COLUMN: usize = 16;

/// In yosys's netlist, gives each bank's RAMs their places: those that hold its prefixes, and so are
/// in the loop, half way up the chip, and the others above and below. The banks go up one column and
/// down the other. Returns the number of RAMs that it did not find.
pub fn pin_banks(netlist: &mut Value, top: &str, geometry: Geometry) -> usize {
    const RAM_BITS: usize = 4096;
    let rams_for =
        |codes: usize| (codes * usize::from(geometry.bits) * geometry.rows()).div_ceil(RAM_BITS);
    let (per_bank, inner) = (rams_for(2), rams_for(1));
    let outer = per_bank - inner;
    let mut missing = geometry.banks * per_bank;
    // A small CAM goes in the middle of one column.
    let per_column = geometry.banks.min(RAMS_PER_COLUMN / per_bank);
    let per_column = geometry.banks.div_ceil(geometry.banks.div_ceil(per_column.max(1)).max(1));
    let bottom = (RAMS_PER_COLUMN - per_column * per_bank).div_ceil(2);
    let Some(cells) = netlist["modules"][top]["cells"].as_object_mut() else { return missing };
    for bank in 0..geometry.banks {
        let (column, along) = (bank / per_column, bank % per_column);
        let height = if column == 0 { along } else { per_column - 1 - along };
        let first_inner = bottom + per_column / 2 * outer + height * inner;
        let first_outer =
            bottom + height * outer + if height < per_column / 2 { 0 } else { per_column * inner };
        let places = (first_inner..first_inner + inner).chain(first_outer..first_outer + outer);
        // The compressor's own RAM, or two of the codec's pool.
        let owners = [
            format!(".u_bank_ram_{bank}."),
            format!(".u_unit_{bank}."),
            format!(".u_unit_{}.", geometry.banks + bank),
        ];
        let rams: Vec<_> = owners.iter().flat_map(|owner| rams_of(cells, owner)).collect();
        for (name, place) in rams.iter().zip(places) {
            pin(&mut cells[name], column, place);
            missing -= 1;
        }
    }
    missing
}

/// Gives the ways of a table places in the middle of the chip: in one column, or if
/// they are many in both. Returns the number of RAMs that it did not find.
pub fn pin_ways(netlist: &mut Value, top: &str, ways: usize) -> usize {
    let Some(cells) = netlist["modules"][top]["cells"].as_object_mut() else { return ways };
    let rams: Vec<_> =
        (0..ways).flat_map(|way| rams_of(cells, &format!(".u_way_ram_{way}."))).collect();
    let per_column = ways.min(RAMS_PER_COLUMN / 2);
    for (at, name) in rams.iter().enumerate() {
        pin(
            &mut cells[name],
            at / per_column,
            (RAMS_PER_COLUMN - per_column) / 2 + at % per_column,
        );
    }
    ways.saturating_sub(rams.len())
}

/// Gives the RAMs of a decompressor's table places half way up the chip, if it has two pages: the
/// pages of each slice side by side, and the prefix's slices, which close the loop, in the middle.
/// A table of another shape is left alone, so none is ever missing.
pub fn pin_table(netlist: &mut Value, top: &str) -> usize {
    /// For each two slices, from the lowest bits: the first of its two places in a column.
    const HEIGHTS: [usize; 5] = [5, 9, 7, 3, 11];
    let Some(cells) = netlist["modules"][top]["cells"].as_object_mut() else { return 0 };
    let pages = [0, 1].map(|page| rams_of(cells, &format!(".u_table_ram.u_page_{page}.")));
    if pages.iter().any(|slices| slices.len() > 2 * HEIGHTS.len() || pages[1].is_empty()) {
        return 0;
    }
    for (page, slices) in pages.iter().enumerate() {
        for (slice, name) in slices.iter().enumerate() {
            pin(&mut cells[name], slice % 2, HEIGHTS[slice / 2] + page);
        }
    }
    0
}

/// The names of a block's RAMs, from its lowest bits.
fn rams_of(cells: &Map<String, Value>, owner: &str) -> Vec<String> {
    let is_its =
        |(name, cell): &(&String, &Value)| cell["type"] == "SB_RAM40_4K" && name.contains(owner);
    cells.iter().filter(is_its).map(|(name, _)| name.clone()).collect()
}

fn pin(ram: &mut Value, column: usize, height: usize) {
    // A RAM is two tiles tall.
    ram["attributes"]["BEL"] = format!("X{}/Y{}/ram", RAM_COLUMNS[column], 1 + 2 * height).into();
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
