//! Simulated annealing of the logic cells, for path delay and, so that it routes, wire length.

use super::netlist::{CELLS_PER_TILE, Netlist, Place, RAM_COLUMNS, SIDE, TILE_INPUTS};
use super::timing::Timing;

/// In each round the weights are renewed, and there are as many tries as cells.
const ROUNDS: usize = 6000;
/// The first and last temperatures, in tiles of wire.
const HOT: f64 = 4.0;
const COLD: f64 = 0.15;
/// The furthest move at the start, beyond the two tiles that it ends with.
const EXTRA_REACH: f64 = 6.0;
/// A path that is this many nanoseconds shorter than another counts 1/e as much. It is large at
/// first, so that a whole loop draws together before its worst paths are tuned.
const FIRST_SOFTNESS: f64 = 1.0;
const LAST_SOFTNESS: f64 = 0.2;
/// What that much delay is worth, in tiles of wire for each cell of the design.
const DELAY_PRICE: f64 = 2.0;
/// At its full price the cells of the worst paths would never melt, and stay where nextpnr put them.
const FIRST_PRICE_SHARE: f64 = 0.03;
/// Delay is taken to be all slope at first, and this much of it at the end.
const LAST_SLOPE: f32 = 0.15;
/// One cell hardly changes the length of a net with more ends than this.
const WIDEST_NET: usize = 24;

type Tile = [Option<usize>; CELLS_PER_TILE];

struct Annealer<'a> {
    netlist: &'a Netlist,
    places: Vec<Place>,
    tiles: Vec<Tile>,
    /// For each cell, the arcs on its wires, each with the cell at the other end.
    wires: Vec<Vec<(usize, usize)>>,
    /// For each cell, the nets whose length counts.
    nets: Vec<Vec<usize>>,
    timing: Timing,
    delay_price: f64,
}

pub fn anneal(netlist: &Netlist, seed: u64) -> Vec<Place> {
    let mut annealer = Annealer::new(netlist);
    let mut random = fastrand::Rng::with_seed(seed);
    let movable: Vec<_> =
        (0..netlist.cells.len()).filter(|&cell| netlist.cells[cell].movable).collect();
    for round in 0..ROUNDS {
        let left = 1.0 - round as f64 / ROUNDS as f64;
        let temperature = COLD * (HOT / COLD).powf(left);
        let reach = 2 + (EXTRA_REACH * left) as isize;
        annealer.timing = Timing::new(
            netlist,
            LAST_SOFTNESS * (FIRST_SOFTNESS / LAST_SOFTNESS).powf(left),
            LAST_SLOPE + (1.0 - LAST_SLOPE) * left as f32,
        );
        annealer.delay_price =
            DELAY_PRICE * netlist.cells.len() as f64 * FIRST_PRICE_SHARE.powf(left);
        annealer.timing.weigh(netlist, &annealer.places);
        for _ in &movable {
            let cell = movable[random.usize(..movable.len())];
            let from = annealer.places[cell];
            let reach = random.isize(1..=reach);
            let mut near = |at: usize| at.wrapping_add_signed(random.isize(-reach..=reach));
            let (x, y) = (near(from.x), near(from.y));
            let is_logic =
                [x, y].iter().all(|at| (1..SIDE - 1).contains(at)) && !RAM_COLUMNS.contains(&x);
            if is_logic && (x, y) != (from.x, from.y) {
                let to = Place { x, y, z: random.usize(..CELLS_PER_TILE) };
                annealer.try_move(cell, to, -temperature * random.f64().ln());
            }
        }
    }
    annealer.places
}

impl<'a> Annealer<'a> {
    fn new(netlist: &'a Netlist) -> Self {
        let count = netlist.cells.len();
        let mut annealer = Self {
            netlist,
            places: netlist.cells.iter().map(|cell| cell.place).collect(),
            tiles: vec![Tile::default(); SIDE * SIDE],
            wires: vec![Vec::new(); count],
            nets: vec![Vec::new(); count],
            timing: Timing::new(netlist, FIRST_SOFTNESS, 1.0),
            delay_price: DELAY_PRICE * count as f64,
        };
        for (at, cell) in netlist.cells.iter().enumerate().filter(|(_, cell)| cell.is_logic) {
            annealer.put(Some(at), cell.place);
        }
        for (at, arc) in netlist.arcs.iter().enumerate() {
            let net = &netlist.nets[arc.net];
            if net.dedicated.is_none() {
                annealer.wires[arc.sink].push((at, net.cells[0]));
                annealer.wires[net.cells[0]].push((at, arc.sink));
            }
        }
        for (at, net) in netlist.nets.iter().enumerate() {
            if net.dedicated.is_none() && net.cells.len() <= WIDEST_NET {
                net.cells.iter().for_each(|&cell| annealer.nets[cell].push(at));
            }
        }
        annealer
    }

    fn put(&mut self, cell: Option<usize>, place: Place) {
        self.tiles[place.x * SIDE + place.y][place.z] = cell;
        if let Some(cell) = cell {
            self.places[cell] = place;
        }
    }

    /// Whether a tile's cells would go together, with `cell` at `place`.
    fn fits(&self, cell: Option<usize>, place: Place) -> bool {
        let mut tile = self.tiles[place.x * SIDE + place.y];
        tile[place.z] = cell;
        let (mut shared, mut inputs) = (None, 0);
        for cell in tile.into_iter().flatten().map(|cell| &self.netlist.cells[cell]) {
            inputs += cell.inputs.0;
            match (cell.controls, shared) {
                (Some(controls), None) => {
                    (shared, inputs) = (Some(controls), inputs + cell.inputs.1)
                }
                (Some(controls), Some(shared)) if controls != shared => return false,
                _ => {}
            }
        }
        inputs <= TILE_INPUTS
    }

    /// Half the way round a net's bounding box, in tiles.
    fn length(&self, net: usize) -> f64 {
        let (mut left, mut right, mut bottom, mut top) = (SIDE, 0, SIDE, 0);
        for &Place { x, y, .. } in
            self.netlist.nets[net].cells.iter().map(|&cell| &self.places[cell])
        {
            (left, right, bottom, top) = (left.min(x), right.max(x), bottom.min(y), top.max(y));
        }
        (right - left + top - bottom) as f64
    }

    fn cost(&self, cell: usize) -> f64 {
        let wire = |&(arc, other): &(usize, usize)| {
            self.timing.weights[arc] * self.timing.term(self.places[cell], self.places[other])
        };
        self.delay_price * self.wires[cell].iter().map(wire).sum::<f64>()
            + self.nets[cell].iter().map(|&net| self.length(net)).sum::<f64>()
    }

    /// Swaps a cell with whatever is at `to`, if that is legal and costs less than `allowance`.
    fn try_move(&mut self, cell: usize, to: Place, allowance: f64) {
        let (from, other) = (self.places[cell], self.tiles[to.x * SIDE + to.y][to.z]);
        let is_free = other.is_none_or(|other| self.netlist.cells[other].movable);
        if !is_free || !self.fits(Some(cell), to) || !self.fits(other, from) {
            return;
        }
        let cost = |this: &Self| this.cost(cell) + other.map_or(0.0, |other| this.cost(other));
        let before = cost(self);
        self.put(Some(cell), to);
        self.put(other, from);
        if cost(self) - before > allowance {
            self.put(Some(cell), from);
            self.put(other, to);
        }
    }
}
