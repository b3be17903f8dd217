//! The Box size tab: what a box costs and what it saves, measured on this machine while the tab is on show.

mod box_picture;
mod figures;
mod status;
mod tradeoff;

use egui::{Context, Rect, Ui, vec2};

use self::box_picture::BoxPicture;
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, Legend},
            export::Export,
            settings, sliders, small_screen,
        },
    },
    engine::{Setting, Settings, number::grouped},
    figure::Figure,
    files::Tab,
    live::{Explorer, METHODS, Purpose},
    sampler::Algorithm,
};

/// Of the tab's width. The rest is for the lattice.
const PLOT_SHARE: f32 = 0.66;

#[derive(Default)]
pub struct ExplorerTab {
    pub costs: Option<Explorer>,
    /// The last that had found its best radius before the settings changed.
    earlier_costs: Option<Explorer>,
    /// It is measured only while its plot is on show.
    pub taus: Option<Explorer>,
    has_tau_at_full_size: bool,
}

/// The one whose parts the leading plot shows.
fn method(session: &Session) -> Algorithm {
    Some(session.settings().algorithm).filter(|own| METHODS.contains(own)).unwrap_or(METHODS[0])
}

/// The places of the leading plot and of the lattice. In very little room the lattice has none.
fn divide(area: Rect, is_compact: bool) -> (Rect, Option<Rect>) {
    if is_compact && area.aspect_ratio() < 1.0 && area.height() >= 400.0 {
        let (plot, under) = area.split_top_bottom_at_fraction(0.58);
        (plot, Some(under.with_min_y(under.top() + 8.0)))
    } else if is_compact && area.width() < 500.0 {
        (area, None)
    } else {
        let (plot, beside) = area.split_left_right_at_fraction(PLOT_SHARE);
        (plot, Some(beside.with_min_x(beside.left() + 16.0)))
    }
}

impl ExplorerTab {
    fn settings_for(&self, purpose: Purpose, session: &Session) -> Settings {
        purpose.settings_for(&session.intended_settings(), self.has_tau_at_full_size)
    }

    fn start(&self, purpose: Purpose, session: &Session) -> Explorer {
        Explorer::start(&session.threads, purpose, self.settings_for(purpose, session), method(session))
    }

    /// Each measurement starts again only when a setting that it depends on has changed.
    pub fn poll(&mut self, ctx: &Context, session: &mut Session) {
        let is_shown = session.view.tab == Tab::BoxSize;
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        let wanted = self.settings_for(Purpose::Costs, session);
        let has_verdict = |costs: &Explorer| costs.best_radius(method(session)).is_some();
        // During a drag, each measurement gets as far as a first curve, so that one sees the minimum move.
        let is_outdated =
            |costs: &Explorer| !costs.holds_for(&wanted) && (!is_dragging || has_verdict(costs));
        if is_shown && self.costs.as_ref().is_none_or(is_outdated) {
            let outdated = self.costs.replace(self.start(Purpose::Costs, session));
            // A drag's first curves do not replace the one from before it.
            let is_worth_keeping = |old: &Explorer| {
                old.has_timed(method(session)) || (has_verdict(old) && self.earlier_costs.is_none())
            };
            if let Some(mut old) = outdated.filter(is_worth_keeping) {
                old.cancel();
                self.earlier_costs = Some(old);
            }
        }
        self.costs.iter_mut().for_each(|costs| costs.poll(is_shown));
        let costs = self.costs.as_ref().filter(|costs| costs.holds_for(&wanted));
        let algorithm = session.settings().algorithm;
        session.best_radius = costs
            .filter(|costs| costs.has_timed(algorithm))
            .and_then(|costs| costs.best_radius(algorithm)?.minimum());

        let (wanted, shows_taus) =
            (self.settings_for(Purpose::Tau, session), is_shown && session.view.all_box_plots);
        if shows_taus && !is_dragging && !self.taus.as_ref().is_some_and(|taus| taus.holds_for(&wanted)) {
            self.taus = Some(self.start(Purpose::Tau, session));
        }
        let has_cores = shows_taus && !self.costs.as_ref().is_some_and(Explorer::is_running);
        self.taus.iter_mut().for_each(|taus| taus.poll(has_cores));
    }

    pub fn controls(&mut self, ui: &mut Ui, session: &mut Session) {
        sliders::number(ui, session, Setting::Temperature, "");
        settings::or_ratio(ui, session, sliders::number);
        settings::far_options(ui, session);
        settings::size(ui, session);
        let size = Purpose::Tau.settings_for(session.settings(), true).size;
        if session.view.all_box_plots && size > Purpose::QUICK_SIZE {
            let label = widgets::body(&format!("t_eff at L = {size} (slow)"));
            let meaning = format!(
                "The time to find τ grows as L⁴, so t_eff is otherwise measured at L = {}.",
                Purpose::QUICK_SIZE
            );
            widgets::explain(ui.checkbox(&mut self.has_tau_at_full_size, label), &meaning);
        }
        let taus = self.taus.as_ref().filter(|_| session.view.all_box_plots);
        let is_running = self.costs.iter().chain(taus).any(Explorer::is_running);
        if ui.add(widgets::wide_button(ui, if is_running { "Stop" } else { "Measure again" })).clicked() {
            if is_running {
                self.costs.iter_mut().chain(&mut self.taus).for_each(Explorer::cancel);
            } else {
                (self.costs, self.taus) = (Some(self.start(Purpose::Costs, session)), None);
            }
        }
        ui.separator();
        widgets::note(
            ui,
            &format!(
                "In use: {}. Click a plot or the lattice to use that radius.",
                session.settings().label()
            ),
        );
        if let Some(costs) = &self.costs {
            ui.separator();
            status::cost_model(ui, costs);
        }
    }

    fn leading_figure(&self, costs: &Explorer, session: &Session, radius: f64) -> Figure {
        let earlier = self.earlier_costs.as_ref().filter(|earlier| !earlier.holds_for(&costs.settings));
        tradeoff::figure(costs, earlier, method(session), radius)
    }

    /// Those on show.
    pub fn figures(&self, session: &Session) -> Vec<Figure> {
        let (Some(costs), in_use) = (&self.costs, session.settings()) else { return Vec::new() };
        if !session.view.all_box_plots {
            return vec![self.leading_figure(costs, session, in_use.box_radius)];
        }
        let taus = self.taus.as_ref().map(|taus| figures::effective_time(taus, in_use));
        figures::of_costs(costs, in_use).into_iter().chain(taus).collect()
    }

    pub fn show(&self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let Some(costs) = &self.costs else {
            ui.ctx().request_repaint();
            return None;
        };
        self.heading(ui, session, costs);
        if session.view.all_box_plots {
            self.show_all(ui, session)
        } else {
            let area = ui.available_rect_before_wrap();
            self.show_tradeoff(ui, area, costs, session)
        }
    }

    /// The box follows the pointer, on the plot and on the lattice.
    fn show_tradeoff(
        &self,
        ui: &mut Ui,
        area: Rect,
        costs: &Explorer,
        session: &mut Session,
    ) -> Option<Export> {
        let (plot, of_picture) = divide(area, small_screen::is_compact(ui.ctx()));
        let spins =
            costs.spins.as_ref().or(self.earlier_costs.as_ref().and_then(|earlier| earlier.spins.as_ref()));
        let picture = spins.zip(of_picture).map(|(spins, room)| BoxPicture::place(ui, room, spins));

        // The plot knows where the pointer is only once it is drawn, so its cursor follows a frame later.
        let id = ui.scope_id().with("pointed radius");
        let pointed: Option<f64> = ui.data(|data| data.get_temp(id)).flatten();
        let radius = pointed.unwrap_or(session.settings().box_radius);
        let chart = chart::show(ui, plot, &self.leading_figure(costs, session, radius), Legend::Below);
        let on_lattice = picture.as_ref().and_then(BoxPicture::radius_at_pointer);
        let largest = costs.radii(method(session)).fold(1.0, f64::max);
        let now = chart.pointer_x().or(on_lattice).map(|radius| radius.round().clamp(1.0, largest));
        if now != pointed {
            ui.data_mut(|data| data.insert_temp(id, now));
            ui.ctx().request_repaint();
        }
        if let Some((picture, spins)) = picture.as_ref().zip(spins) {
            picture.draw(ui, spins, radius);
        }
        if let Some(radius) =
            now.filter(|_| chart.response.clicked() || picture.is_some_and(|own| own.response.clicked()))
        {
            session.set_algorithm(method(session));
            session.set_number(Setting::BoxRadius, radius);
        }
        chart.menu()
    }

    fn show_all(&self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let mut request = None;
        let fitting = ((ui.available_width() / 330.0) as usize).clamp(1, 3);
        let columns = if small_screen::is_compact(ui.ctx()) { fitting } else { 3 };
        let in_sight = small_screen::plots_in_sight(ui, 6, columns);
        let cells = chart::grid(ui.available_rect_before_wrap(), in_sight.len(), columns, vec2(16.0, 12.0));
        for ((index, figure), rect) in
            self.figures(session).iter().enumerate().skip(in_sight.start).zip(cells)
        {
            let chart = chart::show(ui, rect, figure, Legend::Hidden);
            request = request.or(chart.menu());
            if let Some(taus) =
                self.taus.as_ref().filter(|taus| index == 5 && figure.is_empty() && taus.is_running())
            {
                let longest = taus.points().iter().map(|point| point.sweeps).max();
                let too_few =
                    |sweeps| format!("{} sweeps are still too few\nto be sure of τ", grouped(sweeps));
                chart.say(ui, &longest.map_or("τ comes after the costs".into(), too_few));
            }
            if let Some((series, point)) = chart.picked.filter(|_| chart.response.clicked()) {
                session.set_algorithm(METHODS[figure.series[series].colour]);
                session.set_number(Setting::BoxRadius, point.x);
            }
        }
        request
    }
}
