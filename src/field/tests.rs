use super::*;
use crate::{
    model::{Geometry, plain},
    support::simd::available_levels,
};

/// Sweeps twice, turning most spins, and holds every field on the way against the pair sum.
fn largest_error(method: FieldMethod, level: Level, mut spins: Spins, radius: f64) -> f64 {
    let (geometry, size) = (spins.geometry(), spins.geometry().size());
    let couplings = Couplings::new(geometry, 0.4, [0.0; 2]).with_mirrors();
    let torus = couplings.torus();
    let mut source = method.build(level, &couplings, NearBox::new(torus, radius), &spins.padded(torus));
    let mut largest = 0.0_f64;
    for sweep in 0..2 {
        let proposals = plain::random_spins(geometry, 2 + sweep).at_sites_of(&spins);
        source.begin_sweep(sweep, &spins.padded(torus));
        for y in 0..size {
            source.begin_row(y);
            for first in (0..size).step_by(BLOCK).map(|x| Site { x, y }) {
                let (&fields, changes) = source.open_block(first);
                let sites = (first.x..size.min(first.x + BLOCK)).map(|x| Site { x, y });
                // The pair sum is slow, so large lattices are checked on a few rows.
                if size < 40 || y.is_multiple_of(size / 2) || y == size - 1 {
                    for (site, field) in
                        sites.clone().zip(fields).filter(|&(site, _)| spins.has_spin_at(site))
                    {
                        let exact = plain::field(&couplings, &spins, site, radius);
                        largest = largest.max(plain::difference(field, exact));
                    }
                }

                for (site, change) in sites.zip(changes).filter(|(s, _)| proposals[*s].x < 0.5) {
                    *change = proposals[site] - spins[site];
                    spins[site] = proposals[site];
                }
                source.commit_block(first);
            }
            source.end_row(y, &spins.padded(torus));
        }
    }
    largest
}

fn check(method: FieldMethod, sizes: &[usize], radii: &[f64]) {
    for level in available_levels() {
        for (&size, &radius) in sizes.iter().flat_map(|size| radii.iter().map(move |r| (size, r))) {
            let error =
                largest_error(method, level, plain::random_spins(Geometry::triangular(size), 1), radius);
            // Fields reach 10, where a single-precision step is 10⁻⁶, and sum thousands of terms.
            assert!(error < 5e-5, "{method:?}, {level:?}, L = {size}, r = {radius}: {error:e}");
        }
    }
}

const RADII: [f64; 6] = [0.0, 1.0, 2.3, 4.0, 11.0, f64::INFINITY];

#[test]
fn the_stencil_equals_the_pair_sum() {
    check(FieldMethod::Stencil, &[4, 5, 8, 9, 16, 17, 22, 31, 49], &RADII);
    check(FieldMethod::Stencil, &[85], &[11.0, 34.0]);
}

#[test]
fn cached_fields_equal_the_pair_sum() {
    check(FieldMethod::Cached, &[4, 5, 8, 9, 16, 17, 22, 31, 49], &RADII);
}

#[test]
fn row_spectra_equal_the_pair_sum() {
    let sizes = [4, 5, 6, 7, 8, 13, 14, 15, 16, 17, 18, 30, 31, 32, 64, 127];
    check(FieldMethod::Spectral, &sizes, &[f64::INFINITY]);
}

#[test]
fn every_way_equals_the_pair_sum_on_every_geometry() {
    for geometry in [4, 5, 9, 18, 23].into_iter().flat_map(plain::geometries) {
        let boxes =
            [FieldMethod::Stencil, FieldMethod::Cached].into_iter().flat_map(|way| RADII.map(|r| (way, r)));
        for (method, radius) in boxes.chain([(FieldMethod::Spectral, f64::INFINITY)]) {
            let error = largest_error(method, Level::new(), plain::diluted_spins(geometry, 1), radius);
            assert!(error < 5e-5, "{method:?}, {geometry:?}, r = {radius}: {error:e}");
        }
    }
}
