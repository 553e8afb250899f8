//! What the annealer needs of nextpnr's placed netlist, and of the HX8K. Delays are in nanoseconds.

use serde_json::Value;
use std::collections::{BTreeMap, HashMap};

/// Logic tiles are at 1 to 32 on each axis, but for the columns of RAM.
pub const SIDE: usize = 34;
pub const RAM_COLUMNS: [usize; 2] = [8, 25];
pub const CELLS_PER_TILE: usize = 8;
/// The signals that can enter one tile.
pub const TILE_INPUTS: usize = 32;

const REGISTER_OUT: f32 = 0.54;
const RAM_OUT: f32 = 2.15;
const GLOBAL_BUFFER: f32 = 0.62;
const GLOBAL_NET: f32 = 0.6;
const SETUP: f32 = 0.15;
const CARRY_IN: f32 = 0.15;
const INTO_CARRY: f32 = 0.26;
const LUT_INPUTS: [(&str, f32); 4] = [("I0", 0.45), ("I1", 0.4), ("I2", 0.38), ("I3", 0.32)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub x: usize,
    pub y: usize,
    pub z: usize,
}

pub struct Cell {
    pub name: String,
    pub place: Place,
    pub is_logic: bool,
    /// Carry chains, RAMs and pins stay where nextpnr put them.
    pub movable: bool,
    /// A register's clock, enable and reset, which all the registers of a tile share.
    pub controls: Option<[Option<u64>; 3]>,
    /// The tile inputs that its LUT takes, and those that its controls do.
    pub inputs: (usize, usize),
}

pub struct Net {
    /// The driver first.
    pub cells: Vec<usize>,
    /// When it changes, if a register or a RAM drives it.
    pub launch: Option<f32>,
    /// Its delay, if it has wires of its own, as a global net or a carry does.
    pub dedicated: Option<f32>,
}

/// A way from a net through one of the cells that it feeds.
pub struct Arc {
    pub net: usize,
    pub sink: usize,
    pub delay: f32,
    /// The net that comes out, or `None` at the end of a path.
    pub onward: Option<usize>,
}

pub struct Netlist {
    pub cells: Vec<Cell>,
    pub nets: Vec<Net>,
    /// Each comes after all that lead into its net.
    pub arcs: Vec<Arc>,
}

fn signal(cell: &Value, port: &str) -> Option<u64> {
    cell["connections"][port][0].as_u64()
}

fn is_set(cell: &Value, parameter: &str) -> bool {
    cell["parameters"][parameter].as_str().is_some_and(|bits| bits.ends_with('1'))
}

fn ports<'a>(cell: &'a Value, direction: &'a str) -> impl Iterator<Item = (&'a str, u64)> {
    let all = cell["port_directions"].as_object().into_iter().flatten();
    all.filter(move |(_, way)| *way == direction)
        .filter_map(|(port, _)| Some((port.as_str(), signal(cell, port)?)))
}

fn place(cell: &Value) -> Option<Place> {
    let mut parts = cell["attributes"]["NEXTPNR_BEL"].as_str()?.split('/');
    let mut number = |prefix| parts.next()?.strip_prefix(prefix)?.parse::<usize>().ok();
    let place = Place { x: number("X")?, y: number("Y")?, z: number("lc").unwrap_or(0) };
    (place.x < SIDE && place.y < SIDE && place.z < CELLS_PER_TILE).then_some(place)
}

/// The ways on from an input port: each one's delay, and its output port unless the path ends.
fn ways(cell: &Value, port: &str) -> Vec<(f32, Option<&'static str>)> {
    let lut = LUT_INPUTS.iter().find(|(name, _)| *name == port).map(|&(_, delay)| delay);
    match (cell["type"].as_str().unwrap_or_default(), port, lut) {
        (_, "CLK" | "RCLK" | "WCLK", _) => Vec::new(),
        ("ICESTORM_LC", "CIN", _) => vec![(CARRY_IN, Some("COUT"))],
        ("ICESTORM_LC", _, Some(delay)) => {
            let carry = matches!(port, "I1" | "I2").then_some((INTO_CARRY, Some("COUT")));
            let out = (!is_set(cell, "DFF_ENABLE")).then_some("O");
            // A cell's output may feed its own carry, through an input that its LUT ignores.
            let is_own = out.is_some() && signal(cell, port) == signal(cell, "O");
            carry.into_iter().chain((!is_own).then_some((delay, out))).collect()
        }
        ("ICESTORM_LC" | "ICESTORM_RAM", ..) => vec![(SETUP, None)],
        ("SB_GB", ..) => vec![(GLOBAL_BUFFER, Some("GLOBAL_BUFFER_OUTPUT"))],
        _ => Vec::new(),
    }
}

impl Netlist {
    pub fn read(placed: &Value) -> Option<Self> {
        let module = placed["modules"].as_object()?.values().next()?;
        let found: BTreeMap<_, _> = module["cells"].as_object()?.iter().collect();
        let (mut nets, mut numbers, mut upper_outputs) = (Vec::new(), HashMap::new(), Vec::new());
        for (at, cell) in found.values().enumerate() {
            for (port, signal) in ports(cell, "output") {
                let launch = match port {
                    "O" => is_set(cell, "DFF_ENABLE").then_some(REGISTER_OUT),
                    _ => port.starts_with("RDATA").then_some(RAM_OUT),
                };
                let dedicated = [("COUT", 0.0), ("GLOBAL_BUFFER_OUTPUT", GLOBAL_NET)]
                    .into_iter()
                    .find(|it| it.0 == port);
                if port.strip_prefix("RDATA_").is_some_and(|bit| matches!(bit.parse(), Ok(0..8u8)))
                {
                    upper_outputs.push((nets.len(), at));
                }
                numbers.insert(signal, nets.len());
                nets.push(Net { cells: vec![at], launch, dedicated: dedicated.map(|it| it.1) });
            }
        }

        let (mut cells, mut arcs) = (Vec::<Cell>::new(), Vec::new());
        for (at, (name, cell)) in found.into_iter().enumerate() {
            let net = |port| numbers.get(&signal(cell, port)?).copied();
            let mut fed_by_carry = false;
            for (port, net_in) in
                ports(cell, "input").filter_map(|(port, _)| Some((port, net(port)?)))
            {
                nets[net_in].cells.push(at);
                fed_by_carry |= nets[net_in].dedicated == Some(0.0);
                for (delay, out) in ways(cell, port)
                    .into_iter()
                    .filter(|(_, out)| out.is_none_or(|out| net(out).is_some()))
                {
                    arcs.push(Arc { net: net_in, sink: at, delay, onward: out.and_then(net) });
                }
            }
            let (is_logic, controls) = (cell["type"] == "ICESTORM_LC", ["CLK", "CEN", "SR"]);
            let lut_inputs =
                LUT_INPUTS.iter().filter(|(port, _)| signal(cell, port).is_some()).count();
            let is_local =
                |port: &&'static str| net(port).is_some_and(|net| nets[net].dedicated.is_none());
            cells.push(Cell {
                name: name.clone(),
                place: place(cell)?,
                is_logic,
                movable: is_logic && !is_set(cell, "CARRY_ENABLE") && !fed_by_carry,
                controls: is_set(cell, "DFF_ENABLE")
                    .then(|| controls.map(|port| signal(cell, port))),
                inputs: (lut_inputs, controls.iter().copied().filter(is_local).count()),
            });
        }
        // A RAM is two tiles tall, and gives its low byte from the upper one.
        for (net, ram) in upper_outputs {
            let place = Place { y: cells[ram].place.y + 1, ..cells[ram].place };
            nets[net].cells[0] = cells.len();
            cells.push(Cell { name: String::new(), place, ..cells[ram] });
        }
        let arcs = in_order(arcs, nets.len())?;
        Some(Self { cells, nets, arcs })
    }
}

/// `None` if there is a combinational loop.
fn in_order(mut arcs: Vec<Arc>, nets: usize) -> Option<Vec<Arc>> {
    let mut depth = vec![0; nets];
    for _ in 0..=nets {
        let mut settled = true;
        for arc in &arcs {
            if let Some(onward) = arc.onward.filter(|&onward| depth[onward] <= depth[arc.net]) {
                (depth[onward], settled) = (depth[arc.net] + 1, false);
            }
        }
        if settled {
            arcs.sort_by_key(|arc| depth[arc.net]);
            return Some(arcs);
        }
    }
    None
}
