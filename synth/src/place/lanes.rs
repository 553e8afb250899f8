//! Keeps each lane's RAMs together on an ECP5. Left alone, nextpnr scatters them over the chip.

use lzwcam_constraints::Part;
use serde_json::Value;

/// A lane's RAMs, from the middle of the chip outwards: those that feed the collector come first.
const OWNERS: [&str; 3] = [".u_output_fifo.", ".u_input_fifo.", ".u_bank_ram_"];

/// In yosys's netlist, gives each lane a stretch of one row of RAMs. What does not fit there, which is
/// never the CAM, is left to nextpnr. Returns the number of lanes whose CAM it did not find.
pub fn pin_lanes(netlist: &mut Value, top: &str, lanes: usize, part: Part) -> usize {
    let rows = part.ram_places();
    let Some(cells) = netlist["modules"][top]["cells"].as_object_mut() else { return lanes };
    let per_row = lanes.div_ceil(rows.len().max(1));
    let mut missing = 0;
    for lane in (0..lanes).filter(|_| !rows.is_empty()) {
        // The lanes go down the left side and up the right, as their turn does.
        let used = lanes / per_row;
        let is_left = (lane / used).is_multiple_of(2);
        let down = if is_left { lane % used } else { used - 1 - lane % used };
        let row = &rows[down * (rows.len() - 1) / (used - 1).max(1)];
        let mut stretch =
            row.chunks(row.len() / per_row).nth(lane / used).unwrap_or_default().to_vec();
        if is_left {
            stretch.reverse();
        }
        let rams_of = |owner: &str| -> Vec<String> {
            let is_its = |(name, cell): &(&String, &Value)| {
                let kind = cell["type"].as_str().unwrap_or_default();
                part.family.ram_types.contains(&kind)
                    && name.contains(&format!(".u_lane_{lane}."))
                    && name.contains(owner)
            };
            cells.iter().filter(is_its).map(|(name, _)| name.clone()).collect()
        };
        let rams = OWNERS.map(rams_of);
        missing += usize::from(rams[2].is_empty());
        let rams = rams.concat();
        for (name, place) in rams.iter().skip(rams.len().saturating_sub(stretch.len())).zip(stretch)
        {
            cells[name]["attributes"]["BEL"] = place.into();
        }
    }
    missing
}
