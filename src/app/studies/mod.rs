//! The Studies tab: the ready-made studies, drawn as their points arrive.

use std::path::PathBuf;

use egui::{ComboBox, Grid, Panel, ProgressBar, ScrollArea, Ui, vec2};

use crate::{
    app::widgets::{
        self, Colours,
        chart::{self, Legend},
        export::{Export, plot_menu},
    },
    engine::{Settings, number::rough_duration},
    figure::Figure,
    live::{StudyRunner, StudyState, Threads},
    study::{Folder, Preset, Scan, all_cores},
};

pub struct StudiesTab {
    root: PathBuf,
    chosen: usize,
    is_full: bool,
    pub runner: Option<StudyRunner>,
    /// The title of the figure on show, if the user has picked one.
    picked_figure: Option<String>,
    /// Seconds, for the chosen study.
    forecast: Option<f64>,
    is_asked_to_run: bool,
}

impl StudiesTab {
    pub fn new(root: PathBuf) -> Self {
        Self {
            root,
            chosen: 0,
            is_full: false,
            runner: None,
            picked_figure: None,
            forecast: None,
            is_asked_to_run: false,
        }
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

    fn start(&mut self, threads: &Threads, is_fresh: bool) {
        let plan = self.preset().plan(self.is_full, Settings::default().seed);
        self.runner = plan.ok().map(|plan| StudyRunner::start(threads, plan, self.folder(is_fresh)));
    }

    pub fn controls(&mut self, ui: &mut Ui, threads: &Threads) {
        let state = self.runner.as_ref().map(|runner| runner.state.clone());
        let is_running = state == Some(StudyState::Running);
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
            self.runner = None;
            self.picked_figure = None;
            self.forecast = None;
        }
        let (preset, is_full) = (self.preset(), self.is_full);
        let jobs = || preset.plan(is_full, 0).and_then(|plan| plan.jobs()).unwrap_or_default().0;
        let seconds = *self.forecast.get_or_insert_with(|| Scan::forecast(&jobs(), all_cores()).0);
        widgets::note(ui, &format!("About {} on this machine.", rough_duration(seconds)));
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
        let Some(StudyRunner { progress, state, .. }) = &self.runner else { return };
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
    }

    pub fn figure(&self) -> Option<&Figure> {
        let figures = &self.runner.as_ref()?.report.figures;
        figures.iter().find(|figure| Some(&figure.title) == self.picked_figure.as_ref()).or(figures.first())
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Export> {
        let Some(report) = self.runner.as_ref().map(|runner| runner.report.clone()) else {
            self.is_asked_to_run =
                widgets::invitation(ui, &self.preset().title, &self.preset().about, "Run this study");
            return None;
        };
        let height = (24.0 * (report.findings.len() + 1) as f32 + 14.0)
            .clamp(134.0, 0.34 * ui.available_height().max(400.0));
        Panel::bottom("findings")
            .frame(Colours::of(ui).panel_frame(0, 6))
            .exact_size(height)
            .resizable(false)
            .show(ui, |ui| {
                ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                    Grid::new("findings").spacing([28.0, 2.0]).show(ui, |ui| {
                        ["Finding", "Here", "In the paper"]
                            .into_iter()
                            .for_each(|heading| drop(widgets::note(ui, heading)));
                        ui.end_row();
                        for finding in &report.findings {
                            [&finding.name, &finding.ours, finding.published.as_deref().unwrap_or_default()]
                                .into_iter()
                                .for_each(|text| drop(ui.label(widgets::body(text))));
                            ui.end_row();
                        }
                    });
                });
            });
        let Some(figure) = self.figure().cloned() else {
            ui.centered_and_justified(|ui| ui.weak("The figures appear as the first points arrive."));
            return None;
        };
        let list = ComboBox::from_id_salt("figure")
            .width(340.0)
            .selected_text(widgets::body(&figure.title))
            .show_ui(ui, |ui| {
                for other in &report.figures {
                    ui.selectable_value(
                        &mut self.picked_figure,
                        Some(other.title.clone()),
                        widgets::body(&other.title),
                    );
                }
            });
        widgets::name(&list.response, "Figure list");
        let chart =
            chart::show(ui, ui.available_rect_before_wrap().shrink2(vec2(0.0, 6.0)), &figure, Legend::Below);
        plot_menu(&chart.response, &figure)
    }
}
