//! The machine as a web page sees it. The other half of each function is in the scripts under `web/`.

mod board;
pub mod disk;
pub mod page;
mod worker;

pub use board::Board;
pub use worker::{Hosted, LOST, Server};

/// Makes a panic say its cause to the script, before the program stops with a bare trap.
#[wasm_bindgen::prelude::wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|info| page::panicked(&info.to_string())));
}
