//! Linear least squares in a few parameters.

use nalgebra::SMatrix;

use super::{Estimate, Replicas};

/// A result at one size.
#[derive(Clone, Copy, Debug)]
pub struct AtSize {
    pub size: f64,
    pub value: Estimate,
}

/// One measurement for a fit to y = Σ cₖ·termsₖ.
#[derive(Clone, Copy, Debug)]
pub struct Datum<const K: usize> {
    pub terms: [f64; K],
    pub y: f64,
    pub error: f64,
}

/// The coefficients, or `None` if the data do not fix them. Where χ² per degree of freedom exceeds
/// 1, the errors grow by its root, so that a model that fits badly does not look precise.
pub fn least_squares<const K: usize>(data: &[Datum<K>]) -> Option<[Estimate; K]> {
    let sum = |term: &dyn Fn(&Datum<K>) -> f64| data.iter().map(|d| term(d) / d.error.powi(2)).sum::<f64>();
    let normal = std::array::from_fn(|i| std::array::from_fn(|j| sum(&|d| d.terms[i] * d.terms[j])));
    let covariance: [[f64; K]; K] = inverse(normal).filter(|_| data.len() >= K)?;
    let moments: [f64; K] = std::array::from_fn(|i| sum(&|d| d.terms[i] * d.y));
    let dot = |a: &[f64; K], b: &[f64; K]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let coefficients = covariance.map(|row| dot(&row, &moments));
    let misfit = sum(&|d| (d.y - dot(&d.terms, &coefficients)).powi(2)) / (data.len() - K).max(1) as f64;
    Some(std::array::from_fn(|i| Estimate::new(coefficients[i], (covariance[i][i] * misfit.max(1.0)).sqrt())))
}

/// The same for measurements that share data, each with its terms. Errors come from the replicas.
pub fn least_squares_of_replicas<const K: usize>(data: &[([f64; K], Replicas)]) -> Option<[Estimate; K]> {
    let errors = data.iter().map(|(_, y)| y.estimate().error).collect::<Option<Vec<_>>>()?;
    let fits = Replicas::new(|left_out| {
        let datum = |((terms, y), &error): (&([f64; K], Replicas), &f64)| Datum {
            terms: *terms,
            y: *y.get(left_out),
            error,
        };
        least_squares(&data.iter().zip(&errors).map(datum).collect::<Vec<_>>())
    });
    let as_if_independent = fits.value?;
    Some(std::array::from_fn(|k| {
        let correlated =
            Replicas::of(|left_out| fits.get(left_out).as_ref()?[k].mean).map(|fit| fit.estimate());
        // Only the first of these errors knows of a bad χ².
        let error =
            as_if_independent[k].error.zip(correlated.and_then(|fit| fit.error)).map(|(a, b)| a.max(b));
        Estimate::new(as_if_independent[k].mean, error)
    }))
}

/// Of a positive definite matrix. `None` if it is singular to within rounding.
fn inverse<const K: usize>(matrix: [[f64; K]; K]) -> Option<[[f64; K]; K]> {
    let factors = SMatrix::<f64, K, K>::from(matrix).cholesky()?;
    let is_regular = (0..K).all(|k| factors.l_dirty()[(k, k)].powi(2) > 1e-13 * matrix[k][k]);
    is_regular.then(|| factors.inverse().into())
}

/// y = amplitude·x^exponent.
#[derive(Clone, Copy, Debug)]
pub struct PowerLaw {
    pub amplitude: f64,
    pub exponent: Estimate,
}

impl PowerLaw {
    /// From ln y. Points with no error are left out.
    pub fn fit(logarithms: &[AtSize]) -> Option<Self> {
        let datum = |point: &AtSize| {
            let (y, error) = point.value.pair().filter(|&(_, error)| error > 0.0)?;
            Some(Datum { terms: [1.0, point.size.ln()], y, error })
        };
        let [intercept, exponent] = least_squares(&logarithms.iter().filter_map(datum).collect::<Vec<_>>())?;
        Some(Self { amplitude: intercept.mean?.exp(), exponent })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.amplitude * x.powf(self.exponent.mean.unwrap_or(f64::NAN))
    }
}

/// Where the straight line through these (x, y, error of y) crosses zero.
pub fn root_of_line(points: &[[f64; 3]]) -> Option<Estimate> {
    // About the weighted centre, height and slope have independent errors.
    let weighted = |f: fn(&[f64; 3]) -> f64| points.iter().map(|p| f(p) / (p[2] * p[2])).sum::<f64>();
    let centre = weighted(|p| p[0]) / weighted(|_| 1.0);
    let data: Vec<_> =
        points.iter().map(|&[x, y, error]| Datum { terms: [1.0, x - centre], y, error }).collect();
    let [height, slope] = least_squares(&data)?;
    let (shift, error) = height.over(slope).pair()?;
    Some(Estimate::new(centre - shift, error))
}

/// The same for a parabola, by Newton's method from the root of the line. Two points give that root.
pub fn root_of_parabola(points: &[[f64; 3]]) -> Option<Estimate> {
    const STEPS: usize = 20;
    let mut root = root_of_line(points)?;
    if points.len() < 3 {
        return Some(root);
    }
    for _ in 0..STEPS {
        let centre = root.mean?;
        let datum =
            |&[x, y, error]: &[f64; 3]| Datum { terms: [1.0, x - centre, (x - centre).powi(2)], y, error };
        let [height, slope, _] = least_squares(&points.iter().map(datum).collect::<Vec<_>>())?;
        let (shift, error) = height.over(slope).pair()?;
        root = Estimate::new(centre - shift, error);
        if shift.abs() < 1e-3 * error {
            return Some(root);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    #[test]
    fn exponents_scatter_about_the_truth_as_their_errors_say() {
        const FITS: u64 = 1_000;
        let deviation = |seed| {
            let point = |(size, noise): (f64, f64)| AtSize {
                size,
                value: Estimate::new(3.0 + 2.17 * size.ln() + 0.05 * noise, 0.05),
            };
            let points: Vec<_> =
                [8.0, 16.0, 32.0, 64.0].into_iter().zip(ar1(0.0, 4, seed)).map(point).collect();
            let (exponent, error) = PowerLaw::fit(&points).unwrap().exponent.pair().unwrap();
            // σ = 0.05/√Σ(ln L − mean)², or more where the scatter is large.
            let exact_error = 0.05 / (5.0_f64.sqrt() * 2.0_f64.ln());
            assert!(error > 0.999_999 * exact_error && error < 4.0 * exact_error);
            ((exponent - 2.17) / exact_error).powi(2)
        };
        let chi_squared = (0..FITS).map(deviation).sum::<f64>() / FITS as f64;
        assert!((chi_squared - 1.0).abs() < 4.0 * (2.0 / FITS as f64).sqrt(), "{chi_squared}");
    }

    #[test]
    fn exact_data_give_exact_coefficients_and_degenerate_data_none() {
        let parabola = |x: f64| Datum { terms: [1.0, x, x * x], y: 2.0 - 3.0 * x + 0.5 * x * x, error: 0.1 };
        let fitted = least_squares(&[0.0, 1.0, 2.5, 4.0].map(parabola)).unwrap();
        assert!(
            fitted.iter().zip([2.0, -3.0, 0.5]).all(|(c, exact)| (c.mean.unwrap() - exact).abs() < 1e-10)
        );
        assert!(least_squares(&[1.0, 1.0, 2.0, 2.0].map(parabola)).is_none());
        let root = root_of_line(&[[1.0, 2.0, 0.1], [2.0, 1.0, 0.2], [5.0, -2.0, 0.1]]).unwrap();
        assert!((root.mean.unwrap() - 3.0).abs() < 1e-12);
        let root = root_of_parabola(&[0.0, 1.0, 3.0, 4.0].map(|x| [x, 4.0 - x * x, 0.1])).unwrap();
        assert!((root.mean.unwrap() - 2.0).abs() < 1e-6);
    }
}
