//! The window on a phone, an upright tablet or in a small frame: the lattice, one pane under or beside it,
//! and a bar with T that chooses the pane.

use egui::{Align, Button, CentralPanel, Context, Frame, Layout, Panel, ScrollArea, Ui, vec2};

use super::{
    App,
    live::{lattice, running, scoreboard},
    widgets::{self, Colours, export::Export, sliders, small_screen},
};
use crate::{engine::Setting, files::Tab, platform::IS_BROWSER};

/// Controls grow by this much, in points, so that a finger finds them.
const GROWTH: f32 = 8.0;
/// The heights of the bar's row with T, and of its row of panes.
const SLIDER_ROW: f32 = 56.0;
const PANE_ROW: f32 = 40.0;
/// From this width on, the two rows are one.
const LEAST_FOR_ONE_ROW: f32 = 640.0;
/// From this width on, an upright screen always shows the plots and the scoreboard.
const LEAST_FOR_TABLET: f32 = 740.0;
const TABLET_PANE_WIDTH: f32 = 340.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Lesson,
    /// Or the story of a move, in slow motion.
    Plots,
    Controls,
    Averages,
}

#[derive(Default)]
pub struct Compact {
    /// `None` leaves all the room to the lattice.
    pub pane: Option<Pane>,
    /// Whether the pane takes the lattice's room too.
    is_enlarged: bool,
    has_large_controls: bool,
    had_slow_motion: bool,
}

impl Compact {
    /// Call in every frame, whatever the size of the window.
    pub fn fit_style(&mut self, ctx: &Context) {
        let is_compact = small_screen::is_compact(ctx);
        if std::mem::replace(&mut self.has_large_controls, is_compact) != is_compact {
            ctx.all_styles_mut(|style| {
                style.spacing.interact_size.y += if is_compact { GROWTH } else { -GROWTH }
            });
            ctx.request_repaint();
        }
    }
}

/// The most that the bar takes of the bottom of the window.
pub fn bar_height(ctx: &Context) -> f32 {
    SLIDER_ROW + if ctx.content_rect().width() < LEAST_FOR_ONE_ROW { PANE_ROW } else { 0.0 }
}

impl App {
    pub(super) fn show_compact(&mut self, ui: &mut Ui) -> Option<Export> {
        let (ctx, colours) = (ui.ctx().clone(), Colours::of(ui));
        let (is_upright, is_live) = (small_screen::is_upright(&ctx), self.session.view.tab == Tab::Live);
        let is_tablet = is_live && is_upright && ui.available_width() >= LEAST_FOR_TABLET;
        let has_slow_motion = self.live.slow_motion.is_some();
        if !std::mem::replace(&mut self.compact.had_slow_motion, has_slow_motion)
            && has_slow_motion
            && !is_tablet
        {
            (self.compact.pane, self.compact.is_enlarged) = (Some(Pane::Plots), false);
        }
        let side_width =
            if is_tablet { TABLET_PANE_WIDTH } else { (0.46 * ui.available_width()).clamp(320.0, 480.0) };
        let pane = self.bar(ui, is_tablet, side_width);

        // A keyboard on the screen covers the bottom, so a field must move to the top.
        let is_typing = is_upright && ctx.text_edit_focused() && ctx.input(|input| input.has_touch_screen());
        let is_enlarged = pane.is_some() && (self.compact.is_enlarged || is_typing);
        let mut export = None;
        if pane.is_some() || is_tablet {
            let room = ui.available_size();
            let (panel, size) = if is_upright {
                let lattice = room.x * lattice::aspect(self.session.settings()) + lattice::HEADER + 30.0;
                let least = if is_tablet { 0.4 } else { 0.46 } * room.y;
                let height =
                    if is_live { (room.y - lattice).max(least).min(0.55 * room.y) } else { 0.32 * room.y };
                (Panel::bottom("pane"), if is_enlarged { room.y } else { height })
            } else {
                (Panel::right("pane"), if is_enlarged { room.x } else { side_width })
            };
            let panel = panel.frame(Frame::new().fill(colours.panel)).exact_size(size).resizable(false);
            export = panel.show(ui, |ui| self.panes(ui, pane, is_tablet)).inner;
        }
        if is_enlarged {
            return export;
        }
        self.live.follow(&ctx, &mut self.session);
        if !is_live {
            return export.or(self.show_tab(ui));
        }
        if is_tablet && self.live.slow_motion.is_none() {
            scoreboard::panel(ui, &self.session, 12);
        }
        self.live.stage(ui, &mut self.session, false, false);
        export
    }

    /// Those that the present tab has, each with its label.
    fn panes_on_offer(&self, is_tablet: bool) -> Vec<(Pane, &'static str)> {
        let tab = self.session.view.tab;
        let is_offered = |&(pane, _): &(Pane, &str)| match pane {
            Pane::Lesson => self.lesson.is_some(),
            Pane::Plots | Pane::Averages => tab == Tab::Live && !is_tablet,
            Pane::Controls => !(IS_BROWSER && tab == Tab::Studies),
        };
        let plots = if self.live.slow_motion.is_some() { "Move" } else { "Plots" };
        let all = [
            (Pane::Lesson, "Lesson"),
            (Pane::Plots, plots),
            (Pane::Controls, "Controls"),
            (Pane::Averages, "Averages"),
        ];
        all.into_iter().filter(is_offered).collect()
    }

    /// Returns the pane to show.
    fn bar(&mut self, ui: &mut Ui, is_tablet: bool, side_width: f32) -> Option<Pane> {
        let (offered, is_live) = (self.panes_on_offer(is_tablet), self.session.view.tab == Tab::Live);
        let usual = is_live.then_some(if is_tablet { Pane::Controls } else { Pane::Plots });
        let shown = |chosen: Option<Pane>| {
            chosen.and_then(|chosen| {
                offered.iter().map(|&(pane, _)| pane).find(|&pane| pane == chosen).or(usual)
            })
        };
        if offered.is_empty() {
            return None;
        }
        let (colours, is_one_row) = (Colours::of(ui), ui.available_width() >= LEAST_FOR_ONE_ROW);
        let height = if is_live { bar_height(ui.ctx()) } else { PANE_ROW };
        let bar = Panel::bottom("bar").frame(colours.panel_frame(10, 0)).exact_size(height).resizable(false);
        bar.show(ui, |ui| {
            let (all, panes_width) = (ui.max_rect(), side_width - 20.0);
            let (mut of_slider, mut of_panes) = (all.with_max_y(all.top() + SLIDER_ROW - 18.0), all);
            if is_tablet {
                of_panes.max.x = all.left() + panes_width;
                of_slider.min.x = of_panes.right() + 20.0;
            } else if is_one_row {
                of_panes.min.x = all.right() - panes_width;
                of_slider.max.x = of_panes.left() - 20.0;
            } else {
                of_panes.min.y = all.bottom() - PANE_ROW;
            }
            let mut row = |rect| {
                ui.new_child(
                    egui::UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)),
                )
            };
            if is_live {
                let ui = &mut row(of_slider.translate(vec2(0.0, 2.0)));
                running::play_button(ui, &mut self.session.view.paused);
                ui.add_space(4.0);
                sliders::inline(ui, &mut self.session, Setting::Temperature, "");
            }
            let pane = shown(self.compact.pane);
            self.compact.choose(&mut row(of_panes), &offered, pane);
        });
        shown(self.compact.pane)
    }

    /// On a tablet, the plots stand beside the pane.
    fn panes(&mut self, ui: &mut Ui, pane: Option<Pane>, is_tablet: bool) -> Option<Export> {
        let frame = Colours::of(ui).panel_frame(10, 6);
        if let Some(pane) = pane.filter(|_| is_tablet) {
            let beside = Panel::left("beside the plots").frame(frame).exact_size(TABLET_PANE_WIDTH);
            beside.resizable(false).show(ui, |ui| self.pane(ui, pane));
        }
        let pane = pane.filter(|_| !is_tablet).unwrap_or(Pane::Plots);
        CentralPanel::default().frame(frame).show(ui, |ui| self.pane(ui, pane)).inner
    }

    fn pane(&mut self, ui: &mut Ui, pane: Pane) -> Option<Export> {
        // A bar that is always in sight tells that there is more below.
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        let scrolled = ScrollArea::vertical().id_salt(pane as u8).auto_shrink(false).min_scrolled_height(0.0);
        match pane {
            Pane::Lesson => self.lesson_panel(ui),
            Pane::Controls => drop(scrolled.show(ui, |ui| self.controls(ui))),
            Pane::Averages => drop(scrolled.show(ui, |ui| scoreboard::upright::show(ui, &self.session))),
            Pane::Plots => {
                self.live.follow(ui.ctx(), &mut self.session);
                return self.live.side_panel(ui, &mut self.session, false);
            }
        }
        None
    }
}

impl Compact {
    /// A button for each pane, and one that enlarges it. A tap on the pane that is `shown` puts it away.
    fn choose(&mut self, ui: &mut Ui, offered: &[(Pane, &str)], shown: Option<Pane>) {
        const ARROW: f32 = 36.0;
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let width = (ui.available_width() - ARROW) / offered.len() as f32 - 4.0;
        for &(pane, label) in offered {
            let button = widgets::wide_button(ui, label).min_size(vec2(width, 32.0)).gap(0.0);
            if ui.add(button.selected(shown == Some(pane))).clicked() {
                self.pane = (shown != Some(pane)).then_some(pane);
                self.is_enlarged &= self.pane.is_some();
            }
        }
        let button = Button::new("").min_size(vec2(ARROW, 32.0)).selected(self.is_enlarged);
        let response = ui.add_enabled(shown.is_some(), button);
        let name = if self.is_enlarged { "Show the lattice again" } else { "Enlarge the pane" };
        widgets::name(&response, name);
        let way = if self.is_enlarged { -1.0 } else { 1.0 };
        let corners = [vec2(-6.0, 3.0), vec2(0.0, -4.0), vec2(6.0, 3.0)].map(|corner| way * corner);
        let corners =
            if small_screen::is_upright(ui.ctx()) { corners } else { corners.map(egui::Vec2::rot90) };
        widgets::triangle(ui, ui.painter(), response.rect.center(), corners);
        self.is_enlarged ^= widgets::explain(response, name).clicked();
    }
}
