//! Where a series stops drifting.

/// The cut that minimises var/n of what is left (White's MSER rule), sought in the first three
/// quarters. A result past the middle means that the series is still on its way.
pub fn transient_length(series: &[f64]) -> usize {
    let Some(&last) = series.last() else { return 0 };
    let (mut sum, mut squares) = (0.0, 0.0);
    let mut best = (f64::INFINITY, 0);
    for (cut, value) in series.iter().enumerate().rev() {
        sum += value - last;
        squares += (value - last).powi(2);
        let count = (series.len() - cut) as f64;
        let score = (squares - sum * sum / count) / (count * count);
        if 4 * cut <= 3 * series.len() && score <= best.0 {
            best = (score, cut);
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    #[test]
    fn a_decay_is_cut_where_it_sinks_into_the_noise() {
        let noise = ar1(0.5, 5_000, 1);
        let decay = |time: f64| -> Vec<_> {
            noise.iter().enumerate().map(|(t, x)| x + 50.0 * (-(t as f64) / time).exp()).collect()
        };
        assert!(transient_length(&noise) < 250);
        // 50·exp(−t/100) is twice the noise at t = 320, and a tenth of it at t = 620.
        assert!((320..=620).contains(&transient_length(&decay(100.0))));
        assert!(transient_length(&decay(3_000.0)) > 2_500);
    }
}
