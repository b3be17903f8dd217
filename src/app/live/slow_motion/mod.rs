//! One real move, stage by stage.

mod clusters;
mod drawing;
mod panel;

use std::sync::Arc;

use egui::Context;

use self::clusters::ClusterSweep;
use super::lattice::Camera;
use crate::{
    app::session::Session,
    files::{Tab, View},
    live::{Inspection, Lane},
    model::Site,
    sampler::{Move, MoveContext, Stage, Story},
};

/// A lesson's lattice runs this long before its first move is shown.
const WARM_SWEEPS: f64 = 300.0;
/// The height of the picture when it is closest, in lattice constants.
const CLOSE_UP: f64 = 10.4;

pub struct SlowMotion {
    lane: usize,
    site: Site,
    kind: Move,
    /// The command whose answer we want, once it has been sent.
    command: Option<u64>,
    pub inspection: Option<Arc<Inspection>>,
    /// The inspection in words.
    pub story: Story,
    cluster_sweep: Option<ClusterSweep>,
    stage: usize,
    /// Whether the camera is still on its way to this stage's view.
    is_camera_moving: bool,
    /// Closing restores its pause, zoom and centre.
    view_before: View,
}

impl SlowMotion {
    pub fn open(this: &mut Option<Self>, session: &mut Session, lane: usize, site: Site) {
        Self::open_once_warm(this, session, lane, site);
        if let Some(motion) = this {
            motion.request_move(session);
        }
    }

    pub fn open_once_warm(this: &mut Option<Self>, session: &mut Session, lane: usize, site: Site) {
        let kind = this.as_ref().map_or(Move::Random, |last| last.kind);
        let view_before = this.as_ref().map_or(&session.view, |last| &last.view_before).clone();
        session.select(lane);
        *this = Some(Self {
            lane,
            site,
            kind,
            command: None,
            inspection: None,
            story: Story::default(),
            cluster_sweep: None,
            stage: 0,
            is_camera_moving: false,
            view_before,
        });
    }

    pub fn close(this: &mut Option<Self>, session: &mut Session) {
        if let Some(motion) = this.take() {
            session.view.paused = motion.view_before.paused;
            session.view.zoom = motion.view_before.zoom;
            session.view.centre = motion.view_before.centre;
        }
    }

    fn request_move(&mut self, session: &mut Session) {
        if !session.lanes()[self.lane].settings().can_overrelax() {
            self.kind = Move::Random;
        }
        self.command = Some(session.inspect(self.lane, self.site, self.kind));
        self.stage = 0;
    }

    /// Takes in the move when it arrives, moves the camera, and ends when the lattice moves on.
    pub fn follow(this: &mut Option<Self>, ctx: &Context, session: &mut Session) {
        let Some(motion) = this else { return };
        let is_on_show = session.selected() == motion.lane && session.view.tab == Tab::Live;
        let has_site = |lane: &&Lane| motion.site.x.max(motion.site.y) < lane.settings().size;
        let lane = session.lanes().get(motion.lane).filter(|lane| is_on_show && lane.failure().is_none());
        let Some(lane) = lane.filter(has_site) else { return Self::close(this, session) };
        let Some(command) = motion.command else {
            if session.view.paused || lane.frame().is_some_and(|frame| frame.time.sweeps >= WARM_SWEEPS) {
                motion.request_move(session);
            }
            return;
        };
        let answer = lane
            .frame()
            .and_then(|frame| frame.inspection.as_ref())
            .filter(|inspection| inspection.command == command);
        if !session.view.paused || (answer.is_none() && lane.is_caught_up()) {
            motion.view_before.paused = session.view.paused;
            return Self::close(this, session);
        }
        if let Some(answer) = answer {
            if motion.inspection.as_ref().is_none_or(|last| last.command != command) {
                motion.inspection = Some(Arc::clone(answer));
                motion.story = narrate(answer);
                let sweep = answer.trace.clusters.as_ref().zip(lane.frame());
                motion.cluster_sweep = sweep.map(|(record, frame)| ClusterSweep::new(record, &frame.spins));
                motion.is_camera_moving = true;
            }
            if answer.settings != *lane.settings() {
                motion.request_move(session);
            }
        }
        motion.move_camera(ctx, session);
    }

    fn present(&self) -> Option<(&Inspection, Stage)> {
        let passage = self.story.passages.get(self.stage).or(self.story.passages.last())?;
        Some((self.inspection.as_deref()?, passage.stage))
    }

    fn has_reached(&self, stage: Stage) -> bool {
        self.story.passages.iter().take(self.stage + 1).any(|passed| passed.stage == stage)
    }

    /// Moves on by some stages. Returns false, and stays, if there is no such stage.
    pub fn turn(&mut self, by: isize) -> bool {
        let stages = self.story.passages.len();
        let stage = self.stage.checked_add_signed(by).filter(|&stage| stage < stages);
        self.stage = stage.unwrap_or(self.stage);
        self.is_camera_moving = true;
        stage.is_some()
    }

    fn move_camera(&mut self, ctx: &Context, session: &mut Session) {
        let Some((inspection, stage)) = self.present().filter(|_| self.is_camera_moving) else { return };
        let (settings, geometry) = (&inspection.settings, inspection.settings.geometry());
        let offsets = inspection.trace.far.iter().flat_map(|far| &far.offsets);
        let far = offsets.map(|&offset| f64::from(geometry.distance_squared(offset)).sqrt());
        let reach = match stage {
            _ if inspection.trace.sublattice.is_some() => 0.0,
            _ if inspection.trace.clusters.is_some() => ClusterSweep::reach(stage),
            _ if !settings.algorithm.has_box() && stage != Stage::Proposal => f64::INFINITY,
            Stage::Sublattice | Stage::Auxiliary | Stage::Proposal | Stage::Verdict => 0.0,
            Stage::Bonds | Stage::Clusters => f64::INFINITY,
            Stage::Field => settings.box_radius,
            Stage::Far | Stage::Probability => far.fold(settings.box_radius, f64::max),
        };
        let zoom = (geometry.bounds().extent[1] / (2.0 * reach + 3.0).max(CLOSE_UP)).max(1.0);
        let centre = Camera::centre_on(geometry, inspection.site);
        let view = &mut session.view;
        // The shortest way, which may lead round the torus.
        let bounds = geometry.bounds();
        let from_middle = bounds.place((0.5 + centre.0 - view.centre.0, 0.5 + centre.1 - view.centre.1));
        let (across, up) = bounds.shares(geometry.within_bounds(from_middle));
        let (across, up) = (across - 0.5, up - 0.5);
        let closer = (zoom / view.zoom).ln();
        self.is_camera_moving = (across.hypot(up) * zoom).max(closer.abs()) > 2e-3;
        // The distance left decays as exp(−9 t/s), and the last step closes it.
        let left = f64::from(-9.0 * ctx.input(|input| input.stable_dt)).exp();
        let share = if self.is_camera_moving { 1.0 - left } else { 1.0 };
        view.centre = (view.centre.0 + share * across, view.centre.1 + share * up);
        view.zoom *= (share * closer).exp();
        ctx.request_repaint();
    }
}

fn narrate(Inspection { settings, trace, kind, spins, box_size, .. }: &Inspection) -> Story {
    (settings.algorithm.description().narrate)(&MoveContext {
        trace,
        kind: *kind,
        temperature: settings.temperature,
        has_dipoles: settings.dipolar > 0.0,
        geometry: settings.geometry(),
        spins: *spins,
        box_size: settings.algorithm.has_box().then_some(*box_size),
    })
}
