//! A smooth stand-in for the longest path: the sum over all paths of `exp(delay / softness)`.
//!
//! That sum factors at each wire, into what comes before it, its own term, and what comes after.
//! So one pass each way gives every wire a weight, and a move is then priced by its own wires alone.

use super::netlist::{Netlist, Place, SIDE};

/// To the same tile or a neighbour.
const LOCAL_WIRE: f32 = 0.59;
/// Each further wire reaches four tiles along one axis.
const SPAN_WIRE: f32 = 0.33;
const SPAN_TILES: f32 = 4.0;

/// Delay rises in steps. A share of a `slope` gives the search something to follow between them.
fn wire_delay(dx: usize, dy: usize, slope: f32) -> f32 {
    let spans = |tiles: usize| match tiles as f32 / SPAN_TILES {
        0.0 => 0.0,
        spans => (1.0 - slope) * spans.ceil() + slope * (spans + 0.5),
    };
    if dx <= 1 && dy <= 1 { LOCAL_WIRE } else { LOCAL_WIRE + SPAN_WIRE * (spans(dx) + spans(dy)) }
}

pub struct Timing {
    softness: f64,
    /// A wire's term, by its distances.
    terms: Vec<f64>,
    /// For each arc, the share of the sum that goes through it, over its wire's term.
    pub weights: Vec<f64>,
}

impl Timing {
    pub fn new(netlist: &Netlist, softness: f64, slope: f32) -> Self {
        let term = |at| (f64::from(wire_delay(at / SIDE, at % SIDE, slope)) / softness).exp();
        Self {
            softness,
            terms: (0..SIDE * SIDE).map(term).collect(),
            weights: vec![0.0; netlist.arcs.len()],
        }
    }

    #[inline]
    pub fn term(&self, from: Place, to: Place) -> f64 {
        self.terms[from.x.abs_diff(to.x) * SIDE + from.y.abs_diff(to.y)]
    }

    /// Renews the weights.
    pub fn weigh(&mut self, netlist: &Netlist, places: &[Place]) {
        let exp = |delay: f32| (f64::from(delay) / self.softness).exp();
        let factors = netlist.arcs.iter().map(|arc| {
            let net = &netlist.nets[arc.net];
            (
                net.dedicated
                    .map_or_else(|| self.term(places[net.cells[0]], places[arc.sink]), exp),
                exp(arc.delay),
            )
        });
        let factors: Vec<_> = factors.collect();
        let mut before: Vec<_> =
            netlist.nets.iter().map(|net| net.launch.map_or(0.0, exp)).collect();
        let (mut after, mut sum) = (vec![0.0; before.len()], f64::MIN_POSITIVE);
        for (arc, (wire, cell)) in netlist.arcs.iter().zip(&factors) {
            let through = before[arc.net] * wire * cell;
            *arc.onward.map_or(&mut sum, |onward| &mut before[onward]) += through;
        }
        for ((arc, (wire, cell)), weight) in
            netlist.arcs.iter().zip(&factors).zip(&mut self.weights).rev()
        {
            let rest = cell * arc.onward.map_or(1.0, |onward| after[onward]);
            after[arc.net] += wire * rest;
            *weight = before[arc.net] * rest / sum;
        }
    }
}
