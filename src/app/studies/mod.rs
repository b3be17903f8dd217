//! The Studies tab: the ready-made studies, drawn as their points arrive.

mod by_hand;

use std::path::PathBuf;

use egui::{ComboBox, Grid, Panel, ProgressBar, ScrollArea, Ui, vec2};

use self::by_hand::ByHand;
use crate::{
    app::widgets::{
        self, Colours,
        chart::{self, Legend},
        export::Export,
    },
    engine::{Quantity, Settings, number::rough_duration},
    figure::Figure,
    live::{StudyRunner, StudyState},
    platform::{Threads, all_cores},
    study::{
        Folder, Preset, Scan,
        report::{COLLAPSED, Collapse, Report},
    },
};

#[derive(Default)]
pub struct StudiesTab {
    root: PathBuf,
    chosen: usize,
    is_full: bool,
    pub runner: Option<StudyRunner>,
    /// The title of the figure on show, if the user has picked one.
    picked_figure: Option<String>,
    by_hand: ByHand,
    /// In place of the report's collapse, once a slider has moved.
    figure_by_hand: Option<Figure>,
    /// Seconds and bytes, for the chosen study.
    forecast: Option<(f64, f64)>,
    is_asked_to_run: bool,
}

impl StudiesTab {
    pub fn new(root: PathBuf) -> Self {
        Self { root, ..Self::default() }
    }

    fn preset(&self) -> &'static Preset {
        &Preset::all()[self.chosen]
    }

    /// The latest folder of the chosen study, or the one after it. Earlier results are never replaced.
    fn folder(&self, is_fresh: bool) -> PathBuf {
        let numbered = |number: usize| {
            self.root.join(format!(
                "{}-{}-{number}",
                self.preset().name,
                if self.is_full { "full" } else { "quick" }
            ))
        };
        let existing = (1..).take_while(|&number| Folder::is_at(&numbered(number))).count();
        numbered((existing + usize::from(is_fresh)).max(1))
    }

    pub fn poll(&mut self) {
        if let Some(runner) = &mut self.runner {
            runner.poll();
        }
    }

    pub fn is_running(&self) -> bool {
        self.runner.as_ref().is_some_and(|runner| runner.state == StudyState::Running)
    }

    fn start(&mut self, threads: &Threads, is_fresh: bool) {
        let plan = self.preset().plan(self.is_full, Settings::default().seed);
        self.runner = plan.ok().map(|plan| StudyRunner::start(threads, plan, self.folder(is_fresh)));
    }

    pub fn controls(&mut self, ui: &mut Ui, threads: &Threads) {
        let state = self.runner.as_ref().map(|runner| runner.state.clone());
        let is_running = self.is_running();
        let before = (self.chosen, self.is_full);
        ui.add_enabled_ui(!is_running, |ui| {
            for (index, preset) in Preset::all().iter().enumerate() {
                widgets::explain(ui.radio_value(&mut self.chosen, index, &preset.title), &preset.about);
            }
            ui.add_space(4.0);
            widgets::explain(
                ui.checkbox(&mut self.is_full, "Full form"),
                "Larger lattices and smaller errors, in much more time.",
            );
        });
        if (self.chosen, self.is_full) != before {
            *self = Self { chosen: self.chosen, is_full: self.is_full, ..Self::new(self.root.clone()) };
        }
        let (preset, is_full) = (self.preset(), self.is_full);
        let jobs = || preset.plan(is_full, 0).and_then(|plan| plan.jobs()).unwrap_or_default().0;
        let (seconds, bytes) = *self.forecast.get_or_insert_with(|| Scan::forecast(&jobs(), all_cores()));
        let forecast = format!(
            "About {} on this machine.\nIt writes about {}.",
            rough_duration(seconds),
            rough_size(bytes)
        );
        widgets::note(ui, &forecast).on_hover_text(format!("Studies are written to {}", self.root.display()));
        ui.separator();

        let label = match state {
            Some(StudyState::Running) => "Stop",
            Some(StudyState::Finished(_)) => "Run again",
            Some(StudyState::Stopped) => "Carry on",
            _ => "Run",
        };
        let is_clicked = ui.add(widgets::wide_button(ui, label).selected(!is_running)).clicked();
        if is_clicked && is_running {
            if let Some(runner) = &self.runner {
                runner.stop();
            }
        } else if is_clicked | std::mem::take(&mut self.is_asked_to_run) {
            self.start(threads, matches!(state, Some(StudyState::Finished(_) | StudyState::Failed(_))));
        }
        let Some(StudyRunner { progress, state, report, .. }) = &self.runner else { return };
        let left = progress
            .seconds_left
            .filter(|_| is_running)
            .map(|seconds| format!(", {} left", rough_duration(seconds)));
        if is_running {
            ui.add(ProgressBar::new(progress.fraction as f32).desired_height(8.0));
        }
        widgets::note(
            ui,
            &format!("{} of {} points{}", progress.finished, progress.total, left.unwrap_or_default()),
        );
        match state {
            StudyState::Failed(cause) => drop(ui.colored_label(Colours::of(ui).bad, cause)),
            StudyState::Finished(page)
                if ui
                    .button("Copy the report's path")
                    .on_hover_text(page.display().to_string())
                    .clicked() =>
            {
                ui.ctx().copy_text(page.display().to_string());
            }
            _ => {}
        }
        // While points are still missing, so is much else.
        if matches!(state, StudyState::Finished(_)) {
            warnings(ui, report);
        }
    }

    fn report_figure(&self) -> Option<&Figure> {
        let figures = &self.runner.as_ref()?.report.figures;
        figures.iter().find(|figure| Some(&figure.title) == self.picked_figure.as_ref()).or(figures.first())
    }

    /// The one on show.
    pub fn figure(&self) -> Option<&Figure> {
        let figure = self.report_figure()?;
        self.figure_by_hand.as_ref().filter(|by_hand| by_hand.title == figure.title).or(Some(figure))
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Export> {
        let Some(report) = self.runner.as_ref().map(|runner| runner.report.clone()) else {
            self.is_asked_to_run =
                widgets::invitation(ui, &self.preset().title, &self.preset().about, "Run this study");
            return None;
        };
        findings(ui, &report);
        let Some(fitted) = self.report_figure().cloned() else {
            ui.centered_and_justified(|ui| ui.weak("The figures appear as the first points arrive."));
            return None;
        };
        let collapsed = COLLAPSED.into_iter().find(|&quantity| Collapse::title(quantity) == fitted.title);
        self.figure_by_hand = None;
        if let Some((collapse, quantity)) = report.collapse.as_ref().zip(collapsed) {
            Panel::right("by hand")
                .frame(Colours::of(ui).panel_frame(12, 0))
                .exact_size(260.0)
                .resizable(false)
                .show(ui, |ui| {
                    ScrollArea::vertical().show(ui, |ui| self.by_hand.controls(ui, collapse, quantity))
                });
            self.figure_by_hand = self.by_hand.figure(collapse, quantity, &fitted);
        }
        ui.horizontal(|ui| self.figure_list(ui, &report, &fitted.title, collapsed));
        let figure = self.figure_by_hand.as_ref().unwrap_or(&fitted);
        let mut rect = ui.available_rect_before_wrap().shrink2(vec2(0.0, 6.0));
        if collapsed.is_some() {
            rect.max.x -= 12.0;
        }
        chart::show(ui, rect, figure, Legend::Below).menu()
    }

    fn figure_list(&mut self, ui: &mut Ui, report: &Report, title: &str, collapsed: Option<Quantity>) {
        let list = ComboBox::from_id_salt("figure")
            .width((ui.available_width() - 130.0).min(340.0))
            .selected_text(widgets::body(title))
            .show_ui(ui, |ui| {
                for figure in &report.figures {
                    ui.selectable_value(
                        &mut self.picked_figure,
                        Some(figure.title.clone()),
                        widgets::body(&figure.title),
                    );
                }
            });
        widgets::name(&list.response, "Figure list");
        if collapsed.is_some() {
            for quantity in COLLAPSED {
                ui.selectable_value(
                    &mut self.picked_figure,
                    Some(Collapse::title(quantity)),
                    quantity.spec().symbol,
                );
            }
        } else if report.collapse.is_some()
            && widgets::explain(ui.button("Collapse by hand"), "Find T_c and the exponents with sliders.")
                .clicked()
        {
            self.picked_figure = Some(Collapse::title(Quantity::Binder));
        }
    }
}

/// All that the tab shows in a browser.
pub fn point_to_desktop(ui: &mut Ui) {
    let text = "They rerun the results of the paper on all cores, and fill a folder with files, which a web page \
                cannot do. Open this tab in dipolab on the desktop, or run “dipolab study” there.";
    widgets::placard(ui, "Studies need the desktop program", text);
}

/// To two digits.
fn rough_size(bytes: f64) -> String {
    match bytes / 1e6 {
        megabytes @ ..100.0 => format!("{:.0} MB", megabytes.max(1.0)),
        megabytes @ ..995.0 => format!("{:.0}0 MB", megabytes / 10.0),
        megabytes => format!("{:.1} GB", megabytes / 1e3),
    }
}

fn findings(ui: &mut Ui, report: &Report) {
    let height = (24.0 * (report.findings.len() + 1) as f32 + 14.0)
        .clamp(134.0, 0.34 * ui.available_height().max(400.0));
    let table = |ui: &mut Ui| {
        for heading in ["Finding", "Here", "In the paper"] {
            widgets::note(ui, heading);
        }
        ui.end_row();
        for finding in &report.findings {
            for text in [&finding.name, &finding.ours, finding.published.as_deref().unwrap_or_default()] {
                ui.label(widgets::body(text));
            }
            ui.end_row();
        }
    };
    Panel::bottom("findings")
        .frame(Colours::of(ui).panel_frame(0, 6))
        .exact_size(height)
        .resizable(false)
        .show(ui, |ui| {
            ScrollArea::both()
                .auto_shrink(false)
                .show(ui, |ui| Grid::new("findings").spacing([28.0, 2.0]).show(ui, table));
        });
}

fn warnings(ui: &mut Ui, report: &Report) {
    let warnings = report.warnings();
    if !warnings.is_empty() {
        ui.collapsing(format!("Warnings ({})", warnings.len()), |ui| {
            for warning in &warnings {
                widgets::note(ui, warning);
            }
        });
    }
}
