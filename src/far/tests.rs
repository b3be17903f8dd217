use fearless_simd::{Level, dispatch, prelude::*};

use super::{factors::Factor, group::Columns, *};
use crate::{
    model::{Couplings, Geometry, NearBox, Vec2, plain},
    random::Random,
};

/// The true rate is the bound times the x part of the unit field.
struct AlongX(f32);

impl Rates for AlongX {
    const NEED: Need = Need::Counts;

    fn bound(&self) -> f32 {
        self.0
    }

    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        g.x * self.0
    }
}

fn unit_fields(mut factors: Factors, spins: &Spins, site: Site) -> Vec<(Factor, Vec2)> {
    let list = factors.list().to_vec();
    let field_of = |factor: Factor| {
        let mut columns = Columns::<GROUP>::default();
        columns.set(0, &factor);
        dispatch!(Level::new(), simd => {
            let g = columns.unit_fields(simd, (0, 1), &mut factors, (spins, site));
            (factor, Vec2::new(g.x[0], g.y[0]))
        })
    };
    list.into_iter().map(field_of).collect()
}

fn factors(size: usize, radius: f64, tile: usize) -> (Couplings, Factors) {
    let geometry = Geometry::triangular(size);
    let couplings = Couplings::new(geometry, -0.6, [0.0; 2]);
    let factors = Factors::new(&couplings, NearBox::new(geometry, radius), tile);
    (couplings, factors)
}

#[test]
fn box_and_far_factors_add_up_to_the_whole_field() {
    for (size, radius, tile) in [(4, 0.0, 1), (5, 1.0, 2), (9, 2.0, 4), (16, 4.0, 3), (7, 0.0, 16)] {
        let (couplings, factors) = factors(size, radius, tile);
        let (spins, site) = (plain::random_spins(couplings.geometry(), 3), Site { x: 3, y: 1 });
        let mut far = Vec2::ZERO;
        for (factor, unit_field) in unit_fields(factors, &spins, site) {
            assert!(unit_field.length() <= 1.0 + 1e-6, "d_j must bound the field");
            far += unit_field * factor.strength;
        }
        let [all, near] = [f64::INFINITY, radius].map(|r| plain::field(&couplings, &spins, site, r));
        assert!(plain::difference(far, [all[0] - near[0], all[1] - near[1]]) < 1e-5);
    }
}

/// The events on each factor must have the mean of its Poisson law, and its share of zeros.
fn check_poisson_laws(mut picker: impl FarPicker, tile: usize, bound: f32, trials: u32) {
    let (spins, site) = (plain::random_spins(Geometry::triangular(7), 4), Site { x: 6, y: 2 });
    let count = picker.factors().list().len();
    let (mut totals, mut hits) = (vec![0.0; count], vec![0.0; count]);
    for _ in 0..trials {
        let mut events = vec![0; count];
        dispatch!(Level::new(), simd => picker.pick(simd, &spins, site, &AlongX(bound), |group| {
            for (&id, &real) in group.ids.as_slice().iter().zip(group.events.as_slice()) {
                events[id as usize] += real as u32;
            }
        }));
        for (id, &events) in events.iter().enumerate() {
            totals[id] += f64::from(events);
            hits[id] += f64::from(events.min(1));
        }
    }
    for (factor, unit_field) in unit_fields(factors(7, 0.0, tile).1, &spins, site) {
        let rate = f64::from(factor.strength * bound * unit_field.x).max(0.0);
        let (trials, chance, id) = (f64::from(trials), -(-rate).exp_m1(), factor.id as usize);
        assert!((totals[id] - trials * rate).abs() <= 4.0 * (trials * rate).sqrt(), "{factor:?}");
        // One count of slack, for laws in which a miss is all but impossible.
        let spread = (trials * chance * (1.0 - chance)).sqrt();
        assert!((hits[id] - trials * chance).abs() <= 4.0 * spread + 1.0, "{factor:?}");
    }
}

#[test]
fn both_pickers_give_each_factor_its_poisson_law() {
    let mut random = Random::new(5);
    for (tile, bound, trials) in [(1, 2.0, 100_000), (2, 0.3, 100_000), (1, 200.0, 3_000)] {
        check_poisson_laws(FukuiTodo::new(factors(7, 0.0, tile).1, random.split()), tile, bound, trials);
        check_poisson_laws(Thinning::new(factors(7, 0.0, tile).1, random.split()), tile, bound, trials);
    }
}
