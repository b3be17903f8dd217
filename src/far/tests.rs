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

/// The same, for a search that ends at the first real event.
struct FirstAlongX(f32);

impl Rates for FirstAlongX {
    const NEED: Need = Need::FirstEvent;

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
            let g = columns.unit_fields(simd, (0, 1), false, &mut factors, (spins, site));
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

/// A search must end early with the chance 1 − exp(−Σ true rates).
fn check_first_events(mut picker: impl FarPicker, tile: usize, bound: f32) {
    const TRIALS: f64 = 400_000.0;
    let (spins, site) = (plain::random_spins(Geometry::triangular(7), 4), Site { x: 6, y: 2 });
    let stops = (0..TRIALS as u32)
        .filter(
            |_| dispatch!(Level::new(), simd => picker.pick(simd, &spins, site, &FirstAlongX(bound), |_| {})),
        )
        .count();
    let fields = unit_fields(factors(7, 0.0, tile).1, &spins, site);
    let rate: f64 = fields.iter().map(|(factor, g)| f64::from(factor.strength * bound * g.x).max(0.0)).sum();
    let chance = -(-rate).exp_m1();
    assert!(
        (stops as f64 - TRIALS * chance).abs() <= 4.0 * (TRIALS * chance * (1.0 - chance)).sqrt(),
        "{bound}"
    );
}

#[test]
fn both_pickers_find_a_first_event_with_its_chance() {
    let mut random = Random::new(5);
    // From a few events to a move, which fill half a group, to several groups.
    for (tile, bound) in [(1, 0.05), (1, 0.3), (1, 1.0), (2, 0.3)] {
        check_first_events(FukuiTodo::new(factors(7, 0.0, tile).1, random.split()), tile, bound);
        check_first_events(Thinning::new(factors(7, 0.0, tile).1, random.split()), tile, bound);
    }
}

/// The factors that fire in the next move.
fn fired(picker: &mut FukuiTodo, bound: f32) -> Vec<u32> {
    let (spins, mut ids) = (plain::random_spins(Geometry::triangular(7), 4), Vec::new());
    dispatch!(Level::new(), simd => picker.pick(simd, &spins, Site::default(), &AlongX(bound), |group| {
        ids.extend(&group.ids.as_slice()[..group.count]);
    }));
    ids
}

#[test]
fn a_restored_picker_goes_on_with_the_same_events() {
    let mut random = Random::new(5);
    let [mut whole, mut restored] = [(); 2].map(|()| FukuiTodo::new(factors(7, 0.0, 1).1, random.split()));
    for bound in [0.1, 0.0, 1.0, 30.0].into_iter().cycle().take(2_000) {
        restored.restore(whole.state()).unwrap();
        assert_eq!(fired(&mut whole, bound), fired(&mut restored, bound));
    }
}

#[test]
fn a_state_that_names_no_batch_starts_the_process_afresh() {
    let mut picker = FukuiTodo::new(factors(7, 0.0, 1).1, Random::new(5).split());
    let mut events_after = |used: usize, clock: f64| {
        let state = format!("(random: (generator: (s: (11, 22, 33, 44)), used: {used}), clock: {clock:?})");
        picker.restore(ron::from_str(&state).unwrap()).unwrap();
        fired(&mut picker, 1.0)
    };
    assert_eq!(events_after(100, 97.5), events_after(0, 0.0));
}
