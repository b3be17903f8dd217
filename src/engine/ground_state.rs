//! Whether the ordered start is the ground state. It is that of pure dipoles on a periodic lattice, but
//! exchange, a field or a free edge can favour another pattern, which a cold run then never finds.

use super::Settings;
use crate::{
    model::{EnergyMeter, Order, Spins},
    random::Random,
    sampler::{Algorithm, Move, SamplerStart},
};

/// The search runs on this L, which fits every lattice and patterns of period 2, 3, 4 and 6.
const LARGEST_SIZE: usize = 12;
/// It cools by this factor in T after each this many sweeps, which takes a few milliseconds.
const COOLING: f64 = 0.9;
const SWEEPS_PER_STEP: usize = 50;
/// Where patterns compete, one cooling often freezes in a mixture of them, however slow it is.
const COOLINGS: u64 = 8;
/// The last T, as a share of the energy per spin. A state must beat the ordered one by its thermal energy T/2.
const COLDEST: f64 = 0.003;

/// A state that has less energy than the ordered start. All is per spin.
#[derive(Clone, Copy, Debug)]
pub struct LowerState {
    pub energy: f64,
    pub magnetization: f64,
    pub ordered_energy: f64,
}

impl LowerState {
    /// Anneals a small sample with the same couplings and no vacancies. The seed of `settings` plays no part.
    pub fn find(settings: &Settings) -> Option<Self> {
        if settings.is_purely_dipolar()
            && settings.geometry().is_periodic()
            && settings.order == Order::Lattice
        {
            return None;
        }
        let small = Settings {
            algorithm: Algorithm::Sublattice,
            size: settings.size.min(LARGEST_SIZE),
            ..settings.clone()
        };
        let (geometry, couplings) = (small.geometry(), small.couplings());
        let (ordered, mut meter) = (Spins::ordered(geometry), EnergyMeter::new(geometry));
        let (ordered_energy, _) = meter.measure(&couplings, &ordered);

        // Any order has melted at a T as large as the energy per spin.
        let hottest = couplings.energy_scale();
        let anneal = |seed| {
            let start = SamplerStart::fresh(ordered.clone(), Random::new(seed));
            let mut sampler = small.sampler(&couplings, start);
            let temperatures =
                std::iter::successors(Some(hottest), |temperature| Some(COOLING * temperature));
            for temperature in temperatures.take_while(|&temperature| temperature > COLDEST * hottest) {
                sampler.set_conditions(&couplings, temperature);
                for kind in [Move::Overrelaxation, Move::Random].into_iter().cycle().take(SWEEPS_PER_STEP) {
                    let mut moves = u64::MAX;
                    sampler.advance(kind, &mut moves);
                }
            }
            let ((energy, _), [x, y]) = (meter.measure(&couplings, sampler.spins()), sampler.spins().order());
            Self { energy, magnetization: x.hypot(y), ordered_energy }
        };
        let lowest = (0..COOLINGS).map(anneal).min_by(|a, b| a.energy.total_cmp(&b.energy));
        lowest.filter(|lowest| lowest.energy < ordered_energy)
    }

    /// Whether m is near zero in it, so that m cannot tell this order from disorder.
    pub fn is_hidden_from_m(self) -> bool {
        self.magnetization < 0.5
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Lattice, Shape};

    fn find(lattice: Lattice, shape: Shape, exchange: f64, field_x: f64) -> Option<LowerState> {
        LowerState::find(&Settings { lattice, shape, exchange, field_x, ..Settings::default() })
    }

    #[test]
    fn stripes_are_found_where_they_beat_the_ferromagnet() {
        let stripes = find(Lattice::Triangular, Shape::Periodic, -0.2, 0.0).unwrap();
        // The ferromagnet has −2.7569 − 3J. Stripes of single rows have −2.246, and wider ones lie between.
        assert!((stripes.ordered_energy + 2.1569).abs() < 1e-4, "{stripes:?}");
        assert!((-2.247..-2.1569).contains(&stripes.energy) && stripes.is_hidden_from_m(), "{stripes:?}");
    }

    #[test]
    fn other_orders_fields_and_edges_are_noticed_and_a_true_ground_state_is_left_alone() {
        use {Lattice::*, Shape::*};
        for (lattice, shape, exchange, field, is_hidden) in [
            (Triangular, Periodic, -0.5, 0.0, true),
            (Triangular, Periodic, -100.0, 0.0, true),
            (Square, Periodic, 1.0, 0.0, true),
            (Honeycomb, Periodic, 2.0, 0.0, true),
            (Triangular, Disc, 0.0, 0.0, true),
            (Triangular, Periodic, 0.0, -1.0, false),
        ] {
            let found = find(lattice, shape, exchange, field);
            assert_eq!(found.map(LowerState::is_hidden_from_m), Some(is_hidden), "{lattice} {exchange}");
        }
        for (lattice, exchange, field) in
            [(Triangular, -0.1, 0.0), (Triangular, 100.0, 0.0), (Triangular, 0.0, 1.0), (Square, 0.1, 0.0)]
        {
            assert!(find(lattice, Periodic, exchange, field).is_none(), "{lattice} {exchange}");
        }
    }
}
