//! Why a report finds no transition, and the scan that would find it.

use std::ops::RangeInclusive;

use super::{
    Pool, Quantity, Record,
    size_scan::{BINDER, Pair, ReweightedSize, SizeScan},
};
use crate::{
    curves::CRITICAL_BINDERS,
    engine::{LowerState, Setting, warnings::rounded_up},
    platform::disk,
    stats::CLEAR_SIGMAS,
};

/// Where only one side of the crossing is known, the search goes on by this factor in T.
const SEARCH_FACTOR: f64 = 1.25;
/// The histograms of the suggested runs lie this many widths apart, by a specific heat that is
/// about that of the peak.
const STEP_IN_WIDTHS: f64 = 1.5;
const PEAK_SPECIFIC_HEAT: f64 = 2.0;
/// Each suggested run lasts this many of the longest τ seen, after a tenth as long a warm-up.
const SUGGESTED_TAUS: f64 = 1000.0;
/// Runs that were too noisy are to be this many times as long.
const LONGER: f64 = 10.0;
const LONGER_FOR_STIFFNESS: f64 = 4.0;
/// On smaller lattices, terms in 1/N hide the logarithms of a BKT transition.
const SMALLEST_FOR_STIFFNESS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Ordered,
    Disordered,
}

/// Below T_c the larger lattice has the larger U₄, and far from T_c its value alone tells.
fn phase(pair: Pair, temperature: f64) -> Option<Phase> {
    let large = pair.large.at(temperature)?.map(BINDER);
    if !CRITICAL_BINDERS.contains(&large.value) {
        return Some(if large.value < CRITICAL_BINDERS.start { Phase::Disordered } else { Phase::Ordered });
    }
    let sigmas = large.minus(&pair.small.at(temperature)?.map(BINDER)).sigmas();
    (sigmas.abs() > CLEAR_SIGMAS).then_some(if sigmas > 0.0 { Phase::Ordered } else { Phase::Disordered })
}

pub fn for_pair(sizes: &SizeScan, pair: Pair) -> String {
    let runs = || pair.small.runs.iter().chain(&pair.large.runs);
    let mut temperatures: Vec<_> = runs().map(|run| run.settings().temperature).collect();
    temperatures.sort_by(f64::total_cmp);
    temperatures.dedup();
    let (coldest, hottest) = (temperatures[0], temperatures[temperatures.len() - 1]);
    let in_phase = |wanted| temperatures.iter().copied().filter(move |&t| phase(pair, t) == Some(wanted));
    let above = in_phase(Phase::Disordered).next();
    let below = in_phase(Phase::Ordered).rfind(|&t| above.is_none_or(|above| t < above));

    // For some models we know roughly where to look.
    let guess = sizes.settings.known_transition().map(|known| known.temperature);
    let up_from = |t: f64| (SEARCH_FACTOR * t).max(guess.map_or(0.0, |guess| 1.1 * guess));
    let down_from = |t: f64| (t / SEARCH_FACTOR).min(guess.map_or(t, |guess| guess / 1.1));
    let (verdict, low, high) = match (below, above) {
        (Some(below), Some(above)) => (format!("cross between T = {below} and {above}"), below, above),
        (Some(below), None) => {
            (format!("can cross only above T = {below}"), below, up_from(below).max(hottest))
        }
        (None, Some(above)) => {
            (format!("can cross only below T = {above}"), down_from(above).min(coldest), above)
        }
        (None, None) => {
            // The larger lattice is the costly one, so the search keeps to where it was run.
            let margin = 1.0 + (1.0 / pair.large.size as f64).min(0.05);
            let run_at = || pair.large.runs.iter().map(|run| run.settings().temperature);
            let (low, high) = (run_at().fold(hottest, f64::min), run_at().fold(coldest, f64::max));
            ("cannot be told apart at any temperature that was run".into(), low / margin, high * margin)
        }
    };
    let is_inside = |run: &&&Record| (low..=high).contains(&run.settings().temperature);
    let short = pair.small.left_out.iter().chain(&pair.large.left_out).filter(is_inside).count();
    let is_unbroken = pair.small.spans(low, high) && pair.large.spans(low, high);
    let cause = match below.and(above) {
        _ if short > 0 => format!(", and {short} of their runs are too short to be reweighted"),
        Some(_) if is_unbroken => ", but differ there by less than their errors".into(),
        Some(_) => ", but the energy histograms of the runs there do not overlap".into(),
        None => String::new(),
    };
    let is_noisy = is_unbroken || below.or(above).is_none();
    format!(
        "the Binder cumulants of L = {} and {} {verdict}{cause}. To find the crossing: {}",
        pair.small.size,
        pair.large.size,
        crossing_scan(pair, low..=high, if is_noisy { LONGER } else { 1.0 })
    )
}

/// Where m is zero in the ground state, its Binder cumulant says nothing. C peaks whatever the order is.
pub fn for_hidden_order(sizes: &SizeScan, ground_state: LowerState) -> String {
    let largest = &sizes.members[sizes.members.len() - 1];
    let pools = Pool::all(&largest.runs);
    let heat = |pool: &Pool| Some((pool.settings().temperature, pool.of(Quantity::SpecificHeat).pair()?));
    let heats: Vec<_> = pools.iter().filter_map(heat).collect();
    let highest = heats.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0));
    // The nearest temperatures to either side at which C is clearly lower.
    let peak = highest.and_then(|&(peak, (height, error))| {
        let is_lower = |(_, (own, own_error)): &&(f64, (f64, f64))| {
            height - own > CLEAR_SIGMAS * error.hypot(*own_error)
        };
        let lower = || heats.iter().filter(is_lower).map(|point| point.0);
        let below = lower().filter(|&t| t < peak).reduce(f64::max)?;
        Some((below, peak, lower().filter(|&t| t > peak).reduce(f64::min)?))
    });
    let (verdict, low, high) = match peak {
        Some((below, peak, above)) => {
            (format!("C of L = {} peaks near T = {peak}", largest.size), below, above)
        }
        // Every transition of these models lies between 0.15 and 0.6 times the energy per spin.
        None => {
            ("These runs show no peak of C".into(), -0.1 * ground_state.energy, -0.7 * ground_state.energy)
        }
    };
    let temperatures = range(low..=high, round_step((high - low) / 10.0));
    format!(
        "m is blind to the order at these settings, whose ground state has m near 0. The peak of the specific \
         heat marks the transition instead. {verdict}. To find it: {}",
        scan(largest, &largest.size.to_string(), &temperatures, 1.0, "peak")
    )
}

/// A scan that shows the kind of a transition and finds a BKT one: three sizes, from well under η = ¼ to above it.
pub fn for_stiffness(sizes: &SizeScan, rough_temperature: f64) -> String {
    let largest = &sizes.members[sizes.members.len() - 1];
    let fitting = |size: usize| sizes.settings.resized(size.max(SMALLEST_FOR_STIFFNESS)).size;
    let smallest = fitting(largest.size / 4);
    let list = [1, 2, 4].map(|factor| fitting(factor * smallest).to_string()).join(",");
    let temperatures =
        range(0.8 * rough_temperature..=1.1 * rough_temperature, round_step(0.04 * rough_temperature));
    scan(largest, &list, &temperatures, LONGER_FOR_STIFFNESS, "bkt")
}

fn crossing_scan(pair: Pair, temperatures: RangeInclusive<f64>, longer: f64) -> String {
    // σ_E = T·√(N·C), and a step shifts the histogram by ΔT·σ_E/T² of its widths.
    let middle = (temperatures.start() * temperatures.end()).sqrt();
    let step = round_step(STEP_IN_WIDTHS * middle / (pair.large.spins() * PEAK_SPECIFIC_HEAT).sqrt());
    let sizes = format!("{},{}", pair.small.size, pair.large.size);
    scan(pair.large, &sizes, &range(temperatures, step), longer, "crossing")
}

/// As `--temperature` takes it, widened to whole steps.
fn range(temperatures: RangeInclusive<f64>, step: f64) -> String {
    let (low, high) = temperatures.into_inner();
    let allowed = Setting::Temperature.range().unwrap_or(low..=high);
    let last = (high / step - 1e-6).ceil().min((allowed.end() / step).floor());
    let first = (low / step + 1e-6).floor().max((allowed.start() / step).ceil()).min(last);
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    format!("{:.decimals$}:{:.decimals$}:{step:.decimals$}", first * step, last * step)
}

/// A command with the method of `largest`, whose runs are at least `longer` times as long as the present ones.
fn scan(largest: &ReweightedSize, sizes: &str, temperatures: &str, longer: f64, folder: &str) -> String {
    let slowness = |run: &&&Record| run.summary.tau.unwrap_or(0.0) as u64;
    let slowest = largest.runs.iter().max_by_key(slowness).unwrap_or(&largest.runs[0]);
    let sweeps = rounded_up(
        (SUGGESTED_TAUS * slowest.summary.tau.unwrap_or(0.0)).max(longer * slowest.sweeps()).max(1e4),
    );
    let settings = slowest.settings();
    let is_scanned =
        |setting| matches!(setting, Setting::Size | Setting::Temperature | Setting::Seed | Setting::Start);
    let needed = Setting::all(|s| s.applies_to(settings) && !s.has_default(settings) && !is_scanned(s));
    let flags: String = needed.map(|setting| format!(" --{setting} {}", setting.text(settings))).collect();
    let start = if LowerState::find(settings).is_some() { "" } else { " --start ordered" };
    // A folder refuses any other scan than its own, such as that of earlier advice.
    let mut folders =
        std::iter::once(folder.to_owned()).chain((2..).map(|number| format!("{folder}-{number}")));
    let folder = folders.find(|name| !disk::exists(name.as_ref())).unwrap_or_default();
    format!(
        "dipolab scan{flags} --size {sizes} --temperature {temperatures}{start} --warmup {} --sweeps {sweeps} \
         --out {folder}",
        sweeps / 10,
    )
}

/// Down to 1, 2 or 5 times a power of ten.
fn round_step(step: f64) -> f64 {
    let decade = 10.0_f64.powf(step.log10().floor());
    [5.0, 2.0].map(|digit| digit * decade).into_iter().find(|&round| round <= step).unwrap_or(decade)
}
