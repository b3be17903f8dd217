//! Results as text for a terminal.

use std::fmt;

use crate::{
    engine::{Setting, Summary, number::grouped},
    stats::Estimate,
};

/// Left-aligned columns, two spaces apart.
pub fn columns<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row.as_ref()[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, |row| row.as_ref().len())).map(width).collect();
    let line = |row: &Row| {
        let cells: Vec<_> =
            row.as_ref().iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

impl fmt::Display for Summary {
    /// The table that `dipolab run` prints. It leaves out the warnings.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&of_summary(self))
    }
}

fn of_summary(summary: &Summary) -> String {
    let Summary { settings, cost, acceptance, .. } = summary;
    let plain = |value: Option<f64>| Estimate::new(value, None);
    let tau = Estimate::new(summary.tau, summary.tau_error);
    let effective =
        Estimate::new(cost.seconds_per_independent_sample, cost.seconds_per_independent_sample_error);
    let trust = if summary.tau_reliable || summary.tau.is_none() { "" } else { ", unreliable" };
    let remark = |value: Option<f64>, before: &str, after: &str| {
        value.map_or(String::new(), |_| format!("{before}{}{after}", plain(value)))
    };
    let pattern = settings.geometry().pattern;
    let order = if pattern.is_ferromagnet() { "magnetization" } else { pattern.order_name() };
    let mut rows = vec![
        (
            "energy",
            "e",
            Estimate::new(summary.energy.mean, summary.energy.error).to_string(),
            remark(summary.energy.tau, "τ = ", " sweeps"),
        ),
        (
            order,
            "m",
            Estimate::new(summary.magnetization.mean, summary.magnetization.error).to_string(),
            remark(summary.magnetization.tau, "τ = ", " sweeps"),
        ),
        ("moment", "m_x", summary.moment.x.to_string(), String::new()),
        ("", "m_y", summary.moment.y.to_string(), String::new()),
        ("Binder cumulant", "U₄", summary.binder.to_string(), String::new()),
        ("specific heat", "C", summary.specific_heat.to_string(), String::new()),
        ("susceptibility", "χ", summary.susceptibility.to_string(), String::new()),
        (
            "autocorrelation time",
            "τ",
            tau.to_string(),
            remark(summary.independent_samples, "sweeps; ", " independent samples") + trust,
        ),
        ("acceptance, random", "", plain(acceptance.random).to_string(), String::new()),
        ("acceptance, OR", "", plain(acceptance.overrelaxation).to_string(), String::new()),
        (
            "pair evaluations",
            "N_pw",
            plain(cost.pair_evaluations).to_string(),
            remark(cost.pair_evaluations_per_accepted, "per move; ", " per accepted move"),
        ),
        (
            "random numbers",
            "N_RND",
            plain(cost.random_numbers).to_string(),
            remark(cost.random_numbers_per_accepted, "per move; ", " per accepted move"),
        ),
        (
            "time per sweep",
            "t_MCS",
            plain(cost.seconds_per_sweep).as_duration(),
            remark(cost.ns_per_update, "", " ns per move"),
        ),
        ("time per sample", "t_eff", effective.as_duration(), String::new()),
    ];
    let spatial = [
        ("correlation length", "ξ", summary.correlation_length),
        ("vortex density", "ρ_v", Some(summary.vortex_density)),
        ("helicity modulus", "Υ", summary.helicity),
    ];
    let spatial = spatial
        .into_iter()
        .filter_map(|(name, symbol, value)| Some((name, symbol, value?.to_string(), String::new())));
    rows.splice(7..7, spatial);
    if let Some(circulation) = summary.circulation {
        rows.insert(2, ("circulation", "", circulation.to_string(), String::new()));
    }
    for (quantity, value) in summary.others.iter().filter(|(_, value)| value.mean.is_some()) {
        rows.push((
            quantity.spec().title,
            quantity.spec().symbol,
            value.to_string(),
            quantity.spec().unit.into(),
        ));
    }
    let rows: Vec<_> = rows
        .into_iter()
        .map(|(name, symbol, value, remark)| [name.into(), symbol.into(), value, remark])
        .collect();
    let is_full = summary.spins == settings.geometry().site_count();
    let spins = if is_full { String::new() } else { format!(", {} spins", grouped(summary.spins as u64)) };
    let is_shown = |setting: Setting| !(setting.is_of_hamiltonian() && setting.has_default(settings));
    let box_size =
        if summary.box_size > 0 { format!(", {} sites in the box", summary.box_size) } else { String::new() };
    format!(
        "{}{spins}{box_size}\n{} sweeps measured after {}; start {}, seed {}, dipolab {}\n\n{}",
        settings.describe(is_shown),
        grouped(summary.sweeps),
        grouped(summary.warmup),
        settings.start,
        settings.seed,
        summary.version,
        columns(&rows),
    )
}
