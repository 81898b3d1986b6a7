//! What the menu offers.

use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::figures::content::series;
use crate::figures::{network, plots};
use crate::formats::export::{self, ExportError, Kind, csv};
use crate::ui::hooks::store::Store;

pub enum Source {
    Network,
    Plots,
    Curves,
    /// The scenario's file, as Save writes it.
    Scenario,
    Document(Kind),
}

pub struct Item {
    /// The heading that comes before it, if it starts a group.
    pub group: &'static str,
    pub label: &'static str,
    pub summary: &'static str,
    pub source: Source,
}

const fn item(group: &'static str, label: &'static str, source: Source, summary: &'static str) -> Item {
    Item { group, label, summary, source }
}

pub static ITEMS: [Item; 9] = [
    item("Figures", "Plots", Source::Plots, "The curves and the evidence, sized for a slide."),
    item("", "Network", Source::Network, "The network, with its beliefs at the playhead."),
    item("Data", "Curves", Source::Curves, "A row for each time, and a column for each state and method."),
    item("", "Evidence", Source::Document(export::EVIDENCE), "A row for each observation. It opens here again."),
    item("", "Scenario", Source::Scenario, "The network, the evidence and the view. It opens here again."),
    item("Code", "LaTeX", Source::Document(export::LATEX), "The rate matrices, typeset."),
    item("", "SciPy", Source::Document(export::SCIPY), "A Python script that recomputes the exact curves."),
    item("", "pyAgrum", Source::Document(export::PYAGRUM), "A Python script that builds the network."),
    item("", "PRISM", Source::Document(export::PRISM), "The network as a model for PRISM and Storm."),
];

impl Item {
    pub fn extension(&self) -> &'static str {
        match &self.source {
            Source::Network | Source::Plots => "svg",
            Source::Curves => "csv",
            Source::Scenario => export::SCENARIO.extension,
            Source::Document(kind) => kind.extension,
        }
    }

    /// The file's text. `variable` is the only one to plot, and a table of curves may stop after `enough` bytes.
    pub fn make(
        &self,
        store: &Store,
        scene: &Scene,
        variable: Option<usize>,
        enough: usize,
    ) -> Result<String, ExportError> {
        match &self.source {
            Source::Document(kind) => (kind.write)(&scene.document),
            Source::Scenario => Ok(store.file_text()),
            _ if scene.scenario().variables().is_empty() => Err(ExportError::NoVariables),
            _ if scene.results.iter().any(MethodResult::is_busy) => Err(ExportError::CurvesUnfinished),
            Source::Network => Ok(network::figure(scene)),
            _ if series(scene).is_empty() => Err(ExportError::NoCurves),
            Source::Plots => {
                let usual = || plots::usual_variables(scene, store.state().inspected);
                Ok(plots::figure(scene, &variable.map_or_else(usual, |only| vec![only])))
            }
            Source::Curves => {
                let mut table = String::new();
                for line in csv::curves(scene.scenario(), &series(scene)) {
                    table += &line;
                    if table.len() > enough {
                        break;
                    }
                }
                Ok(table)
            }
        }
    }
}
