//! Round values to label an axis with.

use super::Axis;

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub place: f64,
    pub label: String,
}

impl Axis {
    /// About `most` ticks between two places, or fewer.
    pub fn ticks(&self, [low, high]: [f64; 2], most: usize) -> Vec<Tick> {
        if !(high > low && (high - low).is_finite()) {
            return Vec::new();
        }
        let most = most.clamp(2, 12);
        if !self.choices.is_empty() {
            return choice_ticks(&self.choices, most);
        }
        let tick_at =
            |&value: &f64| Tick { place: self.place(value), label: value.to_string().replace('-', "−") };
        let named: Vec<_> =
            self.ticks_at.iter().map(tick_at).filter(|tick| (low..=high).contains(&tick.place)).collect();
        if named.len() > 1 {
            return named.iter().step_by(named.len().div_ceil(2 * most)).cloned().collect();
        }
        if self.log && high - low > 0.5 {
            return decade_ticks(low, high, most);
        }
        // With fewer than four, a round step could leave a single label, which gives no scale.
        let (low, high, most) = (self.value_at(low), self.value_at(high), most.max(4));
        let decade = 10.0_f64.powf(((high - low) / most as f64).log10().floor());
        let multiples = |step: f64| (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        let fits = |step: &f64| multiples(*step).take(most + 1).count() <= most;
        let step = [1.0, 2.0, 5.0, 10.0].map(|n| n * decade).into_iter().find(fits).unwrap_or(20.0 * decade);
        let (unit, suffix) = match low.abs().max(high.abs()) {
            largest if largest >= 1e6 && step >= 1e4 => (1e6, "M"),
            largest if largest >= 1e4 && step >= 1e2 => (1e3, "k"),
            _ => (1.0, ""),
        };
        let decimals = (-((step / unit).log10() + 1e-9).floor()).max(0.0) as usize;
        let tick = |value: f64| Tick {
            place: self.place(value),
            label: if value == 0.0 {
                "0".into()
            } else {
                format!("{:.decimals$}{suffix}", value / unit).replace('-', "−")
            },
        };
        multiples(step).take(most).map(|n| tick(n as f64 * step)).collect()
    }
}

/// Names where they have room, and otherwise the numbers by which a legend can list them.
fn choice_ticks(choices: &[String], most: usize) -> Vec<Tick> {
    let have_room = choices.iter().all(|name| name.chars().count() * choices.len() <= 10 * most);
    let tick = |(number, name): (u32, &String)| Tick {
        place: number.into(),
        label: if have_room { name.clone() } else { number.to_string() },
    };
    (1..).zip(choices).step_by(choices.len().div_ceil(most)).map(tick).collect()
}

fn decade_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let ticks = |digits: &[u32], stride: i32| -> Vec<Tick> {
        let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
        let all = powers.flat_map(|power| digits.iter().map(move |&digit| (digit, power)));
        all.map(|(digit, power)| Tick {
            place: f64::from(digit).log10() + f64::from(power),
            label: decade_label(digit, power),
        })
        .filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.place))
        .collect()
    };
    let choices: [&[u32]; 4] = [&[1, 2, 3, 5, 7], &[1, 2, 5], &[1, 3], &[1]];
    let dense = choices.into_iter().map(|digits| ticks(digits, 1)).find(|ticks| ticks.len() <= most);
    dense.unwrap_or_else(|| ticks(&[1], ((high - low + 1.0) / most as f64).ceil() as i32))
}

fn decade_label(digit: u32, power: i32) -> String {
    if (-3..=3).contains(&power) {
        return format!("{:.*}", (-power).max(0) as usize, f64::from(digit) * 10.0_f64.powi(power));
    }
    let raise = |c: char| c.to_digit(10).and_then(|n| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(n as usize)).unwrap_or('⁻');
    let exponent: String = power.to_string().chars().map(raise).collect();
    if digit == 1 { format!("10{exponent}") } else { format!("{digit}·10{exponent}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, bounds: [f64; 2], most: usize) -> String {
        axis.ticks(bounds, most).into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_few() {
        let (linear, log) = (Axis::linear(""), Axis::logarithmic(""));
        assert_eq!(labels(&linear, [-2.19, -2.14], 4), "−2.18 −2.16 −2.14");
        assert_eq!(labels(&linear, [0.0, 52_000.0], 4), "0 20k 40k");
        assert_eq!(labels(&log, [-2.0, 0.0], 3), "0.01 0.1 1");
        assert_eq!(labels(&log, [1.1, 1.9], 6), "20 30 50 70");
        assert_eq!(labels(&log, [-9.5, 6.0], 4), "10⁻⁵ 1 10⁵");
        let choices = |name: &str| Axis::of_choices("", vec!["clock".into(), name.into()]);
        assert_eq!(labels(&choices("sco"), [0.5, 2.5], 2), "clock sco");
        assert_eq!(labels(&choices("fft-metropolis"), [0.5, 2.5], 2), "1 2");
        assert_eq!(labels(&linear, [1.0, f64::NAN], 4), "");
    }

    #[test]
    fn the_lowest_plot_still_has_two_labels() {
        for top in (1..2_000).map(|step| 1.01_f64.powi(step - 1_000)) {
            assert!(Axis::linear("").ticks([-0.03 * top, top], 1).len() >= 2, "{top}");
        }
    }
}
