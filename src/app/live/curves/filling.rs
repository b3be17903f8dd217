//! Starting and stopping Fill in, and choosing its curves.

use super::{CurvePanel, Selection};
use crate::{
    app::session::Session,
    curves::{FEWEST_POINTS, curve_settings},
    engine::Setting,
    files::Tab,
    live::{CurveRequest, FillIn, lane_yields_core, spare_cores},
    platform::all_cores,
};

/// A smaller lattice than this has no transition to speak of.
const SMALLEST_ADDED_SIZE: usize = 8;

impl CurvePanel {
    pub fn is_filling_in(&self) -> bool {
        self.fill_in.is_some()
    }

    /// Whether Fill in has every point firm, and only makes them sharper.
    pub fn is_sharpening(&self) -> bool {
        self.fill_in.as_ref().is_some_and(|(_, fill_in)| fill_in.is_sharpening())
    }

    pub(super) fn fills_shown_curves(&self, session: &Session) -> bool {
        self.fill_in.as_ref().is_some_and(|(selection, _)| *selection == Selection::of(session))
    }

    /// After a change of size, say, it turns to the new curves, and does not merely stop.
    pub fn toggle_fill_in(&mut self, session: &mut Session) {
        if self.fills_shown_curves(session) && session.view.curves {
            self.stop_fill_in();
        } else {
            self.start_fill_in(session);
        }
    }

    pub fn stop_fill_in(&mut self) {
        self.fill_in = None;
    }

    pub fn start_fill_in(&mut self, session: &mut Session) {
        session.view.curves = true;
        let selection = Selection::of(session);
        let requests = self.requests(&selection, session);
        self.fill_in = Some((selection, FillIn::start(&session.threads, requests, &self.curves)));
        session.threads.wake();
    }

    /// The lanes' own curves, and those of other sizes: the smaller on show, and the larger that are more than a
    /// visit or two. The quickest come first.
    fn requests(&self, selection: &Selection, session: &Session) -> Vec<CurveRequest> {
        let (against, mut requests) = (selection.against, Vec::<CurveRequest>::new());
        for plot in selection.plots(&self.curves) {
            for lane in session.all_settings() {
                let shown = plot
                    .curves
                    .iter()
                    .filter(|curve| curve.settings.size < lane.size || curve.points.len() >= FEWEST_POINTS);
                let smaller = [lane.size / 2, lane.size / 4].into_iter().filter(|&size| {
                    selection.smaller_sizes && against == Setting::Temperature && size >= SMALLEST_ADDED_SIZE
                });
                for size in shown.map(|curve| curve.settings.size).chain(smaller).chain([lane.size]) {
                    let Some(settings) = curve_settings(&lane.resized(size), against, plot.quantity) else {
                        continue;
                    };
                    let new = CurveRequest {
                        settings,
                        against,
                        quantities: vec![plot.quantity],
                        lane: lane.clone(),
                    };
                    let is_same = |known: &&mut CurveRequest| {
                        known.settings == new.settings && known.is_by_method() == new.is_by_method()
                    };
                    match requests.iter_mut().find(is_same) {
                        Some(known) if known.quantities.contains(&plot.quantity) => {}
                        Some(known) => known.quantities.push(plot.quantity),
                        None => requests.push(new),
                    }
                }
            }
        }
        requests.sort_by_key(|request| (request.is_by_method(), request.settings.size));
        requests
    }

    /// Fill in rests while the curves are out of sight, since it never ends.
    pub fn is_working(&self, session: &Session) -> bool {
        self.is_filling_in() && session.view.curves && session.view.tab == Tab::Live
    }

    /// Returns whether the curves have changed.
    pub(super) fn poll_fill_in(&mut self, session: &mut Session) -> Result<bool, String> {
        let is_working = self.is_working(session);
        session.yields_core = is_working && lane_yields_core(all_cores(), session.lanes().len());
        self.spare_cores = spare_cores(all_cores(), session.lanes().len(), session.busy_lanes());
        let Some((_, fill_in)) = &mut self.fill_in else { return Ok(false) };
        fill_in.poll(if is_working { self.spare_cores } else { 0 }, &mut self.curves).map_err(|cause| {
            self.fill_in = None;
            format!("Fill in has failed: {cause}")
        })
    }
}
